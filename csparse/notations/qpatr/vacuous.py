"""An attribute without a value is no information, so options that differ only in naming one are one option."""

from __future__ import annotations

from collections import Counter
from collections.abc import Set

from csparse.grammar.descriptions.formulas import (
    AND,
    EITHER,
    EQUAL,
    PATH,
    TRUE,
    arguments,
    conjunction,
    conjuncts,
    either,
    equal,
    name_of,
    options_of,
    path,
)
from csparse.terms import Features, Term, Var, deref, open_parts, variant_key


def without_vacuous_options(goal: Term, seen: Set[Var | Features], is_option: bool = False) -> Term:
    """`seen` has the nodes that something outside the goal can see."""
    goal = deref(goal)
    if name_of(goal) == AND:
        parts = conjuncts(goal)
        mentions = Counter(node for part in parts for node in open_parts([part]))
        seen = {*seen, *(node for node, count in mentions.items() if count > 1)}
        return conjunction(without_vacuous_options(part, seen, is_option) for part in parts)
    if name_of(goal) == EITHER:
        options = [without_vacuous_options(option, seen, True) for option in options_of(goal)]
        if not all(map(conjuncts, options)):
            options = [
                TRUE,
                *(each for each in options if not all(_is_bare_node(part, seen) for part in conjuncts(each))),
            ]
        return either(options)
    if name_of(goal) == EQUAL and is_option:
        return _without_blank(goal, seen)
    return goal


def _without_blank(equation: Term, seen: Set[Var | Features]) -> Term:
    """`A/f/g *= _` says only that `A/f` is a feature structure."""
    left, right = map(deref, arguments(equation))
    both, doubled = variant_key([left, right]), variant_key([left, left])
    for place, value in ((left, right), (right, left)):
        is_blank = type(value) is Var and value not in seen and value not in open_parts([place])
        if (is_blank or both == doubled) and name_of(place) == PATH:
            root, *steps = arguments(place)
            if all(isinstance(step, str) for step in steps):
                parent = deref(path(root, steps[:-1]))
                return TRUE if type(parent) is Features else equal(parent, Features())
    return equation


def _is_bare_node(goal: Term, seen: Set[Var | Features]) -> bool:
    """Whether a goal is what `_without_blank` leaves."""
    if name_of(goal) != EQUAL:
        return False
    value = deref(arguments(goal)[1])
    return type(value) is Features and not value.items and value not in seen
