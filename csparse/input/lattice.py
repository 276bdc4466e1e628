"""The one type of input: arcs between positions. A sentence is a lattice with one path."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from csparse.errors import Location
from csparse.grammar.core import Rule
from csparse.grammar.matching import Matching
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

    def __iter__(self) -> Iterator[Arc]:
        return (arc for arcs in self.arcs for arc in arcs)

    @cached_property
    def is_row(self) -> bool:
        """Whether every arc leads to the next position, so that positions count words."""
        return all(arc.end == arc.start + 1 for arc in self)

    @cached_property
    def has_one_path(self) -> bool:
        return all(len(arcs) <= 1 for arcs in self.arcs)
