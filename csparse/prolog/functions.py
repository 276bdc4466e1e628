"""Goals that are total functions: given inputs of the right sorts, they hold exactly once.

Such a goal can be put off until a parse is decoded, so grounding needs no more of its inputs than their sorts.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TypeAlias

from csparse.terms import NIL, Constant, Struct, Term, Var, deref, split_list

Sort: TypeAlias = str | type[Constant]
"""`NUMBER`, `LIST`, `OTHER`, or the class of a notation's constant."""
NUMBER, LIST, OTHER = "number", "list", "other"

Sorts: TypeAlias = Mapping[Var, Sort]
"""For each variable that stands for a value which is left out."""

Function: TypeAlias = Callable[[tuple[Term, ...], Sorts], tuple[Term, Sort] | None]
"""From a goal's arguments to its result and that one's sort; None unless it is certain to hold."""

_TOTAL_OPERATIONS = {("+", 2), ("-", 2), ("*", 2), ("-", 1), ("min", 2), ("max", 2), ("abs", 1)}


def sort_of(term: Term, sorts: Sorts) -> Sort:
    term = deref(term)
    if isinstance(term, Var):
        return sorts.get(term, OTHER)
    if isinstance(term, int | Fraction):
        return NUMBER
    if isinstance(term, Constant):
        return type(term)
    _, tail = split_list(term)
    if tail == NIL or (isinstance(tail, Var) and sorts.get(tail) == LIST):
        return LIST
    return OTHER


def _has_a_value(expression: Term, sorts: Sorts) -> bool:
    expression = deref(expression)
    if isinstance(expression, Struct) and (expression.name, len(expression.args)) in _TOTAL_OPERATIONS:
        return all(_has_a_value(operand, sorts) for operand in expression.args)
    return sort_of(expression, sorts) == NUMBER


def _evaluation(arguments: tuple[Term, ...], sorts: Sorts) -> tuple[Term, Sort] | None:
    result, expression = arguments
    return (result, NUMBER) if _has_a_value(expression, sorts) else None


def _concatenation(arguments: tuple[Term, ...], sorts: Sorts) -> tuple[Term, Sort] | None:
    front, back, whole = arguments
    if sort_of(front, sorts) == LIST == sort_of(back, sorts):
        return whole, LIST
    return None


STANDARD: dict[tuple[str, int], Function] = {("is", 2): _evaluation, ("append", 3): _concatenation}
