"""What a cut keeps of the goals and the trees before it. The answers are SWI-Prolog's."""

import pytest

import csparse
from tests.notations.logic.support import counts, labels

TWO_WAYS = "p --> [x].  q --> [x].  "


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ("p ; q ; [x, b]", 3),
        ("p ; [x, b] ; q", 2),
        ("[x, b] ; p ; q", 1),
        ("p ; p ; q ; [x, b] ; [x], [b]", 3),
    ],
)
@pytest.mark.parametrize("branches", ["[b, c] ; [c], !", "[c], ! ; [b, c]"])
def test_trees_found_before_a_cut_acts_are_kept(branches, choices, expected):
    assert counts(f"s --> a, ({branches}).  a --> {choices}.  {TWO_WAYS}", "x b c") == [expected]


def test_the_order_of_trees_reaches_across_daughters():
    # With p, both ends of t are tried and the second one cuts, so q is never tried.
    text = f"s --> (p ; q), t, ([b, c] ; [c], !).  t --> p ; q ; [x, b].  {TWO_WAYS}"
    assert counts(text, "x x b c") == [3]


def test_left_recursion_before_a_cut_in_a_branch_ends():
    assert counts("s --> a, ([x, c] ; [c], !).  a --> a, [x] ; [x].", "x x x c") == [2]


def test_too_many_trees_before_a_cut_leave_the_count_open(monkeypatch):
    monkeypatch.setattr("csparse.ground.earley.backtracking._MAX_TREES", 50)
    result = csparse.loads("s --> e, ([] ; [z], !).  e --> [x] ; [x], e, e.", "pl").count("x " * 15 + "z")
    assert not result.complete
    assert "trees before a cut, in the rule s -->" in result.reason


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("[a], {length(L, X), X > 2, !}", "s(3)"),
        ("{length(L, X)}, [a], {X > 2}, !", "s(3)"),
        ("[a], {between(1, inf, X), X * X > 20}, !", "s(5)"),
        ("[a], {nat(X), X * X > 20}, !", "s(5)"),
        ("( {length(L, X), X > 1} -> [a] ; [b] )", "s(2)"),
        ("[a], ( {nat(X), X > 1}, ! ; [] )", "s(2)"),
        ("[a], {member(x, L)}, !, {L = [X, y]}", "s(x)"),
    ],
)
def test_a_cut_ends_a_goal_with_endless_solutions(body, expected):
    assert labels(f"s(X) --> {body}.  nat(0).  nat(N) :- nat(M), N is M + 1.", "a") == [expected]
