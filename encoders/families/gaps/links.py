"""The graph of a derivation: its steps, their links and their order.

Variables
    used(s)          step s, one copy of a candidate, is in the derivation
    link(o, s, i)    part i of step s reads occurrence o, which is one product of one step
    erase(o, s, z)   occurrence o vanishes in zone z of step s
    word(o, p, w)    occurrence o is the token w at position p of the input
    time(s)          when s is taken

Constraints
    A part of a used step reads exactly one occurrence.
    An occurrence of a used step is read once, or erased once, or stands at one position.
    A position holds exactly one occurrence.
    link(o, s, i) or erase(o, s, z)  ->  time(step of o) < time(s)
    Copies of a candidate are used first to last.

The Booleans are the decisions, so one solution is one graph, whatever the order of its steps.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from encoders.budget import Budget
from encoders.families.gaps.differences import Differences, Value, constant
from encoders.model import TRUE, Model
from encoders.problem.rewriting import ERASED, FINAL, Candidate, GapProblem, Product, members


@dataclass(slots=True, eq=False)
class Step:
    number: int
    candidate: Candidate
    used: int
    time: Value
    products: list[Occurrence] = field(default_factory=list)
    sources: list[dict[Occurrence, int]] = field(default_factory=list)
    """For each part, the literal that makes it read each occurrence."""

    def __str__(self) -> str:
        return f"step {self.number} ({self.candidate.pattern.label})"


class Link(NamedTuple):
    literal: int
    reader: Step
    place: int
    """The part that reads the occurrence, or the zone that erases it."""


class Placement(NamedTuple):
    literal: int
    position: int
    word: str


@dataclass(slots=True, eq=False)
class Occurrence:
    step: Step
    index: int
    product: Product
    links: list[Link] = field(default_factory=list)
    placements: list[Placement] = field(default_factory=list)

    def __str__(self) -> str:
        return f"symbol {self.index + 1} of step {self.step.number}"


class Links:
    def __init__(self, problem: GapProblem, model: Model, budget: Budget) -> None:
        self.problem = problem
        self.model = model
        self.budget = budget
        self.numbers = Differences(model)
        candidates = problem.candidates
        self.layers = 1 + sum(each.most for each in candidates if each.pattern.moved is not None)
        """How many stretches of time the steps that move gaps may cut a derivation into."""
        self.period = sum(each.most for each in candidates) + 1
        """The length of one stretch."""
        if problem.max_steps is not None:
            self.layers = min(self.layers, problem.max_steps + 1)
            self.period = min(self.period, problem.max_steps + 2)
        self.steps: list[Step] = []
        self.copies = [self._add_copies(candidate) for candidate in candidates]
        self.occurrences = [occurrence for step in self.steps for occurrence in step.products]
        for step in self.steps:
            self._link(step)
            budget.check(model.size)
        self._place_words()
        for occurrence in self.occurrences:
            fates = [fate.literal for fate in occurrence.links or occurrence.placements]
            model.select(fates, occurrence.step.used)
        if problem.max_steps is not None:
            self._bound_steps(problem.max_steps)

    def _add_copies(self, candidate: Candidate) -> list[Step]:
        copies: list[Step] = []
        for copy in range(candidate.most):
            number = len(self.steps)
            meaning = f"step {number} ({candidate.pattern.label})"
            used = TRUE if copy < candidate.fewest else self.model.decision(f"{meaning} is used")
            last = self.layers * self.period - 1
            time = self.numbers.value(1, last, f"the time of {meaning}") if number else constant(0)
            step = Step(number, candidate, used, time)
            step.products = [Occurrence(step, *each) for each in enumerate(candidate.pattern.products)]
            if copies:
                self.model.require(-used, copies[-1].used)
            copies.append(step)
            self.steps.append(step)
            self.budget.check(self.model.size)
        return copies

    def _link(self, step: Step) -> None:
        pattern = step.candidate.pattern
        step.sources = [{} for _ in pattern.parts]
        for part in pattern.reads:
            for candidate, product in step.candidate.sources[part]:
                for writer in self.copies[candidate]:
                    if writer is not step:
                        occurrence = writer.products[product]
                        step.sources[part][occurrence] = self._add_link(occurrence, step, part, "reads")
            self.model.select(step.sources[part].values(), step.used)
        for place, zone in enumerate(pattern.zones):
            for occurrence in self.occurrences if zone.erases else ():
                sort, _, barred = occurrence.product
                if sort == ERASED and zone.restriction not in barred and occurrence.step is not step:
                    self.model.require(-self._add_link(occurrence, step, place, "erases"), step.used)

    def _add_link(self, occurrence: Occurrence, reader: Step, place: int, verb: str) -> int:
        literal = self.model.decision(f"step {reader.number} {verb} {occurrence} at its place {place + 1}")
        occurrence.links.append(Link(literal, reader, place))
        self.numbers.below(occurrence.step.time, reader.time, literal)
        return literal

    def _place_words(self) -> None:
        slots = [frozenset(slot) for slot in self.problem.slots]
        rivals: list[list[int]] = [[] for _ in slots]
        for occurrence in self.occurrences:
            if occurrence.product.sort != FINAL:
                continue
            candidate = occurrence.step.candidate
            starts = candidate.points[candidate.pattern.product_point(occurrence.index)]
            for position in members(starts & ((1 << len(slots)) - 1)):
                for word in sorted(occurrence.product.words & slots[position]):
                    literal = self.model.decision(f"{occurrence} is {word!r} at position {position}")
                    occurrence.placements.append(Placement(literal, position, word))
                    rivals[position].append(literal)
            self.budget.check(self.model.size)
        for literals in rivals:
            self.model.select(literals)

    def _bound_steps(self, bound: int) -> None:
        counts = {}
        for copies in self.copies[1:]:
            count = self.model.integer(0, len(copies), f"how many copies of {copies[0]} are used")
            counts[count] = 1
            for taken, step in enumerate(copies, 1):
                self.model.linear({count: -1}, "<=", -taken, [step.used])
        if counts:
            self.model.linear(counts, "<=", bound)
