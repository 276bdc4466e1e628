"""The goals of a description, as a program."""

from __future__ import annotations

from collections.abc import Callable

from csparse.grammar.descriptions.defaults import SPREAD, open_places, seen, spread
from csparse.grammar.descriptions.formulas import (
    CHOOSE,
    DEFAULT,
    EITHER,
    EQUAL,
    NOT,
    OVERRIDE,
    SAME,
    SATISFIES,
    alternatives,
    arguments,
    conjunction,
    equal,
    name_of,
    options_of,
)
from csparse.grammar.descriptions.paths import build, equate, narrow, no_atom, open_step
from csparse.grammar.descriptions.priority import override, passes
from csparse.grammar.descriptions.reasoning import satisfiable, simplify
from csparse.prolog.program import Outcome, Primitive, Program
from csparse.terms import Struct, Term, Trail, Var, deref, open_parts, split_list, unify


def description_program() -> Program:
    primitives: dict[tuple[str, int], Primitive] = {
        (EQUAL, 2): _equal,
        (EITHER, 1): waiting(EITHER, _split),
        (CHOOSE, 1): _choose,
        (DEFAULT, 2): _default,
        (SAME, 2): waiting(SAME, _still_apart),
        (NOT, 1): waiting(NOT, _refute),
        (OVERRIDE, 3): _override,
        (SATISFIES, 2): _satisfies,
    }
    # Disjunctions come first, since each of the others may depend on what they add.
    order = {(EQUAL, 2): 1, (DEFAULT, 2): 2, (SAME, 2): 3, (NOT, 1): 4}
    return Program(primitives=primitives, final_order=order)


def waiting(name: str, decide: Callable[[Term], Outcome | Term]) -> Primitive:
    """A goal that only simplifies itself until it is final."""

    def run(args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome | Term:
        goal = Struct(name, tuple(map(deref, args)))
        simpler = simplify(goal)
        if simpler is not goal:
            return simpler
        return decide(goal) if final else Outcome.WAITS

    return run


def _outcome(holds: bool) -> Outcome:
    return Outcome.HOLDS if holds else Outcome.FAILS


def _equal(args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome | Term:
    left, right = map(narrow, args)
    step = open_step(left, right)
    if step is None:
        return _outcome(equate(left, right, trail))
    if final:
        raise no_atom(step)
    return Outcome.WAITS if left is args[0] and right is args[1] else Struct(EQUAL, (left, right))


def _split(goal: Term) -> Term:
    return alternatives(options_of(goal))


def _choose(args: tuple[Term, ...], trail: Trail, final: bool) -> Term:
    goal = simplify(Struct(CHOOSE, args))
    return _split(goal) if name_of(goal) == CHOOSE else goal


def _still_apart(goal: Term) -> Outcome:
    if step := open_step(*arguments(goal)):
        raise no_atom(step)
    return Outcome.FAILS


def _refute(goal: Term) -> Outcome:
    return _outcome(not satisfiable(arguments(goal)[0]))


def _default(args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome:
    value = build(args[0], trail)
    if value is None or type(deref(value)) is not Var:
        return _outcome(value is not None)
    return _outcome(unify(value, args[1], trail)) if final else Outcome.WAITS


def _override(args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome | Term:
    before, after = args[0], args[2]
    unions = split_list(args[1])[0]
    if SPREAD not in unions:
        return _outcome(unify(after, override(before, unions), trail))
    spread(before, trail)
    result = override(before, unions[1:])
    # A union copies variables, and each copy of a default must get its value too.
    known = set(open_parts([before]))
    copied = [
        Struct(DEFAULT, (variable, atom))
        for node, name, variable in open_places(result)
        if variable not in known and isinstance(atom := seen(node.items, name), str)
    ]
    return conjunction([equal(after, result), *copied])


def _satisfies(args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome:
    value = narrow(args[0])
    return _outcome(type(value) is Struct or passes(value, args[1], {}))
