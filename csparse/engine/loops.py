"""Two trees for a sentence with infinitely many: one that goes round a cycle once, and one that does not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from csparse.engine.forests import Forest
from csparse.engine.session import Session
from csparse.trees import Parse
from encoders.problem.cycles import components, find_cycle
from encoders.problem.forest import Edge, Node

_Link = tuple[Node, Edge, int]
"""A mother, one of its edges, and the index of a daughter there."""


def once_round(session: Session) -> list[Parse]:
    """The parses of a forest that has just those two trees. Fewer, if an order or a hidden rule interferes."""
    forest = session.problem
    if not isinstance(forest, Forest):
        return []
    component = components(forest.whole)
    start = find_cycle(component)[0]
    plain = _one_tree_each(component)

    def hang(node: Node, links: Iterable[_Link]) -> Node:
        for mother, (how, daughters), index in links:
            copies = tuple(node if n == index else plain[daughter] for n, daughter in enumerate(daughters))
            node = Node(mother.label, mother.spans, [(how, copies)])
        return node

    looped = hang(plain[start], _way_up(start, start))
    both = Node(start.label, start.spans, plain[start].edges + looped.edges)
    parses = forest.with_root(hang(both, _way_up(start, forest.whole))).all_parses()
    return list({str(parse): parse for parse in parses}.values())


def _one_tree_each(nodes: Iterable[Node]) -> dict[Node, Node]:
    """A copy of each node with one edge, whose daughters were copied before it."""
    edges = [(node, edge) for node in nodes for edge in node.edges]
    users = defaultdict(list)
    for node, edge in edges:
        for daughter in edge[1]:
            users[daughter].append((node, edge))
    copies: dict[Node, Node] = {}
    todo = [(node, edge) for node, edge in edges if not edge[1]]
    for node, (how, daughters) in todo:
        if node not in copies and all(daughter in copies for daughter in daughters):
            copies[node] = Node(node.label, node.spans, [(how, tuple(copies[each] for each in daughters))])
            todo += users[node]
    return copies


def _way_up(bottom: Node, top: Node) -> list[_Link]:
    """A shortest path of one link or more."""
    came_from: dict[Node, _Link] = {}
    todo = [top]
    for node in todo:
        for edge in node.edges:
            for index, daughter in enumerate(edge[1]):
                if daughter not in came_from:
                    came_from[daughter] = (node, edge, index)
                    todo.append(daughter)
    links = [came_from[bottom]]
    while links[-1][0] is not top:
        links.append(came_from[links[-1][0]])
    return links
