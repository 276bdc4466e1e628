"""`b_setval/2` and `b_getval/2`. The values are SWI-Prolog's."""

import pytest

import csparse
from tests.notations.logic.support import counts, labels

COUNTER = """
s(N) --> { b_setval(n, 0) }, items, { b_getval(n, N) }.
items --> [].
items --> item, items.
item --> [a], { add(1) }.
item --> [a, a], { add(10) }.
item --> [b], { add(100), fail }.
item --> [b].
add(K) :- b_getval(n, N), M is N + K, b_setval(n, M).
"""


def test_a_value_passes_from_left_to_right_and_backtracking_restores_it():
    assert labels(COUNTER, "a a b") == ["s(10)", "s(2)"]
    assert labels(COUNTER, "b " * 60 + "a") == ["s(1)"]


@pytest.mark.parametrize(
    ("rules", "label"),
    [
        ("s(X) --> { b_setval(v, f(X)) }, p. p --> [W], { b_getval(v, f(W)) }.", "s(a)"),
        (
            "s(X) --> { b_setval(v, 1) }, \\+ p, [a], { b_getval(v, X) }. p --> { b_setval(v, 2) }, [b].",
            "s(1)",
        ),
        ("s(X) --> [a], { b_setval(v, 1), \\+ \\+ b_setval(v, 2), b_getval(v, X) }.", "s(1)"),
        (
            "s(X) --> { b_setval(v, 1) }, call(p, 2), { b_getval(v, X) }. p(N) --> [a], { b_setval(v, N) }.",
            "s(2)",
        ),
        ("s(X) --> { G = p }, G, { b_getval(v, X) }. p --> [a], { b_setval(v, 2) }.", "s(2)"),
        ("s(X) --> [W], { phrase(p, [W]), b_getval(v, X) }. p --> [a], { b_setval(v, 3) }.", "s(3)"),
        (
            "s(X) --> ( p -> [] ; [] ), { b_getval(v, X) }. p --> [a], { member(N, [4, 5]), b_setval(v, N) }.",
            "s(4)",
        ),
        (":- nb_setval(v, 7). s(X) --> [a], { nb_getval(v, X) }.", "s(7)"),
        (":- initialization(nb_setval(v, 7)). s(X) --> [a], { b_getval(v, X) }.", "s(7)"),
        ("s(X) --> [W], { subsumes(f(X), f(W)), \\+ subsumes(f(b), f(_)) }.", "s(a)"),
    ],
)
def test_values(rules, label):
    assert labels(rules, "a") == [label]


def test_a_variable_without_a_value_is_named():
    with pytest.raises(csparse.GrammarError, match="global variable depth has no value"):
        counts("s --> [a], { b_getval(depth, _) }.", "a")


def test_a_notation_with_a_stack_of_its_own_refuses():
    with pytest.raises(csparse.GrammarError, match="b_setval/2 is not supported here"):
        counts("s --> [a], { b_setval(v, 1) }.", "a", notation="xg")
