import math
import random

import pytest

import csparse

SENTENCE = "we saw the man with a telescope"


def attachments(sentence=SENTENCE, **options):
    """What the prepositional phrase belongs to, in each parse."""
    parses = csparse.load("telescope").parse(sentence, **options)
    nodes = [node for parse in parses for node in parse.nodes()]
    return sorted(node.name for node in nodes if getattr(node.children[-1], "name", None) == "PP")


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("NP over 2-7", ["NP"]),
        ("not NP over 2-7", ["VP"]),
        ('VP over "saw the man"', ["VP"]),
        ("NP[2:7]", ["NP"]),
        ("PP", ["NP", "VP"]),
        ("not PP", []),
        ("rule VP -> VP PP", ["VP"]),
        ("not rule VP->VP PP", ["NP"]),
        ("rule 4", ["VP"]),
        (["NP over 2-7", "VP over 1-4"], []),
    ],
)
def test_structure(where, expected, solver):
    assert attachments(where=where, solver=solver) == expected


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("we saw [NP the man with a telescope]", ["NP"]),
        ("we [ saw [NP the man] ] with a telescope", ["VP"]),
        ("we [saw the man] with a telescope", ["VP"]),
        ("we saw [VP the man] with a telescope", []),
    ],
)
def test_brackets(sentence, expected):
    assert attachments(sentence) == expected


def test_brackets_move_with_forgiven_punctuation():
    assert attachments("We, saw [NP the man with a telescope].", exact=False) == ["NP"]


def test_brackets_that_the_grammar_knows_are_words():
    assert csparse.loads("S -> '[' 'S' ']'", "cfg").count("[ S ]").count == 1


@pytest.mark.parametrize(
    ("where", "count"),
    [
        ("NP.AGR.NUM = pl", 1),
        ("Det.AGR.NUM = pl", 1),
        ("N.AGR.NUM = pl over 1-2", 1),
        ("NP.AGR.NUM = sg", 0),
        ("NP.AGR.NUM != sg", 1),
        ("TENSE = present", 1),
        ("not TENSE = present", 0),
    ],
)
def test_features_are_tested_with_the_values_of_the_whole_parse(where, count):
    assert csparse.load("concord").count("the fish dive", where=where).count == count


@pytest.mark.parametrize(("where", "values"), [("arg1 > 3", [6]), ("arg1 <= 2", [2]), ("e.arg1 = 1", [6])])
def test_comparisons(where, values):
    grammar = csparse.loads("e(V) --> e(A), [-], e(B), { V is A - B }.\ne(N) --> [N], { number(N) }.", "pl")
    assert [parse.category for parse in grammar.parse("7 - 3 - 2", where=where)] == [
        f"e({v})" for v in values
    ]


