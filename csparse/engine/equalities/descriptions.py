"""The descriptions of the PATR notations as constraints.

A disjunction is one choice among its options. A test reads the labels of the most general unifier: a slot has
a label only if some equation gave it one, so `*==` and negation cannot be met by guessing a value.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

from csparse.engine.equalities.tables import Tables
from csparse.engine.equalities.terms import FEATURE_SET, Scope, Store
from csparse.grammar.descriptions.formulas import (
    AND,
    CHOOSE,
    DEFAULT,
    EITHER,
    EMBEDDED,
    EQUAL,
    FAIL,
    NOT,
    OVERRIDE,
    SAME,
    SATISFIES,
    arguments,
    conjuncts,
    is_test,
    name_of,
    options_of,
)
from csparse.grammar.descriptions.paths import attribute_name
from csparse.terms import Struct, Term
from encoders.families.features import Slot, Text
from encoders.model import TRUE

DESCRIPTIONS = {(name, 1) for name in (EITHER, CHOOSE, NOT)} | {(OVERRIDE, 3)}
DESCRIPTIONS |= {(name, 2) for name in (EQUAL, SAME, DEFAULT, SATISFIES)}


class _Verdict(NamedTuple):
    """Literals that bracket the truth. They differ only for what is left to decoding."""

    surely: int
    perhaps: int

    def negated(self) -> _Verdict:
        return _Verdict(-self.perhaps, -self.surely)


class _Test(NamedTuple):
    """A description whose designators are slots. Each comes after the slots on the way to it."""

    name: str
    parts: tuple[_Test, ...] = ()
    paths: tuple[list[Slot], ...] = ()
    joined: int = -TRUE
    """For `*==`, that its two slots are one. For a conjunction, that its parts may affect each other."""


class Descriptions:
    def __init__(self, store: Store, tables: Tables) -> None:
        self._values = store.values
        self._tables = tables
        self._tests: list[tuple[_Test, int]] = []
        self._unseen = store.unseen

    def post(self, description: Term, scope: Scope, when: int) -> None:
        values = self._values
        for goal in conjuncts(description):
            name, args = name_of(goal), arguments(goal)
            if name in (EITHER, CHOOSE):
                options = options_of(goal)
                meanings = [
                    Text("option {} of a disjunction in {}", n + 1, scope.where) for n in range(len(options))
                ]
                literals = values.choose(meanings, when)
                scope.choices.options.append((goal, literals))
                for option, literal in zip(options, literals, strict=True):
                    self.post(option, scope, literal)
            elif name in (EQUAL, SAME, NOT) and (step := _embedded(goal)):
                if name == EQUAL:
                    scope.choices.equations.setdefault((goal, goal), []).append(when)
                    values.may_be_circular = True
                slot = self._path(step.args[0], scope)[-1]
                self._tables.for_each_value([slot], partial(self._with_step, goal, step, slot, scope, when))
            elif name == EQUAL:
                self._equate(*sorted(args, key=_is_atom), scope=scope, when=when)
            elif name in (SAME, NOT, FAIL):
                self._tests.append((self._prepare(goal, scope), when))
            elif name != SATISFIES:
                self._unseen.append(when)

    def finish(self) -> None:
        """Call it once every label has spread."""
        if self._tests:
            unseen = TRUE if self._tables.is_full else self._values.any_of(self._unseen)
            for test, when in self._tests:
                self._values.model.require(-when, unseen, self._can_hold(test).perhaps)

    def _equate(self, first: Term, second: Term, *, scope: Scope, when: int) -> None:
        left, right = (self._path(side, scope, when)[-1] for side in (first, second))
        self._values.equate(left, object(), right, object(), when)
        scope.choices.equations.setdefault((left, second if _is_atom(second) else right), []).append(when)

    def _with_step(
        self, goal: Term, step: Struct, slot: Slot, scope: Scope, when: int, label: Hashable
    ) -> None:
        name = attribute_name(label)  # type: ignore[arg-type]
        if name is not None:
            literal = self._values.all_of([when, self._values.has(slot, label)])
            self.post(_replaced(goal, step, name), scope, literal)

    def _path(self, designator: Term, scope: Scope, when: int | None = None) -> list[Slot]:
        """The slots along a path. Given a literal, the path is made when that holds; otherwise only read."""
        root, *steps = designator.args if isinstance(designator, Struct) else (designator,)
        slots, side = [scope.slot(root)], object()
        for step in steps:
            if when is not None:
                self._values.state(slots[-1], side, FEATURE_SET, when)
            slots.append(self._values.part(slots[-1], side, step))
        return slots

    def _prepare(self, goal: Term, scope: Scope) -> _Test:
        name, args = name_of(goal), arguments(goal)
        if name in (EQUAL, SAME):
            left, right = (self._path(side, scope) for side in args)
            may_join = name == SAME and not any(map(_is_atom, args))
            joined = self._values.joined(left[-1], right[-1]) if may_join else -TRUE
            return _Test(name, paths=(left, right), joined=joined)
        if name in (NOT, EITHER, CHOOSE):
            inner = args if name == NOT else options_of(goal)
            return _Test(name, tuple(self._prepare(part, scope) for part in inner))
        if name == FAIL:
            return _Test(EITHER)
        goals = conjuncts(goal)
        if goals == [goal]:
            return _Test(AND, joined=TRUE)
        parts = tuple(self._prepare(part, scope) for part in goals)
        if is_test(goal):
            return _Test(AND, parts)
        if not all(name_of(part) == EQUAL and any(map(_is_atom, arguments(part))) for part in goals):
            # A test among equations is judged with what they add.
            sure = [part for part, each in zip(parts, goals, strict=True) if name_of(each) == EQUAL]
            return _Test(AND, tuple(sure), joined=TRUE)
        paths = [part.paths[_is_atom(arguments(each)[0])] for part, each in zip(parts, goals, strict=True)]
        meetings = [self._values.joined(a[-1], slot) for a, b in permutations(paths, 2) for slot in b]
        return _Test(AND, parts, joined=self._values.any_of(meetings))

    def _can_hold(self, test: _Test) -> _Verdict:
        values = self._values
        if test.name == EQUAL:
            return self._can_unify(*test.paths)
        if test.name == SAME:
            return self._are_same(test)
        verdicts = [self._can_hold(part) for part in test.parts]
        surely, perhaps = [v.surely for v in verdicts], [v.perhaps for v in verdicts]
        if test.name == NOT:
            return verdicts[0].negated()
        if test.name == AND:
            return _Verdict(values.all_of([*surely, -test.joined]), values.all_of(perhaps))
        return _Verdict(values.any_of(surely), values.any_of(perhaps))

    def _can_unify(self, left: list[Slot], right: list[Slot]) -> _Verdict:
        values = self._values
        on_the_way = [*left[:-1], *right[:-1]]
        clashes = [values.has(s, label) for s in on_the_way for label in s.labels() if label != FEATURE_SET]
        pairs = product(left[-1].labels(), right[-1].labels())
        clashes += [self._both(left[-1], a, right[-1], b) for a, b in pairs if a != b]
        clash = values.any_of(clashes)
        return _Verdict(
            values.all_of([-clash, -self._both(left[-1], FEATURE_SET, right[-1], FEATURE_SET)]), -clash
        )

    def _are_same(self, test: _Test) -> _Verdict:
        values = self._values
        left, right = (path[-1] for path in test.paths)
        atoms = [self._both(left, label, right, label) for label in left.labels() if label != FEATURE_SET]
        # Two paths that are missing may be joined, but are not the same.
        exists = TRUE if all(len(path) == 1 for path in test.paths) else values.has(left, FEATURE_SET)
        return _Verdict(
            values.any_of([*atoms, values.all_of([test.joined, exists])]),
            values.any_of([*atoms, test.joined]),
        )

    def _both(self, slot: Slot, label: Hashable, other: Slot, other_label: Hashable) -> int:
        if label not in slot.facts or other_label not in other.facts:
            return -TRUE
        return self._values.all_of([self._values.has(slot, label), self._values.has(other, other_label)])


def _is_atom(designator: Term) -> bool:
    return attribute_name(designator) is not None


def _embedded(term: Term) -> Struct | None:
    """An embedded path with none inside it."""
    if not isinstance(term, Struct):
        return None
    inner = next(filter(None, map(_embedded, term.args)), None)
    return inner or (term if term.name == EMBEDDED else None)


def _replaced(term: Term, step: Struct, name: str) -> Term:
    if term is step:
        return name
    if not isinstance(term, Struct):
        return term
    return Struct(term.name, tuple(_replaced(arg, step, name) for arg in term.args))
