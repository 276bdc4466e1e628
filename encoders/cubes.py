"""Enumerating a large forest as many small models.

The solver's time for each solution grows with the model, and independent choices multiply its solutions. So a
node with too many trees is split: its edges go into *cubes* of a bounded number of trees, and an edge that is too
large even alone is the product of its daughters, which are independent. The solver enumerates each cube once.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol, TypeAlias

from encoders.problem.forest import Edge, Node, Way

MAX_CUBE = 20
"""Larger cubes solve their shared parts again and again; smaller ones spend the time on starting the solver."""
MAX_LIST = 5000
"""A node with no more trees than this has them all built at once, and shared."""
_RUNS_IN_A_LIST = 20
_MAX_PARTS_KEPT = 100_000


Part: TypeAlias = tuple[Any, ...]
"""What a node of the forest adds to its mother's daughters. Parts join by concatenation."""


class Builder(Protocol):
    def only(self, node: Node) -> Part:
        """The part below a node that leaves no choice."""

    def join_each(self, node: Node, way: Way | None, rows: list[Part]) -> list[Part]:
        """A node's part for each row of daughters."""


class _Split(NamedTuple):
    firsts: list[int]
    """The number of the first tree in each piece."""
    pieces: list[Node | Edge]


class Cubes:
    """Numbers the trees of a forest, and gives them in that order."""

    def __init__(
        self,
        counts: Mapping[Node, int],
        solve: Callable[[Node], Iterator[Part]],
        decoder: Builder,
        size: int,
        longest_list: int,
    ) -> None:
        self._counts = counts
        self._solve = solve
        self._decoder = decoder
        self._size = size
        self._longest_list = longest_list
        self._splits: dict[Node, _Split] = {}
        self._lists: dict[Node, list[Part]] = {}
        self._kept = 0

    def trees(self, root: Node) -> Iterator[Part]:
        if self._counts[root] <= self._size:
            yield from self._solve(root)
            return
        number = 0
        while number < self._counts[root]:
            run = self._run(root, number, self._longest_list // _RUNS_IN_A_LIST + 1)
            number += len(run)
            yield from run

    def _run(self, node: Node, number: int, most: int) -> list[Part]:
        """The tree of this number, and as many of the next as differ from it in only one daughter."""
        if self._counts.get(node, 0) <= self._longest_list:
            return (self._lists.get(node) or self._list(node))[number : number + most]
        firsts, pieces = self._splits.get(node) or self._split(node)
        index = bisect_right(firsts, number) - 1
        piece, rest = pieces[index], number - firsts[index]
        if isinstance(piece, Node):
            return self._run(piece, rest, most)
        how, daughters = piece
        counts = [self._counts[daughter] for daughter in daughters]
        varying = counts.index(max(counts))
        rest, first = divmod(rest, counts[varying])
        sides: list[Part] = [(), ()]
        for place, daughter in enumerate(daughters):
            if place != varying:
                rest, own = divmod(rest, counts[place])
                sides[place > varying] += self._run(daughter, own, 1)[0]
        before, after = sides
        rows = [before + part + after for part in self._run(daughters[varying], first, most)]
        return self._decoder.join_each(node, how, rows)

    def _list(self, node: Node) -> list[Part]:
        """All the trees of a node that has few, in their order. They are kept, for larger trees to share."""
        count = self._counts.get(node, 0)
        if count == 1:
            parts = [self._decoder.only(node)]
        elif count <= self._size:
            parts = list(self._solve(node))
        else:
            parts = []
            for piece in (self._splits.get(node) or self._split(node)).pieces:
                if isinstance(piece, Node):
                    parts += self._lists.get(piece) or self._list(piece)
                else:
                    parts += self._product(node, piece)
        while self._kept > _MAX_PARTS_KEPT:
            self._kept -= len(self._lists.pop(next(iter(self._lists))))
        self._lists[node] = parts
        self._kept += len(parts)
        return parts

    def _product(self, node: Node, edge: Edge) -> list[Part]:
        rows: list[Part] = [()]
        for daughter in edge[1]:
            parts = self._lists.get(daughter) or self._list(daughter)
            rows = [row + part for row in rows for part in parts]
        return self._decoder.join_each(node, edge[0], rows)

    def _split(self, node: Node) -> _Split:
        split = self._splits[node] = _Split([], [])
        total = 0
        for edge in node.edges:
            count = math.prod(self._counts[daughter] for daughter in edge[1])
            last = split.pieces[-1] if split.pieces else None
            if isinstance(last, Node) and total + count - split.firsts[-1] <= self._size:
                last.edges.append(edge)
            else:
                split.firsts.append(total)
                split.pieces.append(edge if count > self._size else Node(node.label, node.spans, [edge]))
            total += count
        return split
