"""Arithmetic goals read as linear constraints."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from csparse.terms import Struct, Term, Var, deref

Sum: TypeAlias = dict[Var | None, Fraction]
"""The coefficient of each variable. The constant stands under None."""

_Relation: TypeAlias = Literal["==", "!=", "<=", "<"]
_RELATIONS: dict[str, tuple[_Relation, int]] = {
    "is": ("==", 1),
    "=:=": ("==", 1),
    "=": ("==", 1),
    "=\\=": ("!=", 1),
    "\\=": ("!=", 1),
    "=<": ("<=", 1),
    "<": ("<", 1),
    ">=": ("<=", -1),
    ">": ("<", -1),
}


class LinearGoal(NamedTuple):
    coefficients: dict[Var, Fraction]
    relation: _Relation
    bound: Fraction
    whole: bool
    """Whether the goal is one of `#=` and its kin, which are about integers."""


def linear_goal(goal: Term) -> LinearGoal | None:
    """A comparison or `is` of linear expressions, and None for any other goal."""
    goal = deref(goal)
    if not isinstance(goal, Struct) or len(goal.args) != 2 or goal.name in ("=", "\\="):
        return None
    known = _RELATIONS.get(goal.name.removeprefix("#"))
    difference = linear_sum(Struct("-", goal.args)) if known else None
    if known is None or difference is None:
        return None
    relation, sign = known
    coefficients = {key: sign * value for key, value in difference.items() if key is not None and value}
    return LinearGoal(coefficients, relation, -sign * difference.get(None, Fraction(0)), goal.name[0] == "#")


def linear_sum(expression: Term) -> Sum | None:
    expression = deref(expression)
    if isinstance(expression, Var):
        return {expression: Fraction(1)}
    if isinstance(expression, int | Fraction):
        return {None: Fraction(expression)}
    if not isinstance(expression, Struct):
        return None
    operands = [linear_sum(arg) for arg in expression.args]
    match expression.name, operands:
        case "+" | "-", [dict(only)]:
            return _scaled(only, Fraction(-1 if expression.name == "-" else 1))
        case "+" | "-", [dict(left), dict(right)]:
            right = _scaled(right, Fraction(-1 if expression.name == "-" else 1))
            return {key: left.get(key, Fraction(0)) + right.get(key, 0) for key in left | right}
        case "*", [dict(left), dict(right)] if list(left) == [None]:
            return _scaled(right, left[None])
        case "*", [dict(left), dict(right)] if list(right) == [None]:
            return _scaled(left, right[None])
        case "/", [dict(left), dict(right)] if list(right) == [None] and right[None]:
            return _scaled(left, 1 / right[None])
    return None


def _scaled(terms: Sum, factor: Fraction) -> Sum:
    return {key: value * factor for key, value in terms.items()}
