import pytest

from csparse.errors import GrammarError
from csparse.grammar.analysis.goals import unknown_predicates
from csparse.grammar.core import Category, CoreGrammar, Goal, Rule
from csparse.grammar.dialect import Dialect
from csparse.prolog.goals import Machine, StepLimit, is_order_dependent
from csparse.prolog.goals.clauses import Index
from csparse.prolog.program import Clause
from csparse.terms import Struct, Var, make_list
from encoders.budget import Budget, Stopped
from tests.prolog.support import answers, goal_of, program_of

PROGRAM = """
loop :- loop.
grow(X) :- grow(f(X, X)).
square(N) :- M is N * N, square(M).
double(A) :- atom_concat(A, A, B), double(B).
tower(0, 1) :- !.
tower(N, T + T) :- M is N - 1, tower(M, T).
"""


@pytest.mark.parametrize(
    "goal",
    [
        "loop",
        "grow(a)",
        "square(3)",
        "double(ab)",
        "X is 9 ** (9 ** 9)",
        "X is 1 << (10 ** 12)",
        "X is 2 ** -(10 ** 12)",
        "N is 10 ** 10, length(_, N)",
        "functor(_, f, 10000000000)",
        "numlist(1, 10000000000, _)",
        "format(atom(_), '~*c', [10000000000, 0'a])",
        "tower(60, T), X is T",
        "tower(60, T), term_to_atom(T, _)",
        "catch(loop, _, true)",
    ],
)
def test_runaway_goals_stop(goal):
    with pytest.raises(StepLimit, match="the goal"):
        answers(goal, PROGRAM, max_steps=5_000)


def test_the_clock_is_checked():
    with pytest.raises(Stopped):
        list(Machine(program_of(PROGRAM), Budget(0), 10**9).solve(["loop"], []))


def test_deep_recursion_needs_no_python_stack():
    program = "count(0) :- !.\ncount(N) :- M is N - 1, count(M), true."
    assert answers("count(20000)", program, max_steps=100_000) == ["yes"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 / 4", "0.25"),
        ("2 ** -2", "0.25"),
        ("1 / 3 + 1 / 3", "2r3"),
        ("0.1 + 0.2", "0.3"),
        ("sqrt(9 / 4)", "1.5"),
        ("27 ** (2 / 3)", "9"),
        ("6 / 3", "2"),
        ("(-1) ** (10 ** 30)", "1"),
    ],
)
def test_arithmetic_is_exact(expression, value):
    assert answers(f"X is {expression}") == [value]


@pytest.mark.parametrize(
    "goal", ["X is 1 / 0", "X is 0 ** -1", "X is a + 1", "X is 1.5 mod 2", "arg(a, f(b), X)", "X = f(X)", "3"]
)
def test_errors_only_fail(goal):
    assert answers(f"({goal}) ; X = next") == ["next"]


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("X is sqrt(2)", r"sqrt\(2\) is irrational"),
        ("X is pi", "pi/0 is not supported"),
        ("shell(ls)", "shell/1 is not supported: it would reach the system"),
        ("catch(system:halt, _, true)", "halt/0 is not supported"),
        ("assertz(a)", "assertz/1 is not supported: it would change the database"),
        ("member(a)", "member/1 is neither defined nor a supported built-in; there is member/2"),
        ("throw(oops)", "throws oops"),
    ],
)
def test_refusals_name_the_cause(goal, message):
    with pytest.raises(GrammarError, match=message):
        answers(goal)


def test_output_is_silent(capsys):
    assert answers("write(a), nl, format('~w', [b])") == ["yes"]
    assert capsys.readouterr().out == ""


def test_a_grammar_may_redefine_what_the_library_uses():
    program = "append(mine, _, _).\nlength(mine, 0)."
    assert answers("append(X, _, _)", program) == ["mine"]
    assert answers("nth1(2, [a, b], X)", program) == ["b"]


def test_a_tabled_predicate_may_be_left_recursive():
    program = program_of("""
        path(A, C) :- path(A, B), edge(B, C).
        path(A, B) :- edge(A, B).
        edge(a, b). edge(b, c). edge(c, a).
    """)
    program.tabled.add(("path", 2))
    assert sorted(answers("path(a, X)", program)) == ["a", "b", "c"]


def test_any_argument_is_indexed_at_any_depth():
    facts = [Clause(Struct("lex", ("noun", make_list([f"w{n}"]), n))) for n in range(1000)]
    general = Clause(Struct("lex", (Var(), Var(), Var())))
    index = Index([*facts[:500], general, *facts[500:]])
    assert index.select(("noun", make_list(["w700"]), Var())) == [general, facts[700]]
    assert index.select((Var(), Var(), 7)) == [facts[7], general]
    assert index.select(("verb", Var(), Var())) == [general]


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X is Y + 1, dif(X, 2), member(X, L), reverse(L, _)", False),
        ("maplist(pure, L)", False),
        ("maplist(impure, L)", True),
        ("pure(X), \\+ X = 1", True),
        ("subtract(A, B, C)", True),
        ("call(G)", True),
    ],
)
def test_order_dependence(goal, expected):
    program = program_of("pure(X) :- X > 0.\nimpure(X) :- deeper(X).\ndeeper(X) :- var(X).")
    assert is_order_dependent(goal_of(goal).term, program) is expected


def test_unknown_predicates_are_listed_with_their_places():
    program = program_of("used :- true,\n  findall(X, typo(X), _).\nunused :- other.")
    rule = Rule(Category("s"), (Goal(goal_of("used, maplist(shell, [])").term),))
    notices = unknown_predicates(CoreGrammar([rule], Category("s"), Dialect(), program))
    assert [str(notice) for notice in notices] == [
        "the built-in shell/1 is not supported: it would reach the system",
        "test.pl:1:1: the predicate typo/1 is neither defined nor a supported built-in",
    ]
