"""What can be told about goals without running them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from csparse.errors import Location
from csparse.prolog.goals.calls import called_goals, indicator_of
from csparse.prolog.goals.library import library_clauses
from csparse.prolog.goals.registry import BUILT_IN
from csparse.prolog.goals.structure import TYPE_TESTS
from csparse.prolog.program import Indicator, Program
from csparse.terms import Term, Var

_ORDER_DEPENDENT = frozenset(TYPE_TESTS) | frozenset(
    r"""! -> *-> \+ not once ignore forall limit findall bagof catch == \== \= @< @=< @> @>= =@= \=@= ?=
    compare sort msort keysort list_to_ord_set copy_term duplicate_term term_variables subsumes_term
    numbervars sub_term >> format term_to_atom term_string""".split()  # noqa: SIM905
)


def reachable_goals(
    goals: Iterable[tuple[Term, Location | None]], program: Program
) -> Iterator[tuple[Term, Location | None]]:
    """The goals, and those in the grammar's clauses that they may call, each with where it stands."""
    todo = list(goals)
    seen: set[Indicator] = set()
    for body, location in todo:
        for goal in called_goals(body, program.clauses):
            yield goal, location
            indicator = indicator_of(goal)
            if indicator and indicator not in seen:
                seen.add(indicator)
                clauses = program.clauses.get(indicator, ())
                todo.extend((each.body, each.location or location) for each in clauses if each.body != "true")


def is_order_dependent(goal: Term, program: Program) -> bool:
    """False only if the goal has the same solutions whether its variables are bound before it or after it."""
    standard: set[Indicator] = set()
    for called, _ in reachable_goals([(goal, None)], program):
        indicator = indicator_of(called)
        if type(called) is Var:
            return True
        if indicator and indicator not in program.clauses and indicator not in program.primitives:
            standard.add(indicator)
    todo = list(standard)
    while todo:
        indicator = todo.pop()
        if indicator in BUILT_IN:
            if indicator[0] in _ORDER_DEPENDENT:
                return True
            continue
        for clause in library_clauses().get(indicator, ()):
            new = {found for each in called_goals(clause.body) if (found := indicator_of(each))} - standard
            standard |= new
            todo.extend(new)
    return False
