"""With `presolve="spans"` it is the model that says no, not propagation or decoding."""

from fractions import Fraction

import pytest
import z3

import csparse
from csparse.engine.session import Session
from csparse.errors import UsageError
from csparse.settings import Settings
from encoders.backends import open_solver
from encoders.budget import Budget
from tests.engine.presolve.support import agree, printed
from tests.support import ROOT, SOLVERS

AGREEMENT = """
S -> NP[AGR=?a] VP[AGR=?a]
NP[AGR=?a] -> Det[AGR=?a] N[AGR=?a]
Det[AGR=[NUM=sg]] -> 'this'
Det -> 'the'
N[AGR=[NUM=pl, PER=3]] -> 'dogs' | 'sheep'
N[AGR=[NUM=sg, PER=3]] -> 'dog' | 'sheep'
VP[AGR=[NUM=sg]] -> 'barks'
VP[AGR=[PER=1]] -> 'am'
VP -> 'slept'
"""
PAIR = """
:- use_module(library(clpfd)).
s --> w(X), w(Y), {{{}}}.
w(1) --> [one].
w(N) --> [next], w(M), {{N is M + 1}}.
w(f(X)) --> [f], w(X).
w(a) --> [a].
w(_) --> [any].
odd(1). odd(3). odd(5). odd(7). odd(9).
"""
QPATR = """
s(F) :- F/cat *= s.
w(F) :- F/cat *= w.
1 # s(S) ---> w(A), w(B) :: {}.
x lex w(F) :: F/v *= x.
y lex w(F) :: F/v *= y.
open lex w(F) :: F/other *= x.
either lex w(F) :: (F/v *= x ; F/v *= y).
"""


def solutions(grammar, sentence, solver="z3"):
    """The number of solutions of the model alone, which has at least one tree of spans."""
    budget = Budget(30)
    session = Session.open(grammar.core, sentence.split(), Settings(presolve="spans"), budget)
    assert session.count() is None and not session.notes
    return len(list(open_solver(solver, session.model().model, budget)[1].solutions()))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("this dogs slept", 0),
        ("the dogs barks", 0),
        ("this dog am", 0),
        ("the sheep barks", 1),
        ("the sheep slept", 2),
    ],
)
def test_agreement(sentence, count, solver):
    assert solutions(csparse.loads(AGREEMENT, "fcfg"), sentence, solver) == count


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("goal", "good", "bad"),
    [
        ("X = Y", "f f a f any", "f f a f a"),
        ("X = Y", "next one next one", "next one one"),
        ("X = Y", "next one any", "next one a"),
        ("dif(X, Y)", "f a f f a", "f f a f f a"),
        ("dif(X, Y)", "any any", "next one next one"),
        ("X = f(Z), dif(Y, Z)", "f a any", "f a a"),
        ("X = Y, (X = a ; dif(X, Y))", "any a", "f any any"),
        ("X < Y", "one next one", "next one next one"),
        ("X < Y", "one next one", "a one"),
        ("Y =:= 2 * X + 1", "one next next one", "one next one"),
        ("Z + X #= Y, Z > 0", "one next one", "next one one"),
        ("4 is X * Y", "next one next one", "next one one"),
        ("Z is X + Y, odd(Z)", "one next one", "one one"),
        ("atom(X)", "a a", "one a"),
    ],
)
def test_goals(goal, good, bad, solver):
    grammar = csparse.loads(PAIR.format(goal), "pl")
    assert (solutions(grammar, good, solver), solutions(grammar, bad, solver)) == (1, 0)
    assert (agree(grammar, good, solver)["parses"], agree(grammar, bad, solver)["parses"]) == (1, 0)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("description", "good", "bad"),
    [
        ("A/v *= B/v", "either y", "x y"),
        ("A/v *== x", "either y", "open x"),
        ("A/v *== B/v", "x either", "open open"),
        ("A/v *= B/v, A/v *== x", "open x", "open open"),
        ("not A/v *= x", "either x", "open x"),
        ("not A/v *= B/v", "x either", "x open"),
        ("not A/v *== x", "open x", "x x"),
        ("not (A/v *= x, B/v *= x)", "open y", "x open"),
        ("not (A/v *= x ; B/v *= x)", "y y", "y x"),
        ("(A/v *= x, B/v *= x ; A/v *= y, B/v *= y)", "either y", "x y"),
        ("S/(A/v) *= here, S/(B/v) *= there", "x either", "x x"),
    ],
)
def test_descriptions(description, good, bad, solver):
    grammar = csparse.loads(QPATR.format(description), "qpatr")
    assert (solutions(grammar, good, solver), solutions(grammar, bad, solver)) == (1, 0)
    assert (agree(grammar, good, solver)["parses"], agree(grammar, bad, solver)["parses"]) == (1, 0)


