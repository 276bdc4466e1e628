"""The span constraints: a forest as a model with one solution for each tree.

Variables
    edge(n, k)   node n is in the tree and is built by its edge k, for each node with several edges
    node(n)      node n is in the tree, for each node under several edges

Constraints
    the root is in the tree
    a node in the tree has exactly one edge below it; any other has none
    a node in the tree has exactly one edge above it; any other has none

A node with one edge shares its variable with that edge, and so does a node under one edge. Only a node without
words can stand twice in one tree, so it gets separate variables for each place where it might.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from encoders.budget import Budget
from encoders.model import TRUE, Model
from encoders.problem.forest import Edge, Node, is_empty


class Place:
    """A node at one place in the trees, and its literals."""

    __slots__ = ("above", "below", "literal", "literals", "node")

    def __init__(self, node: Node) -> None:
        self.node = node
        self.literal = TRUE
        self.literals: list[int] = []
        """One for each edge. None at all where the tree below is forced and needs no variables."""
        self.below: list[list[Place]] = []
        """The daughters of each edge."""
        self.above: list[int] = []


Describe: TypeAlias = Callable[[Node, Edge | None], str]


class _Meaning(NamedTuple):
    describe: Describe
    node: Node
    edge: Edge | None

    def __str__(self) -> str:
        return self.describe(self.node, self.edge)


def encode_spans(
    model: Model, root: Node, describe: Describe, budget: Budget, counts: Mapping[Node, int] | None = None
) -> list[Place]:
    """Add an acyclic forest to a model. Returns its places, mothers first.

    Given `counts`, a node with one tree is not looked into.
    """
    places = _find_places(root, counts or {}, budget)
    for place in places:
        node = place.node
        if counts and counts.get(node) == 1:
            continue
        if len(place.above) > 1:
            place.literal = model.boolean(_Meaning(describe, node, None))
            model.select(place.above, place.literal)
        elif place.above:
            place.literal = place.above[0]
        if len(node.edges) == 1:
            place.literals = [place.literal]
        else:
            place.literals = [model.decision(_Meaning(describe, node, edge)) for edge in node.edges]
            model.select(place.literals, place.literal)
            budget.check(model.size)
        for literal, daughters in zip(place.literals, place.below, strict=True):
            for daughter in daughters:
                daughter.above.append(literal)
    return places


def _find_places(root: Node, counts: Mapping[Node, int], budget: Budget) -> list[Place]:
    known: dict[tuple[Node, object], Place] = {}
    finished: list[Place] = []

    def visit(node: Node, site: object) -> Place:
        place = known[node, site] = Place(node)
        if counts.get(node) != 1:
            budget.check(len(known))
            for _, daughters in node.edges:
                below = []
                for index, daughter in enumerate(daughters):
                    own = None
                    if is_empty(daughter) and counts.get(daughter) != 1:
                        own = site if site is not None and len(daughters) == 1 else (place, index)
                    below.append(known.get((daughter, own)) or visit(daughter, own))
                place.below.append(below)
        finished.append(place)
        return place

    visit(root, None)
    return finished[::-1]
