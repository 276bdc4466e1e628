"""Kinds of fault that users of other parsers report."""

import math

import pytest

import csparse


def load(rules, notation="cfg"):
    return csparse.loads(rules.replace("; ", "\n"), notation)


@pytest.mark.parametrize(
    ("rules", "sentence", "trees"),
    [
        ("Row -> Row 'pip' | 'dot'", "dot pip pip", ["(Row (Row (Row dot) pip) pip)"]),
        ("Top -> Gap 'zed' | 'zed' Gap; Gap ->", "zed", ["(Top (Gap) zed)", "(Top zed (Gap))"]),
        ("Top -> Pre Pre 'zed' Post; Pre -> 'um' |; Post -> 'eh' |", "zed", ["(Top (Pre) (Pre) zed (Post))"]),
        ("Top -> Slot Slot; Slot -> 'zed' |", "zed", ["(Top (Slot zed) (Slot))", "(Top (Slot) (Slot zed))"]),
        ("Leaf -> 'fig'; Pair -> Leaf Leaf", "fig fig", []),
        ("Top -> 'go' Tail; Tail -> 'on' | ''", "go", ["(Top go (Tail))"]),
        ("Top -> 'zed' | 'zed'", "zed", ["(Top zed)"]),
        (
            "Top -> E E; E -> F | G; F ->; G ->",
            "",
            [f"(Top (E ({a})) (E ({b})))" for a in "FG" for b in "FG"],
        ),
        ("Top -> Nowhere | 'zed'", "zed", ["(Top zed)"]),
    ],
)
def test_trees(rules, sentence, trees, solver):
    result = load(rules).parse(sentence, solver=solver)
    assert sorted(str(parse).replace(" )", ")") for parse in result) == trees
    assert (result.count, result.complete) == (len(trees), True)


@pytest.mark.parametrize(
    ("rules", "named"),
    [("Top -> Mid; Mid -> Top | 'zed'", {"Top", "Mid"}), ("Bag -> Bag Gap | 'zed'; Gap ->", {"Bag"})],
)
def test_a_cycle_is_named_and_the_parse_without_a_repeat_is_listed(rules, named, solver):
    result = load(rules).parse("zed", solver=solver)
    assert len(list(result)) == 1
    assert result.count == math.inf
    assert named <= set(result.cycle.split())


def test_a_cycle_that_no_parse_uses_does_not_count():
    assert load("Top -> 'zed' | Mid 'more'; Mid -> Mid | 'zed'").count("zed").count == 1


def test_independent_choices_are_counted_without_listing_them():
    grammar = load("Run -> Run Cell | Cell; Cell -> Pad 'x' Pad; Pad -> 'um' |")
    assert grammar.count(" um ".join("x" * 60)).count == 2**59


def test_a_value_from_a_sister_reaches_the_tree(solver):
    grammar = load("Top -> Who[K=?k] Act[K=?k]; Who[K=one] -> 'elk'; Act[K=?z] -> 'slept'", "fcfg")
    (parse,) = grammar.parse("elk slept", solver=solver)
    assert parse.children[1].features == {"K": "one"}


def test_a_rule_that_grows_without_end_is_named():
    result = load("S -> X 'b'; X[D=[U=?d]] -> X[D=?d]; X[D=z] -> 'a'", "fcfg").count("a b")
    assert not result.complete
    assert "X[D=[U=?d]] -> X[D=?d]" in result.reason


def test_a_string_in_a_dcg_is_characters():
    grammar = csparse.loads('greet --> "yo", [there].', "pl")
    assert [grammar.count(sentence).count for sentence in ("yo there", "y o there")] == [0, 1]


@pytest.mark.parametrize(
    "rules",
    [
        "S -> S 'a' | 'a'",
        "S -> 'a' S | 'a'",
        "S -> A S |; A -> 'a'",
        "S -> 'a' T | 'a'; T -> S",
        "S -> L 'a' 'a'; L -> 'a' L |",
    ],
)
def test_the_problem_for_a_long_unambiguous_input_grows_linearly(rules):
    result = load(rules).parse(["a"] * 2000, max_model=40_000)
    (parse,) = result
    assert len(parse.leaves()) == 2000


def test_a_goal_that_never_gets_its_values_is_located():
    with pytest.raises(csparse.GrammarError, match="never gets") as caught:
        csparse.loads("s --> t.\nt --> [a], { _ is 2 ** _ }.", "pl").count("a")
    assert caught.value.location.line == 2
