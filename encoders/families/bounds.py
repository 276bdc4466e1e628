"""Bounds for whole numbers, by interval propagation. Only Z3 takes a number that has none."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import ceil, floor

from encoders.model import Model, Rational


def infer_bounds(model: Model) -> None:
    """Give numbers the bounds that they lack, as far as the unconditional constraints imply some."""
    rows = [row for linear in model.linears if not linear.when for row in _at_most(*linear[:3])]
    changed = True
    while changed:
        changed = False
        for coefficients, bound in rows:
            for index in coefficients:
                changed |= _tighten(model, coefficients, bound, index)


def _at_most(
    coefficients: Mapping[int, Rational], relation: str, bound: Rational
) -> Iterator[tuple[Mapping[int, Rational], Rational]]:
    if relation != "!=":
        yield coefficients, bound
    if relation == "==":
        yield {index: -factor for index, factor in coefficients.items()}, -bound


def _tighten(model: Model, coefficients: Mapping[int, Rational], bound: Rational, index: int) -> bool:
    own, factor = model.numbers[index], coefficients[index]
    if not own.whole or not factor or (own.high if factor > 0 else own.low) is not None:
        return False
    room = Fraction(bound)
    for other, weight in coefficients.items():
        if other != index:
            least = model.numbers[other].low if weight > 0 else model.numbers[other].high
            if least is None:
                return False
            room -= weight * least
    # Bounds that cross would be no domain at all. The constraint itself then says that there is no solution.
    if factor > 0:
        high = floor(room / factor)
        model.numbers[index] = own._replace(high=high if own.low is None else max(high, own.low))
    else:
        low = ceil(room / factor)
        model.numbers[index] = own._replace(low=low if own.high is None else min(low, own.high))
    return True
