"""The one type of input: arcs between positions. A sentence is a lattice with one path."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

from csparse.errors import Location
from csparse.grammar.core import CoreGrammar, Rule
from csparse.grammar.matching import Matching
from csparse.input.links import Link, numbered
from csparse.terms import Term


class Arc(NamedTuple):
    start: int
    end: int
    word: str
    """What a tree shows."""
    readings: tuple[Term, ...]
    """The terminals that it matches. A variable gets the first."""
    entries: tuple[Rule, ...] = ()
    """Lexical entries of its own. The one terminal of each is among the readings of the arcs that may use it."""
    weight: Fraction | None = None
    """A factor in the probability of each parse that reads it."""
    place: Location | None = None
    """Where it stands in the text."""


class Lattice:
    """Arcs lead forwards, and an input is a path from position 0 to position `length`."""

    priorities: Mapping[Term, int] = MappingProxyType({})
    """If terminals of different priority compete for some text: the priority of each that has one."""
    doubts: Sequence[str] = ()
    """What its reader noticed, to be told if nothing parses."""

    def __init__(self, length: int, arcs: Iterable[Arc]) -> None:
        self.length = length
        self.arcs: list[list[Arc]] = [[] for _ in range(length + 1)]
        """Those that start at each position."""
        for arc in arcs:
            self.arcs[arc.start].append(arc)

    @classmethod
    def of_words(cls, words: Sequence[str], matching: Matching) -> Lattice:
        return cls.of_slots([(word,) for word in words], matching)

    @classmethod
    def of_slots(cls, slots: Sequence[Iterable[str]], matching: Matching) -> Lattice:
        """A row of positions, each with the words that may stand there: several, where the word is unknown."""
        words = ((at, word) for at, slot in enumerate(slots) for word in slot)
        return cls(len(slots), (Arc(at, at + 1, word, matching.readings(word)) for at, word in words))

    @staticmethod
    def of_links(
        links: Iterable[Link], start: Hashable | None = None, end: Hashable | None = None
    ) -> Lattice:
        """A lattice for any grammar, from links `(from, to, word)` or `(from, to, word, weight)`.

        States may have any names. `start` and `end` are by default the only state that no link enters, and
        the only one that none leaves. A cycle is refused.

        >>> Lattice.of_links([(0, 1, "ice"), (1, 2, "cream"), (0, 2, "icecream", 0.25)]).length
        2
        """
        length, placed = numbered(links, start, end)
        return Lattice(
            length, (Arc(first, last, word, (), weight=weight) for first, last, word, weight in placed)
        )

    def added_to(self, grammar: CoreGrammar) -> CoreGrammar:
        """The grammar with the arcs' own entries."""
        entries = dict.fromkeys(entry for arc in self for entry in arc.entries)
        return grammar.with_rules(entries) if entries else grammar

    def words(self) -> list[str]:
        """Those along the first path, for messages."""
        return [arc.word for arc in self.first_path()]

    def first_path(self) -> list[Arc]:
        onward: dict[int, Arc] = {}
        for arc in reversed(list(self)):
            if arc.end == self.length or arc.end in onward:
                onward[arc.start] = arc
        path, position = [], 0
        while position < self.length and self.arcs[position]:
            path.append(onward.get(position, self.arcs[position][0]))
            position = path[-1].end
        return path

    def spans_of(self, words: Sequence[str]) -> set[tuple[int, int]]:
        """Where some path has these words."""
        spans = {(start, start) for start in range(self.length + 1)}
        for word in words:
            spans = {(start, arc.end) for start, end in spans for arc in self.arcs[end] if arc.word == word}
        return spans

    def __iter__(self) -> Iterator[Arc]:
        return (arc for arcs in self.arcs for arc in arcs)

    def arcs_at(self, position: int) -> list[Arc]:
        return self.arcs[position]

    def sole_readings(self) -> list[tuple[Term, ...] | None]:
        """For each position but the last: the readings of its arc, if it has just one and that leads to the next."""
        return [
            arcs[0].readings if len(arcs) == 1 and arcs[0].end == following else None
            for following, arcs in enumerate(self.arcs[:-1], 1)
        ]

    @cached_property
    def is_row(self) -> bool:
        """Whether every arc leads to the next position, so that positions count words."""
        return all(arc.end == arc.start + 1 for arc in self)

    @cached_property
    def has_one_path(self) -> bool:
        return all(len(arcs) <= 1 for arcs in self.arcs)
