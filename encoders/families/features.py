"""The feature constraints: unification, as labels that travel along equalities.

A *slot* holds one value: an argument or feature of a phrase, a variable of one use of a rule, or a part of
another slot. A *label* is a constant or a functor. Each statement about a slot comes from one *side* of it,
such as from below or from above, and what came from one side is passed on only to the others.

Variables
    has(s, c, side)    slot s gets the label c from that side
    has(s, k=t, side)  slot s learns from that side that its part k is the slot t

Constraints
    has(s, c, side)  <=>  a statement from that side gives s the label c,
                          or an equality from that side holds with a slot that has c from another side
    a statement that s is c excludes has(s, d, another side) for every other label d
    has(s, k=t, side) makes t equal to the part k of s

So the labels are those of the most general unifier, and a slot that nothing constrains has none. Parts are
pointed to and never copied, so no depth needs a bound. A variable is made only if some constraint reads it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from encoders.budget import Budget
from encoders.model import TRUE, Model

Side: TypeAlias = object
"""Statements from one side must exclude each other, or else belong to one term."""
ABOVE, BELOW = "above", "below"

_CHECK_EVERY = 1024


class Text:
    """A meaning that is put into words only if someone reads it."""

    __slots__ = ("_parts", "_template")

    def __init__(self, template: str, *parts: object) -> None:
        self._template, self._parts = template, parts

    def __str__(self) -> str:
        return self._template.format(*[part() if callable(part) else part for part in self._parts])


class Signal:
    """Travels along equalities as a label does, but clashes with nothing."""

    __slots__ = ("meaning",)

    def __init__(self, meaning: object) -> None:
        self.meaning = meaning


class Slot:
    __slots__ = ("facts", "links", "meaning", "parts")

    def __init__(self, meaning: object) -> None:
        self.meaning = meaning
        self.facts: dict[Hashable, dict[Side, list[Reason]]] = {}
        """The labels and signals that may reach it, by the side that they come from."""
        self.links: list[Link] = []
        self.parts: dict[Hashable, _Part] = {}

    def __str__(self) -> str:
        return str(self.meaning)

    def offers(self, but: Side = None) -> list[Hashable]:
        """The labels and signals that may reach it from any other side."""
        return [fact for fact, sides in self.facts.items() if len(sides) > 1 or but not in sides]

    def labels(self, but: Side = None) -> list[Hashable]:
        return [fact for fact in self.offers(but) if not isinstance(fact, Signal)]


class Arrival(NamedTuple):
    slot: Slot
    fact: Hashable
    side: Side


class Link(NamedTuple):
    """One direction of an equality."""

    source: Slot
    leaves: Side
    target: Slot
    enters: Side
    when: int | Arrival


Reason: TypeAlias = tuple[int | Arrival, Link | None]
"""A condition, and the link that the fact came over unless it starts here."""


class Statement(NamedTuple):
    slot: Slot
    side: Side
    label: Hashable
    when: int


class _Part(Signal):
    """Stands at a slot that has this part. It leaves as a pointer."""

    __slots__ = ("key", "pointers", "slot")

    def __init__(self, key: Hashable, slot: Slot) -> None:
        self.key, self.slot = key, slot
        self.pointers: dict[Side, _Pointer] = {}


class _Pointer(Signal):
    __slots__ = ("part", "side")

    def __init__(self, part: _Part, side: Side) -> None:
        super().__init__(Text("shares {}", part.slot))
        self.part, self.side = part, side


class Values:
    """State the equalities, `spread` whenever the possible labels are needed, and `finish` once."""

    def __init__(self, model: Model, budget: Budget, show: Callable[[Hashable], str] = str) -> None:
        self.model = model
        self.budget = budget
        self.statements: list[Statement] = []
        self.is_determined = True
        """Whether the conditions that were given fix every variable made here."""
        self.may_be_circular = False
        """Whether facts may rest on each other in a circle, and so all be true for no reason."""
        self._show = show
        self._todo: deque[tuple[Slot, Hashable, Side, Reason]] = deque()
        self._size = 0
        self._promised: dict[tuple[Slot, Hashable, Side], int] = {}
        self._arrivals: dict[tuple[Slot, Hashable, Side], int] = {}
        self._unfinished: set[int] = set()
        self._implied: dict[int, int] = {}
        self._gates: dict[tuple[int, ...], int] = {}
        self._marks: dict[Slot, Signal] = {}

    def state(self, slot: Slot, side: Side, fact: Hashable, when: int) -> None:
        """The slot has this label or signal when the literal holds."""
        if not isinstance(fact, Signal):
            self.statements.append(Statement(slot, side, fact, when))
        self._todo.append((slot, fact, side, (when, None)))

    def equate(self, slot: Slot, side: Side, other: Slot, other_side: Side, when: int) -> None:
        self._link(Link(slot, side, other, other_side, when))
        self._link(Link(other, other_side, slot, side, when))

    def part(self, slot: Slot, side: Side, key: Hashable) -> Slot:
        """The slot for one argument or feature. Asking for it does not say that the value has one."""
        part = slot.parts.get(key)
        if part is None:
            part = slot.parts[key] = _Part(key, Slot(Text("{}.{}", slot, key)))
            for fact, sides in slot.facts.items():
                if type(fact) is _Pointer and fact.part.key == key:
                    for came_from in sides:
                        self._meet(slot, fact, came_from)
        self._todo.append((slot, part, side, (TRUE, None)))
        return part.slot

    def has(self, slot: Slot, fact: Hashable, but: Side = None) -> int:
        """A literal for: the slot gets this label or signal from some other side. `finish` defines it."""
        self.is_determined = False
        if (slot, fact, but) not in self._promised:
            self._promised[slot, fact, but] = self.model.boolean(self._meaning(slot, fact))
        return self._promised[slot, fact, but]

    def joined(self, slot: Slot, other: Slot) -> int:
        """A literal for: equalities have made the two slots one, whether or not it has a label."""
        if slot is other:
            return TRUE
        if slot not in self._marks:
            self._marks[slot] = Signal(Text("is one with {}", slot))
            self.state(slot, object(), self._marks[slot], TRUE)
        return self.has(other, self._marks[slot])

    def choose(self, meanings: Sequence[object], when: int) -> list[int]:
        """A literal for each option. Exactly one holds when `when` does."""
        if len(meanings) == 1:
            return [when]
        self.is_determined &= not meanings
        options = [self.model.boolean(meaning) for meaning in meanings]
        self.model.select(options, when)
        return options

    def all_of(self, literals: Iterable[int]) -> int:
        key = tuple(sorted(set(literals) - {TRUE}))
        if -TRUE in key:
            return -TRUE
        if key not in self._gates:
            negated = " or ".join(f"b{-literal}" if literal < 0 else f"not b{literal}" for literal in key)
            self._gates[key] = self.model.all_of(key, negated)
        return self._gates[key]

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def spread(self) -> None:
        """Work out which labels may reach each slot."""
        todo = self._todo
        while todo:
            slot, fact, side, reason = todo.popleft()
            self._size += 1
            if not self._size % _CHECK_EVERY:
                self.budget.check(self._size)
            sides = slot.facts.setdefault(fact, {})
            if side in sides:
                sides[side].append(reason)
                continue
            sides[side] = [reason]
            if type(fact) is _Pointer and fact.part.key in slot.parts:
                self._meet(slot, fact, side)
            elif len(sides) <= 2:
                # The first arrival goes to all other sides, and the second to the side that the first left out.
                first, again = next(iter(sides)), len(sides) == 2
                for link in slot.links:
                    if (link.leaves is first) == again:
                        self._send(link, fact)

    def finish(self) -> None:
        self.spread()
        for (slot, fact, but), literal in self._promised.items():
            self._define(literal, [[self.reaches(slot, fact, but)]])
        for slot, side, label, when in self.statements:
            for other in slot.labels(side):
                if other != label:
                    self.model.require(-when, -self.reaches(slot, other, side))

    def reaches(self, slot: Slot, fact: Hashable, but: Side = None) -> int:
        """Like `has`, once nothing more will be stated."""
        sides = [side for side in slot.facts.get(fact, ()) if side is not but]
        return self.any_of([self.literal(Arrival(slot, fact, side)) for side in sides])

    def literal(self, condition: int | Arrival) -> int:
        if isinstance(condition, int):
            return condition
        literal = self._arrivals.get(condition)
        if literal is not None:
            if literal in self._unfinished:
                self.is_determined, self.may_be_circular = False, True
            return literal
        slot, fact, side = condition
        literal = self._arrivals[condition] = self.model.boolean(self._meaning(slot, fact, side))
        self.budget.check(self.model.size)
        self._unfinished.add(literal)
        self._define(literal, [self._body(fact, *reason) for reason in slot.facts[fact][side]])
        self._unfinished.remove(literal)
        return literal

    def _body(self, fact: Hashable, condition: int | Arrival, link: Link | None) -> list[int]:
        when = self.literal(condition)
        if link is None:
            return [when]
        earlier = self.reaches(link.source, fact, link.leaves)
        return [earlier] if when in (TRUE, self._implied.get(earlier)) else [when, earlier]

    def _define(self, literal: int, bodies: list[list[int]]) -> None:
        """The literal holds exactly when all of some body does."""
        model = self.model
        for body in bodies:
            model.require(*[-each for each in body], literal)
        if len(bodies) == 1:
            self._implied[literal] = bodies[0][0]
            model.clauses += [(-literal, each) for each in bodies[0]]
        else:
            model.require(-literal, *map(self.all_of, bodies))

    def _link(self, link: Link) -> None:
        source = link.source
        source.links.append(link)
        for fact in source.offers(link.leaves):
            if type(fact) is not _Pointer or fact.part.key not in source.parts:
                self._send(link, fact)

    def _send(self, link: Link, fact: Hashable) -> None:
        if type(fact) is _Part:
            if link.leaves not in fact.pointers:
                fact.pointers[link.leaves] = _Pointer(fact, link.leaves)
            self._todo.append((link.target, fact.pointers[link.leaves], link.enters, (link.when, None)))
        else:
            self._todo.append((link.target, fact, link.enters, (link.when, link)))

    def _meet(self, slot: Slot, pointer: _Pointer, side: Side) -> None:
        """A pointer stops at a slot that has such a part itself, which goes on in its place."""
        own = slot.parts[pointer.part.key]
        if own is not pointer.part:
            self._link(Link(pointer.part.slot, pointer.side, own.slot, side, Arrival(slot, pointer, side)))
        self._todo.append((slot, own, side, (TRUE, None)))

    def _meaning(self, slot: Slot, fact: Hashable, side: Side = None) -> Text:
        what = fact.meaning if isinstance(fact, Signal) else Text("is {}", lambda: self._show(fact))
        return Text("{} {}{}", slot, what, f", from {side}" if isinstance(side, str) else "")
