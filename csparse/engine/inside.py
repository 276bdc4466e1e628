"""The sum of the probabilities of all trees in a forest, those that go round a cycle included."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import Generic, TypeVar

from csparse.engine.narrowing import probability
from encoders.budget import Budget
from encoders.problem.cycles import components
from encoders.problem.forest import Node

MOST_EXACT = 20_000
"""The number of edges up to which fractions take under a second. Past it, the sum is good to 30 digits."""
_DIGITS = Context(prec=80, Emax=MAX_EMAX, Emin=MIN_EMIN)
_CLOSE = Decimal("1e-34")

Number = TypeVar("Number", Fraction, Decimal)


class _Diverges(Exception):
    pass


def inside(root: Node, budget: Budget) -> Fraction | float:
    """`math.inf` if the weights on a cycle have no finite sum."""
    numbers = components(root)
    groups = [list(nodes) for _, nodes in groupby(numbers, numbers.__getitem__)]
    is_small = sum(len(node.edges) for node in numbers) <= MOST_EXACT
    try:
        if is_small and all(map(_is_linear, groups)):
            return _Sums(Fraction, budget).over(groups)[root]
        with localcontext(_DIGITS):
            total = _Sums(cache(_as_decimal), budget).over(groups)[root]
    except _Diverges:
        return math.inf
    return Fraction(Context(prec=30, Emax=MAX_EMAX, Emin=MIN_EMIN).plus(total))


def _as_decimal(factor: Fraction) -> Decimal:
    return Decimal(factor.numerator) / Decimal(factor.denominator)


def _is_linear(group: Sequence[Node]) -> bool:
    """Whether no edge has two daughters on its own cycle. Only phrases without words can."""
    members = set(group)
    return all(sum(map(members.__contains__, below)) < 2 for node in group for _, below in node.edges)


class _Sums(Generic[Number]):
    def __init__(self, number: Callable[[Fraction], Number], budget: Budget) -> None:
        self._number: Callable[[Fraction], Number] = number
        self._budget = budget
        self._zero: Number = number(Fraction(0))
        self._one: Number = number(Fraction(1))
        self._sums: dict[Node, Number] = {}

    def over(self, groups: Sequence[Sequence[Node]]) -> dict[Node, Number]:
        """`groups` are the strongly connected components, daughters first."""
        for group in groups:
            self._budget.check()
            node = group[0]
            if len(group) == 1 and all(node not in below for _, below in node.edges):
                self._sums[node] = self._at(node)
            else:
                self._solve(group)
        return self._sums

    def _at(self, node: Node) -> Number:
        total, sums = self._zero, self._sums
        for how, daughters in node.edges:
            product = (
                self._one if how is None and daughters else self._number(probability(node, (how, daughters)))
            )
            for daughter in daughters:
                product *= sums[daughter]
            total += product
        return total

    def _solve(self, group: Sequence[Node]) -> None:
        """Newton's method from 0 rises to the least solution (Etessami and Yannakakis, 2009), in one step if linear."""
        self._sums.update(dict.fromkeys(group, self._zero))
        is_linear = _is_linear(group)
        while True:
            self._budget.check()
            gaps = {node: self._at(node) - self._sums[node] for node in group}
            steps = self._eliminate({node: self._slopes(node, gaps) for node in group}, gaps)
            for node in group:
                self._sums[node] += steps[node]
            if is_linear or all(
                steps[node] <= self._sums[node] * self._number(Fraction(_CLOSE)) for node in group
            ):
                return

    def _slopes(self, node: Node, members: dict[Node, Number]) -> dict[Node, Number]:
        slopes: dict[Node, Number] = {}
        for how, daughters in node.edges:
            for index, daughter in enumerate(daughters):
                if daughter in members:
                    slope = self._number(probability(node, (how, daughters)))
                    others = daughters[:index] + daughters[index + 1 :]
                    for other in others:
                        slope *= self._sums[other]
                    slopes[daughter] = slopes.get(daughter, self._zero) + slope
        return slopes

    def _eliminate(
        self, rows: dict[Node, dict[Node, Number]], known: dict[Node, Number]
    ) -> dict[Node, Number]:
        """The least solution of x = rows x + known, by Gauss and Jordan."""
        for node, row in rows.items():
            loop = row.pop(node, self._zero)
            if loop >= 1:
                if any(known.values()):
                    raise _Diverges
                return known
            scale = self._one / (self._one - loop)
            known[node] *= scale
            for other in row:
                row[other] *= scale
            for user, its in rows.items():
                if weight := its.pop(node, None):
                    known[user] += weight * known[node]
                    for other, slope in row.items():
                        its[other] = its.get(other, self._zero) + weight * slope
        return known
