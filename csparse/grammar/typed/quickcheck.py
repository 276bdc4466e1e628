"""The quick check (Kiefer et al. 1999) on every short path: two integer operations foresee most clashes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from csparse.terms import Features
from csparse.terms.definitions import Path
from csparse.terms.frozen import Frozen
from csparse.terms.hierarchy import Type

_DEEPEST = 10


class Signature(NamedTuple):
    """Each bit stands for one type at one path."""

    has: int
    refuses: int
    """Only those that had been seen by then, which is why a check looks both ways."""

    def clashes(self, other: Signature) -> int:
        return self.has & other.refuses or self.refuses & other.has


class _Place:
    __slots__ = ("below", "marks", "path")

    def __init__(self, path: Path) -> None:
        self.path = path
        self.below: dict[str, _Place] = {}
        self.marks: dict[Type, list[int]] = {}
        """For each type seen here: its bit, and those of the types that it does not meet."""

    def grow(self, name: str) -> bool:
        """Add a place below, unless that is too deep."""
        if len(self.path) < _DEEPEST:
            self.below[name] = _Place((*self.path, name))
        return name in self.below


class QuickCheck:
    def __init__(self) -> None:
        self._top = _Place(())
        self._paths: list[Path] = []

    def signature(self, root: Features, learns: bool = True) -> Signature:
        """Unless it `learns`, only the paths that were seen before are followed."""
        has = refuses = 0
        todo: list[tuple[Any, _Place]] = [(root, self._top)]
        for node, place in todo:
            while node.ref is not None:
                node = node.ref
            bit, others = place.marks.get(node.type) or self._mark(place, node.type)
            if others:
                refuses |= others
            has |= bit
            if node.items:
                below = place.below
                for name, value in node.items.items():
                    if name in below or (learns and place.grow(name)):
                        todo.append((value, below[name]))
        return Signature(has, refuses)

    def of_frozen(self, rows: Frozen) -> Signature:
        """The same for a structure at rest. Most signs fail every check, and so need never be copied."""
        has = refuses = 0
        todo = [(rows[-1], self._top)]
        for (type_, arcs), place in todo:
            bit, others = place.marks.get(type_) or self._mark(place, type_)
            if others:
                refuses |= others
            has |= bit
            for name, number in arcs:
                if name in place.below or place.grow(name):
                    todo.append((rows[number], place.below[name]))
        return Signature(has, refuses)

    def paths(self, bits: int) -> Iterator[Path]:
        while bits:
            lowest = bits & -bits
            yield self._paths[lowest.bit_length() - 1]
            bits ^= lowest

    def _mark(self, place: _Place, type_: Type) -> list[int]:
        mark = [1 << len(self._paths), 0]
        self._paths.append(place.path)
        for other, theirs in place.marks.items():
            if not (type_.below & other.below or type_.subsumes(other) or other.subsumes(type_)):
                mark[1] |= theirs[0]
                theirs[1] |= mark[0]
        place.marks[type_] = mark
        return mark
