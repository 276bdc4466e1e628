"""The counting constraints: how many of some literals hold, by Sinz's (2005) sequential counter.

Variables
    some(k, i)   at least k of the first i literals hold

Constraints
    some(k, i)  <=>  some(k, i - 1), or literal i and some(k - 1, i - 1)

A row is made only when its k is asked for, so the size is the number of literals times the largest k.
"""

from __future__ import annotations

from collections.abc import Sequence

from encoders.model import TRUE, Model


class Counter:
    def __init__(self, model: Model, literals: Sequence[int]) -> None:
        self._model = model
        self._certain = literals.count(TRUE)
        self._literals = [literal for literal in literals if abs(literal) != TRUE]
        self._rows = [[TRUE] * (len(self._literals) + 1)]

    def at_least(self, number: int) -> int:
        """A literal that holds exactly when this many do, or more."""
        number -= self._certain
        if number <= 0:
            return TRUE
        if number > len(self._literals):
            return -TRUE
        if number == 1:
            return self._model.any_of(self._literals)
        while len(self._rows) <= number:
            self._add_row()
        return self._rows[number][-1]

    def _add_row(self) -> None:
        model = self._model
        meaning = f"at least {len(self._rows)} of some literals hold"
        row = [-TRUE]
        for literal, fewer in zip(self._literals, self._rows[-1], strict=False):
            if fewer == -TRUE:
                row.append(-TRUE)
            else:
                row.append(model.any_of([row[-1], model.all_of([literal, fewer])], meaning))
        self._rows.append(row)
