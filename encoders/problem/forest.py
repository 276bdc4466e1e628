"""The ground problem for rules with one category on the left: an and-or graph over spans."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

from encoders.budget import Budget

Span: TypeAlias = tuple[int, int]
Folded = TypeVar("Folded")
_CHECK_EVERY = 1024


class Label:
    """What a node stands for."""

    __slots__ = ()


@dataclass(slots=True, unsafe_hash=True)
class Token(Label):
    """The label of a leaf, which has one edge and no daughters."""

    word: str
    position: int | None
    """None for a word that a rule supplied in place of the input."""
    arc: Any = field(default=None, compare=False)
    """The input's own record of the word, which means nothing to a model."""


class Residue:
    """What propagation left undecided on an edge, and the model must state: an order, choices or equations."""

    __slots__ = ()


class Way:
    """How an edge builds its node."""

    __slots__ = ("residue",)

    def __init__(self, residue: Residue | None = None) -> None:
        self.residue = residue


class Node:
    """Something that may stand over `spans`, and the ways to build it."""

    __slots__ = ("edges", "label", "spans")

    def __init__(self, label: Label | None, spans: tuple[Span, ...], edges: list[Edge]) -> None:
        self.label = label
        """None for a node that stands for the first few daughters of a rule."""
        self.spans = spans
        self.edges = edges


Edge: TypeAlias = tuple[Way | None, tuple[Node, ...]]
"""A way, unless the edge only joins its daughters, and those in order. It is a bare tuple, as there are millions."""


def is_empty(node: Node) -> bool:
    start, end = node.spans[0]
    return start == end and all(start == end for start, end in node.spans)


def token_of(leaf: Node) -> Token:
    assert isinstance(leaf.label, Token)
    return leaf.label


def residue_of(edge: Edge) -> Residue | None:
    way = edge[0]
    return None if way is None else way.residue


class Cycle(Exception):
    """A node can reach itself, and the fold has no value to start from."""


class _Values(dict[Node, Folded], Generic[Folded]):
    """A node that is asked for before it has its value lies on a cycle."""

    start: Folded | None = None
    met_cycle = False

    def __missing__(self, _: Node) -> Folded:
        if self.start is None:
            raise Cycle
        self.met_cycle = True
        return self.start


def fold(
    root: Node,
    visit: Callable[[Node, Mapping[Node, Folded]], Folded],
    budget: Budget,
    start: Folded | None = None,
) -> dict[Node, Folded]:
    """A value for each node that the root reaches, daughters first. `visit` makes one from the daughters' values.

    On a cycle, values begin as `start` and nodes are visited until none changes. Without `start`, it raises `Cycle`.
    """
    values: _Values[Folded] = _Values()
    values.start = start
    entered = set()
    todo: list[Node | None] = [root]
    path: list[Node] = []
    while todo:
        node = todo.pop()
        if node is None:
            node = path.pop()
            values[node] = visit(node, values)
        elif node not in entered:
            entered.add(node)
            if not len(entered) % _CHECK_EVERY:
                budget.check()
            path.append(node)
            todo.append(None)
            todo += [below for _, daughters in node.edges for below in daughters if below not in entered]

    changed = values.met_cycle
    while changed:
        budget.check()
        changed = False
        for node, before in values.items():
            values[node] = visit(node, values)
            changed |= values[node] != before
    return dict(values)


def count_trees(root: Node, budget: Budget) -> dict[Node, int] | None:
    """The number of trees under each node that the root reaches, daughters first. None if there is a cycle."""
    try:
        return fold(root, _trees_under, budget)
    except Cycle:
        return None


def _trees_under(node: Node, counts: Mapping[Node, int]) -> int:
    total = 0
    for _, daughters in node.edges:
        product = 1
        for daughter in daughters:
            product *= counts[daughter]
        total += product
    return total
