import random

import pytest

from csparse.prolog.goals import Machine, StepLimit
from csparse.prolog.program import Outcome, Program
from csparse.terms import Features, Struct, Var, copy, deref, make_list, split_list, undo, unify
from encoders.budget import Budget
from tests.prolog.support import answers, goal_of, program_of

PROGRAM = """
size([], 0).
size([_|T], N) :- size(T, M), N is M + 1.
backwards([], L, L).
backwards([H|T], A, L) :- backwards(T, [H|A], L).
late_base([_|T], A, N) :- B is A + 1, late_base(T, B, N).
late_base([], N, N).
down(0, []).
down(N, [N|T]) :- N > 0, M is N - 1, down(M, T).
even(zero).
even(s(N)) :- odd(N).
odd(s(N)) :- even(N).
sign(N, plus) :- N > 0, !.
sign(_, other).
inner_cut(N, S) :- ( N > 0 -> !, S = plus ; fail ).
inner_cut(_, other).
"""


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X is A + B, A is B * 2, B = 1", ["3"]),
        ("X > 1, member(X, [1, 2])", ["2"]),
        ("X is A + 1", ["_ ?is"]),
        ("X =.. [F, a], F = f", ["f(a)"]),
        ("atom_length(A, X), atom_chars(A, [a|T]), T = [b]", ["2"]),
        ("atom_concat(A, s, X), A = cat", ["cats"]),
        ("atomic_list_concat([A, b], '-', X), A = a", ["'a-b'"]),
        ("format(atom(X), '~w!', [A]), A = hi", ["'hi!'"]),
        ("member(X, L), L = [a|T], T = [b]", ["a", "b"]),
        ("append(A, [c], X), A = [a]", ["[a,c]"]),
        ("length(L, X), L = [a|T], T = []", ["1"]),
        ("reverse(X, [a, b])", ["[b,a]"]),
        ("reverse(X, L), L = [a, b]", ["[b,a]"]),
        ("msort(L, X), L = [b, a]", ["[a,b]"]),
        ("nth1(I, L, X), I = 2, L = [a, b]", ["b"]),
        ("maplist(succ, L, X), L = [1]", ["[2]"]),
        ("call(G, X), G = succ(1)", ["2"]),
        ("G, G = (X = 1)", ["1"]),
        ("between(1, inf, X), X = 5", ["5"]),
        ("\\+ X > 3, member(X, [2, 4])", ["2"]),
        ("\\+ X > 3", ["_ ?\\+"]),
        ("(A > 0 -> X = plus ; X = other), member(A, [1, 0])", ["plus", "other"]),
        ("findall(B, (member(B, [1, 2, 3]), B > A), X), A = 1", ["[2,3]"]),
        ("sign(A, X), member(A, [1, 0])", ["plus", "other"]),
        ("inner_cut(A, X), member(A, [1, 0])", ["plus", "other"]),
        ("size(L, X), L = [a, b]", ["2"]),
        ("size([a|T], X), T = [b]", ["2"]),
        ("backwards(L, [], X), L = [a, b]", ["[b,a]"]),
        ("late_base(L, 0, X), L = [a, b]", ["2"]),
        ("down(N, X), N = 2", ["[2,1]"]),
        ("even(X), member(X, [s(zero), s(s(zero))])", ["s(s(zero))"]),
        ("even(X)", ["_ ?even"]),
    ],
)
def test_a_goal_waits_for_its_inputs(goal, expected):
    assert answers(goal, PROGRAM) == expected


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("var(X), X = 1", ["1"]),
        ("integer(X), X = 1", []),
        ("X == 1, X = 1", []),
        ("\\+ X = 1, X = 2", []),
        ("(A = 1 -> X = then ; X = else), A = 2", []),
        ("S is A + B, (A = 1 -> X = then ; X = else), var(S)", ["then ?is"]),
        ("down(1000, L), nonvar(L), length(L, X)", ["1000"]),
    ],
)
def test_a_goal_that_depends_on_order_acts_at_once(goal, expected):
    assert answers(goal, PROGRAM) == expected


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("7 is 2 * X + 1", ["3"]),
        ("A is B + 1, B is X + 1, A = 5", ["3"]),
        ("4 is X * X", ["_ ?is"]),
        ("member(a, X)", ["_ ?member"]),
        ("length(X, _)", ["_ ?length"]),
        ("length(X, N), N > 1, !", ["[_,_]"]),
        ("once((even(X), X \\= zero))", ["s(s(zero))"]),
        ("\\+ X > 1", ["_ ?\\+"]),
    ],
)
def test_the_last_try(goal, expected):
    assert answers(goal, PROGRAM, final=True) == expected


def test_an_endless_predicate_is_run_in_the_end():
    with pytest.raises(StepLimit):
        answers("even(X), \\+ \\+ fail ; even(_)", PROGRAM, final=True, max_steps=2_000)


@pytest.mark.parametrize("seed", range(3))
def test_a_chain_takes_linear_steps_in_any_order(seed):
    values = [Var() for _ in range(1001)]
    goals = [Struct("is", (values[i + 1], Struct("+", (values[i], 1)))) for i in range(1000)]
    random.Random(seed).shuffle(goals)
    machine = Machine(Program(), Budget(), max_steps=2_100)
    found = [
        (waiting, deref(values[-1])) for waiting in machine.solve([*goals, Struct("=", (values[0], 0))], [])
    ]
    assert found == [((), 1000)]


def test_waiting_goals_can_be_copied_and_solved_later():
    machine = Machine(program_of(PROGRAM), Budget(), 10_000)
    read = goal_of("size(L, N), X is N * 2")
    (kept,) = [
        copy(make_list([read.variables["L"], read.variables["X"], *waiting]), {})
        for waiting in machine.solve([read.term], [])
    ]
    items, result, *waiting = split_list(kept)[0]
    assert unify(items, make_list("abc"), [])
    assert [deref(result) for _ in machine.solve(waiting, [])] == [6]


def test_dif_sees_feature_sets_merge():
    left, right = Features({"a": 1}), Features({"b": 2})
    machine = Machine(Program(), Budget(), 100)
    different = Struct("dif", (left, right))
    assert list(machine.solve([different], [])) == [(different,)]
    assert list(machine.solve([different, Struct("=", (left, right))], [])) == []


def test_primitives_get_their_last_call_in_order():
    calls = []

    def primitive(args, trail, final):
        if not final:
            return Outcome.WAITS
        calls.append(args[0])
        return Struct("=", (args[1], "done"))

    program = Program(primitives={("p", 2): primitive, ("late", 2): primitive}, final_order={("late", 2): 1})
    assert answers("late(0, _), p(1, A), p(2, X), A = _", program, final=True) == ["done"]
    assert calls == [1, 2, 0]


def test_phrase_goes_through_the_hook():
    def derive(body, words, rest, trail):
        items, mark = split_list(words)[0], len(trail)
        for size in range(len(items) + 1):
            if unify(body.args[0], size, trail) and unify(rest, make_list(items[size:]), trail):
                yield
            undo(trail, mark)

    read = goal_of("phrase(take(N), L, R), L = [a, b], R = [_|_]")
    machine = Machine(Program(), Budget(), 100, derive)
    assert [deref(read.variables["N"]) for _ in machine.solve([read.term], [])] == [0, 1]


def test_a_predicate_with_ever_longer_solutions_waits_for_its_list():
    program = "all_a(S, S). all_a(S0, S) :- S0 = [a|S1], all_a(S1, S)."
    assert answers("all_a(X, []), X = [_]", program, max_steps=200_000) == ["[a]"]
