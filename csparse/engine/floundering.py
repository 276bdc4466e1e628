"""Goals that still wait when a parse is whole: a constraint for the solver, or an error that names them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from csparse.errors import GrammarError, Location
from csparse.grammar.core import CoreGrammar, Goal
from csparse.prolog.goals import Machine
from csparse.prolog.linear import linear_goal
from csparse.terms import Struct, Term, Trail, Var, copy, deref, number, subsumes, subterms, unify
from encoders.backends import Purpose
from encoders.families.bounds import infer_bounds
from encoders.model import Model
from encoders.search import Search, Solvers, as_it_is

_HOLD_WHILE_UNBOUND = {("dif", 2), ("freeze", 2), ("when", 2)}


class Floundering:
    def __init__(self, grammar: CoreGrammar, solvers: Solvers | str = "auto") -> None:
        self._grammar = grammar
        self._solvers = Solvers(solvers) if isinstance(solvers, str) else solvers

    def __call__(self, goals: Sequence[Term], trail: Trail, machine: Machine) -> Iterator[None]:
        """Succeed once for each way to meet the goals. An unknown with one possible value gets it."""
        return _decide(goals, trail, machine, self._grammar, self._solvers)


def _decide(
    goals: Sequence[Term], trail: Trail, machine: Machine, grammar: CoreGrammar, solvers: Solvers
) -> Iterator[None]:
    model = Model()
    unknowns: dict[Var, int] = {}
    others = []
    for goal in map(deref, goals):
        linear = linear_goal(goal)
        if linear is None:
            others.append(goal)
            continue
        for variable in linear.coefficients:
            if variable not in unknowns:
                unknowns[variable] = model.rational()
            if linear.whole:
                model.numbers[unknowns[variable]] = model.numbers[unknowns[variable]]._replace(whole=True)
        model.linear({unknowns[v]: c for v, c in linear.coefficients.items()}, linear.relation, linear.bound)
    forced = _forced_values(model, machine, solvers) if model.linears else {}
    if forced is None:
        return
    if forced:
        for variable, index in unknowns.items():
            if index in forced:
                unify(variable, number(forced[index]), trail)
        for left in machine.solve(goals, trail, final=True):
            yield from _decide(left, trail, machine, grammar, solvers)
        return
    for goal in others:
        if not (isinstance(goal, Struct) and (goal.name, len(goal.args)) in _HOLD_WHILE_UNBOUND):
            shown = grammar.dialect.show_value(goal)
            raise GrammarError(f"the goal {shown} never gets the values that it needs", _place(goal, grammar))
    yield


def _place(goal: Term, grammar: CoreGrammar) -> Location | None:
    """The first rule or clause with a goal of which this one is an instance."""
    written = [(s.term, rule.location) for rule in grammar.rules for s in rule.body if isinstance(s, Goal)]
    written += [(c.body, c.location) for clauses in grammar.program.clauses.values() for c in clauses]
    for body, location in written:
        if any(isinstance(part, Struct) and subsumes(copy(part, {}), goal) for part in subterms(body)):
            return location
    return None


def _forced_values(model: Model, machine: Machine, solvers: Solvers) -> dict[int, int | Fraction] | None:
    """The numbers that have the same value in every solution, or None if there is no solution."""
    infer_bounds(model)
    search = Search(model, as_it_is, solvers, machine.budget, Purpose.QUESTIONS)
    found = search.find()
    if found is None:
        return None
    forced = {}
    for index, value in enumerate(found[0].numbers):
        differs = model.boolean()
        model.linear({index: 1}, "!=", value, [differs])
        if search.find([differs]) is None:
            forced[index] = value
    return forced
