"""Unordered rules and precedence."""

import itertools
import math
import random

import pytest

import csparse
from tests.notations.logic.support import counts, failure, labels, shape

ABC = " a --> [a].  b --> [b].  c --> [c].  w(X) --> [X].\n"


@pytest.mark.parametrize(
    ("text", "accepted", "rejected"),
    [
        ("s --> !([a, b]), c.", "b a c", "b c a"),
        ("s --> !([], [a, b]), !([[x], c]).", "b a c x", "b c a x"),
        ("s --> !([a, !([b, c])]).", "c b a", "b a c"),
        ("s --> !([[x, y], (a ; b), c]).", "c b x y", "x c y a"),
        ("s --> { L = [a, b] }, !(L).", "b a", "b b"),
        ("s --> !([option(a), option(b), seq(c)]).", "c c a", "c a c"),
        ("s --> !([a, a, b]).", "a b a", "a b b"),
        ("s --> !([w(_), w(_)]).", "x y", "x"),
        ("s --> !([w(_), w(x)]).", "x x", "y y"),
        ("s --> !([a, b]). s --> !([b, a]). s --> a, b.", "a b", "a"),
        ("s --> !([n::{ k = K }, v::{ k = K }]). n::{ k = 1 } --> a. v::{ k = N } --> [N].", "1 a", "2 a"),
        ("s --> !([a, c]). a < b < c.", "a c", "c a"),
        ("s --> !([a, c]). a < b. forbidden(c, b).", "a c", "c a"),
        ("s --> !([a, b, c]). a < _.", "a c b", "c a b"),
        ("s --> !([x(a), a]). x(_) --> b. x(X) < X.", "b a", "a b"),
        ("s --> !([a, [x]]). [x] < a.", "x a", "a x"),
        ("s --> b, a. s --> [x], !([a, b]). a < b.", "b a", "x b a"),
        ("s --> !([w(_), w(_)]). w(X) < w(Y) :- X < Y.", "1 2", "2 1"),
        ("s --> !([w(1), w(4)]). w(X) < w(Y) :- between(1, 9, X), Y is X + 1.", "1 4", "4 1"),
        ("s --> !([n(_), v(_)]). n(X) --> [n, X]. v(X) --> [v, X]. n(X) < v(X).", "v 1 n 2", "v 1 n 1"),
        ("s --> !([x(K), b]), [K]. x(_) --> a. x(1) < b.", "b a 2", "b a 1"),
        ("s --> t(K), [K]. t(K) --> !([x(K), b]). x(_) --> a. x(1) < b.", "b a 2", "b a 1"),
        ("s --> !([n, n]). n::{ k = K } --> [K]. n::{ k = 1 } < n::{ k = 2 }.", "1 2", "2 1"),
        ("s --> !([a, e, b]). e --> [] ; [e]. b < e. e < c.", "b a", "e a b"),
    ],
)
def test_orders(text, accepted, rejected):
    assert counts(text + ABC, accepted, rejected) == [1, 0]


def test_the_tree_has_the_order_of_the_words():
    text = "s(A) --> [go], !([a, b, c, [x], [y], n(A)]), [stop]. n(N) --> [N], { number(N) }." + ABC
    (parse,) = csparse.loads(text, "pl").parse("go y c 7 a x b stop")
    assert parse.label == "s(7)"
    assert shape(parse) == ("s", "go", "y", ("c", "c"), ("n", "7"), ("a", "a"), "x", ("b", "b"), "stop")


def test_daughters_that_give_different_values_do_not_swap():
    assert labels("s(A, B) --> !([w(A), w(B)])." + ABC, "x y") == ["s(x, y)", "s(y, x)"]


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("a < b.\nb < c.\nc < a.", "4:1: precedence has a cycle: c would have to precede itself"),
        ("a < a.", "2:1: precedence has a cycle"),
        ("a < b.\nforbidden(a, b).", "3:1: precedence has a cycle"),
        ("w(X) < v(X).\nv(1) < w(1).", "3:1: precedence has a cycle: v(1)"),
        ("a < b :- nope.", "2:1: the predicate nope/0 is neither defined"),
        ("(s, a --> a) ==> (s --> b).", "2:2: a metarule's rules have one category on the left"),
        ("a < [x, y].", "2:1: precedence relates categories, variables and single words"),
        ("t --> !([a|b]).", "2:7: unordered daughters are written"),
        ("t --> !(a, b, c).", "2:7: unordered daughters are written"),
    ],
)
def test_errors_are_located(statements, message):
    assert failure("s --> !([a, b]).\n" + statements).startswith(message)


def competing(size, words="[x]", more=""):
    """Every daughter matches every word, so a search by permutations would never end."""
    names = [f"c{number}" for number in range(size)]
    rules = "".join(f"{name} --> {words}.\n" for name in names)
    return f"s --> !([{', '.join(names)}]).\n{rules}{' < '.join(names[1:])}.\n{more}"


