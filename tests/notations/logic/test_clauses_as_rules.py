"""In Prolog the category `np//1` and the predicate `np/3` are one thing. The counts are SWI-Prolog's."""

import pytest

import csparse
from tests.notations.logic.support import counts, labels


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("top --> [go], spot. spot --> [home]. spot([away|R], R).", {"go home": 1, "go away": 1, "go": 0}),
        ("top --> pick, [_]. pick([stop|R], R) :- !. pick --> [].", {"stop": 0, "x": 1, "stop x": 1}),
        ("top --> pick, [_]. pick --> []. pick([stop|R], R) :- !.", {"stop": 1, "stop x": 1}),
        ("top --> p(_). p(1) --> [a], !. p(2, [_|R], R).", {"a": 1, "b": 1}),
        ("top --> p(_). p(1) --> [a]. p(2, S, R) :- S = [a|R], !. p(3) --> [_].", {"a": 2, "b": 1}),
        ("top --> p. p --> [a]. p(S0, S) :- q(S0, S1), p(S1, S). q --> [b].", {"b b a": 1, "b": 0}),
        ("top --> [a], end. end --> ['.']. end([], []).", {"a": 1, "a .": 1, "a b": 0}),
        ("top --> [W], { p([W], []) }. p --> [a]. p([b|R], R).", {"a": 1, "b": 1, "c": 0}),
        ("top --> [W], { phrase(p, [W]) }. p --> [a]. p([b|R], R).", {"a": 1, "b": 1, "c": 0}),
        ("top --> { once(p(L, [])) }, L. p([b|R], R). p --> [a].", {"a": 0, "b": 1}),
        ("top --> noun. noun --> [W], { noun(W, _) }. noun(dog, sg).", {"dog": 1, "cat": 0}),
        ("top --> noun. noun --> [W], { noun(W, _) }. noun(dog, sg). noun([it|R], R).", {"dog": 1, "it": 1}),
        ("top --> n. n --> [W], { n(W, _) }. n(W, N) :- lex(W, N). lex(dog, sg).", {"dog": 1, "cat": 0}),
        ("top::{a = 1} --> spot. spot --> [home]. spot([away|R], R).", {"home": 1, "away": 1}),
        ("top::{a = 1} --> [W], { p([W], []) }. p --> [a]. p([b|R], R).", {"a": 1, "b": 1, "c": 0}),
    ],
)
def test_neither_half_is_lost(text, expected):
    assert counts(text, *expected) == list(expected.values())


@pytest.mark.parametrize("start", ["top", "top(_)", "top//1"])
def test_the_start_may_be_a_predicate(start):
    text = "top(x, A, C) :- verb(A, B), spot(B, C). verb --> [go]. spot --> [home]."
    assert labels(text, "go home", start=start) == ["top(x)"]
    assert labels(f":- start({start}). {text}", "go home") == ["top(x)"]


def test_a_grammar_of_clauses_alone():
    text = "s(A, C) :- n(A, B), v(B, C). n([ada|R], R). v([naps|R], R)."
    assert counts(text, "ada naps", "naps", start="s") == [1, 0]
    with pytest.raises(csparse.GrammarError, match="give --start"):
        csparse.loads(text, "pl")


@pytest.mark.parametrize("clause", ["spot([away|R], R).", "spot(S, R) :- S = [away|R]."])
def test_check_keeps_quiet_about_the_library(clause):
    report = csparse.loads(f"top --> [go], spot. {clause}", "pl").check()
    assert [each for each in report.findings if "library(" in str(each.location)] == []
