"""Grammars that load but get a warning, and the forms in which Abramson prints his."""

import pytest

import csparse
from tests.notations.logic.support import counts, failure, shape

WORDS = "\na --> [a].  b --> [b].  np(_) --> [n]."


def warnings(text):
    return [str(warning).removeprefix("<grammar>:") for warning in csparse.loads(text + WORDS, "pl").warnings]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("s --> a, b.\n(s --> !([a, b])) ==> (s --> b).", "2:1: this metarule matches no rule"),
        ("s --> a, b.\n(s --> X, b, {X = b}) ==> (s --> b).", "2:1: this metarule matches no rule"),
        ("s --> !([a, b]).\na < c.", "2:1: precedence names c, which no rule has"),
        ("s --> !([a, np(x)]).\nnp < a.", "2:1: precedence names np, which no rule has; did you mean np(_)?"),
        ("s --> !([a, b]).\nb > a.", "2:1: this orders nothing"),
        ("s --> {a, b}.", "1:1: a is a category, but braces hold goals"),
        ("s --> a::{yield = a}.", "1:1: yield is the list of a node's words, so it is never a"),
        ("s --> !([a, b]).\n!([]) --> [].", "2:1: unordered daughters, !([...]), are built in"),
    ],
)
def test_warning(text, expected):
    (warning,) = warnings(text)
    assert warning.startswith(expected)


@pytest.mark.parametrize(
    "text",
    [
        "s --> a, b.  (s --> (a ; b), b) ==> (s --> a).",
        "s --> a.  (s --> b) ==> (s --> b, b).  (s --> a) ==> (s --> b).",
        "s --> a, b ; b, a.  (s --> a, b) ==> (s --> b, a).",
        "s --> !([a, [to], np(x)]).  [to] < np(_).  a < _.",
        "s --> {a, fail}, fail.  a.  fail --> [].",
        "s --> a::{yield = []} ; a::{yield = [a]}.",
    ],
)
def test_no_warning(text):
    assert warnings(text) == []


def test_precedence_statements_joined_by_a_comma():
    assert failure("s --> !([a, b, c]).\na < b, a < c.").endswith(
        "each precedence statement ends with a full stop"
    )


def test_a_grammar_may_bring_its_own_rules_for_unordered_daughters():
    text = """
        !([]) --> [].
        !([X|Xs]) --> { select(Z, [X|Xs], Ys) }, meta(Z), !(Ys).
        !(_, []) --> [].
        s --> !([a, b]), !([], [a, b]).
    """
    assert counts(text + WORDS, "b a a b", "b b a a") == [1, 0]


def test_meta_and_sequence():
    (parse,) = csparse.loads("s --> sequence(a), meta(b)." + WORDS, "pl").parse("a a b")
    assert shape(parse) == ("s", ("sequence", ("a", "a"), ("a", "a")), ("meta", ("b", "b")))
