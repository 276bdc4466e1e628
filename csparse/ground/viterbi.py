"""Viterbi's inside pass over a probabilistic context-free grammar, a whole diagonal of the chart at a time.

Rules are binarised by their common prefixes. A column of the chart is a category, a terminal or such a prefix.
The pass only bounds: `forest` keeps each edge that lies in some tree within a margin of the best, and
the parses are then ranked on that forest with exact numbers.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from csparse.grammar.core import Category, Rule, Word
from csparse.ground.labels import Instance, Value, leaf_for
from csparse.input.lattice import Arc, Lattice
from csparse.terms import Term
from encoders.budget import Budget
from encoders.problem.forest import Node

_Scores: TypeAlias = NDArray[np.float64]
_Symbol: TypeAlias = tuple[bool, Term]
"""Whether it is a terminal, and its name."""
_Item: TypeAlias = tuple[int, int, int]
"""A column, a start and an end."""


def logarithm(factor: Fraction | None) -> float:
    if factor is None:
        return 0.0
    return math.log(factor.numerator) - math.log(factor.denominator) if factor else -math.inf


def _symbols(rule: Rule) -> list[_Symbol]:
    return [(type(part) is Word, part.term) for part in rule.body if isinstance(part, Word | Category)]


class Binarised:
    """Rules as arrays. None may be empty, and no chain of them may gain probability."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.columns: dict[_Symbol, int] = {}
        for symbol in [(False, rule.head.term) for rule in rules]:
            self.columns.setdefault(symbol, len(self.columns))
        self.categories = [name for _, name in self.columns]
        for symbol in (symbol for rule in rules for symbol in _symbols(rule)):
            self.columns.setdefault(symbol, len(self.columns))
        prefixes: dict[tuple[int, int], int] = {}
        best: dict[tuple[int, int], Rule] = {}
        for rule in rules:
            column, *rest = (self.columns[symbol] for symbol in _symbols(rule))
            for following in rest:
                column = prefixes.setdefault((column, following), len(self.columns) + len(prefixes))
            # A rule written twice counts once, with its better probability.
            key = (self.columns[False, rule.head.term], column)
            best[key] = max(best.get(key, rule), rule, key=lambda each: each.probability or 0)
        self.width = len(self.columns) + len(prefixes)
        self.left, self.right = (
            np.array([pair[side] for pair in prefixes], dtype=np.intp) for side in (0, 1)
        )
        keys = sorted(best)
        self.rules = [best[key] for key in keys]
        self.heads, self.bodies = (np.array([key[side] for key in keys], dtype=np.intp) for side in (0, 1))
        self.scores = np.array([logarithm(rule.probability) for rule in self.rules])
        self.firsts = np.searchsorted(self.heads, np.arange(len(self.categories) + 1))
        """Where the rules of each category begin."""


