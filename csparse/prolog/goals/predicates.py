"""A predicate that is defined by clauses, and what can be told from them about its recursion."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import cached_property

from csparse.prolog.goals.calls import CONNECTIVES, arguments_of, called_goals, has_cut, indicator_of
from csparse.prolog.goals.clauses import Index
from csparse.prolog.program import Clause, Indicator, Program
from csparse.terms import Struct, Term, deref, subterms

_FIXED = CONNECTIVES | {("=", 2), ("!", 0), ("true", 0), ("fail", 0), ("\\+", 1), ("call", 1), (":", 2)}
"""A grammar cannot define these anew."""


class Predicate:
    def __init__(
        self, indicator: Indicator, clauses: list[Clause], siblings: Mapping[Indicator, Predicate]
    ) -> None:
        self.indicator = indicator
        self.index = Index(clauses)
        self._siblings = siblings
        self.in_library = False
        self.list_inputs: tuple[int, ...] = ()
        """For a library predicate: it waits until the argument at one of these places is a whole list."""
        self.ends: dict[Hashable, bool] = {}
        """Whether calls that were tried out came to an end, by their variant keys."""

    @cached_property
    def _rules(self) -> list[Clause]:
        return [clause for clause in self.index.clauses if clause.body != "true"]

    @cached_property
    def cuts(self) -> bool:
        return any(has_cut(clause.body) for clause in self._rules)

    @cached_property
    def _callees(self) -> set[Predicate]:
        called = {indicator_of(goal) for rule in self._rules for goal in called_goals(rule.body)}
        return {self._siblings[callee] for callee in called if callee and callee in self._siblings}

    @cached_property
    def _reach(self) -> set[Predicate]:
        found, todo = set(self._callees), list(self._callees)
        while todo:
            new = todo.pop()._callees - found
            found |= new
            todo.extend(new)
        return found

    @cached_property
    def cycle(self) -> frozenset[Predicate]:
        """The predicates that it calls and that call it. Empty unless it is recursive."""
        if self not in self._reach:
            return frozenset()
        return frozenset(other for other in self._reach if self in other._reach)

    @cached_property
    def shrinking(self) -> tuple[int, ...]:
        """The places whose arguments get smaller in every recursive call. Any one of them bounds it."""
        if len(self.cycle) != 1:
            return ()
        places = list(range(self.indicator[1]))
        for rule in self._rules:
            head = arguments_of(deref(rule.head))
            for goal in called_goals(rule.body):
                if indicator_of(goal) == self.indicator:
                    places = [place for place in places if _is_inside(arguments_of(goal)[place], head[place])]
        return tuple(places)


def predicates_of(program: Program) -> dict[Indicator, Predicate]:
    made: dict[Indicator, Predicate] = {}
    for indicator, clauses in program.clauses.items():
        if indicator not in _FIXED:
            made[indicator] = Predicate(indicator, clauses, made)
    return made


def _is_inside(part: Term, whole: Term) -> bool:
    part, whole = deref(part), deref(whole)
    return type(whole) is Struct and part is not whole and any(each is part for each in subterms(whole))
