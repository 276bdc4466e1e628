"""The wording of every kind of cause."""

import pytest

import csparse
from csparse.queries.explain import why_rejected
from csparse.settings import Settings
from encoders.budget import Budget
from tests.support import outside_data

EQUAL = ", and this rule requires them to be equal."
CONTROL = "s --> a, [b].\ns --> [n], \\+ a, [_].\na --> [a], !.\na --> [a], [a].\n"
YACC = "%token N\n%nonassoc '<'\n%%\ne: e '<' e | N ;\n"


def causes(grammar, sentence, **options):
    loaded = csparse.loads(*grammar) if isinstance(grammar, tuple) else csparse.load(grammar)
    return loaded.explain(sentence, max_edits=0, effort=30, **options).causes


@pytest.mark.parametrize(
    ("grammar", "sentence", "kind", "message"),
    [
        ("concord", "these heron dives", "clash", "AGR.NUM is pl on “these” and sg on “heron”" + EQUAL),
        ("concord", "her dives", "clash", "CASE is acc on “her”, but this rule requires nom."),
        ("concord", "she watches", "clash", "TRANS is + on “watches”, but this rule requires -."),
        (
            "questions",
            "who did Ada meet Ben",
            "clash",
            "There is no slash on “Ben”, but this rule requires one.",
        ),
        ("agreement", "they naps", "clash", "agr.num is pl on “they” and sg on “naps”" + EQUAL),
        ("orchard", "they sleeps", "clash", "head.agr.number is pl on “they” and sg on “sleeps”" + EQUAL),
        ("relatives", "the cats naps", "clash", "Num is pl on “cats” and sg on “naps”" + EQUAL),
        ("counters", "a a b c c", "clash", "N is next(next(_)) on “a a” and next(zero) on “b”" + EQUAL),
        ("auxiliaries", "birds is singing", "clash", "num is pl on “birds” and sg on “is”" + EQUAL),
        ("latin", "puella bonus est", "clash", "Gender is f on “puella” and m on “bonus”" + EQUAL),
        (
            ("s --> t(a).\nt(b) --> [x].", "pl"),
            "x",
            "clash",
            "Argument 1 of t is b on “x”, but this rule requires a.",
        ),
        ("sums", "1 / 0", "goal", "The goal B =\\= 0 fails on “1 / 0”, where it is 0 =\\= 0."),
        ("control", "x stop", "goal", "The goal W \\== stop fails on “stop”, where it is stop \\== stop."),
        (
            "agreement",
            "she napping",
            "goal",
            "The condition s.head.form == fin fails on “she napping”, where s.head.form has no value.",
        ),
        ("clauses", "v n", "precedence", "vp “v” stands before np “n”, but must follow it."),
        (
            "wide",
            "p o n m l k j i h g f e d b a c",
            "precedence",
            "w(b) “b” stands before w(a) “a”, but must follow it.",
        ),
        (
            "dominators",
            "a",
            "dominator",
            "In this rule y must have been introduced by the rule long, but another rule introduces it.",
        ),
        (
            "dinner",
            "george eating",
            "adjunction",
            "Adjunction is obligatory at node 2 (vp) of tree eating, but nothing adjoins there.",
        ),
        (
            "ellipsis",
            "the baker who ada helped bo left",
            "unused",
            "The held np is never used: none is missing in “the baker who ada helped bo”.",
        ),
        (
            ("s --> m, [b].\nm ... t --> [a].", "xg"),
            "a b",
            "unused",
            "The extraposed t is never used: none is missing from the sentence.",
        ),
        (
            "ellipsis",
            "ada helped",
            "missing",
            "np is missing at the end, and nothing is held that could fill it.",
        ),
        (
            (CONTROL, "pl"),
            "a a b",
            "cut",
            "A cut in this rule commits to another analysis, which leads to no parse.",
        ),
        ((CONTROL, "pl"), "n a", "negation", "In this rule a must not come next, but it does."),
        (
            (YACC, "y"),
            "N < N < N",
            "declarations",
            "The rules allow the sentence, but the precedence declarations make “<” an error after this rule, "
            "as %nonassoc does.",
        ),
        (
            "concord",
            "she dievs",
            "unknown-word",
            "The grammar has no word “dievs”; did you mean “dives” or “dive”?",
        ),
        (
            ("S -> 'go' P | 'go'\nP -> 'on' | 'up'", "cfg"),
            "go go",
            "stuck",
            "“go” cannot come after “go”. Expected there: P. The next word could be “on” or “up”. "
            "The sentence could end there.",
        ),
        (("S -> 'a' 'b'", "cfg"), "a", "stuck", "The sentence is unfinished after “a”. Expected there: “b”."),
        ("abc", "a a b c c", "structure", "No way to apply the rules gives these words in this order."),
        (
            "dinner",
            "george hates cooked george",
            "stuck",
            "“george” cannot come after “george hates cooked”. Expected there: “broccoli”, “cooked” or “fresh”.",
        ),
    ],
)
def test_message(grammar, sentence, kind, message):
    assert [(cause.kind, cause.message) for cause in causes(grammar, sentence)] == [(kind, message)]


