"""Forests in which a category can derive itself over the same words."""

from __future__ import annotations

from encoders.budget import Budget
from encoders.problem.forest import Edge, Node


def components(root: Node) -> dict[Node, int]:
    """Numbers the nodes so that two share a number when each can reach the other (Tarjan)."""
    order: dict[Node, int] = {}
    component: dict[Node, int] = {}
    stack: list[Node] = []

    def visit(node: Node) -> int:
        low = order[node] = len(order)
        stack.append(node)
        for _, daughters in node.edges:
            for daughter in daughters:
                if daughter not in component:
                    low = min(low, order[daughter] if daughter in order else visit(daughter))
        while low == order[node] and node not in component:
            component[stack.pop()] = low
        return low

    visit(root)
    return component


def find_cycle(component: dict[Node, int]) -> list[Node]:
    """The labelled nodes along a shortest cycle through the highest node that lies on one."""
    for start in reversed(component):
        came_from: dict[Node, Node] = {}
        todo = [] if start.label is None else [start]
        for node in todo:
            for daughter in (daughter for _, daughters in node.edges for daughter in daughters):
                if daughter is start:
                    path = [node]
                    while path[-1] is not start:
                        path.append(came_from[path[-1]])
                    return [step for step in reversed(path) if step.label is not None]
                if component[daughter] == component[start] and daughter not in came_from:
                    came_from[daughter] = node
                    todo.append(daughter)
    return []


def without_repeats(root: Node, component: dict[Node, int], budget: Budget) -> Node:
    """An acyclic forest of the trees in which no category stands above itself over the same words."""
    copies: dict[tuple[Node, frozenset[Node]], Node | None] = {}
    nothing: frozenset[Node] = frozenset()

    def unfold(node: Node, above: frozenset[Node]) -> Node | None:
        if node in above:
            return None
        if (node, above) not in copies:
            budget.check(len(copies))
            within = above if node.label is None else above | {node}
            edges: list[Edge] = []
            for how, daughters in node.edges:
                unfolded = [
                    unfold(d, within if component[d] == component[node] else nothing) for d in daughters
                ]
                if None not in unfolded:
                    edges.append((how, tuple(filter(None, unfolded))))
            copies[node, above] = Node(node.label, node.spans, edges) if edges else None
        return copies[node, above]

    acyclic = unfold(root, nothing)
    assert acyclic is not None
    return acyclic
