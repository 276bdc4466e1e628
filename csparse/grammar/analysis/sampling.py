"""Random sentences of a given length from a context-free grammar, by the recursive method.

A table has the total weight of the derivations of each length under each symbol. A draw then goes from the top down
and never has to back up. Rules weigh their probabilities, or else equally within a category: were each derivation to
count as one, a category with a long list of keywords would crowd out all structure.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from math import prod
from random import Random
from typing import NamedTuple, TypeAlias

import numpy
from numpy.typing import NDArray

from csparse.grammar.analysis.cfg import Cfg, Production
from encoders.budget import Budget
from encoders.families.words import BinaryGrammar

_Weights: TypeAlias = NDArray[numpy.float64]

_LEAST, _MOST = 1e-130, 1e130
"""Totals are kept in this range, so that a product of two is 0 only where there is no derivation."""
_FLATTENING = 0.25
"""Without probabilities, a rule is chosen by this power of its weight. In 1,000 statements of PostgreSQL that gave
11,000 different pairs of neighbouring tokens, against 8,900 with the weights themselves."""
_LEAST_FACTOR = 1e-12
_ROUNDS_FOR_EMPTY = 12
_MOST_KEPT = 100_000
_CELLS_PER_UNIT = 8
"""So many cells of the table take about the memory of one unit of a model."""


class _Links(NamedTuple):
    """Steps in which one daughter has all the words."""

    mothers: NDArray[numpy.intp]
    daughters: NDArray[numpy.intp]
    factors: _Weights


class Sampler:
    """The grammar is reduced. Nodes that derive one another have the same phrases, so they are one group here."""

    def __init__(self, cfg: Cfg, budget: Budget) -> None:
        self.budget = budget
        grammar = BinaryGrammar(len(cfg.names), [each[:2] for each in cfg.productions], cfg.nullable)
        self.words = {grammar.group[terminal]: cfg.names[terminal] for terminal in range(cfg.terminals)}
        self.start, self.is_nullable = grammar.group[cfg.start], cfg.start in cfg.nullable
        self.is_weighted = any(
            getattr(each.rule, "probability", None) is not None for each in cfg.productions
        )
        self.pairs = grammar.pairs
        self.below = _alone(cfg, grammar)
        steps = [(mother, *pair) for mother, pairs in enumerate(self.pairs) for pair in pairs]
        # A word beside a phrase leaves only one split, and most pairs are like that.
        beside = [
            (mother, left if right in self.words else right)
            for mother, left, right in steps
            if left in self.words or right in self.words
        ]
        split = [step for step in steps if step[1] not in self.words and step[2] not in self.words]
        self._beside = numpy.array(beside, numpy.intp).reshape(-1, 2).T
        self._mothers, self._lefts, self._rights = numpy.array(split, numpy.intp).reshape(-1, 3).T
        self._layers = _in_layers(self.below)
        self.totals: _Weights = numpy.zeros((len(self.pairs), 16))
        """For each group and each length above 0."""
        self._filled = 0
        self._choices: dict[tuple[int, int], Sequence[float]] = {}

    def has_length(self, length: int) -> bool:
        while self._filled < length:
            self._fill(self._filled + 1)
        return bool(self.totals[self.start, length]) if length else self.is_nullable

    def draw(self, length: int, random: Random) -> tuple[str, ...]:
        """There must be a sentence of that length."""
        self.budget.check()
        words = []
        todo = [(self.start, length)] if length else []
        while todo:
            group, size = todo.pop()
            if group in self.words:
                words.append(self.words[group])
                continue
            below = self.below[group]
            if len(below) == 1 and not self.pairs[group]:
                todo.append((below[0][0], size))
                continue
            sums = self._choices.get((group, size)) or self._sums(group, size)
            choice = bisect_left(sums, (1 - random.random()) * sums[-1])
            if choice < len(below):
                todo.append((below[choice][0], size))
            else:
                pair, split = divmod(choice - len(below), size - 1)
                left, right = self.pairs[group][pair]
                todo += (right, size - split - 1), (left, split + 1)
        return tuple(words)

    def _sums(self, group: int, size: int) -> Sequence[float]:
        """The running total over the daughters that may have all the words, and then over each pair's splits."""
        if len(self._choices) > _MOST_KEPT:
            self._choices.clear()
        totals, pairs = self.totals, self.pairs[group]
        weights = [factor * totals.item(daughter, size) for daughter, factor in self.below[group]]
        if not pairs and not self.is_weighted:
            weights = [weight**_FLATTENING for weight in weights]
        for left, right in pairs:
            weights += (totals[left, 1:size] * totals[right, size - 1 : 0 : -1]).tolist()
        sums = self._choices[group, size] = array("d", accumulate(weights))
        return sums

    def _fill(self, length: int) -> None:
        groups, room = self.totals.shape
        self.budget.check(groups * length // _CELLS_PER_UNIT)
        if length == room:
            self.totals = numpy.hstack([self.totals, numpy.zeros_like(self.totals)])
        lefts, rights = self.totals[self._lefts, 1:length], self.totals[self._rights, length - 1 : 0 : -1]
        column: _Weights = numpy.zeros(groups)
        numpy.add.at(column, self._mothers, numpy.einsum("ij,ij->i", lefts, rights))
        numpy.add.at(column, self._beside[0], self.totals[self._beside[1], length - 1])
        if length == 1:
            column[list(self.words)] = 1
        for mothers, daughters, factors in self._layers:
            numpy.add.at(column, mothers, factors * _in_range(column[daughters]))
        self.totals[:, length] = _in_range(column)
        self._filled = length


def _in_range(weights: _Weights) -> _Weights:
    return numpy.where(weights > 0, weights.clip(_LEAST, _MOST), 0)


def _alone(cfg: Cfg, grammar: BinaryGrammar) -> list[list[tuple[int, float]]]:
    """For each group, the other groups that can have all its words, each with the weight of that step."""

    def weight(production: Production) -> float:
        written = getattr(production.rule, "probability", None)
        return 1 / len(cfg.alternatives[production.head]) if written is None else float(written)

    weights = [[weight(cfg.productions[number]) for number in numbers] for numbers in cfg.alternatives]
    weights += [[1.0]] * (len(grammar.steps) - len(weights))
    # The weight of the empty phrases only steers the draw, so a few rounds are enough.
    empty = dict.fromkeys(sorted(grammar.nullable), 1.0)
    for _ in range(_ROUNDS_FOR_EMPTY):
        for node in empty:
            ways = zip(weights[node], grammar.steps[node], strict=True)
            empty[node] = min(1.0, sum(own * prod(empty.get(each, 0) for each in step) for own, step in ways))
    below: list[list[tuple[int, float]]] = [[] for _ in grammar.members]
    for node, steps in enumerate(grammar.steps):
        for own, step in zip(weights[node], steps, strict=True):
            for index, daughter in enumerate(step):
                factor = own if len(step) == 1 else empty.get(step[1 - index])
                if factor is not None and grammar.group[daughter] != grammar.group[node]:
                    below[grammar.group[node]].append((grammar.group[daughter], max(factor, _LEAST_FACTOR)))
    return below


def _in_layers(below: list[list[tuple[int, float]]]) -> list[_Links]:
    """The daughters of a layer have their totals once the layers before it are done."""
    depths: list[int] = []
    layers: dict[int, list[tuple[int, int, float]]] = {}
    for group, links in enumerate(below):
        depths.append(max((depths[daughter] + 1 for daughter, _ in links), default=0))
        for daughter, factor in links:
            layers.setdefault(depths[group], []).append((group, daughter, factor))
    return [_Links(*map(numpy.array, zip(*layers[depth], strict=True))) for depth in sorted(layers)]