def test_the_most_local_clash_is_told_with_its_rules_and_lines(solver):
    (cause,) = causes(outside_data("nltk/feat0.fcfg"), "these dog walks", solver=solver)
    assert cause.message == "NUM is pl on “these” and sg on “dog”" + EQUAL
    assert cause.spans == ((0, 1), (1, 2))
    assert [(member.text, member.source.location.line) for member in cause.core] == [
        ("NUM of Det is ?n", 22),
        ("NUM of N is ?n", 22),
        ("NUM of Det is pl", 34),
        ("NUM of N is sg", 39),
    ]


def test_the_use_of_a_rule_that_is_at_fault_is_told_from_its_other_uses():
    (cause,) = causes("concord", "these herons watch these heron")
    assert cause.spans == ((3, 4), (4, 5))


def test_faults_in_different_features_are_each_told():
    found = causes("concord", "these heron watched we")
    assert [cause.message.split(",")[0] for cause in found] == [
        "AGR.NUM is pl on “these” and sg on “heron”",
        "CASE is nom on “we”",
    ]


def test_presolving_only_spans_gives_the_same_cause():
    assert (
        causes("concord", "her dives", presolve="spans")[0].message
        == causes("concord", "her dives")[0].message
    )


def test_a_start_category_with_values_can_be_at_fault():
    (cause,) = csparse.load("concord", start="S[TENSE=past]").explain("she dives").causes
    assert cause.message == "TENSE is present on “dives”, but the start category requires past."


def test_a_gap_says_what_it_may_hold():
    (cause,) = causes("restricted", "only x y ok")
    assert cause.message.startswith(
        "In this rule the gap may hold only “x”, and no derivation keeps to that."
    )
    assert cause.core[0].source.location.line == 4


def test_another_category_covers_the_input():
    explanation = csparse.loads("Leaf -> 'fig'\nPair -> Leaf Leaf").explain("fig fig")
    assert explanation.causes[0].message.startswith("Pair covers the input, but the start is Leaf")


def test_phrases_are_found_beyond_where_the_parser_got_stuck():
    explanation = csparse.load("telescope").explain("the the man saw the dog")
    assert explanation.phrases == (("Det", (0, 1)), ("S", (1, 6)))


def test_a_string_is_one_word_for_each_character():
    cause = causes(('greet --> "yo", [there].', "pl"), "yo there")[0]
    assert (cause.kind, cause.core[0].source.location.line) == ("string", 1)
    assert '"yo" is 2 words' in cause.message


def test_a_word_that_a_variable_takes_is_blamed_only_if_a_goal_refuses_it():
    grammar = ("s --> [_], [W], { noun(W) }.\nnoun(cat).", "pl")
    assert [cause.message for cause in causes(grammar, "any cot")] == [
        "The grammar has no word “cot”; did you mean “cat”?",
        "The goal noun(W) fails on “cot”, where it is noun(cot).",
    ]


def test_a_grammar_that_relaxing_makes_grow_without_end_is_still_explained():
    grammar = csparse.loads("s --> t(z).\nt(f(X)) --> t(X), [].\nt(a) --> [w].\n", "pl")
    (cause,) = grammar.explain("w").causes
    assert cause.message == "Argument 1 of t is a on “w”, but this rule requires z."


