"""Forests rebuilt so that a property of whole trees can be read off their roots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from csparse.ground.hiding import entries_in, paths_in, still_hidden
from csparse.ground.labels import Instance, Member, Value, value_of
from csparse.ground.lookahead import META_KEY
from csparse.ground.restrictor import Path
from csparse.terms import Renaming, Struct, Term, Trail, unify, variant_key
from encoders.budget import Budget
from encoders.problem.forest import Edge, Node, fold

Measure = TypeVar("Measure", bound=Hashable)

_MOST_ROUNDS = 16


class EndlessValues(Exception):
    """Each round of a cycle gives its nodes new values."""


class Observed(Exception):
    """The query looks at values that were put off."""

    def __init__(self, paths: Collection[Path]) -> None:
        self.paths = paths


def observe(entries: Sequence[Struct], terms: Iterable[Term]) -> None:
    if entries and (paths := paths_in(entries, terms)):
        raise Observed(paths)


def split_by_measure(
    root: Node,
    own: Callable[[Node, Edge], Measure | None],
    combine: Callable[[Measure, Measure], Measure | None],
    keep: Callable[[Iterable[Measure]], Iterable[Measure]],
    budget: Budget,
) -> Mapping[Measure, Node]:
    """One copy of the root for each measure that its trees have.

    `own` gives an edge's share of the measure. None, from it or from `combine`, drops those trees. `keep` picks the
    measures worth a copy. With a cycle there must be few, and all must be kept.
    """
    made: dict[Node, dict[Measure, Node]] = {}
    size = 0

    def visit(node: Node, copies: Mapping[Node, dict[Measure, Node]]) -> dict[Measure, Node]:
        nonlocal size
        edges: dict[Measure, list[Edge]] = {}
        for edge in node.edges:
            (how, daughters), share = edge, own(node, edge)
            ways: list[tuple[Measure, tuple[Node, ...]]] = [] if share is None else [(share, ())]
            for daughter in daughters:
                ways = [
                    (both, (*found, one))
                    for measure, found in ways
                    for more, one in copies[daughter].items()
                    if (both := combine(measure, more)) is not None
                ]
            for measure, found in ways:
                edges.setdefault(measure, []).append((how, found))
        # On a cycle, edges already lead to the copies of an earlier round.
        earlier = made.get(node, {})
        mine = made[node] = {
            each: earlier.get(each) or Node(node.label, node.spans, []) for each in keep(edges)
        }
        for measure, copy in mine.items():
            size += len(edges[measure]) - len(copy.edges)
            copy.edges = edges[measure]
        budget.check(size)
        return mine

    none_yet: dict[Measure, Node] = {}
    return fold(root, visit, budget, none_yet)[root]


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
                    head, *members = _under(how, how.members(), demands)
                    if how.value.hidden:
                        # Edges may differ in what is hidden, so the label must leave that out.
                        (head,) = _under(how, [_as_member(how.value)], demands)
                    made.label = Value(head.term, head.features, hidden=tuple(entries_in(head.hidden)))
                    below = tuple(members)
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


def _under(instance: Instance, members: Sequence[Member], demands: tuple[Member, ...]) -> list[Member]:
    """Copies of a head and its daughters, with what the tree above knows."""
    renaming: Renaming = {}
    head, *daughters = [member.copy(renaming) for member in members]
    entries = entries_in(head.hidden)
    for demand in (demand.copy({}) for demand in demands):
        head = meet(head, demand, instance, [])
        entries += entries_in(demand.hidden)
    renaming = {}
    return [_marked(member, entries).copy(renaming) for member in (head, *daughters)]


def _as_member(value: Value) -> Member:
    return Member(value.term, value.features, None, Struct("hidden", value.hidden))


def _marked(member: Member, entries: Sequence[Struct]) -> Member:
    """With the entries for those of its variables that stand for a value which is still put off."""
    own = still_hidden(entries, _present(member)[:3]) if entries else ()
    return member._replace(hidden=Struct("hidden", own) if own else None)


def final_root(instance: Instance, top: Node) -> Member:
    """The start category under one edge of the root, with its final values."""
    start, builder = _as_member(value_of(top)), top.edges[0][0]
    if instance.dotted is None:
        return start
    assert isinstance(builder, Instance)
    return meet(start.copy({}), instance.members()[1].copy({}), builder, [])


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