def test_thirty_daughters_that_compete():
    assert counts(competing(30), "x " * 30, "x " * 29) == [30, 0]


def test_optional_daughters_that_compete():
    names = [f"c{number}" for number in range(14)]
    rules = "".join(f"{name} --> [x] ; [].\n" for name in names)
    text = f"s --> !([[a], [b], {', '.join(names)}]).\n{rules}{' < '.join(names)}."
    assert counts(text, "b " + "x " * 12 + "a") == [math.comb(14, 12)]


def test_a_cut_elsewhere_does_not_keep_the_order_from_the_solver():
    assert counts(competing(20, "x", "x --> [x], !.  x --> [x, x]."), "x " * 20) == [20]


def test_a_negation_sees_every_order():
    text = "t --> \\+ s, [_, _, _, _, _, _].  s --> !([[a], [b], [c], [d], [e], [f]])."
    assert counts(text, "f e d c b a", "f f d c b a") == [0, 1]


def test_groups_that_start_together():
    text = "s --> [a].  s --> !([s, [b], [c], [d], [e], [f]])."
    assert counts(text, "a b c d e f f e d c b", "b c d e f f e d c b a") == [1, 1]


def test_equal_daughters_with_values_of_their_own():
    assert counts(f"s --> !([{', '.join(['w(_)'] * 12)}])." + ABC, list("abcdefghijkl")) == [1]


def test_a_goal_that_never_ends_inside_a_large_group_is_a_bound():
    text = (
        "s --> !([x(N), n(N), a, b, c, [d]]). x(N) --> [x], { freeze(N, loop) }. n(1) --> [n]. loop :- loop."
    )
    result = csparse.loads(text + ABC, "pl").count("a b c d n x", max_goal_steps=1000)
    assert not result.complete
    assert "--max-goal-steps" in result.reason


def barton(vertices, edges, size):
    """Barton's grammar and sentence, which parses if some `size` vertices touch every edge."""
    daughters = [f"h{number}" for number in range(len(edges))]
    daughters += ["unused"] * (len(vertices) - size) + ["spare"] * (len(edges) * (size - 1))
    lines = [f"s --> !([{', '.join(daughters)}])."]
    lines += [f"h{number} --> [{a}] ; [{b}]." for number, (a, b) in enumerate(edges)]
    lines += [f"unused --> [{', '.join(v * len(edges))}].  spare --> [{v}]." for v in vertices]
    return "\n".join(lines), [vertex for vertex in vertices for _ in edges]


@pytest.mark.parametrize("seed", range(4))
def test_vertex_cover(seed):
    vertices = "abcde"
    edges = random.Random(seed).sample(list(itertools.combinations(vertices, 2)), 5)

    def covers(chosen):
        return all(a in chosen or b in chosen for a, b in edges)

    least = next(k for k in range(1, 6) if any(map(covers, itertools.combinations(vertices, k))))
    for size in (least - 1, least):
        text, words = barton(vertices, edges, size)
        result = csparse.loads(text, "pl").parse(words, limit=1)
        parses = list(result)
        assert len(parses) == (size == least)
        assert parses or result.complete
    unused = {child.children[0].word for child in parses[0].children if child.name == "unused"}
    assert covers(set(vertices) - unused)


def rivals(size):
    """Daughters that can all match x."""
    names = [f"d{number}" for number in range(size)]
    return ", ".join(names), "".join(f"{name} --> [{name}] ; [x].  " for name in names)


@pytest.mark.parametrize(
    "rule",
    ["s --> !([{}]), option(d0).", "s --> !([{}, option([o])]).", "s --> t.  t --> !([{}]).  u --> t, !."],
)
def test_the_solver_orders_daughters_beside_variable_symbols_and_cuts(rule):
    daughters, words = rivals(12)
    result = csparse.loads(f"{rule.format(daughters)}  {words}", "pl").parse(["x"] * 12, limit=1, timeout=60)
    assert len(list(result)) == 1


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("s --> t.", 6), ("s --> t, !.", 1), ("s --> {G = (t, !)}, G.", 1), ("s --> \\+ t, seq([_]).", 0)],
)
def test_a_cut_sees_every_order_of_a_large_group(rule, expected):
    daughters, words = rivals(6)
    grammar = csparse.loads(f"{rule}  t --> !([{daughters}]).  {words}", "pl")
    assert grammar.count("d5 x d3 x x d0").count == expected


@pytest.mark.parametrize("size", [3, 6])
def test_daughters_without_words_are_shown_last_in_their_group(size):
    daughters, words = rivals(size)
    names = daughters.split(", ")[::-1]
    (parse,) = csparse.loads(f"s --> e, !([e, {daughters}]), [z].  e --> [].  {words}", "pl").parse(
        [*names, "z"]
    )
    assert [child.name for child in parse.children[:-1]] == ["e", *names, "e"]
