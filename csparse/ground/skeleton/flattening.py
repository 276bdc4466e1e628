"""From the chart's forest for a skeleton to one in which each use of a written rule is one edge."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import product
from math import prod

from csparse.grammar.core import Layout, Rule
from csparse.ground.labels import Equations, Instance, value_of
from csparse.ground.skeleton.erasing import Skeleton
from encoders.budget import Budget
from encoders.problem.forest import Edge, Node, Token, Way, count_trees, residue_of

_Row = tuple[Node, ...]


def rule_of(edge: Edge) -> Rule | None:
    """None for a word, for the root, and for an open node."""
    residue = residue_of(edge)
    return residue.rule if isinstance(residue, Equations) else None


def phrases_of(edge: Edge) -> Hashable:
    """Equal for two edges over the same daughters, or copies of them."""
    return tuple([(daughter.label, daughter.spans) for daughter in edge[1]])


def flatten(root: Node, skeleton: Skeleton, budget: Budget) -> Node:
    """For a forest without cycles."""
    rows: dict[Node, list[_Row]] = {}
    size = 0

    def spelled_out(daughters: _Row) -> list[_Row]:
        nonlocal size
        size += prod(len(rows[daughter]) for daughter in daughters)
        budget.check(size)
        return [sum(parts, ()) for parts in product(*[rows[daughter] for daughter in daughters])]

    for node in count_trees(root, budget) or ():
        if type(node.label) is Token:
            rows[node] = [(node,)]
        elif node.label is None or node is root:
            rows[node] = [row for _, daughters in node.edges for row in spelled_out(daughters)]
        elif node.edges[0][0] is None:
            rows[node] = [(node,)]
        else:
            ways: dict[tuple[Layout | None, _Row], None] = {}
            for how, daughters in node.edges:
                assert isinstance(how, Instance)
                ways.update(((how.rule.layout, row), None) for row in spelled_out(daughters))
            key = value_of(node).key
            uses = [(rule, row) for layout, row in ways for rule in skeleton.rules_for(key, layout, row)]
            edges: list[Edge] = [(Way(Equations(rule)), row) for rule, row in uses]
            rows[node] = [(Node(node.label, node.spans, edges),)]
    return Node(root.label, root.spans, [(None, row) for row in dict.fromkeys(rows[root])])