def test_an_agreement_error_in_a_large_grammar():
    (cause,) = causes(outside_data("nltk/alvey.fcfg"), "neither the abbots nor their hosts is here")
    assert cause.message.startswith("avplu is ")
    assert "“is”" in cause.message
    assert max(len(member.source.text) for member in cause.core) < 200


def test_a_short_reason_for_a_suite():
    def why(sentence):
        return why_rejected(csparse.load("concord").core, sentence.split(), Settings(), Budget())

    (line,) = why("her dives")
    assert line.startswith("CASE is acc on “her”") and line.endswith("concord.fcfg:4)")
    assert why("she dives") == []


@pytest.mark.parametrize(
    ("grammar", "sentence", "message"),
    [
        ("meta", "twice a b", "yield is [a] on “a” and [b] on “b”" + EQUAL),
        ("meta", "twice a b b a", "yield is [a] on “a” and [b, b, a] on “b b a”" + EQUAL),
        ("latin", "puella amat", "Argument 1 of verb is trans on “amat”, but this rule requires intrans."),
        ("quotation", "said green today", "No way to apply the rules gives these words in this order."),
        (
            ("S -> '(' E ')'\nE -> 'x' | E Op 'x'\nOp -> '+'", "cfg"),
            "( x",
            "The sentence is unfinished after “( x”. Expected there: Op or “)”. The next word could be “)” or “+”.",
        ),
        (("S -> 'a' B\nB -> 'b'", "cfg"), "b a", "No sentence begins with “b”. Expected there: “a”."),
    ],
)
def test_the_only_cause(grammar, sentence, message):
    assert [cause.message for cause in causes(grammar, sentence)] == [message]


def test_the_rules_of_a_library_are_not_listed():
    text = str(csparse.load("calculator").explain("1/0", max_edits=0, effort=30))
    assert "V is 1/0" in text
    assert "library(" not in text


@pytest.mark.parametrize(
    ("sentence", "where", "unmet"),
    [
        (
            "the fish dives",
            ["VP", "NP.AGR.NUM = pl"],
            "the condition “NP.AGR.NUM = pl”. AGR.NUM is sg there.",
        ),
        ("the fish dives", ["NP.NUM = pl"], "the condition “NP.NUM = pl”. NUM has no value there."),
        ("[NP the fish] [NP dives]", [], "the NP bracket around “dives”."),
    ],
)
def test_the_condition_that_no_parse_meets_is_named(sentence, where, unmet):
    (cause,) = causes("concord", sentence, where=where)
    assert cause.message == f"The sentence parses, but no parse meets {unmet}"


def test_choices_that_are_counted_without_listing_have_conditions():
    grammar, sentence = csparse.load("telescope"), "we saw the man" + " with a hat" * 7
    explanation = grammar.explain(sentence, effort=30)
    assert explanation.count == 1430
    for index, option in enumerate(explanation.choices[1].options):
        assert grammar.count(sentence, where=explanation.selectors[1, index]).count == option.count


def test_the_helpers_that_a_tree_is_lowered_to_are_not_named():
    (cause,) = causes("auxiliaries", "ada is sings")
    assert cause.message == "form is ing on the foot of “is”, but this rule requires finite."
    assert cause.core[0].text == "form of the foot vp is finite"
    (cause,) = causes("auxiliaries", "birds is singing")
    assert {member.text for member in cause.core} >= {"num of np is pl", "num of vp is sg"}
    (other,) = causes("auxiliaries", "ada been singing")
    assert not [member.text for member in (*cause.core, *other.core) if {"@", "*"} & set(member.text)]


def test_a_word_with_a_fitting_entry_is_not_blamed():
    grammar = csparse.loads(
        """S -> 'sieh' NP[CASE=acc]
        NP[CASE=?c] -> Det[CASE=?c] N[CASE=?c]
        Det[CASE=nom] -> 'die'
        Det[CASE=acc] -> 'die'
        N[CASE=nom] -> 'Kinder'
        N[CASE=akk] -> 'Kinder'""",
        "fcfg",
    )
    explanation = grammar.explain("sieh die Kinder", max_edits=0, effort=30)
    assert explanation.causes[0].message == "CASE is acc on “die” and nom on “Kinder”" + EQUAL
    assert "akk on “Kinder”" in explanation.causes[1].message
