"""Removing the candidates, links and positions that no derivation can use.

Two propagators run until neither removes anything:

- `find_sources` keeps the links between steps whose symbols can be alive together.
- `_narrow` keeps, for each point of each candidate, the numbers of words that can lie to its left. A word
  needs its token there, neighbours meet, and a link needs the same span at both ends.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from csparse.ground.gapping.coexistence import find_sources
from csparse.ground.gapping.widths import Widths
from encoders.budget import Budget
from encoders.problem.rewriting import ERASED, FINAL, Candidate, Pattern, extent

_Relation: TypeAlias = tuple[int, int, Callable[[int, int], tuple[int, int]]]
"""Two points, and what is left of their bit sets."""


class Propagator:
    def __init__(self, patterns: Sequence[Pattern], slots: Sequence[Sequence[str]], budget: Budget) -> None:
        self.budget = budget
        self.length = len(slots)
        self.widths = Widths(patterns, self.length)
        self.everywhere = (1 << self.length + 1) - 1
        self._positions: defaultdict[str, int] = defaultdict(int)
        for position, slot in enumerate(slots):
            for token in slot:
                self._positions[token] |= 1 << position
        self._floating = self._positions_of(self.widths.floating)
        self._relations = {
            id(pattern): self._relate(pattern, not index) for index, pattern in enumerate(patterns)
        }

    def points(self, pattern: Pattern, is_root: bool) -> list[int]:
        """The bit sets to begin with."""
        points = [self.everywhere] * pattern.product_point(len(pattern.products))
        for index, product in enumerate(pattern.products):
            if product.sort == FINAL:
                points[pattern.product_point(index)] = self._positions_of(product.words)
        if is_root:
            points[:2] = 1, 1 << self.length
        return points

    def run(self, candidates: list[Candidate]) -> list[Candidate]:
        """The candidates that are left, with their sources filled in; none if there can be no parse."""
        root = candidates[0]
        candidates = [each for each in candidates if self._settle(each)]
        size = None
        while candidates and candidates[0] is root:
            find_sources(candidates, self.budget)
            alive = self._narrow(candidates)
            numbers = {old: new for new, old in enumerate(alive)}
            candidates = [candidates[old] for old in alive]
            for candidate in candidates:
                candidate.sources = [[(numbers[c], p) for c, p in ports] for ports in candidate.sources]
            before, size = (
                size,
                (len(alive), sum(len(ports) for each in candidates for ports in each.sources)),
            )
            if size == before:
                return candidates if self._covers_input(candidates) else []
        return []

    def _positions_of(self, tokens: frozenset[str]) -> int:
        bits = 0
        for token in tokens:
            bits |= self._positions[token]
        return bits

    def _covers_input(self, candidates: list[Candidate]) -> bool:
        covered = 1 << self.length
        for candidate in candidates:
            for index, product in enumerate(candidate.pattern.products):
                if product.sort == FINAL:
                    covered |= candidate.points[candidate.pattern.product_point(index)]
        return covered == self.everywhere

    def _relate(self, pattern: Pattern, is_root: bool) -> list[_Relation]:
        if self.widths.moves:
            return []
        meet = self._meet if self._floating else _same
        relations: list[_Relation] = []
        gaps = {zone.joint for zone in pattern.zones}
        for index, part in enumerate(pattern.parts):
            if index:
                relations.append((2 * index - 1, 2 * index, partial(_apart, 0) if index in gaps else meet))
            lefts = [pattern.product_point(each) for each in part.products]
            edge = meet if is_root else _same
            relations.append((2 * index, lefts[0] if lefts else 2 * index + 1, edge))
            for left, product in zip(lefts, part.products, strict=True):
                relations.append((left, left + 1, self._width(pattern.products[product].sort)))
            relations += [(first + 1, second, meet) for first, second in pairwise(lefts)]
            relations += [(left + 1, 2 * index + 1, edge) for left in lefts[-1:]]
        return relations

    def _width(self, sort: int) -> Callable[[int, int], tuple[int, int]]:
        least = self.widths.least[sort]
        greatest = least if sort in (FINAL, ERASED) else self.widths.greatest(sort)
        return partial(_apart, least) if greatest is None else partial(_within, range(least, greatest + 1))

    def _meet(self, left: int, right: int) -> tuple[int, int]:
        """Nothing lies between them but words that were inserted later."""
        forward, backward, run, length = left, right, self._floating, 1
        while run:
            forward |= (forward & run) << length
            backward |= (backward >> length) & run
            run &= run >> length
            length *= 2
        return left & backward, right & forward

    def _settle(self, candidate: Candidate) -> bool:
        """Apply a candidate's own relations. False if a point has no place left."""
        points, relations = candidate.points, self._relations[id(candidate.pattern)]
        before: list[int] = []
        while before != points:
            if not all(points):
                return False
            before = list(points)
            for first, second, relation in (*relations, *reversed(relations)):
                points[first], points[second] = relation(points[first], points[second])
        return True

    def _narrow(self, candidates: list[Candidate]) -> list[int]:
        """The numbers of the candidates that are left."""
        ends: list[dict[int, list[tuple[int, int]]]] = [
            {
                each.pattern.product_point(i): []
                for i, product in enumerate(each.pattern.products)
                if product.sort >= 0
            }
            for each in candidates
        ]
        for number, candidate in enumerate(candidates):
            for index in candidate.pattern.reads:
                ports = candidate.sources[index]
                ends[number][2 * index] = [(c, candidates[c].pattern.product_point(p)) for c, p in ports]
                for other, point in ends[number][2 * index]:
                    ends[other][point].append((number, 2 * index))
        todo, queued = deque(range(len(candidates))), set(range(len(candidates)))
        while todo:
            self.budget.check()
            number = todo.popleft()
            queued.remove(number)
            if self._revise(candidates[number], ends[number], candidates):
                woken = {other for partners in ends[number].values() for other, _ in partners} - queued
                todo += sorted(woken)
                queued |= woken
        for candidate, own in zip(candidates, ends, strict=True):
            for index in candidate.pattern.reads:
                candidate.sources[index] = [
                    (other, point // 2 - len(candidates[other].pattern.parts))
                    for other, point in own[2 * index]
                    if all(candidates[other].points)
                ]
        return [number for number, candidate in enumerate(candidates) if all(candidate.points)]

    def _revise(
        self, candidate: Candidate, ends: dict[int, list[tuple[int, int]]], candidates: list[Candidate]
    ) -> bool:
        """Keep the spans that the other ends of its links allow. True if something changed."""
        points = candidate.points
        before = list(points)
        if not all(points):
            return False
        for point, partners in ends.items():
            left, right, lefts, rights, kept = points[point], points[point + 1], 0, 0, []
            for partner in partners:
                theirs = candidates[partner[0]].points
                if theirs[partner[1]] & left and theirs[partner[1] + 1] & right:
                    lefts |= theirs[partner[1]]
                    rights |= theirs[partner[1] + 1]
                    kept.append(partner)
            points[point], points[point + 1] = left & lefts, right & rights
            if lefts:
                partners[:] = kept
        if points != before and not self._settle(candidate):
            points[:] = [0] * len(points)
        return points != before


def _same(left: int, right: int) -> tuple[int, int]:
    return left & right, left & right


def _apart(least: int, left: int, right: int) -> tuple[int, int]:
    if not left or not right:
        return 0, 0
    return left & ((1 << right.bit_length()) - 1 >> least), right & (-1 << extent(left)[0] + least)


def _within(widths: range, left: int, right: int) -> tuple[int, int]:
    starts = ends = 0
    for width in widths:
        starts |= right >> width
        ends |= left << width
    return left & starts, right & ends
