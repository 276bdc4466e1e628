"""Descriptions read abductively, for prediction: a late test supplies what it misses, as a new word might."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from csparse.errors import GrammarError
from csparse.grammar.descriptions.formulas import (
    AND,
    EITHER,
    EQUAL,
    FAIL,
    NOT,
    PATH,
    SAME,
    alternatives,
    arguments,
    conjunction,
    conjuncts,
    equal,
    name_of,
    negation,
    options_of,
)
from csparse.grammar.descriptions.paths import attribute_name, open_step
from csparse.grammar.descriptions.primitives import description_program, waiting
from csparse.grammar.descriptions.reasoning import satisfiable
from csparse.prolog.program import Outcome, Program
from csparse.terms import Features, Struct, Term, Trail, deref, make_list, subterms

Rivals = dict[Term, list[dict[Term, None]]]
"""For each atom, all the values of each attribute that the grammar gives it to."""


def abductive_program(terms: Iterable[Term]) -> Program:
    """`terms` are those of the grammar's rules, which show the values that an attribute can have."""
    program = description_program()
    strict = program.primitives[EQUAL, 2]

    def equal_or_fail(args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome | Term:
        return Outcome.FAILS if final else strict(args, trail, False)

    program.primitives[EQUAL, 2] = equal_or_fail
    program.primitives[SAME, 2] = waiting(SAME, lambda goal: equal(*arguments(goal)))
    program.primitives[NOT, 1] = waiting(NOT, partial(_deny, rivals=_rivals(terms)))
    return program


def _deny(goal: Term, rivals: Rivals) -> Outcome | Term:
    [denied] = arguments(goal)
    try:
        return _refutation(denied, rivals) if satisfiable(denied) else Outcome.HOLDS
    except GrammarError:
        # An embedded path runs through a blank entry.
        return Outcome.FAILS


def _refutation(goal: Term, rivals: Rivals) -> Term:
    """The ways to make a description false by adding values."""
    name = name_of(goal)
    if name == AND:
        return alternatives(_refutation(part, rivals) for part in conjuncts(goal))
    if name == EITHER:
        return conjunction(map(negation, options_of(goal)))
    if name == NOT:
        return arguments(goal)[0]
    if name != EQUAL or open_step(*arguments(goal)):
        return FAIL
    sides = [deref(side) for side in arguments(goal)]
    return alternatives(
        equal(place, rival)
        for place, value in (sides, sides[::-1])
        if attribute_name(value) is not None
        for rival in dict.fromkeys(other for group in rivals.get(value, ()) for other in group)
        if rival != value
    )


def _rivals(terms: Iterable[Term]) -> Rivals:
    values: dict[Term, dict[Term, None]] = {}
    for attribute, value in _assignments(terms):
        if attribute_name(value) is not None:
            values.setdefault(attribute, {})[value] = None
    rivals: Rivals = {}
    for group in values.values():
        for value in group:
            rivals.setdefault(value, []).append(group)
    return rivals


def _assignments(terms: Iterable[Term]) -> Iterator[tuple[Term, Term]]:
    for part in subterms(make_list(terms)):
        if isinstance(part, Features):
            yield from ((name, deref(value)) for name, value in part.items.items())
        elif isinstance(part, Struct) and part.name in (EQUAL, SAME):
            for place, value in (part.args, part.args[::-1]):
                if name_of(place) == PATH:
                    yield arguments(place)[-1], deref(value)
