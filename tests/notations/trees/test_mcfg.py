import math

import pytest

import csparse
from csparse.engine.session import Session
from csparse.errors import GrammarError, UsageError
from csparse.settings import Settings
from encoders.budget import Budget, Stopped, TooLarge
from tests.support import outside_data

AMBIGUOUS = 'S --> P [0,0;0,1]\nP --> P P [0,0;1,0][1,1;0,1]\nP --> "a" "a" [0,0][1,0]'


def mcfg(text, **options):
    return csparse.loads(text, "mcfg", **options)


def test_a_node_has_all_its_spans(solver):
    (parse,) = csparse.load("respectively").parse("Ada and birds sleeps and sing respectively", solver=solver)
    assert [node.spans for node in parse.nodes() if node.name == "Pair"] == [
        ((0, 1), (3, 4)),
        ((2, 3), (5, 6)),
    ]


def test_arrows_quotes_and_comments_as_people_write_them():
    grammar = mcfg('S→P [0,1;0,0] (* two\nlines *)\nP->“a” "\\"b c" [0,0] [ 1 , 0 ]')
    assert grammar.count(['"b', "c", "a"]).count == 1


def test_a_rule_written_twice_counts_once_but_another_layout_is_another_rule():
    rule = 'S --> E E "a" [0,0;1,0;2,0]\n'
    assert mcfg(f'{rule}{rule}S --> E E "a" [1,0;2,0;0,0]\nE --> ""').count("a").count == 2


def test_one_empty_node_may_be_used_twice(solver):
    grammar = mcfg('S --> P P "a" [0,0;1,0;0,1;1,1;2,0]\nP --> [][]\nP --> E [0,0][]\nE --> ""')
    assert len({str(parse) for parse in grammar.parse("a", solver=solver)}) == 4


def test_a_cycle_that_swaps_spans_is_infinite():
    assert (
        mcfg('S --> P [0,0;0,1]\nP --> P [0,1][0,0]\nP --> "a" "b" [0,0][1,0]').count("b a").count == math.inf
    )


def test_a_long_rule_costs_no_more_than_short_ones():
    pieces = ";".join(f"{i},0" for i in range(12))
    grammar = mcfg(f'S --> P [0,0;0,1]\nP --> {"A " * 12} [{pieces}][]\nA --> "a"\nA --> A "a"')
    assert grammar.count("a " * 30).count == math.comb(29, 11)


def test_the_budget_stops_grounding():
    grammar, slots = mcfg(AMBIGUOUS).core, [["a"]] * 60
    with pytest.raises(TooLarge):
        Session.among(grammar, slots, Settings(), Budget(max_size=5000))
    with pytest.raises(Stopped):
        Session.among(grammar, slots, Settings(), Budget(seconds=0))


def test_a_start_with_several_spans_is_refused():
    with pytest.raises(UsageError, match="P covers 2 spans"):
        mcfg(AMBIGUOUS, start="P")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('P --> "a"', "P has 1 span here but 2 in its first rule"),
        ("S --> P [0,0]", "span 1 of P is not used"),
        ("S --> P", "span 1 of P is not used"),
        ("S --> P [0,0;0,1;0,0]", "0,0 is used twice"),
        ("S --> P [0,0;0,1;0,2]", "P has 2 spans, so no span 2"),
        ("S --> P [0,0;0,1;1,0]", "no daughter 1"),
        ("S --> P [0;1]", "pairs of daughter and span"),
        ("S --> P [0,0", "this span is not closed"),
        ('S --> "a', "this word is not closed"),
        ("(* S", "this comment is not closed"),
        ("S P", "expected --> after S"),
        ('"a" --> S', "a rule starts with a category"),
        ('S --> "a" S --> "b"', "each rule has a line of its own"),
    ],
)
def test_bad_rules_are_located(text, cause):
    with pytest.raises(GrammarError, match=cause) as raised:
        mcfg(f"{AMBIGUOUS}\n{text}")
    assert raised.value.location.line == 4


# The grammar has no "in", "with" or "on", no verb with two objects, no "pay" with both an object and "for",
# and no plural before a relative clause. Each of these sentences parses once those parts are replaced.
BEYOND_THE_GRAMMAR = {
    "sweet -s which David give -ed Sally": "sweet which David give -ed to Sally",
    "bring -ed the apple -s in": "give -ed the apple -s to",
    "write -ed the story with": "tell -ed",
    "take -ed Joe on": "show -ed Joe to",
    "pay -ed the bill for": "pay -ed for",
    "show -ed us": "show -ed to us",
}


def test_the_larsonian_sentences_parse_where_the_grammar_covers_them():
    grammar = csparse.load(outside_data("mcfg/larsonian.mcfg"))
    replaced = 0
    for sentence in outside_data("mcfg/sentences.txt").read_text().splitlines():
        for beyond, covered in BEYOND_THE_GRAMMAR.items():
            if beyond in sentence:
                assert grammar.count(sentence).count == 0
                sentence = sentence.replace(beyond, covered)
                replaced += 1
        parses = list(grammar.parse(sentence))
        assert parses, sentence
        assert all([leaf.word for leaf in parse.leaves()] == sentence.split() for parse in parses)
    assert replaced == len(BEYOND_THE_GRAMMAR)


def test_habits_from_other_notations_get_a_warning():
    bar, quote = csparse.loads("S --> A' | A' | A'\nA' --> 'a'", "mcfg").warnings
    assert "write one rule a line" in bar and "a word takes double quotes" in quote


@pytest.mark.parametrize("form", ["{w}\t{r}", "{r} {w}", "{r} [{w}]"])
@pytest.mark.parametrize("weights", [("1 / 4", "3/4"), ("0.25", "7.5e-1")])
def test_weights_rank_parses(form, weights):
    rules = ["S --> P [0,0;0,1]", "S --> P [0,1;0,0]"]
    lines = [form.format(w=weight, r=rule) for weight, rule in zip(weights, rules, strict=True)]
    grammar = csparse.loads("\n".join([*lines, "2 P --> A A [0,0][1,0]", '1 A --> "a"']), "wmcfg")
    assert [parse.probability for parse in grammar.parse("a a", best=2)] == [1.5, 0.5]
    assert not grammar.warnings


def test_a_rule_without_a_weight_among_weighted_ones():
    grammar = csparse.loads('1 / 2 S --> 1 [0,0]\n1 --> "a"')
    assert [parse.probability for parse in grammar.parse("a")] == [0.5]
    assert "2:1: this rule has no weight" in grammar.warnings[0]
