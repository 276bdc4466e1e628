"""The goals in a grammar's rules, and the predicates that they lack."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from csparse.errors import Location
from csparse.grammar.core import CoreGrammar, Goal, Notice
from csparse.prolog.goals.analysis import reachable_goals
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.goals.library import is_standard, why_unknown
from csparse.prolog.program import Indicator
from csparse.terms import Term


def goals_of(grammar: CoreGrammar) -> Iterator[tuple[Term, Location | None]]:
    """The goals in a grammar's rules."""
    sides = chain(
        ((rule.body, rule.location) for rule in grammar.rules),
        ((rule.left + rule.body, rule.location) for rule in grammar.gapping_rules),
    )
    for symbols, location in sides:
        yield from ((symbol.term, location) for symbol in symbols if type(symbol) is Goal)


def unknown_predicates(grammar: CoreGrammar) -> list[Notice]:
    """One notice for each undefined or unsupported predicate that a rule may call."""
    program = grammar.program
    notices: dict[Indicator, Notice] = {}
    for goal, location in reachable_goals(goals_of(grammar), program):
        indicator = indicator_of(goal)
        if indicator is None or indicator in program.clauses or indicator in program.primitives:
            continue
        if indicator not in notices and not is_standard(indicator):
            notices[indicator] = Notice(why_unknown(indicator, program), location)
    return list(notices.values())