def test_a_condition_narrows_the_problem_and_not_a_list_of_parses():
    grammar = csparse.loads("T -> T T | 'o'", "cfg")
    where = [f"T over 0-{end}" for end in (10, 20, 30)]
    ten, eleven = (math.comb(2 * n, n) // (n + 1) for n in (9, 10))
    assert grammar.count(["o"] * 40, where=where).count == ten * eleven**3


@pytest.mark.parametrize(
    ("where", "message", "column"),
    [
        ("NPP over 0-1", "did you mean NP", 1),
        ("NP over 0-9", "a span runs forwards", 9),
        ("NP over", "expected a span", 8),
        ('NP over "a cat"', "expected a span", 9),
        ("NP.AGR.NUMB = pl", "did you mean NUM", 8),
        ("TENSE > past", "compares numbers", 9),
        ("TENSE =", "expected a value", 8),
        ("rule 99", "no rule 99", 6),
        ("NP[AGR=[NMU=sg]]", "no feature NMU; did you mean NUM", 9),
        ("NP over 0-2 and VQ", "no category VQ", 17),
        ("NP VP", "expected a condition", 3),
        ("", "expected a condition", 1),
    ],
)
def test_a_wrong_condition_gets_a_caret(where, message, column):
    with pytest.raises(csparse.UsageError, match=message) as caught:
        csparse.load("concord").parse("the fish dive", where=where)
    assert caught.value.location.column == column


@pytest.mark.parametrize(
    ("sentence", "message"),
    [("we [NP saw", "never closed"), ("[NP we] saw]", "closes nothing"), ("[NPP we] saw", "did you mean")],
)
def test_wrong_brackets_get_a_caret(sentence, message):
    with pytest.raises(csparse.UsageError, match=message):
        csparse.load("telescope").parse(sentence)


@pytest.mark.parametrize(
    ("grammar", "sentence", "count"),
    [
        ("telescope", "we saw [ NP the man with a telescope ]", 1),
        ("telescope", "we [ saw the man ] with a telescope", 1),
        ("telescope", "we saw [NP[NP the man] [PP with a telescope]]", 1),
        ("concord", "[NP[AGR=[NUM=pl, PER=3]] the fish] dive", 1),
        ("concord", "[NP[AGR=[NUM=sg]] the fish] dive", 0),
        ("relatives", "[np(_, pl, _) the sheep] fed [np(_,sg,_) the sheep]", 1),
        ("relatives", "[np(_, pl, _) the sheep] fed the sheep", 2),
    ],
)
def test_a_bracket_may_have_spaces_and_values(grammar, sentence, count):
    assert csparse.load(grammar).count(sentence).count == count


@pytest.mark.parametrize("presolve", ["full", "spans"])
def test_a_category_may_be_given_with_its_arguments(presolve):
    grammar, sentence = csparse.load("relatives"), "the sheep fed the sheep"
    conditions = ["np(_, pl, _)", "not np(_, pl, _)", "np(the(cat), _, _)", "np(_, sg, none) over 0-2"]
    assert [grammar.count(sentence, where=c, presolve=presolve).count for c in conditions] == [3, 1, 0, 2]
    with pytest.raises(csparse.UsageError, match="no category np/1, only np/3"):
        grammar.count(sentence, where="np(pl)")


@pytest.mark.parametrize(
    ("where", "count"),
    [
        ("not A", 1),
        ("not Again", 2),
        ("A", math.inf),
        ("Again", math.inf),
        (["Again", "B"], 0),
        ("B.F = two", 1),
        ("Again.F = one", math.inf),
        ("Again.F = two", 0),
    ],
)
def test_a_condition_may_rule_a_cycle_out_or_demand_it(where, count):
    rules = "S -> A[F=one] | B[F=two]\nA[F=?f] -> Again[F=?f] | 'x'\nAgain[F=?f] -> A[F=?f]\nB[F=?f] -> 'x'"
    result = csparse.loads(rules, "fcfg").parse("x", where=where)
    assert (result.count, result.reason) == (count, None)
    assert bool(list(result)) == bool(count)


def test_a_cycle_that_makes_ever_new_values_leaves_a_test_of_them_open():
    grammar = csparse.loads("S -> X[F=a]\nX[F=?f] -> X[F=[G=?f]] | 'x'", "fcfg")
    result = grammar.count("x", where="X.F = a")
    assert result.count == 1
    assert "only parses without a repeat" in result.reason


def test_on_cyclic_grammars_a_banned_category_is_one_without_rules():
    changed = 0
    for seed in range(150):
        rng = random.Random(seed)
        symbols = ["S", "A", "B", "'x'", "'x'"]
        rules = {
            f"{head} -> {' '.join(rng.choices(symbols, k=rng.choice([0, 1, 1, 2])))}" for head in "SSSAABB"
        }
        whole = csparse.loads("\n".join(["%start S", *sorted(rules)]), "cfg")
        part = csparse.loads(
            "\n".join(["%start S", *sorted(r for r in rules if r[0] != "A"), "A -> 'z'"]), "cfg"
        )
        every, without = whole.count("x x").count, part.count("x x").count
        assert whole.count("x x", where="not A").count == without, rules
        if without < math.inf:
            assert whole.count("x x", where="A").count == every - without, rules
        changed += every == math.inf > without > 0
    assert changed > 3
