"""What is known of a value without knowing the parse: its one atom, or bounds on its number."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from csparse.terms import Term, Var
from encoders.model import Rational


class Interval(NamedTuple):
    """None where it has no bound."""

    low: Rational | None
    high: Rational | None


Known: TypeAlias = str | Interval
ANY_NUMBER = Interval(None, None)


class Contradiction(Exception):
    pass


def known_of(term: Term) -> Known | None:
    if type(term) is int or type(term) is Fraction:
        return Interval(term, term)
    return term if type(term) is str else None


def only_value(known: Known | None) -> Term | None:
    if isinstance(known, Interval):
        return known.low if known.low == known.high else None
    return known


def both(first: Known | None, second: Known) -> Known:
    if first is None or first == second:
        return second
    if isinstance(first, str) or isinstance(second, str):
        raise Contradiction
    low = max((each for each in (first.low, second.low) if each is not None), default=None)
    high = min((each for each in (first.high, second.high) if each is not None), default=None)
    if low is not None and high is not None and low > high:
        raise Contradiction
    return Interval(low, high)


def either(first: Known | None, second: Known | None) -> Known | None:
    if first == second:
        return first
    if not isinstance(first, Interval) or not isinstance(second, Interval):
        return None
    low = None if first.low is None or second.low is None else min(first.low, second.low)
    high = None if first.high is None or second.high is None else max(first.high, second.high)
    return Interval(low, high)


def weighted_sum(
    terms: Sequence[tuple[Var, Rational]], constant: Rational, values: Mapping[Var, Known]
) -> Interval:
    low: Rational | None = constant
    high: Rational | None = constant
    for variable, factor in terms:
        own = values.get(variable)
        if not isinstance(own, Interval):
            return ANY_NUMBER
        least, most = own if factor > 0 else own[::-1]
        low = None if low is None or least is None else low + factor * least
        high = None if high is None or most is None else high + factor * most
    return Interval(low, high)
