"""The arithmetic constraints: sums and comparisons over the slots of `encoders.families.features`.

Variables
    has(s, number)   slot s holds a number: a constant, or the result of a sum whose operands hold numbers
    value(s)         that number, for each slot that a sum reads or feeds

Constraints
    a statement that s is the constant c gives value(s) = c
    an equality that carries a number from s to t gives value(s) = value(t)
    a sum or comparison holds where it is used and all its slots hold numbers
    a slot that holds a number has no label other than a number

A value is an integer if all that can reach it is whole, and otherwise an exact rational. Its bounds come from
interval propagation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from itertools import islice, product
from math import ceil, floor
from typing import NamedTuple, TypeGuard

from encoders.families.features import Side, Signal, Slot, Text, Values
from encoders.model import TRUE, Rational, Relation

NUMBER = Signal("is a number")
_MAX_CANDIDATES = 1_000
_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_AS_WRITTEN: dict[str, tuple[int, Relation]] = {
    "=": (1, "=="),
    "!=": (1, "!="),
    "<": (1, "<"),
    "<=": (1, "<="),
    ">": (-1, "<"),
    ">=": (-1, "<="),
}


def is_number(label: Hashable) -> TypeGuard[Rational]:
    return isinstance(label, int | Fraction)


class _Sum(NamedTuple):
    coefficients: Mapping[Slot, Fraction]
    relation: Relation
    bound: Fraction
    when: int
    whole: bool


class _Comparison(NamedTuple):
    slot: Slot
    relation: str
    bound: Rational
    holds: int
    fails: int


class _Result(Signal):
    """What an equation gives one of its slots: `constant` plus each factor times its operand."""

    __slots__ = ("constant", "factors", "side", "whole")

    def __init__(self, equation: _Sum, slot: Slot, side: Side) -> None:
        own = equation.coefficients[slot]
        self.constant = equation.bound / own
        self.factors = {other: -c / own for other, c in equation.coefficients.items() if other is not slot}
        self.side, self.whole = side, equation.whole


class _Range(NamedTuple):
    low: Rational
    high: Rational
    whole: bool
    is_bounded: bool = True


_ANY = _Range(0, 0, whole=False, is_bounded=False)


class Arithmetic:
    def __init__(self, values: Values) -> None:
        self._values = values
        self._model = values.model
        self._sums: list[_Sum] = []
        self._tests: dict[tuple[Slot, Slot | Rational], int] = {}
        self._comparisons: list[_Comparison] = []
        self._observed: list[Slot] = []
        self._numbers: dict[Slot, int] = {}
        self._ranges: dict[_Result, _Range | None] = {}
        self._candidates: dict[_Result, list[Rational]] = {}

    def constant(self, slot: Slot, side: Side, value: Rational, when: int) -> None:
        self._values.state(slot, side, value, when)
        self._values.state(slot, side, NUMBER, when)

    def require(
        self,
        coefficients: Mapping[Slot, Fraction],
        relation: Relation,
        bound: Fraction,
        when: int,
        results: Iterable[Slot] = (),
        whole: bool = False,
    ) -> None:
        """A linear constraint. Each of `results` gets its number from it once the other slots have theirs.

        With `whole`, it fails unless that number is an integer.
        """
        values, side = self._values, object()
        equation = _Sum(coefficients, relation, bound, when, whole)
        self._sums.append(equation)
        for slot in results:
            result = _Result(equation, slot, side)
            ready = values.all_of([when, *(values.has(other, NUMBER, side) for other in result.factors)])
            values.state(slot, side, NUMBER, ready)
            values.state(slot, side, result, ready)

    def equals(self, slot: Slot, other: Slot | Rational) -> int:
        """A literal for: the slot holds this number, or the same number as that slot. `finish` defines it."""
        self._values.is_determined = False
        if (slot, other) not in self._tests:
            self._tests[slot, other] = self._model.boolean(Text("{} is the number {}", slot, other))
        return self._tests[slot, other]

    def compare(self, slot: Slot, relation: str, bound: Rational) -> tuple[int, int]:
        """Literals for: the slot holds a number that stands in this relation to the bound, and one that does not."""
        self._values.is_determined = False
        meanings = [
            Text("{} {} {} {}", slot, verb, relation, bound) for verb in ("is", "is a number but not")
        ]
        holds, fails = map(self._model.boolean, meanings)
        self._comparisons.append(_Comparison(self.observe(slot), relation, bound, holds, fails))
        return holds, fails

    def observe(self, slot: Slot) -> Slot:
        """Have `number` ready for this slot."""
        self._observed.append(slot)
        return slot

    def number(self, slot: Slot) -> tuple[int, int] | None:
        """After `finish`: the variable of an observed slot, and a literal for its holding a number at all."""
        if NUMBER not in slot.facts:
            return None
        return self._numbers[slot], self._values.reaches(slot, NUMBER)

    def candidates(self, slot: Slot, but: Side = None) -> list[Rational]:
        """Numbers that the slot may hold. Where there are very many, only some."""
        found: list[Rational] = []
        for fact in slot.offers(but):
            if is_number(fact):
                found.append(fact)
            elif type(fact) is _Result:
                found += self._outcomes(fact)
        return list(dict.fromkeys(found))

    def forget_candidates(self) -> None:
        """More has been stated since they were worked out."""
        self._candidates.clear()

    def _outcomes(self, result: _Result) -> list[Rational]:
        if result not in self._candidates:
            self._values.budget.check()
            self._candidates[result] = []
            columns = [[c * x for x in self.candidates(s, result.side)] for s, c in result.factors.items()]
            totals = (sum(row, result.constant) for row in islice(product(*columns), _MAX_CANDIDATES))
            self._candidates[result] = [int(t) if t.denominator == 1 else t for t in dict.fromkeys(totals)]
        return self._candidates[result]

    def finish(self) -> None:
        """Call it once `Values` is finished."""
        values, model = self._values, self._model
        for coefficients, relation, bound, when, _ in self._sums:
            if all(NUMBER in slot.facts for slot in coefficients):
                known = [values.reaches(slot, NUMBER) for slot in coefficients]
                terms = {self._number(slot): c for slot, c in coefficients.items()}
                model.linear(terms, relation, bound, [when, *known])
        for (slot, other), literal in self._tests.items():
            self._define_test(literal, slot, other)
        for slot in self._observed:
            if NUMBER in slot.facts:
                self._number(slot)
        for comparison in self._comparisons:
            self._define_comparison(*comparison)
        constants = defaultdict(list)
        for slot, side, label, when in values.statements:
            computed = bool(self._sums) and _is_computed(slot, side)
            if is_number(label):
                constants[slot].append((label, when))
                if computed:
                    self._number(slot)
            elif computed:
                model.require(-when, -values.reaches(slot, NUMBER, side))
        slots = list(self._numbers)
        for slot in slots:
            own = self._numbers[slot]
            for value, when in constants[slot]:
                model.linear({own: 1}, "==", value, [when])
            for link in (link for reasons in slot.facts[NUMBER].values() for _, link in reasons if link):
                if link.source not in self._numbers:
                    slots.append(link.source)
                carried = [values.literal(link.when), values.reaches(link.source, NUMBER, link.leaves)]
                if link.source is not slot:
                    model.linear({own: 1, self._number(link.source): -1}, "==", 0, carried)

    def _define_comparison(self, slot: Slot, relation: str, bound: Rational, holds: int, fails: int) -> None:
        found = self.number(slot)
        self._model.select([holds, fails], found[1] if found else -TRUE)
        for literal, own in ((holds, relation), (fails, _OPPOSITES[relation])) if found else ():
            sign, written = _AS_WRITTEN[own]
            self._model.linear({self._numbers[slot]: sign}, written, sign * bound, [literal])

    def _define_test(self, literal: int, slot: Slot, other: Slot | Rational) -> None:
        values, model = self._values, self._model
        slots = [slot, other] if isinstance(other, Slot) else [slot]
        if any(map(_is_computed, slots)) and all(NUMBER in each.facts for each in slots):
            holds = values.all_of([values.reaches(each, NUMBER) for each in slots])
            terms = dict(zip(map(self._number, slots), (1, -1), strict=False))
            bound = 0 if isinstance(other, Slot) else other
            model.linear(terms, "==", bound, [literal])
            model.linear(terms, "!=", bound, [holds, -literal])
        else:
            options = filter(is_number, other.labels()) if isinstance(other, Slot) else [other]
            holds = values.any_of([values.all_of([values.reaches(s, c) for s in slots]) for c in options])
            model.require(-holds, literal)
        model.require(-literal, holds)

    def _number(self, slot: Slot) -> int:
        if slot not in self._numbers:
            low, high, whole, is_bounded = self._range(slot) or _Range(0, 0, whole=True)
            model = self._model
            own = self._numbers[slot] = (
                model.integer(int(low), int(high), slot) if whole else model.rational(slot)
            )
            if is_bounded and not whole:
                # Without them, Z3 must choose every addend before it can rule a sum out.
                model.linear({own: -1}, "<=", -low)
                model.linear({own: 1}, "<=", high)
        return self._numbers[slot]

    def _range(self, slot: Slot, but: Side = None) -> _Range | None:
        """None if no number can reach the slot."""
        found = []
        for fact in slot.offers(but):
            if is_number(fact):
                found.append(_Range(fact, fact, fact.denominator == 1))
            elif type(fact) is _Result and (reached := self._result_range(fact)):
                found.append(reached)
        if not found:
            return None
        if _ANY in found:
            return _ANY
        return _Range(min(r.low for r in found), max(r.high for r in found), all(r.whole for r in found))

    def _result_range(self, result: _Result) -> _Range | None:
        if result not in self._ranges:
            # A result that may feed itself has no bounds.
            self._ranges[result] = _ANY
            low = high = result.constant
            whole = result.whole or low.denominator == 1
            is_bounded = True
            for slot, factor in result.factors.items():
                operand = self._range(slot, result.side)
                if operand is None:
                    self._ranges[result] = None
                    return None
                is_bounded &= operand.is_bounded
                least, most = sorted((factor * operand.low, factor * operand.high))
                low, high = low + least, high + most
                whole &= operand.whole and (result.whole or factor.denominator == 1)
            self._ranges[result] = (
                _Range(floor(low), ceil(high), whole) if whole else _Range(low, high, whole)
            )
            if not is_bounded:
                self._ranges[result] = _ANY
        return self._ranges[result]


def _is_computed(slot: Slot, but: Side = None) -> bool:
    return any(type(fact) is _Result for fact in slot.offers(but))