class Viterbi:
    def __init__(self, grammar: Binarised, lattice: Lattice, budget: Budget) -> None:
        self._grammar = grammar
        self._length = lattice.length
        self._budget = budget
        self._arcs: dict[_Item, list[Arc]] = {}
        for arc in lattice:
            for reading in arc.readings:
                if (column := grammar.columns.get((True, reading))) is not None:
                    self._arcs.setdefault((column, arc.start, arc.end), []).append(arc)
        spans = range(lattice.length + 1)
        self._chart: list[_Scores] = [np.full((len(spans) - size, grammar.width), -np.inf) for size in spans]
        """For each size of span, a row for each start."""
        for (column, start, end), arcs in self._arcs.items():
            self._chart[end - start][start, column] = max(logarithm(arc.weight) for arc in arcs)
        self._fill()

    def _fill(self) -> None:
        grammar, chart = self._grammar, self._chart
        symbols, categories = len(grammar.columns), len(grammar.categories)
        unary = grammar.bodies < categories
        heads, bodies, scores = grammar.heads[unary], grammar.bodies[unary], grammar.scores[unary]
        groups = np.flatnonzero(np.diff(heads, prepend=-1))
        lefts, rights = [chart[0]], [chart[0]]
        for size in range(1, self._length + 1):
            self._budget.check()
            cells = chart[size]
            joined, spare = cells[:, symbols:], np.empty((len(cells), len(grammar.left)))
            for split in range(1, size):
                np.add(lefts[split][: len(cells)], rights[size - split][split:], out=spare)
                np.maximum(joined, spare, out=joined)
            by_rule = cells[:, grammar.bodies] + grammar.scores
            cells[:, :categories] = np.maximum.reduceat(by_rule, grammar.firsts[:-1], axis=1)
            while len(groups):
                raised = np.maximum.reduceat(cells[:, bodies] + scores, groups, axis=1)
                before = cells[:, heads[groups]]
                if not (raised > before).any():
                    break
                cells[:, heads[groups]] = np.maximum(raised, before)
            lefts.append(cells.take(grammar.left, axis=1))
            rights.append(cells.take(grammar.right, axis=1))

    def _score(self, item: _Item) -> float:
        column, start, end = item
        return float(self._chart[end - start][start, column])

    def best(self, start: Term) -> float:
        column = self._grammar.columns.get((False, start))
        return -math.inf if column is None else self._score((column, 0, self._length))

    def forest(self, start: Term, margin: float) -> tuple[Node, float]:
        """The start's node, and the least margin that would add an edge.

        An item's loss is how far its best tree falls short of the best. Taking items in that order, as Dijkstra
        does, gives the outside scores where they matter.
        """
        grammar = self._grammar
        values = [Value(name) for name in grammar.categories]
        nodes: dict[_Item, Node] = {}

        def node_for(item: _Item) -> Node:
            if item not in nodes:
                nodes[item] = Node(values[item[0]] if item[0] < len(values) else None, (item[1:],), [])
            return nodes[item]

        top = (grammar.columns[False, start], 0, self._length)
        agenda, done, beyond = [(0.0, top)], set(), math.inf
        while agenda:
            loss, item = heapq.heappop(agenda)
            if item in done:
                continue
            done.add(item)
            self._budget.check(len(done))
            edges = node_for(item).edges
            if item in self._arcs:
                edges += [(None, (leaf_for(arc),)) for arc in self._arcs[item]]
                continue
            losses = loss + self._score(item) - self._ways(item)
            beyond = min(beyond, float(losses[losses > margin].min(initial=math.inf)))
            for way in np.flatnonzero(losses <= margin).tolist():
                rule, daughters = self._way(item, way)
                how = None if rule is None else Instance(rule, values[item[0]])
                edges.append((how, tuple(map(node_for, daughters))))
                for daughter in daughters:
                    heapq.heappush(agenda, (float(losses[way]), daughter))
        return node_for(top), beyond

    def _ways(self, item: _Item) -> _Scores:
        """The best score by each rule of a category, or by each split of a prefix."""
        grammar, (column, start, end) = self._grammar, item
        if column < len(grammar.categories):
            own = slice(grammar.firsts[column], grammar.firsts[column + 1])
            scores: _Scores = self._chart[end - start][start, grammar.bodies[own]] + grammar.scores[own]
            return scores
        return np.array([sum(map(self._score, pair)) for pair in self._splits(item, range(start + 1, end))])

    def _way(self, item: _Item, way: int) -> tuple[Rule | None, Sequence[_Item]]:
        grammar, (column, start, end) = self._grammar, item
        if column >= len(grammar.categories):
            return None, next(self._splits(item, [start + 1 + way]))
        index = grammar.firsts[column] + way
        return grammar.rules[index], [(int(grammar.bodies[index]), start, end)]

    def _splits(self, item: _Item, middles: Sequence[int]) -> Iterator[tuple[_Item, _Item]]:
        grammar, (column, start, end) = self._grammar, item
        prefix = column - len(grammar.columns)
        left, right = int(grammar.left[prefix]), int(grammar.right[prefix])
        return (((left, start, middle), (right, middle, end)) for middle in middles)
