"""Where the symbols of a derivation lie, which decides what each gap holds.

Every occurrence has an interval on one line. It is alive from the time of the step that writes it to the
time of the step that reads it, and the sentential form at a time is the live occurrences from left to right.

Variables
    left(o), right(o)        the interval of occurrence o; the same for each part of a step
    start(z), end(z)         the boundaries of a gap; o is in it if start(z) <= left(o) < end(z)
    death(o)                 the time at which o is read or erased

Constraints
    A step's parts and gaps lie from left to right, and a part's products lie inside it in order.
    link(o, s, i)  ->  part i of s has the interval of o
    word(o, p, w)  ->  o covers the mark of position p
    At time(s) nothing is alive between neighbouring parts of s, nothing barred is alive in a restricted gap,
        exactly the erased symbols are alive in an erasing gap, and nothing alive overlaps an insertion.
    Copies of a candidate lie from left to right, the outer one first, so that a graph has one numbering.

Where nothing is inserted or moved, the line is tiled: products fill their part exactly, a word is `scale`
wide and a symbol that vanishes is 1 wide. Neighbours then need testing only against symbols that vanish.
Steps whose gaps change places are in `moves`.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import TypeAlias

from encoders.families.gaps.differences import Value, constant
from encoders.families.gaps.links import Links, Occurrence, Step
from encoders.model import TRUE, Solution
from encoders.problem.rewriting import ERASED, FINAL, extent, tiles

Interval: TypeAlias = tuple[Value, Value]


class Layout:
    def __init__(self, links: Links) -> None:
        self.links = links
        self.numbers = links.numbers
        self.length = len(links.problem.slots)
        self.tiled = tiles([candidate.pattern for candidate in links.problem.candidates])
        self.vanishing = [each for each in links.occurrences if _may_vanish(each)]
        self.scale = (
            len(self.vanishing if self.tiled else links.occurrences) + len(links.steps) * (not self.tiled) + 2
        )
        """The distance between the marks of two positions, which leaves room for all that lies between."""
        self.parts: dict[Step, list[Interval]] = {}
        self.zones: dict[Step, list[Interval]] = {}
        self.born: dict[Occurrence, Interval] = {}
        self._deaths: dict[Occurrence, Value] = {}

    def constrain(self) -> None:
        links = self.links
        for step in links.steps:
            self._lay_out(step)
        for occurrence in links.occurrences:
            self._follow(occurrence)
            links.budget.check(links.model.size)
        for step in links.steps[1:]:
            if step.candidate.pattern.moved is None:
                self._keep_neighbours(step)
                self._make_room(step)
            if self.tiled:
                self._match_positions(step)
            self._restrict(step)
            links.budget.check(links.model.size)
        for copies in links.copies:
            for first, second in pairwise(copies):
                self._order_copies(first, second)

    def rank(self, solution: Solution, occurrence: Occurrence, step: Step) -> int:
        """A number that orders the live occurrences when a step is taken."""
        return value_in(solution, self.born[occurrence][0])

    def views(self, occurrence: Occurrence, step: Step) -> Iterator[tuple[int, Interval]]:
        """The interval of an occurrence at the time of a step, under each condition that may hold."""
        yield TRUE, self.born[occurrence]

    def last_interval(self, occurrence: Occurrence) -> Interval:
        return self.born[occurrence]

    def death(self, occurrence: Occurrence) -> Value:
        if occurrence.product.sort == FINAL:
            return constant(self.links.layers * self.links.period)
        if occurrence not in self._deaths:
            readers = {link.reader for link in occurrence.links}
            if len(readers) == 1:
                death = readers.pop().time
            else:
                last = self.links.layers * self.links.period - 1
                death = self.numbers.value(1, last, f"the time at which {occurrence} is rewritten")
                for link in occurrence.links:
                    self.numbers.equal(death, link.reader.time, link.literal)
            self._deaths[occurrence] = death
        return self._deaths[occurrence]

    def coordinate(self, low: int, high: int, meaning: str) -> Value:
        """A place with between `low` and `high` words of the input to its left."""
        return self.numbers.value(low * self.scale, (high + 1) * self.scale - 1, meaning)

    def _point(self, step: Step, point: int) -> Value:
        return self.coordinate(*extent(step.candidate.points[point]), f"point {point} of step {step.number}")

    def _lay_out(self, step: Step) -> None:
        pattern = step.candidate.pattern
        self.parts[step] = parts = []
        for index, part in enumerate(pattern.parts):
            left = constant(0) if step.number == 0 else self._point(step, 2 * index)
            if self.tiled:
                right = self._tile(step, left, part.products)
            else:
                right = self._point(step, 2 * index + 1)
                self.numbers.below(left, right, step.used)
                self._spread(
                    step, [(left, left), *(self._new_product(step, j) for j in part.products), (right, right)]
                )
            parts.append((left, right))
        if self.tiled and step.number == 0:
            self.numbers.at_most(constant(self.length * self.scale), parts[0][1])
        self.zones[step] = []
        for joint in range(len(parts) + 1):
            count = sum(zone.joint == joint for zone in pattern.zones)
            before = [parts[joint - 1][1]] if joint else []
            after = [parts[joint][0]] if joint < len(parts) else []
            free = range(count + 1 - len(before) - len(after) if count else 0)
            cuts = [
                *before,
                *(self.coordinate(0, self.length, f"a gap's edge in {step}") for _ in free),
                *after,
            ]
            for start, end in pairwise(cuts):
                self.numbers.at_most(start, end, step.used)
            self.zones[step] += list(pairwise(cuts))[:count]

    def _tile(self, step: Step, left: Value, products: tuple[int, ...]) -> Value:
        pattern = step.candidate.pattern
        for index in products:
            sort = pattern.products[index].sort
            if sort in (FINAL, ERASED):
                right = left.plus(self.scale if sort == FINAL else 1)
            else:
                right = self._point(step, pattern.product_point(index) + 1)
                self.numbers.below(left, right, step.used)
            self.born[step.products[index]] = (left, right)
            left = right
        return left if products else left.plus(1)

    def _new_product(self, step: Step, index: int) -> Interval:
        point = step.candidate.pattern.product_point(index)
        left = self._point(step, point)
        if step.products[index].product.sort in (FINAL, ERASED):
            right = left.plus(1)
        else:
            right = self._point(step, point + 1)
            self.numbers.below(left, right, step.used)
        self.born[step.products[index]] = (left, right)
        return left, right

    def _spread(self, step: Step, intervals: list[Interval]) -> None:
        for (_, end), (start, _) in pairwise(intervals):
            self.numbers.at_most(end, start, step.used)

    def _follow(self, occurrence: Occurrence) -> None:
        """Tie an occurrence's interval to what becomes of it."""
        left, right = self.last_interval(occurrence)
        for literal, reader, place in occurrence.links:
            if occurrence.product.sort == ERASED:
                start, end = self.zones[reader][place]
                self.numbers.at_most(start, left, literal)
                self.numbers.below(left, end, literal)
            else:
                self.numbers.equal(left, self.parts[reader][place][0], literal)
                self.numbers.equal(right, self.parts[reader][place][1], literal)
        for literal, position, _ in occurrence.placements:
            self.place_word(left, position, literal)

    def place_word(self, left: Value, position: int, literal: int) -> None:
        mark = (position + 1) * self.scale - 1
        self.numbers.at_most(constant(position * self.scale if self.tiled else mark), left, literal)
        self.numbers.at_most(left, constant(mark), literal)

    def _keep_neighbours(self, step: Step) -> None:
        pattern = step.candidate.pattern
        gaps = {zone.joint for zone in pattern.zones}
        for joint, ((_, start), (end, _)) in enumerate(pairwise(self.parts[step]), 1):
            if joint in gaps:
                continue
            if self.tiled:
                self.numbers.at_most(end, start.plus(len(self.vanishing)), step.used)
                for other in self.vanishing:
                    left = self.born[other][0]
                    outside = [(left.plus(1), start), (end, left), (self.death(other).plus(1), step.time)]
                    self.numbers.one_of(outside, step.used, other.step.used)
            else:
                for other in self.links.occurrences:
                    self._exclude(step, other, (start, end))

    def _match_positions(self, step: Step) -> None:
        """Implied by the intervals, but as clauses: choices that meet at a point agree on its position."""
        pattern = step.candidate.pattern
        gaps = {zone.joint for zone in pattern.zones}
        meeting: list[list[dict[int, int]]] = [[]]
        for index, part in enumerate(pattern.parts):
            if index in gaps:
                meeting.append([])
            sources = step.sources[index].items()
            meeting[-1].append({literal: _positions(source, 0) for source, literal in sources})
            for product in (step.products[each] for each in part.products):
                if product.placements:
                    meeting[-1].append({each.literal: 1 << each.position for each in product.placements})
                meeting.append(
                    [{each.literal: 2 << each.position for each in product.placements}]
                    * bool(product.placements)
                )
            meeting[-1].append({literal: _positions(source, 1) for source, literal in sources})
        for choices in meeting:
            for mine, theirs in permutations(choices, 2):
                for literal, positions in mine.items():
                    agreeing = [other for other, places in theirs.items() if places & positions]
                    if 2 * len(agreeing) <= len(theirs) and literal not in theirs:
                        self.links.model.require(-literal, *agreeing)

    def _make_room(self, step: Step) -> None:
        for part, (start, end) in zip(step.candidate.pattern.parts, self.parts[step], strict=True):
            for other in self.links.occurrences if part.sort is None else ():
                if other.step is step:
                    continue
                for condition, (left, right) in self.views(other, step):
                    apart = [(right, start), (end, left), *self._not_alive(other, step)]
                    self.numbers.one_of(apart, step.used, other.step.used, condition)

    def _restrict(self, step: Step) -> None:
        for place, zone in enumerate(step.candidate.pattern.zones):
            if zone.restriction is None and not zone.erases:
                continue
            for other in self.links.occurrences:
                if zone.erases:
                    links = other.links if other.product.sort == ERASED else []
                    erased = [link.literal for link in links if link.reader is step and link.place == place]
                    self._exclude(step, other, self.zones[step][place], *(-literal for literal in erased))
                elif zone.restriction in other.product.barred:
                    self._exclude(step, other, self.zones[step][place])

    def _exclude(self, step: Step, other: Occurrence, zone: Interval, *when: int) -> None:
        """The occurrence is not alive in the zone when the step is taken."""
        if other.step is not step:
            for condition, (left, _) in self.views(other, step):
                outside = [(left.plus(1), zone[0]), (zone[1], left), *self._not_alive(other, step)]
                self.numbers.one_of(outside, step.used, other.step.used, condition, *when)

    def _not_alive(self, other: Occurrence, step: Step) -> list[tuple[Value, Value]]:
        # Both are strict, so that steps with equal times may be taken in any order.
        return [(step.time.plus(1), other.step.time), (self.death(other).plus(1), step.time)]

    def _order_copies(self, first: Step, second: Step) -> None:
        if self.parts[first]:
            part = (first.candidate.pattern.reads or (0,))[0]
            mine, theirs = self.parts[first][part][0], self.parts[second][part][0]
            self.numbers.at_most(mine, theirs, second.used)
            self.numbers.one_of([(mine.plus(1), theirs), (first.time.plus(1), second.time)], second.used)


def value_in(solution: Solution, value: Value) -> int:
    return value.offset + (0 if value.number is None else int(solution.numbers[value.number]))


def _positions(occurrence: Occurrence, end: int) -> int:
    """A bit set of the positions at which it may start (0) or end (1)."""
    candidate = occurrence.step.candidate
    return candidate.points[candidate.pattern.product_point(occurrence.index) + end]


def _may_vanish(occurrence: Occurrence) -> bool:
    return occurrence.product.sort == ERASED or any(
        not link.reader.candidate.pattern.parts[link.place].products for link in occurrence.links
    )
