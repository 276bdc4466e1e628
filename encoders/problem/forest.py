"""The ground problem for rules with one category on the left: an and-or graph over spans."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from encoders.budget import Budget

Span: TypeAlias = tuple[int, int]


class Node:
    """Something that may stand over `spans`, and the ways to build it.

    `label` and each edge's first item mean nothing to the encoders, which only print them.
    """

    __slots__ = ("edges", "label", "spans")

    def __init__(self, label: Any, spans: tuple[Span, ...], edges: list[Edge]) -> None:
        self.label = label
        """None for a node that stands for the first few daughters of a rule."""
        self.spans = spans
        self.edges = edges


Edge: TypeAlias = tuple[Any, tuple[Node, ...]]
"""How a node is built, and the nodes that it is built from, in order."""


class Token(NamedTuple):
    """The label of a leaf, which has one edge and no daughters."""

    word: str
    position: int | None
    """None for a word that a rule supplied in place of the input."""


def is_empty(node: Node) -> bool:
    start, end = node.spans[0]
    return start == end and all(start == end for start, end in node.spans)


def count_trees(root: Node, budget: Budget) -> dict[Node, int] | None:
    """The number of trees under each node that the root reaches, daughters first. None if there is a cycle."""
    counts: dict[Node, int] = {}
    entered = set()
    todo = [root]
    while todo:
        node = todo[-1]
        if node in counts:
            todo.pop()
        elif node in entered:
            total = 0
            for _, daughters in node.edges:
                product = 1
                for daughter in daughters:
                    if daughter not in counts:
                        return None
                    product *= counts[daughter]
                total += product
            counts[todo.pop()] = total
        else:
            entered.add(node)
            if not len(entered) % 1024:
                budget.check()
            todo += [d for _, daughters in node.edges for d in daughters if d not in entered]
    return counts
