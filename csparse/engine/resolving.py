"""The one tree of a forest that a notation's own parser would build. Both orders are settled from the leaves up."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from csparse.grammar.resolving import Order, RankedRule
from csparse.ground.labels import Instance
from csparse.memo import Memo
from encoders.budget import Budget
from encoders.problem.forest import Edge, Node, fold


def one_tree(root: Node, order: Order, budget: Budget) -> Node:
    """A root that leaves no choice. The forest has no cycle."""
    if order == "priorities":
        return fold(root, _by_priorities, budget)[root].node
    firsts: dict[Node, _First] = fold(root, partial(_by_decisions, Memo(_Run)), budget)
    return firsts[root].node


def _rule_of(edge: Edge) -> RankedRule | None:
    how = edge[0]
    return how.rule if isinstance(how, Instance) and isinstance(how.rule, RankedRule) else None


def _with(node: Node, edge: Edge) -> Node:
    return node if node.edges == [edge] else Node(node.label, node.spans, [edge])


class _Run:
    """A row of decisions. Equal trees of different categories get one object, so a comparison passes over it whole."""

    __slots__ = ("parts", "size")

    def __init__(self, parts: tuple[_Run | int, ...]) -> None:
        self.parts = parts
        """Last first."""
        self.size: int = sum(map(_size, parts))


def _size(part: _Run | int) -> int:
    return part.size if isinstance(part, _Run) else 1


class _First(NamedTuple):
    node: Node
    decisions: _Run | int | None


def _by_decisions(
    runs: Memo[tuple[_Run | int, ...], _Run], node: Node, chosen: Mapping[Node, _First]
) -> _First:
    """Of two trees over the same words, neither has just the first decisions of the other. So the better of
    the two is better whatever stands around it."""
    best: Edge | None = None
    first: tuple[_Run | int, ...] = ()
    for edge in node.edges:
        parts = [chosen[daughter].decisions for daughter in reversed(edge[1])]
        if rule := _rule_of(edge):
            parts = [rule.after, *parts, rule.before]
        own = tuple([part for part in parts if part is not None])
        if best is None or _is_earlier([*own], [*first]):
            best, first = edge, own
    if best is not None:
        node = _with(node, (best[0], tuple([chosen[daughter].node for daughter in best[1]])))
    return _First(node, runs[first] if len(first) > 1 else next(iter(first), None))


def _is_earlier(mine: list[_Run | int], theirs: list[_Run | int]) -> bool:
    """The longer run is opened first, since it may begin with the other."""
    while mine and theirs:
        left, right = mine[-1], theirs[-1]
        if left == right:
            del mine[-1], theirs[-1]
        elif isinstance(left, _Run) and left.size >= _size(right):
            mine[-1:] = left.parts
        elif isinstance(right, _Run):
            theirs[-1:] = right.parts
        else:
            assert isinstance(left, int)
            return left < right
    return False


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
