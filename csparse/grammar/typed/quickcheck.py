"""The quick check (Kiefer et al. 1999) on every short path: two integer operations foresee most clashes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from csparse.terms import Features
from csparse.terms.definitions import Path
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
                    if name in below:
                        todo.append((value, below[name]))
                    elif learns and len(place.path) < _DEEPEST:
                        todo.append((value, below.setdefault(name, _Place((*place.path, name)))))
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
