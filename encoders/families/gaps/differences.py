"""Comparisons between integers with offsets. Those that the bounds already decide never reach the model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from encoders.model import TRUE, Model


class Value(NamedTuple):
    """A numeric variable plus a constant, or a constant alone, with its bounds."""

    number: int | None
    offset: int
    low: int
    high: int

    def plus(self, amount: int) -> Value:
        return Value(self.number, self.offset + amount, self.low + amount, self.high + amount)


def constant(value: int) -> Value:
    return Value(None, value, value, value)


class Differences:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._literals: dict[tuple[int | None, int | None, int], int] = {}

    def value(self, low: int, high: int, meaning: object) -> Value:
        return constant(low) if low == high else Value(self.model.integer(low, high, meaning), 0, low, high)

    def at_most(self, left: Value, right: Value, *when: int) -> None:
        """If all of `when` hold, `left <= right`."""
        known = _decided(left, right)
        if known is None:
            self.model.linear(_difference(left, right), "<=", right.offset - left.offset, when)
        elif not known:
            self.model.require(-TRUE, *(-literal for literal in when))

    def below(self, left: Value, right: Value, *when: int) -> None:
        self.at_most(left.plus(1), right, *when)

    def equal(self, left: Value, right: Value, *when: int) -> None:
        self.at_most(left, right, *when)
        self.at_most(right, left, *when)

    def shifted(self, before: Value, shift: Value, after: Value, *when: int) -> None:
        """If all of `when` hold, `before + shift == after`."""
        terms = [(before, 1), (shift, 1), (after, -1)]
        coefficients = {value.number: sign for value, sign in terms if value.number is not None}
        self.model.linear(coefficients, "==", -sum(sign * value.offset for value, sign in terms), when)

    def implying(self, left: Value, right: Value) -> int:
        """A literal that can hold only where `left <= right`."""
        known = _decided(left, right)
        if known is not None:
            return TRUE if known else -TRUE
        key = (left.number, right.number, right.offset - left.offset)
        if key not in self._literals:
            self._literals[key] = self.model.boolean("a comparison holds")
            self.at_most(left, right, self._literals[key])
        return self._literals[key]

    def exactly_if(self, left: Value, right: Value) -> int:
        """A literal that holds exactly where `left <= right`."""
        literal = self.implying(left, right)
        self.below(right, left, -literal)
        return literal

    def one_of(self, pairs: Iterable[tuple[Value, Value]], *when: int) -> None:
        """If all of `when` hold, `left <= right` for one of the pairs."""
        verdicts = [(pair, _decided(*pair)) for pair in pairs]
        if not any(known for _, known in verdicts):
            options = [self.implying(*pair) for pair, known in verdicts if known is None]
            self.model.require(*options, *(-literal for literal in when))


def _decided(left: Value, right: Value) -> bool | None:
    if left.number == right.number:
        return left.offset <= right.offset
    if left.high <= right.low:
        return True
    return False if left.low > right.high else None


def _difference(left: Value, right: Value) -> dict[int, int]:
    return {value.number: sign for value, sign in ((left, 1), (right, -1)) if value.number is not None}
