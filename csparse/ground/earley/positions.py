"""The input as positions joined by tokens. Words that a rule pushes back add positions of their own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from csparse.grammar.matching import Matching
from csparse.ground.labels import leaf_for
from csparse.input.lattice import Lattice
from csparse.terms import Term
from encoders.problem.forest import Node, Token


class Scan(NamedTuple):
    readings: tuple[Term, ...]
    end: int
    leaf: Node


class Positions:
    """Positions up to `length` are those of the input. A later one stands before a word pushed back."""

    def __init__(self, lattice: Lattice) -> None:
        self.length = lattice.length
        self.arcs = [[Scan(arc.readings, arc.end, leaf_for(arc)) for arc in arcs] for arcs in lattice.arcs]
        self.is_fixed = lattice.has_one_path
        self.offsets = list(range(self.length + 1))
        """How much of the input has been read at each position."""
        self.pushed = [0] * (self.length + 1)
        """How many words stand pushed back at each position."""
        self._indexes: dict[int, dict[Term, list[int]]] = {}
        self._before: dict[tuple[Term, int], int] = {}

    def readings(self, position: int) -> list[Term]:
        return [reading for arc in self.arcs[position] for reading in arc.readings]

    def arcs_for(self, words: Iterable[Term], position: int) -> list[Scan]:
        """The arcs from a position that can be read as one of these words."""
        arcs, index = self.arcs[position], self._indexes.get(position)
        if index is None:
            index = self._indexes[position] = {}
            for number, arc in enumerate(arcs):
                for reading in arc.readings:
                    index.setdefault(reading, []).append(number)
        return [arcs[number] for number in sorted({n for word in words for n in index.get(word, ())})]

    def push(self, words: Sequence[Term], position: int, dialect: Matching) -> int:
        """The position from which these words come first, and then what follows `position`."""
        for word in reversed(words):
            if (word, position) not in self._before:
                self._before[word, position] = len(self.arcs)
                offset, token = self.offsets[position], dialect.spell(word)
                leaf = Node(Token(token, None), ((offset, offset),), [(None, ())])
                readings = tuple(dict.fromkeys((word, *dialect.readings(token))))
                self.arcs.append([Scan(readings, position, leaf)])
                self.offsets.append(offset)
                self.pushed.append(self.pushed[position] + 1)
            position = self._before[word, position]
        return position

    def span(self, start: int, end: int) -> tuple[tuple[int, int]]:
        return ((self.offsets[start], self.offsets[end]),)
