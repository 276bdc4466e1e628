"""From the chart's forest for a skeleton to one in which each use of a written rule is one edge."""

from __future__ import annotations

from itertools import product
from math import prod

from csparse.grammar.core import Layout
from csparse.ground.skeleton.erasing import Skeleton
from encoders.budget import Budget
from encoders.problem.forest import Node, Token, count_trees

_Row = tuple[Node, ...]


def flatten(root: Node, skeleton: Skeleton, budget: Budget) -> Node:
    """For a forest without cycles. Each new edge carries its `Rule`, but for the root's and an open node's."""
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
                ways.update(((how.rule.layout, row), None) for row in spelled_out(daughters))
            key = node.label.key
            edges = [(rule, row) for layout, row in ways for rule in skeleton.rules_for(key, layout, row)]
            rows[node] = [(Node(node.label, node.spans, list(edges)),)]
    return Node(root.label, root.spans, [(None, row) for row in dict.fromkeys(rows[root])])
