"""The one tree of a forest that a notation's own parser would build. Both orders are settled from the leaves up."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from csparse.grammar.resolving import Order, RankedRule
from csparse.ground.labels import Instance
from encoders.budget import Budget
from encoders.problem.forest import Edge, Node, fold


def one_tree(root: Node, order: Order, budget: Budget) -> Node:
    """A root that leaves no choice. The forest has no cycle."""
    if order == "priorities":
        return fold(root, _by_priorities, budget)[root].node
    return fold(root, _by_decisions, budget)[root]


def _rule_of(edge: Edge) -> RankedRule | None:
    how = edge[0]
    return how.rule if isinstance(how, Instance) and isinstance(how.rule, RankedRule) else None


def _with(node: Node, edge: Edge) -> Node:
    return node if node.edges == [edge] else Node(node.label, node.spans, [edge])


def _by_decisions(node: Node, chosen: Mapping[Node, Node]) -> Node:
    """Of two trees over the same words, neither has just the first decisions of the other. So the better of
    the two is better whatever stands around it."""
    best = None
    for how, daughters in node.edges:
        edge = how, tuple([chosen[daughter] for daughter in daughters])
        if best is None or _decides_earlier(edge, best):
            best = edge
    return node if best is None else _with(node, best)


def _decides_earlier(one: Edge, other: Edge) -> bool:
    """The longer phrase is opened first, so that one which both trees share is passed over whole."""
    mine, theirs = _opened(one), _opened(other)
    while mine and theirs:
        left, right = mine[-1], theirs[-1]
        if left == right:
            del mine[-1], theirs[-1]
        elif isinstance(left, Node) and (isinstance(right, int) or left.spans >= right.spans):
            mine[-1:] = _opened(left.edges[0])
        elif isinstance(right, Node):
            theirs[-1:] = _opened(right.edges[0])
        else:
            assert isinstance(left, int)
            return left < right
    return False


def _opened(edge: Edge) -> list[Node | int]:
    """The decisions and the daughters, last first."""
    rule = _rule_of(edge)
    if rule is None:
        return [*reversed(edge[1])]
    return [each for each in (rule.after, *reversed(edge[1]), rule.before) if each is not None]


class _Best(NamedTuple):
    node: Node
    priority: int
    """The highest sum of any of its trees."""


def _by_priorities(node: Node, chosen: Mapping[Node, _Best]) -> _Best:
    def total(edge: Edge) -> int:
        rule = _rule_of(edge)
        return (rule.priority if rule else 0) + sum(chosen[daughter].priority for daughter in edge[1])

    def rank(edge: Edge) -> tuple[bool, int, int, int]:
        rule, daughters = _rule_of(edge), edge[1]
        last_start = daughters[-1].spans[0][0] if daughters else 0
        return not daughters, -total(edge), (rule and rule.before) or 0, -last_start

    if not node.edges:
        return _Best(node, 0)
    how, daughters = min(node.edges, key=rank)
    edge = how, tuple([chosen[daughter].node for daughter in daughters])
    return _Best(_with(node, edge), max(map(total, node.edges)))
