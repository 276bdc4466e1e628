"""Cuts in ordinary rules, which act as in Prolog even beside gapping rules.

A guard is what stands before a rule's first cut. Once it succeeds, later rules and its own later solutions are
gone, whether or not the rest of the rule fits. So it is run top down on the input, apart from any derivation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from csparse.engine.decoding.graphs.words import Words
from csparse.grammar.core import Rule
from csparse.ground.gapping.shapes import ANY, WORD, Shape, Terms, symbol_key
from csparse.prolog.goals import Machine
from csparse.terms import Struct, Term, Trail, copy, make_list, undo, unify


class Undecided(Exception):
    """A guard depends on gapping rules, or on left recursion. Its cut then only chooses among complete parses."""


class Success(NamedTuple):
    end: int | None
    values: Term
    """A copy of `guard_terms`."""


class Guards:
    def __init__(self, shapes: Sequence[Shape], words: Words, machine: Machine) -> None:
        self.words = words
        self.machine = machine
        self.readers: defaultdict[str, list[Shape]] = defaultdict(list)
        self._earlier: dict[Shape, tuple[Shape, ...]] = {}
        guarded: defaultdict[str, tuple[Shape, ...]] = defaultdict(tuple)
        for shape in shapes:
            keys = [symbol_key(symbol) for symbol in shape.terms.reads]
            for key in keys:
                self.readers[key].append(shape)
            if keys:
                self._earlier[shape] = guarded[keys[0]]
                guarded[keys[0]] += (shape,) * has_guard(shape)

    def before(self, shape: Shape) -> tuple[Shape, ...]:
        """The earlier rules whose cuts may remove this one."""
        return self._earlier.get(shape, ())

    def decides(self, shape: Shape, in_place: bool) -> bool:
        """Whether the rule has a guard that can surely be run, so that the replay alone removes later rules."""
        symbols = shape.terms.writes[: guard_writes(shape)]
        if not has_guard(shape) or (symbols and (not in_place or self.readers[WORD] or self.readers[ANY])):
            return False
        seen: set[tuple[str, frozenset[str]]] = set()

        def can_run(body: Sequence[Struct], callers: frozenset[str]) -> bool:
            for key in map(symbol_key, body):
                if key == WORD:
                    callers = frozenset()
                elif key == ANY or key in callers:
                    return False
                elif (key, callers) not in seen:
                    self.machine.budget.check()
                    seen.add((key, callers))
                    rules = self.readers[key]
                    if not all(_is_runnable(r) and can_run(r.terms.writes, callers | {key}) for r in rules):
                        return False
            return True

        return can_run(symbols, frozenset())

    def first(self, shape: Shape, call: Struct, words: Sequence[str], start: int | None) -> Success | None:
        """The first solution of a guard. `start` is None if the symbol has no fixed place in the input."""
        run, terms = _Run(self, words), shape.terms.fresh()
        try:
            if unify(terms.reads[0], call, run.trail):
                for end in run.sequence(_body(shape, terms)[: shape.commitments.guard], start):
                    return Success(end, copy(guard_terms(shape, terms), {}))
            return None
        except RecursionError:
            raise Undecided from None
        finally:
            undo(run.trail)


class _Item(NamedTuple):
    term: Term
    is_goal: bool


class _Run:
    """Each method yields the position after a solution, with its bindings in place."""

    def __init__(self, guards: Guards, words: Sequence[str]) -> None:
        self.guards = guards
        self.words = words
        self.trail: Trail = []

    def sequence(
        self, items: Sequence[_Item], at: int | None, callers: tuple[tuple[str, int | None], ...] = ()
    ) -> Iterator[int | None]:
        if not items:
            yield at
            return
        self.guards.machine.budget.check()
        mark, (term, is_goal) = len(self.trail), items[0]
        if is_goal:
            ends = self._goal(term, at)
        else:
            assert isinstance(term, Struct)
            ends = self._word(term, at) if term.name == WORD else self._category(term, at, callers)
        for end in ends:
            yield from self.sequence(items[1:], end, callers)
        undo(self.trail, mark)

    def _goal(self, goal: Term, at: int | None) -> Iterator[int | None]:
        for waiting in self.guards.machine.solve((goal,), self.trail):
            if waiting:
                raise Undecided
            yield at

    def _word(self, symbol: Struct, at: int | None) -> Iterator[int | None]:
        if at is None or self.guards.readers[WORD]:
            raise Undecided
        mark = len(self.trail)
        for reading in self.guards.words.readings[self.words[at]] if at < len(self.words) else ():
            if unify(symbol.args[0], reading, self.trail):
                yield at + 1
            undo(self.trail, mark)

    def _category(
        self, symbol: Struct, at: int | None, callers: tuple[tuple[str, int | None], ...]
    ) -> Iterator[int | None]:
        key, readers, mark = symbol_key(symbol), self.guards.readers, len(self.trail)
        if key == ANY or readers[ANY] or (key, at) in callers or not all(map(_is_runnable, readers[key])):
            raise Undecided
        callers = (*callers, (key, at))
        for shape in readers[key]:
            terms, guard = shape.terms.fresh(), shape.commitments.guard
            body = _body(shape, terms)
            if unify(terms.reads[0], symbol, self.trail):
                for end in self.sequence(body[:guard], at, callers):
                    if guard is not None:
                        yield from self.sequence(body[guard:], end, callers)
                        return
                    yield end
            undo(self.trail, mark)


def has_guard(shape: Shape) -> bool:
    return shape.commitments.guard is not None and _is_ordinary(shape)


def guard_terms(shape: Shape, terms: Terms) -> Term:
    return make_list([*terms.reads, *(item.term for item in _body(shape, terms)[: shape.commitments.guard])])


def guard_writes(shape: Shape) -> int:
    """How many symbols the guard has."""
    return sum(not item.is_goal for item in _body(shape, shape.terms)[: shape.commitments.guard])


def _is_ordinary(shape: Shape) -> bool:
    return isinstance(shape.rule, Rule) and len(shape.terms.reads) == 1 and not shape.groups


def _is_runnable(shape: Shape) -> bool:
    """Whether it is an ordinary rule with at most one cut."""
    committed = len(shape.commitments.writes) + len(shape.commitments.goals)
    return _is_ordinary(shape) and committed == (shape.commitments.guard or 0)


def _body(shape: Shape, terms: Terms) -> list[_Item]:
    goals = [(place, _Item(goal, True)) for place, goal in zip(shape.goal_places, terms.goals, strict=True)]
    symbols = [(place, _Item(symbol, False)) for place, symbol in enumerate(terms.writes)]
    return [item for _, item in sorted([*goals, *symbols], key=lambda each: each[0])]
