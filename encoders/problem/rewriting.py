"""The ground problem for gapping rules: the steps that a derivation may use, and how they may be linked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

FINAL = -1
"""The sort of a word that no step rewrites, and that therefore stands in the input."""
ERASED = -2
"""The sort of a symbol that vanishes inside a gap which only a left side has."""
NO_HELPERS = 0
"""The restriction that only helper symbols break. They break every other one too, and no gap moves them."""

Port: TypeAlias = tuple[int, int]
"""A candidate, and one of its products, parts or zones."""


class Product(NamedTuple):
    """A symbol that a step writes. Only a part of the same sort can read it."""

    sort: int
    words: frozenset[str] = frozenset()
    """The tokens that a `FINAL` word may be."""
    barred: frozenset[int] = frozenset()
    """The restrictions that it breaks."""


class Part(NamedTuple):
    """One symbol of a left side and the products that take its place; with no sort, an insertion."""

    sort: int | None
    products: tuple[int, ...] = ()


class Zone(NamedTuple):
    """A gap of a left side. It lies before the part numbered `joint`, or after the last part."""

    joint: int
    restriction: int | None = None
    erases: bool = False


@dataclass(frozen=True)
class Pattern:
    """A rule as the encoder sees it. Parts with no zone between them are neighbours."""

    label: str = field(compare=False)
    parts: tuple[Part, ...]
    zones: tuple[Zone, ...]
    products: tuple[Product, ...]
    moved: tuple[int, ...] | None = None
    """Where gaps change places, the parts have no products and this is the right side: a product is its
    index, and zone `k` is `~k`."""

    @cached_property
    def reads(self) -> tuple[int, ...]:
        """The parts that read a symbol."""
        return tuple(index for index, part in enumerate(self.parts) if part.sort is not None)

    @cached_property
    def inserts(self) -> bool:
        return len(self.reads) < len(self.parts)

    def product_point(self, product: int) -> int:
        """Part `i` runs from point `2i` to `2i + 1`, and the products follow in the same way."""
        return 2 * (len(self.parts) + product)


@dataclass(slots=True)
class Candidate:
    """Steps that nothing but their links tells apart: at least `fewest` and at most `most` are used."""

    pattern: Pattern
    origin: int
    """The rule instance that it stands for, which means nothing to the encoder."""
    points: list[int]
    """For each point, a bit set of how many words of the input may lie to its left."""
    fewest: int = 0
    most: int = 1
    sources: list[list[Port]] = field(default_factory=list)
    """For each part, the products that it may read."""


@dataclass(slots=True)
class GapProblem:
    """Candidate 0 is the root, which reads nothing and writes the start symbol."""

    slots: Sequence[Sequence[str]]
    candidates: list[Candidate]
    max_steps: int | None = None
    """A bound on all steps but the root, where `most` does not already hold for every derivation."""


class PathProblem(NamedTuple):
    """A graph of sentential forms, in which each edge leads to a later vertex. A path starts at vertex 0."""

    successors: Sequence[Sequence[int]]
    ends: Sequence[int]

    def count_paths(self) -> int:
        ways = [int(vertex == 0) for vertex in range(len(self.successors))]
        for vertex, targets in enumerate(self.successors):
            for target in targets:
                ways[target] += ways[vertex]
        return sum(ways[end] for end in self.ends)


def moves_gaps(patterns: Sequence[Pattern]) -> bool:
    return any(pattern.moved is not None for pattern in patterns)


def tiles(patterns: Sequence[Pattern]) -> bool:
    """Whether everything is rewritten in place, so that a symbol's products cover exactly its span."""
    return not moves_gaps(patterns) and not any(pattern.inserts for pattern in patterns[1:])


def members(bits: int) -> list[int]:
    """The numbers in a bit set, in order."""
    found = []
    while bits:
        lowest = bits & -bits
        found.append(lowest.bit_length() - 1)
        bits ^= lowest
    return found


def extent(bits: int) -> tuple[int, int]:
    """The least and the greatest number in a bit set."""
    return (bits & -bits).bit_length() - 1, bits.bit_length() - 1
