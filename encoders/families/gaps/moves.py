"""Layout for grammars in which gaps change places.

The steps that move gaps cut time into layers, and each ends one. Within a layer nothing moves, so the
constraints of `layout` hold there as they stand.

Variables
    layer(s, e)                  step s is taken in layer e
    left(o, e), right(o, e)      the interval of occurrence o in layer e
    start(e, b), end(e, b)       block b of the step that ends layer e: a gap, or all that lies on one side
    shift(e, b)                  how far that block moves
    mark(p)                      where position p lies in the last layer

Constraints
    The moving steps end the first layers, one each. A layer that none ends has no shifts.
    A moving step's shifted gaps and its products lie in the order of its right side.
    An occurrence that outlives layer e lies in one block, and moves with it.
    The marks lie from left to right.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from encoders.families.gaps.differences import Value, constant
from encoders.families.gaps.layout import Interval, Layout, value_in
from encoders.families.gaps.links import Links, Occurrence, Step
from encoders.model import Solution
from encoders.problem.rewriting import FINAL, NO_HELPERS


class Block(NamedTuple):
    start: Value
    end: Value
    shift: Value


class MovingLayout(Layout):
    def __init__(self, links: Links) -> None:
        super().__init__(links)
        self.model = links.model
        self.width = 2 * self.scale
        self.marks = [self._anywhere(f"the mark of position {position}") for position in range(self.length)]
        self.layer = {step: self._choose_layer(step) for step in links.steps}
        self.intervals = {
            occurrence: [
                self._new_interval(f"{occurrence} in layer {layer}") for layer in range(links.layers)
            ]
            for occurrence in links.occurrences
        }
        self._last = {each: self._new_interval(f"{each} at its end") for each in links.occurrences}

    def constrain(self) -> None:
        movers = [step for step in self.links.steps if step.candidate.pattern.moved is not None]
        for step in movers:
            for index in range(len(step.products)):
                self._new_product(step, index)
        super().constrain()
        for before, after in pairwise(self.marks):
            self.numbers.below(before, after)
        blocks_of = {step: self._move(step) for step in movers}
        ended = []
        for layer in range(self.links.layers - 1):
            ended.append(self.model.boolean(f"a step that moves gaps ends layer {layer}"))
            self.model.select([self.layer[step][layer] for step in movers], ended[-1])
            self._end_layer(layer, ended[-1], blocks_of)
        for earlier, later in pairwise(ended):
            self.model.require(-later, earlier)
        for occurrence in self.links.occurrences:
            self._tie_ends(occurrence)

    def rank(self, solution: Solution, occurrence: Occurrence, step: Step) -> int:
        layer = value_in(solution, step.time) // self.links.period
        return value_in(solution, self.intervals[occurrence][layer][0])

    def views(self, occurrence: Occurrence, step: Step) -> Iterator[tuple[int, Interval]]:
        return zip(self.layer[step], self.intervals[occurrence], strict=False)

    def last_interval(self, occurrence: Occurrence) -> Interval:
        return self.intervals[occurrence][-1] if occurrence.product.sort == FINAL else self._last[occurrence]

    def coordinate(self, low: int, high: int, meaning: str) -> Value:
        return self._anywhere(meaning)

    def place_word(self, left: Value, position: int, literal: int) -> None:
        self.numbers.equal(left, self.marks[position], literal)

    def _anywhere(self, meaning: str) -> Value:
        return self.numbers.value(0, self.width, meaning)

    def _new_interval(self, meaning: str) -> Interval:
        self.links.budget.check(self.model.size)
        return self._anywhere(f"the left of {meaning}"), self._anywhere(f"the right of {meaning}")

    def _new_shift(self, meaning: str) -> Value:
        return self.numbers.value(-self.width, self.width, meaning)

    def _choose_layer(self, step: Step) -> list[int]:
        """The last moment of a layer is kept for the step that ends it."""
        period, moves = self.links.period, step.candidate.pattern.moved is not None
        literals = []
        for layer in range(self.links.layers - moves):
            literals.append(self.model.boolean(f"{step} is taken in layer {layer}"))
            end = (layer + 1) * period - 1
            self.numbers.at_most(constant(end if moves else layer * period), step.time, literals[-1])
            self.numbers.at_most(step.time, constant(end if moves else end - 1), literals[-1])
        self.model.select(literals, step.used)
        return literals

    def _move(self, step: Step) -> list[Block]:
        """The blocks of a moving step, with what it writes laid out between them."""
        pattern = step.candidate.pattern
        edges = [*self.parts[step], *self.zones[step]]
        first = self.zones[step][0] if pattern.zones[0].joint == 0 else edges[0]
        last = edges[-1] if pattern.zones[-1].joint == len(pattern.parts) else self.parts[step][-1]
        kept = [~item for item in pattern.moved or () if item < 0]
        spans = [
            (constant(0), first[0]),
            *(self.zones[step][zone] for zone in kept),
            (last[1], constant(self.width)),
        ]
        blocks, landings = [], []
        for start, end in spans:
            shift = self._new_shift(f"how far a block of {step} moves")
            landing = (
                self.numbers.value(-self.width, self.width, f"where a block of {step} starts afterwards"),
                self.numbers.value(0, 2 * self.width, f"where a block of {step} ends afterwards"),
            )
            self.numbers.shifted(start, shift, landing[0], step.used)
            self.numbers.shifted(end, shift, landing[1], step.used)
            blocks.append(Block(start, end, shift))
            landings.append(landing)
        gaps = iter(landings[1:])
        middle = [next(gaps) if item < 0 else self.born[step.products[item]] for item in pattern.moved or ()]
        self._spread(step, [landings[0], *middle, landings[-1]])
        return blocks

    def _end_layer(self, layer: int, ended: int, blocks_of: dict[Step, list[Block]]) -> None:
        meaning = f"a block that ends layer {layer}"
        blocks = [
            Block(*self._new_interval(meaning), self._new_shift(f"how far {meaning} moves"))
            for _ in range(max(map(len, blocks_of.values())))
        ]
        for step, own in blocks_of.items():
            for block, wanted in zip(blocks, own + own[-1:] * len(blocks), strict=False):
                for mine, theirs in zip(block, wanted, strict=True):
                    self.numbers.equal(mine, theirs, self.layer[step][layer])
        for block in blocks:
            self.numbers.equal(block.shift, constant(0), -ended)
        moment = constant((layer + 1) * self.links.period - 1)
        for occurrence in self.links.occurrences:
            before, after = self.intervals[occurrence][layer : layer + 2]
            inside = []
            for start, end, shift in () if NO_HELPERS in occurrence.product.barred else blocks:
                inside.append(literal := self.model.boolean(f"{occurrence} is in {meaning}"))
                self.numbers.at_most(start, before[0], literal)
                self.numbers.at_most(before[1], end, literal)
                self.numbers.shifted(before[0], shift, after[0], literal)
                self.numbers.shifted(before[1], shift, after[1], literal)
            unborn = self.numbers.implying(moment, occurrence.step.time)
            dead = self.numbers.implying(self.death(occurrence), moment)
            self.model.require(-occurrence.step.used, unborn, dead, *inside)
            self.links.budget.check(self.model.size)

    def _tie_ends(self, occurrence: Occurrence) -> None:
        """An occurrence has the interval that it was written with in its first layer, and is read in its last."""
        step, intervals = occurrence.step, self.intervals[occurrence]
        skip = int(step.candidate.pattern.moved is not None)
        for literal, interval in zip(self.layer[step], intervals[skip:], strict=True):
            for mine, theirs in zip(self.born[occurrence], interval, strict=True):
                self.numbers.equal(mine, theirs, literal)
        if occurrence.product.sort == FINAL:
            return
        death, period = self.death(occurrence), self.links.period
        literals = [
            self.model.boolean(f"{occurrence} ends in layer {layer}") for layer in range(len(intervals))
        ]
        self.model.require(-step.used, *literals)
        for layer, literal in enumerate(literals):
            self.numbers.at_most(constant(layer * period), death, literal)
            self.numbers.below(death, constant((layer + 1) * period), literal)
            for mine, theirs in zip(self._last[occurrence], intervals[layer], strict=True):
                self.numbers.equal(mine, theirs, literal)
