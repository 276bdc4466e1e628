"""The standard order of terms, and sorting by it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cmp_to_key, partial
from typing import Any, TypeVar

from csparse.prolog import Text
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.goals.registry import Answer, as_compound, as_integer, as_list, built_in
from csparse.prolog.goals.run import Run
from csparse.prolog.goals.signals import error, unknown, wrong_type
from csparse.terms import Features, Struct, Term, Var, deref, make_list

Item = TypeVar("Item")


def compare(run: Run, left: Term, right: Term) -> int:
    """Negative, zero or positive. A feature set is open, so it is identical only to itself."""
    todo = [(left, right)]
    seen: set[tuple[int, int]] = set()
    order = 0
    while todo and not order:
        left, right = map(deref, todo.pop())
        if left is right:
            continue
        mine, theirs = _rank(run, left), _rank(run, right)
        if mine != theirs:
            order = -1 if mine < theirs else 1
        elif type(left) is Struct and type(right) is Struct and (id(left), id(right)) not in seen:
            seen.add((id(left), id(right)))
            todo.extend(zip(reversed(left.args), reversed(right.args), strict=True))
    run.allow(len(seen), "a term")
    return order


def _rank(run: Run, term: Term) -> tuple[Any, ...]:
    if type(term) is str:
        return 3, term
    if type(term) is Struct:
        return 4, len(term.args), term.name
    if isinstance(term, Var | Features):
        return 0, run.variable_ranks.setdefault(term, len(run.variable_ranks))
    if isinstance(term, int | Fraction):
        return 1, term
    return 2, term.text if isinstance(term, Text) else str(term)


def in_order(
    run: Run, items: Iterable[Item], key: Callable[[Item], Term], reverse: bool = False
) -> list[Item]:
    keyed = cmp_to_key(partial(compare, run))
    listed = list(items)
    run.spend(len(listed) >> 1)
    return sorted(listed, key=lambda item: keyed(key(item)), reverse=reverse)


def _holds(test: Callable[[int, int], bool], run: Run, left: Term, right: Term) -> bool:
    return test(compare(run, left, right), 0)


for _name, _test in zip(("==", "\\==", "@<", "@=<", "@>", "@>="), "eq ne lt le gt ge".split(), strict=True):  # noqa: SIM905
    built_in(_name, 2)(partial(_holds, getattr(operator, _test)))


@built_in("compare", 3)
def _compare(run: Run, result: Term, left: Term, right: Term) -> Answer:
    if type(result) is not Var and result not in ("<", "=", ">"):
        raise unknown("order", result)
    return run.unify(result, "=><"[compare(run, left, right)])


@built_in("sort", 4)
def _sort(run: Run, place: Term, order: Term, items: Term, result: Term) -> Answer:
    path = [
        as_integer(each) for each in (as_list(run, place) if type(place) is Struct else [place]) if each != 0
    ]
    sign = order.removeprefix("@") if type(order) is str else None
    if sign not in ("<", "=<", ">", ">="):
        raise unknown("order", order)

    def key(item: Term) -> Term:
        for index in path:
            if not 0 < index <= len(as_compound(item).args):
                raise error("type_error", "compound", item)
            item = deref(as_compound(item).args[index - 1])
        return item

    ordered = in_order(run, as_list(run, items), key, reverse=sign in (">", ">="))
    if sign in ("<", ">"):
        ordered = [x for i, x in enumerate(ordered) if not i or compare(run, key(ordered[i - 1]), key(x))]
    return run.unify(result, make_list(ordered))


built_in("sort list_to_ord_set", 2)(lambda run, items, result: _sort(run, 0, "@<", items, result))
built_in("msort", 2)(lambda run, items, result: _sort(run, 0, "@=<", items, result))


@built_in("keysort", 2)
def _keysort(run: Run, pairs: Term, result: Term) -> Answer:
    for pair in as_list(run, pairs):
        if indicator_of(pair) != ("-", 2):
            raise wrong_type("pair", pair)
    return _sort(run, 1, "@=<", pairs, result)
