"""Disjunctions that nothing resolves, as residue in a forest."""

from __future__ import annotations

from collections.abc import Iterator

from csparse.engine.forests import Forest
from csparse.ground.factoring import OpenInstance, Option
from csparse.ground.labels import Value
from encoders.problem.forest import Edge, Node, Way


def with_choices(forest: Forest) -> Forest:
    """Each open choice of a rule becomes one more daughter, with an edge for each option."""
    nodes = [node for node in forest.nodes if any(isinstance(how, OpenInstance) for how, _ in node.edges)]
    for node in nodes:
        end = node.spans[-1][1]
        node.edges = [(how, (*daughters, *_choice_nodes(how, end))) for how, daughters in node.edges]
    return forest.with_root(forest.whole) if nodes else forest


def _choice_nodes(instance: Way | None, position: int) -> Iterator[Node]:
    nodes: dict[int, Node] = {}

    def node(options: list[Option]) -> Node:
        if id(options) not in nodes:
            edges: list[Edge] = [(each, () if each.rest is None else (node(each.rest),)) for each in options]
            nodes[id(options)] = Node(Value("a disjunction"), ((position, position),), edges)
        return nodes[id(options)]

    return map(node, instance.choices if isinstance(instance, OpenInstance) else ())
