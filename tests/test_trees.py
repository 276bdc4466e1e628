import pickle
from fractions import Fraction

import pytest

import csparse

SENTENCE = "we saw the man with a telescope"


def test_parses_are_equal_however_they_were_found():
    first = list(csparse.load("telescope").parse(SENTENCE))
    again = list(csparse.load("telescope").parse(SENTENCE, solver="z3"))
    assert set(first) == set(again) and len(set(first)) == 2
    assert first[0] != first[1] and first[0] != str(first[0])
    assert pickle.loads(pickle.dumps(first)) == first


@pytest.mark.parametrize(
    ("text", "notation"),
    [
        ("S -> A[F=x] | A[F=y]\nA[F=?f] -> 'a'", "fcfg"),
        ("s --> [a].\ns --> [a], {true}.", "pl"),
        ("s(X) --> [a], {member(X, [1, 2])}.", "pl"),
    ],
)
def test_parses_that_differ_only_in_a_value_or_a_rule_are_unequal(text, notation):
    grammar = csparse.loads(text, notation)
    one, other = grammar.parse("a")
    assert one != other
    assert {one, other} == set(grammar.parse("a"))


def test_the_same_phrase_over_other_words_is_another_node():
    (parse,) = csparse.loads("S -> A A\nA -> 'a'", "cfg").parse("a a")
    assert parse.children[0] != parse.children[1]


def test_deep_parses_compare():
    grammar = csparse.loads("S -> 'a' S | 'a'", "cfg")
    assert set(grammar.parse(["a"] * 3000)) == set(grammar.parse(["a"] * 3000))


def test_arguments_are_python_data():
    (parse,) = csparse.loads("s(np(the, [1, f(x)]), 0.5, [], 'A b') --> t.\nt --> [a].", "pl").parse("a")
    assert parse.arguments == (("np", "the", [1, ("f", "x")]), Fraction(1, 2), [], "A b")
    assert parse.children[0].arguments == ()


def test_shared_arguments_are_not_spelt_out():
    (parse,) = csparse.loads("s(f(X, X)) --> [a], s(X).\ns(x) --> [].", "pl").parse(["a"] * 60)
    ((_, left, right),) = parse.arguments
    is_shared = left is right
    assert is_shared


@pytest.mark.parametrize("name", ["telescope", "concord", "orchard", "calculator", "abc", "auxiliaries"])
def test_parsing_never_hashes_or_compares_a_tree(name, monkeypatch):
    """Either would print it, before its values are final."""
    calls = []
    monkeypatch.setattr(csparse.Parse, "__hash__", lambda self: calls.append("hash") or id(self))
    monkeypatch.setattr(csparse.Parse, "__eq__", lambda self, other: calls.append("eq") or self is other)
    assert csparse.load(name).test().passed
    assert calls == []
