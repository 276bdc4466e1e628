"""Definite feature grammars and metagrammars."""

from fractions import Fraction

import pytest

import csparse
from tests.notations.logic.support import counts, labels

LETTERS = " letter --> [a] ; [b].  letters --> letter ; letter, letters."


def features(text, sentence):
    (parse,) = csparse.loads(text, "pl").parse(sentence)
    return parse.features


def test_feature_sets_are_open_and_nested():
    text = """s::{ agr = A } --> n::{ agr = A }, v::{ agr = A }.
        n::{ agr = { number = sg, kind = { human = no } } } --> [cat].
        v::{ tense = now, agr = { kind = { animate = yes }, number = sg } } --> [naps].
        v::{ agr = { number = pl } } --> [nap]."""
    assert features(text, "cat naps")["agr"] == {"number": "sg", "kind": {"human": "no", "animate": "yes"}}
    assert counts(text, "cat nap") == [0]


def test_clauses_may_hold_feature_sets():
    text = """s::F --> [W], { entry(W, F), F = { case = nom } }.
        entry(she, { person = 3 }).  entry(her, { case = acc })."""
    assert features(text, "she") == {"person": 3, "case": "nom", "yield": ["she"]}
    assert counts(text, "her") == [0]


def test_curly_terms_stay_terms_in_a_file_without_feature_sets():
    assert counts("s --> [a], { {a = 1} = {b = 2} }.", "a") == [0]
    assert counts("s::{} --> [a], { {a = 1} = {b = 2} }.", "a") == [1]


def test_a_cyclic_feature_set_is_shown_with_a_tag():
    text = "s::{ a = X } --> t::{ b = X, c = X }.  t::{ b = { d = Y }, c = Y } --> []."
    assert labels(text, "") == ["s::{a = (1){d = ->(1)}, yield = []}"]


def test_values_reach_every_node_of_knuths_numerals(solver):
    (parse,) = csparse.load("binary").parse("10.1", solver=solver)
    bits = [node.features for node in parse.nodes() if node.name == "bit"]
    assert [(bit["scale"], bit["value"], bit["yield"]) for bit in bits] == [
        (1, 2, ["1"]),
        (0, 0, ["0"]),
        (-1, Fraction(1, 2), ["1"]),
    ]


def test_a_long_numeral_is_exact():
    (parse,) = csparse.load("binary").parse("110" * 40 + ".001")
    assert parse.features["value"] == int("110" * 40, 2) + Fraction(1, 8)


def test_a_feature_goal_may_filter_or_multiply():
    text = "s::{ (half = H :- member(H, [1, 2, 3]), H * 2 =< N) } --> [N]."
    assert counts(text, "1", "2", "5") == [0, 1, 2]


def test_the_yield_can_be_read_and_demanded():
    text = (
        "s::{ (size = N :- length(Y, N)) } --> letters::{ yield = Y }, [-], letters::{ yield = [b|Y] }."
        + LETTERS
    )
    assert features(text, "a b - b a b")["size"] == 2
    assert counts(text, "a b - b a a") == [0]


@pytest.mark.parametrize(
    ("body", "accepted", "rejected"),
    [
        ("{ X = letter }, X, X", "a b", "a"),
        ("{ X = ([c], letter ; [d]) }, X", "c a", "c d"),
        ("{ X = [c, d] }, X", "c d", "c"),
        ("letters =: W, [-], W", "a b - a b", "a b - b a"),
        ("(letter, letter) =: [a, _]", "a b", "b a"),
        ("letters =: W, { (letter, [b]) ==>* W }", "a b", "a a"),
        ("seq(letter), [c]", "a b a c", "c a"),
        ("option(letter), [c]", "c", "a a c"),
        ("palindrome(letters)", "a b b a", "a b a b"),
        ("repeat(letters)", "a b a b", "a b b a"),
        ("seq::{ kind = letter, list = [a, _] }", "a b", "b a"),
        ("seq::{ kind = (letter, [c]), list = [[a, c]] }", "a c", "b c"),
        ("option::{ kind = [d] }, [c]", "d c", "d d c"),
        ("palindrome::{ kind = letters }", "b a a b", "b a b a"),
        ("repeat::{ kind = letters }", "b a b a", "b a a b"),
        ("foldl(word, [c, d])", "c d", "d c"),
    ],
)
def test_metanonterminals(body, accepted, rejected):
    assert counts(f"s --> {body}. word(W) --> [W]. {LETTERS}", accepted, rejected) == [1, 0]


def test_conjunction_combines_values():
    text = """s::{ value = V } --> conjunction::{ kind = [[add], n, [to], n, []], operator = sum, value = V }.
        n::{ value = N } --> [N].  combine(sum, A, B, C) :- C is A + B."""
    assert features(text, "add 2 to 0.5")["value"] == Fraction(5, 2)


def test_a_grammars_own_definition_wins():
    assert counts("s --> option(x). option(_) --> [own].", "own", "") == [1, 0]
