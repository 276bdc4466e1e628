"""A solver that gives very many solutions is listing and not deciding, so propagation gets another turn."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

from csparse.engine.presolve import propagate_further
from csparse.engine.query import Query
from csparse.grammar.core import GappingRule, Rule
from csparse.trees import Parse

TURNS = (200, 1_000, 5_000)
"""After so many solutions."""
_FEW_PARSES = 20


class _TakenOver(Exception):
    pass


class Turns:
    """For one listing of a query."""

    def __init__(self, query: Query, replace: Callable[[Query], None]) -> None:
        """`replace` is given the query that takes over, if one does."""
        self._query, self._replace = query, replace
        is_swamped = query.problem.restrictor.leaves_all and query.problem.task.settings.presolve == "auto"
        self._turns = list(TURNS if is_swamped else ())
        self._solutions = 0

    def parses(self, limit: int | None) -> Iterator[Parse]:
        return self._from_either(limit) if self._turns else self._query.parses(limit, self._count)

    def each_use(self) -> Iterator[set[Rule | GappingRule]]:
        """It ends early if propagation takes over, which then knows the number."""
        with suppress(_TakenOver):
            yield from self._query.each_use(self._count)

    def _from_either(self, limit: int | None) -> Iterator[Parse]:
        given: list[Parse] = []
        wants_many = limit is None or limit > _FEW_PARSES or bool(self._query.wishes.preferences)
        try:
            if self._query.problem.is_weak and wants_many:
                # The solver would only list, so it is as if it had had all its turns.
                self._propagate(self._turns.pop())
                self._turns = []
            for parse in self._query.parses(limit, self._count):
                if self._turns:
                    given.append(parse)
                yield parse
        except _TakenOver:
            owed = Counter(map(Parse.identity, given))
            for parse in self._query.parses(limit, self._count):
                if owed[identity := parse.identity()]:
                    owed[identity] -= 1
                else:
                    yield parse

    def _count(self) -> None:
        self._solutions += 1
        if self._turns and self._solutions == self._turns[0]:
            self._propagate(self._turns.pop(0))

    def _propagate(self, solutions: int) -> None:
        if problem := propagate_further(self._query.problem, solutions):
            self._turns, self._query = [], Query.of(problem, self._query.wishes)
            self._replace(self._query)
            raise _TakenOver
