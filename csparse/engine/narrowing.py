"""Conditions and preferences, propagated in a forest whose nodes have their values."""

from __future__ import annotations

import heapq
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import TypeAlias

from csparse.engine.refining import final_root, observe, split_by_measure
from csparse.grammar.provenance import Provenance, Shown
from csparse.ground.hiding import entries_in
from csparse.ground.labels import Instance, value_of
from csparse.input.conditions import (
    MOST_PROBABLE,
    Condition,
    Count,
    Formula,
    Preference,
    counts_in,
    is_met,
    looked_at,
)
from csparse.terms import Struct
from encoders.budget import Budget
from encoders.model import Rational
from encoders.problem.forest import Edge, Node, Token

_Tally: TypeAlias = tuple[int, ...]
_MET: _Tally = (-1,)
"""The tally of a tree that meets the formula whatever is added to it."""


class Viewer:
    """The nodes of a forest as the user sees them."""

    def __init__(self, root: Node, dialect: Provenance) -> None:
        self.root = root
        self._dialect = dialect

    def fits(self, condition: Condition, node: Node, edge: Edge) -> bool:
        how = edge[0]
        if not isinstance(how, Instance) or condition.at_root != (node is self.root):
            return False
        if condition.at_root:
            shown, hidden = self._at_root(edge)
            observe(hidden, condition.looks_at(shown))
            return condition.fits(None, shown)
        value = value_of(node)
        view = self._dialect.shown(how.rule, value.term, value.features, node.spans)
        for rule in how.rules:
            if condition.may_fit(rule, view):
                if value.hidden and view is not None:
                    observe(value.hidden, condition.looks_at(view))
                return condition.fits(rule, view)
        return False

    def value(self, preference: Preference, edge: Edge) -> Fraction:
        """For an edge of the root."""
        shown, hidden = self._at_root(edge)
        observe(hidden, looked_at(shown, preference.path or ()))
        return preference.value_in(shown)

    def _at_root(self, edge: Edge) -> tuple[Shown, Sequence[Struct]]:
        how, (top,) = edge
        assert isinstance(how, Instance)
        start, builder = final_root(how, top), top.edges[0][0]
        assert isinstance(builder, Instance)
        shown = self._dialect.shown(builder.rule, start.term, start.features, top.spans)
        return shown or Shown(start.term, start.features, top.spans), entries_in(start.hidden)


def meeting(viewer: Viewer, formula: Formula, budget: Budget) -> Node:
    """A root with exactly the trees that meet the formula. A node is split by its tally of each condition."""
    counts = counts_in(formula)
    conditions = list(dict.fromkeys(count.condition for count in counts))
    places = {condition: place for place, condition in enumerate(conditions)}
    caps = [max(_cap(count) for count in counts if count.condition == each) for each in conditions]

    def verdict(tally: _Tally, meets: Callable[[Count, int], bool]) -> bool:
        return is_met(formula, lambda count: meets(count, tally[places[count.condition]]))

    @cache
    def judged(tally: _Tally) -> _Tally | None:
        if verdict(tally, lambda count, found: count.most is None and found >= count.least):
            return _MET
        return (
            tally if verdict(tally, lambda count, found: count.most is None or found <= count.most) else None
        )

    def own(node: Node, edge: Edge) -> _Tally | None:
        return judged(tuple(map(min, [viewer.fits(each, node, edge) for each in conditions], caps)))

    @cache
    def combine(left: _Tally, right: _Tally) -> _Tally | None:
        return (
            _MET if _MET in (left, right) else judged(tuple(map(min, map(operator.add, left, right), caps)))
        )

    root = viewer.root
    copies = split_by_measure(root, own, combine, list, budget)
    met = [copy for tally, copy in copies.items() if tally == _MET or verdict(tally, is_within)]
    return Node(root.label, root.spans, [edge for copy in met for edge in copy.edges])


def _cap(count: Count) -> int:
    """The number from which more nodes make no difference."""
    return count.least if count.most is None else count.most + 1


def is_within(count: Count, found: int) -> bool:
    return count.least <= found and (count.most is None or found <= count.most)


def best_roots(viewer: Viewer, preferences: Sequence[Preference], most: int, budget: Budget) -> list[Node]:
    """A root for each of the best few ranks. Each node keeps only the trees of its own best few."""
    root = viewer.root
    if list(preferences) == [MOST_PROBABLE]:
        by_share = split_by_measure(root, probability, operator.mul, partial(heapq.nlargest, most), budget)
        return list(by_share.values())

    def share(preference: Preference, node: Node, edge: Edge) -> Rational:
        if preference.counted is not None:
            return preference.sign * viewer.fits(preference.counted, node, edge)
        return viewer.value(preference, edge) if node is root else 0

    by_cost = split_by_measure(
        root,
        lambda node, edge: tuple([share(each, node, edge) for each in preferences]),
        lambda left, right: tuple(map(operator.add, left, right)),
        partial(heapq.nsmallest, most),
        budget,
    )
    return list(by_cost.values())


def probability(node: Node, edge: Edge) -> Fraction:
    """The factor that one edge brings: its rule's, or its word's."""
    factor: Fraction | None = None
    if isinstance(edge[0], Instance):
        factor = edge[0].rule.probability
    elif isinstance(node.label, Token) and node.label.arc is not None:
        factor = node.label.arc.weight
    return Fraction(1) if factor is None else factor
