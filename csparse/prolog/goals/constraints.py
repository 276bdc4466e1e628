"""Goals that wait in Prolog too: `dif/2`, `freeze/2`, `when/2`, and the relations of CLP(FD)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from csparse.prolog import operands
from csparse.prolog.goals.arithmetic import COMPARISONS, evaluate, solve_linear
from csparse.prolog.goals.calls import arguments_of, indicator_of
from csparse.prolog.goals.registry import Answer, built_in
from csparse.prolog.goals.run import Run, equal
from csparse.prolog.goals.signals import Unbound, unknown
from csparse.terms import Struct, Term, Var, deref, subterms, undo, variables

INTEGER_RELATIONS = {"#=": "=:=", "#\\=": "=\\=", "#<": "<", "#=<": "=<", "#>": ">", "#>=": ">="}


def _unifier(run: Run, left: Term, right: Term) -> list[Term] | None:
    """The variables whose binding may decide whether two terms are equal. None if they cannot be."""
    mark = len(run.trail)
    parts: list[Term] | None = None
    if run.unify(left, right):
        bound = run.trail[mark:]
        parts = [*bound, *(part.ref for part in bound if type(part.ref) is Var)]
    undo(run.trail, mark)
    return parts


@built_in("dif", 2)
def _dif(run: Run, left: Term, right: Term) -> Answer:
    parts = _unifier(run, left, right)
    if parts:
        raise Unbound(*parts, constraint=True)
    return parts is None


built_in("?=", 2)(lambda run, left, right: not _unifier(run, left, right))


@built_in("freeze", 2)
def _freeze(run: Run, variable: Term, goal: Term) -> Answer:
    if type(variable) is Var:
        raise Unbound(variable, constraint=True)
    return Struct("call", (goal,))


@built_in("when", 2)
def _when(run: Run, condition: Term, goal: Term) -> Answer:
    if not _is_met(run, condition):
        raise Unbound(condition, constraint=True)
    return Struct("call", (goal,))


def _is_met(run: Run, condition: Term) -> bool:
    args = [deref(arg) for arg in arguments_of(condition)]
    match indicator_of(condition):
        case ("nonvar", 1):
            return type(args[0]) is not Var
        case ("ground", 1):
            return not variables(args)
        case ("?=", 2):
            return not _unifier(run, *args)
        case (",", 2):
            return all(_is_met(run, arg) for arg in args)
        case (";", 2):
            return any(_is_met(run, arg) for arg in args)
    if type(condition) is Var:
        return False
    raise unknown("when condition", condition)


def _relation(name: str, run: Run, left: Term, right: Term) -> bool:
    if any(type(part) is Fraction for side in (left, right) for part in subterms(side)):
        return False
    if not variables([left, right]):
        return COMPARISONS[INTEGER_RELATIONS[name]](evaluate(run, left), evaluate(run, right))
    solution = solve_linear(run, left, right) if name == "#=" else None
    if solution is None:
        raise Unbound(left, right, relation=True)
    return type(solution[1]) is int and run.unify(*solution)


for _name in INTEGER_RELATIONS:
    built_in(_name, 2)(partial(_relation, _name))


def _ranges(run: Run, domain: Term) -> Iterator[tuple[float, float]]:
    for part in operands(domain, "\\/"):
        low, high = map(deref, arguments_of(part) if indicator_of(part) == ("..", 2) else (part, part))
        yield (
            -math.inf if low == "inf" else math.ceil(evaluate(run, low)),
            math.inf if high == "sup" else math.floor(evaluate(run, high)),
        )


@built_in("in", 2)
def _in(run: Run, value: Term, domain: Term) -> Answer:
    if type(value) is Var:
        raise Unbound(value, constraint=True)
    return type(value) is int and any(low <= value <= high for low, high in _ranges(run, domain))


@built_in("indomain", 1)
def _indomain(run: Run, value: Term) -> Answer:
    """Try each value between the bounds that the goals which wait for this variable give it."""
    if type(value) is not Var:
        return type(value) is int
    lowest, highest = -math.inf, math.inf
    for waiting in run.watchers.get(value, ()):
        if waiting.ref is None:
            low, high = _bounds(run, deref(waiting.goal), value)
            lowest, highest = max(lowest, low), min(highest, high)
    if lowest == -math.inf or highest == math.inf:
        raise Unbound(value)
    return (equal(value, each) for each in range(int(lowest), int(highest) + 1))


def _bounds(run: Run, goal: Term, variable: Var) -> tuple[float, float]:
    if type(goal) is Struct and len(goal.args) == 2:
        left, right = map(deref, goal.args)
        if goal.name == "in":
            lows, highs = zip(*_ranges(run, right), strict=True)
            return min(lows), max(highs)
        other = right if left is variable else left if right is variable else None
        if goal.name in ("#<", "#=<", "#>", "#>=") and type(other) is int:
            return (-math.inf, other) if ("<" in goal.name) == (left is variable) else (other, math.inf)
    return -math.inf, math.inf
