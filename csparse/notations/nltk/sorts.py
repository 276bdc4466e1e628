"""When computing a value of a .fcfg grammar is certain to succeed."""

from __future__ import annotations

from csparse.notations.nltk.computed_values import FORMULA_OF, is_recipe
from csparse.notations.nltk.formulas import Formula
from csparse.prolog.functions import OTHER, Sort, Sorts, sort_of
from csparse.terms import Struct, Term, deref


def computed_sort(arguments: tuple[Term, ...], sorts: Sorts) -> tuple[Term, Sort] | None:
    """`COMPUTE` as a function. It can only go wrong where something other than a formula stands in a formula."""
    recipe, result = arguments
    sort = _sort(recipe, sorts)
    return None if sort is None else (result, sort)


def _sort(term: Term, sorts: Sorts) -> Sort | None:
    term = deref(term)
    if not isinstance(term, Struct) or not is_recipe(term):
        return sort_of(term, sorts)
    inside = {_sort(part, sorts) for part in term.args}
    if term.name == FORMULA_OF:
        return Formula if inside == {Formula} else None
    return None if None in inside else OTHER
