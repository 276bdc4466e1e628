"""An exact simplex method for the small, sparse balance equations.

Loading a library's solver takes longer than solving these, and its floats could round a bound the wrong way.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd
from typing import TypeAlias

from encoders.budget import Budget

_Row: TypeAlias = dict[int, int]
"""Whole coefficients by variable. The right side is under `_TOTAL`."""

_TOTAL = -1
_GOAL = -2


class Polytope:
    """The non-negative solutions of some equations, kept as a tableau at one of their corners."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.rows: dict[int, _Row] = {}
        """The equation that defines each basic variable, which has a positive coefficient there."""
        self.seen_at_zero: set[int] = set()
        """Variables that were zero at some corner visited so far."""
        self._columns: set[int] = set()

    @classmethod
    def of(cls, equations: Sequence[tuple[Mapping[int, int], int]], budget: Budget) -> Polytope | None:
        """None if the equations, whose right sides are not negative, have no solution."""
        polytope = cls(budget)
        polytope._columns = {column for coefficients, _ in equations for column in coefficients}
        first_helper = max(polytope._columns, default=0) + 1
        for helper, (coefficients, total) in enumerate(equations, first_helper):
            row = {**coefficients, helper: 1, _TOTAL: total}
            polytope.rows[helper] = {column: value for column, value in row.items() if value}
        if polytope._climb(dict.fromkeys(polytope.rows, -1), first_helper) != 0:
            return None
        for helper in [column for column in polytope.rows if column >= first_helper]:
            entering = next((column for column in polytope.rows[helper] if 0 <= column < first_helper), None)
            if entering is None:
                del polytope.rows[helper]
            else:
                polytope._pivot(helper, entering)
        for basic, row in polytope.rows.items():
            polytope.rows[basic] = {column: value for column, value in row.items() if column < first_helper}
        return polytope

    def maximum(self, objective: Mapping[int, int]) -> Fraction | None:
        """None if the objective has no upper bound."""
        best = self._climb(objective, None)
        self.seen_at_zero.update(c for c in self._columns if c not in self.rows or _TOTAL not in self.rows[c])
        return best

    def _climb(self, objective: Mapping[int, int], barred: int | None) -> Fraction | None:
        goal = {column: -value for column, value in objective.items() if value} | {_GOAL: 1}
        for basic in [column for column in goal if column in self.rows]:
            goal = _eliminate(goal, self.rows[basic], basic)
        while True:
            self.budget.check()
            # Taking the least variable each time (Bland's rule) rules out cycling.
            entering = min(
                (c for c, value in goal.items() if value < 0 <= c and (barred is None or c < barred)),
                default=None,
            )
            if entering is None:
                return Fraction(goal.get(_TOTAL, 0), goal[_GOAL])
            limits = [
                (Fraction(row[_TOTAL], row[entering]) if _TOTAL in row else 0, basic)
                for basic, row in self.rows.items()
                if row.get(entering, 0) > 0
            ]
            if not limits:
                return None
            self._pivot(min(limits)[1], entering)
            goal = _eliminate(goal, self.rows[entering], entering)

    def _pivot(self, leaving: int, entering: int) -> None:
        row = self.rows.pop(leaving)
        if row[entering] < 0:
            row = {column: -value for column, value in row.items()}
        for basic, other in self.rows.items():
            if entering in other:
                self.rows[basic] = _eliminate(other, row, entering)
        self.rows[entering] = row


def _eliminate(row: _Row, defining: _Row, column: int) -> _Row:
    """`row` without `column`, by adding a multiple of the row that defines it."""
    scale, factor = defining[column], row[column]
    result = dict(row) if scale == 1 else {other: value * scale for other, value in row.items()}
    for other, value in defining.items():
        if total := result.get(other, 0) - factor * value:
            result[other] = total
        else:
            del result[other]
    divisor = gcd(*result.values())
    return result if divisor == 1 else {other: value // divisor for other, value in result.items()}
