"""Forests rebuilt so that a property of whole trees can be read off their roots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from typing import Any, TypeVar

from csparse.ground.labels import Instance, Member, Value
from csparse.ground.lookahead import META_KEY
from csparse.terms import Renaming, Term, Trail, unify, variant_key
from encoders.budget import Budget
from encoders.problem.forest import Edge, Node

Measure = TypeVar("Measure", bound=Hashable)

_MOST_ROUNDS = 16


class EndlessValues(Exception):
    """Each round of a cycle gives its nodes new values."""


def split_by_measure(
    nodes: Collection[Node],
    own: Callable[[Node, Any], Measure | None],
    combine: Callable[[Measure, Measure], Measure],
    keep: Callable[[Iterable[Measure]], Iterable[Measure]],
    budget: Budget,
    has_cycle: bool = False,
) -> dict[Measure, Node]:
    """One copy of the last node for each measure that its trees have. `nodes` come daughters first.

    `own` gives an edge's share of the measure, or None to drop the edge. `keep` picks the measures worth a copy.
    With a cycle, passes are made until none finds a new measure, so there must be few and all must be kept.
    """
    copies: dict[Node, dict[Measure, Node]] = {node: {} for node in nodes}
    latest: dict[Measure, Node] = {}
    again = True
    while again:
        again, size = False, 0
        for node, latest in copies.items():
            edges: dict[Measure, list[Edge]] = {}
            for how, daughters in node.edges:
                share = own(node, how)
                ways: list[tuple[Measure, tuple[Node, ...]]] = [] if share is None else [(share, ())]
                for daughter in daughters:
                    options = copies[daughter].items()
                    ways = [(combine(m, more), (*found, one)) for m, found in ways for more, one in options]
                for measure, found in ways:
                    edges.setdefault(measure, []).append((how, found))
            for measure in keep(edges):
                if measure not in latest:
                    latest[measure], again = Node(node.label, node.spans, []), has_cycle
                latest[measure].edges = edges[measure]
                size += len(edges[measure])
            budget.check(size)
    return latest


def with_final_values(root: Node, budget: Budget) -> Node:
    """The forest with a copy of each node for each value that it has once the whole parse is known."""
    copies: dict[tuple[Node, Hashable], Node] = {}
    under_way: Counter[Node] = Counter()

    def rebuild(node: Node, demands: tuple[Member, ...]) -> Node:
        """`demands` holds what the tree above knows of each category and word that the node stands for."""
        key = (node, tuple(variant_key(_present(demand)) for demand in demands))
        if key not in copies:
            budget.check(len(copies))
            made = copies[key] = Node(node.label, node.spans, [])
            under_way[node] += 1
            if under_way[node] > _MOST_ROUNDS:
                raise EndlessValues
            for how, daughters in node.edges:
                below = demands
                if isinstance(how, Instance) and how.dotted is not None:
                    head, *members = _under(how, demands)
                    made.label, below = Value(head.term, head.features), tuple(members)
                made.edges.append((how, tuple(distribute(daughters, below))))
            under_way[node] -= 1
        return copies[key]

    def distribute(daughters: tuple[Node, ...], demands: tuple[Member, ...]) -> Iterator[Node]:
        # Only the first daughter can stand for several symbols.
        shared = len(demands) - len(daughters) + 1
        for index, daughter in enumerate(daughters):
            yield rebuild(
                daughter, demands[shared + index - 1 : shared + index] if index else demands[:shared]
            )

    return rebuild(root, ())


def _present(member: Member) -> list[Term]:
    return ["" if term is None else term for term in member]


def _under(instance: Instance, demands: tuple[Member, ...]) -> list[Member]:
    renaming: Renaming = {}
    head, *members = [member.copy(renaming) for member in instance.members()]
    for demand in demands:
        head = meet(head, demand.copy({}), instance, [])
    renaming = {}
    return [member.copy(renaming) for member in (head, *members)]


def meet(head: Member, demand: Member, instance: Instance, trail: Trail) -> Member:
    """Unify a copy of an instance's head with its place in a copy of the mother's. Grounding has shown that it can."""
    term = head.term.args[0] if instance.value.key == META_KEY else head.term  # type: ignore[union-attr]
    unify(demand.term, term, trail)
    if demand.inner is not None and head.inner is not None:
        unify(demand.inner, head.inner, trail)
    if head.features is None:
        return head._replace(features=demand.features)
    if demand.features is not None:
        unify(demand.features, head.features, trail)
    return head