def test_precedence():
    grammar = csparse.loads("s --> !([w(a), w(b), w(c)]).\nw(X) --> [X].\nw(a) < w(c).", "pl")
    assert [solutions(grammar, sentence) for sentence in ("b a c", "c b a", "a a c")] == [1, 0, 0]


def test_disjunctions_are_not_multiplied_out():
    options = ", ".join(f"(A/f{n} *= x ; A/f{n} *= y)" for n in range(40))
    result = csparse.loads(QPATR.format(options), "qpatr").parse("x y", presolve="spans", limit=3)
    assert len(set(map(str, result))) == 3
    assert result.stats["booleans"] < 1000


def entangled(size):
    options = [f"(A/f{n} *= x ; A/f{n} *= y)" for n in range(size)]
    denied = ", ".join(f"A/f{n} *= x" for n in range(size))
    return csparse.loads(QPATR.format(", ".join([*options, f"not ({denied})"])), "qpatr")


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_solver_lists_disjunctions_that_are_too_entangled_to_replay(solver):
    grammar = entangled(5)
    assert not grammar.count("either either", max_goal_steps=100).complete
    listed = printed(grammar.parse("either either", presolve="spans", solver=solver, max_goal_steps=100))
    assert len(listed) == 31 * 4
    assert listed == printed(grammar.parse("either either"))


def test_forty_entangled_disjunctions():
    result = entangled(40).parse("x y", presolve="spans", limit=2, max_goal_steps=1000)
    assert len(set(map(str, result))) == 2 and result.reason is None


@pytest.mark.parametrize("solver", SOLVERS)
def test_integer_relations_need_no_rationals(solver):
    grammar = csparse.loads(PAIR.format("X #= 2 * Z, Y #= Z"), "pl")
    assert (solutions(grammar, "next one any", solver), solutions(grammar, "one any", solver)) == (1, 0)
    assert agree(grammar, "next one any", solver)["parses"] == 1


def test_integer_relations_hold_of_no_fraction():
    grammar = csparse.loads(PAIR.format("findall(H, H is 1 / 2, [N]), 2 * N #= 1"), "pl")
    assert agree(grammar, "a a")["parses"] == 0


def test_dif_does_not_unfold_shared_parts():
    text = "s --> t(X), [b], t(Y), {dif(X, Y)}.\nt(z) --> [].\nt(f(X, X)) --> [a], t(X)."
    figures = agree(csparse.loads(text, "pl"), "a " * 8 + "b" + " a" * 8)
    assert figures["parses"] == 0 and figures["table_rows"] < 500


def test_rationals_need_z3():
    grammar = csparse.load(ROOT / "grammars/logic/binary.pl")
    result = grammar.parse("101.01", presolve="spans")
    assert [parse.features["value"] for parse in result] == [Fraction(21, 4)]
    assert result.solver == "z3"
    for solver in ("cpsat", "constraint"):
        assert agree(grammar, "101", solver)["numbers"] > 0
        with pytest.raises(
            UsageError, match=f"{solver} cannot decide this problem: it needs rational numbers"
        ):
            list(grammar.parse("101.01", presolve="spans", solver=solver))


@pytest.mark.parametrize("solver", ["cpsat", "constraint"])
def test_huge_integers_need_z3(solver):
    grammar = csparse.loads(f"s(V) --> n(N), {{V is N + 1}}.\nn(0) --> [a].\nn({2**70}) --> [a].", "pl")
    assert agree(grammar, "a")["parses"] == 2
    with pytest.raises(UsageError, match=r"it needs (an )?integer"):
        list(grammar.parse("a", presolve="spans", solver=solver))


@pytest.mark.parametrize(("sentence", "verdict"), [("this dog barks", z3.sat), ("this dogs slept", z3.unsat)])
def test_the_exported_model_decides_alone(sentence, verdict):
    text = csparse.loads(AGREEMENT, "fcfg").encode(sentence, presolve="spans")
    solver = z3.Solver()
    solver.from_string(text)
    assert solver.check() == verdict
    assert ("(NP over 0-2).AGR.NUM is" in text) == (verdict == z3.unsat)


def test_conditions_and_generation():
    grammar = csparse.loads(AGREEMENT, "fcfg")
    for where in ("N[AGR=[NUM=pl]]", "not N[AGR=[NUM=pl]]"):
        chosen = printed(grammar.parse("the sheep slept", where=where, presolve="spans"))
        assert len(chosen) == 1 and chosen == printed(grammar.parse("the sheep slept", where=where))
    assert printed(grammar.generate(presolve="spans")) == printed(grammar.generate())
