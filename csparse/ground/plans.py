"""A rule prepared for stepping through: its own variables, and which of them matter at each point."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from csparse.grammar.core import (
    Absent,
    Category,
    Cut,
    Goal,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    map_terms,
    terms_of,
)
from csparse.terms import (
    NIL,
    Features,
    Renaming,
    Struct,
    Term,
    Var,
    copy,
    count_mentions,
    deref,
    open_parts,
    variant_key,
)


class Group(NamedTuple):
    """The parts from `start` up to `end` are unordered."""

    start: int
    end: int
    precedence: str | None
    found: Term | None
    equal_to: dict[int, int]
    """For a daughter that only repeats an earlier one: the nearest such."""


class Plan:
    """A private copy of a rule, so that its variables can be bound in place.

    A *slot* is a variable, or a feature set that the rule mentions more than once. Any other feature set is
    only a pattern: what a daughter adds to it concerns nobody else.
    """

    __slots__ = ("groups", "head", "kept", "parts", "pushback", "rule", "tiled")

    def __init__(self, rule: Rule, tiles: Callable[[Plan, Group], bool] | None = None) -> None:
        renaming: Renaming = {}

        def renamed(symbol: Symbol) -> Symbol:
            return map_terms(symbol, lambda term: copy(term, renaming))

        self.rule = rule
        head = renamed(rule.head)
        assert isinstance(head, Category)
        self.head = head
        self.pushback = tuple(copy(word.term, renaming) for word in rule.pushback)
        self.parts: list[Symbol] = []
        unordered = []
        for symbol in map(renamed, rule.body):
            if isinstance(symbol, Unordered):
                unordered.append((len(self.parts), symbol))
                self.parts += symbol.daughters
                if symbol.found is not None and not symbol.daughters:
                    self.parts.append(Goal(Struct("=", (symbol.found, NIL))))
            else:
                self.parts.append(symbol)
        self.groups = {start: self._group(start, symbol) for start, symbol in unordered if symbol.daughters}
        starts = [start for start, group in self.groups.items() if tiles and tiles(self, group)]
        self.tiled = {start: self.groups.pop(start) for start in starts}
        """The groups whose order is left to the solver. Their daughters are taken as they are written."""
        self.kept = self._find_kept()
        """At each dot: the slots that the parts before it may have bound, and that still matter."""

    def _find_kept(self) -> list[tuple[Var | Features, ...]]:
        slots = self._find_slots()
        end = len(self.parts)
        first = dict.fromkeys(open_parts([*terms_of([self.head]), *self.pushback]), 0)
        last = dict.fromkeys(first, end)
        starts = {
            index: group.start for group in self.groups.values() for index in range(group.start, group.end)
        }
        for index, part in enumerate(self.parts):
            for slot in open_parts(terms_of([part])):
                first.setdefault(slot, starts.get(index, index + 1))
                # What only goals and tests mention is no part of the parse, and is forgotten after them.
                last[slot] = max(last.get(slot, 0), index if isinstance(part, Goal | Absent | Cut) else end)
        for group in self.groups.values():
            for slot in open_parts(filter(None, [group.found])):
                first[slot] = min(first.get(slot, end), group.start)
                last[slot] = max(last.get(slot, 0), group.end)
        spans = [(slot, start, last[slot]) for slot, start in first.items() if slot in slots]
        return [tuple(slot for slot, start, stop in spans if start <= dot <= stop) for dot in range(end + 1)]

    def _find_slots(self) -> set[Var | Features]:
        roots = [*terms_of([self.head, *self.parts]), *self.pushback]
        roots += [group.found for group in self.groups.values() if group.found]
        mentions = count_mentions(roots)
        slots = {part for part in open_parts(roots) if isinstance(part, Var) or mentions[part] > 1}
        for group in self.groups.values():
            # Precedence and the list of daughters see each one's whole value.
            if group.precedence or group.found:
                slots.update(open_parts(terms_of(self.parts[group.start : group.end])))
        return slots

    def _group(self, start: int, symbol: Unordered) -> Group:
        end = start + len(symbol.daughters)
        owners: Counter[Var | Features] = Counter(open_parts(self.pushback))
        for part in (self.head, *self.parts):
            owners.update(open_parts(terms_of([part])))
        shared = [slot for slot, count in owners.items() if count > 1]
        last: dict[object, int] = {}
        equal_to = {}
        for index in range(start, end):
            part = self.parts[index]
            shape = (type(part), variant_key([*shared, *terms_of([part])]))
            if shape in last:
                equal_to[index] = last[shape]
            last[shape] = index
        return Group(start, end, symbol.precedence, symbol.found, equal_to)


def is_acting_cut(part: Symbol) -> bool:
    """Whether a part is a cut that acts, with the bindings made so far."""
    return type(part) is Cut and (part.when is None or type(deref(part.when)) is not Var)


def as_term(part: Symbol) -> Term:
    """A daughter as precedence goals see it."""
    if isinstance(part, Word):
        return Struct("[|]", (part.term, NIL))
    assert isinstance(part, Category | Meta)
    return part.term if part.features is None else Struct("::", (part.term, part.features))
