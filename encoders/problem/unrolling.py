"""A forest without its cycles: each is followed for a few steps, and then left open."""

from __future__ import annotations

from encoders.budget import Budget
from encoders.problem.cycles import components
from encoders.problem.forest import Node


def unrolled(root: Node, steps: int, budget: Budget) -> Node:
    """A category that is `steps` deep in a cycle becomes *open*: it has one edge, with no rule and no daughters."""
    component = components(root)
    copies: dict[tuple[Node, int], Node] = {}

    def unfold(node: Node, depth: int) -> Node:
        if (node, depth) not in copies:
            budget.check(len(copies))
            made = copies[node, depth] = Node(node.label, node.spans, [])
            if node.label is not None and depth == steps:
                made.edges.append((None, ()))
                return made
            deeper = depth + (node.label is not None)
            for how, daughters in node.edges:
                below = [unfold(d, deeper if component[d] == component[node] else 0) for d in daughters]
                made.edges.append((how, tuple(below)))
        return copies[node, depth]

    return unfold(root, 0)
