"""One analysis under some of its rules' requirements: whether it then holds, and the cores of those that fail."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from itertools import combinations
from typing import NamedTuple

from csparse.engine.decoding.steps import Step
from csparse.engine.floundering import Floundering
from csparse.errors import GrammarError
from csparse.grammar.core import Category, Goal, Meta, Symbol, Unordered, Word
from csparse.grammar.descriptions.formulas import DEFAULT, NOT, SAME, SATISFIES, alternatives, name_of
from csparse.ground.earley.unifying import Unifying
from csparse.ground.plans import as_term
from csparse.prolog.goals import Machine, StepLimit, is_order_dependent
from csparse.queries.explain.inquiry import Inquiry
from csparse.queries.explain.requirements import Kind, Relaxed, Requirement, parts_of, relax
from csparse.terms import Struct, Term, Trail, deref, make_list, subterms, undo, unify
from csparse.trees import Span
from encoders.cores import minimal_core
from encoders.problem.forest import Token

REPLAYED = (Kind.VALUE, Kind.GOAL, Kind.PRECEDENCE, Kind.UNUSED, Kind.MISSING)
"""The other kinds are about what else could have been parsed, which one analysis does not show."""
_LATE_TESTS = (SAME, NOT, DEFAULT, SATISFIES)
_MOST_GOAL_STEPS = 50_000


class Demand(NamedTuple):
    """A requirement at one use of its rule."""

    step: Step
    requirement: Requirement


class Core(NamedTuple):
    members: list[Demand]
    given: list[Demand]
    """What is assumed besides. A test looks at values as they are, so it is judged with all of them."""


def spans_of(daughter: Step | Token) -> tuple[Span, ...]:
    """Those with words."""
    if isinstance(daughter, Step):
        return tuple((start, end) for start, end in daughter.spans if start < end)
    return () if daughter.position is None else ((daughter.position, daughter.position + 1),)


def daughters_by_part(step: Step) -> dict[int, Step | Token]:
    parts = enumerate(parts_of(step.rule))
    places = [index for index, part in parts if index and isinstance(part, Category | Meta | Word)]
    return dict(zip(places, step.daughters, strict=True))


def _equal(left: Term, right: Term) -> Struct:
    return Struct("=", (left, right))


class Replay:
    def __init__(self, inquiry: Inquiry, analysis: Step) -> None:
        self.inquiry, self.grammar, self.analysis = inquiry, inquiry.grammar, analysis
        self._copies: dict[tuple[Step, frozenset[int]], Relaxed] = {}
        self._replayed: dict[Step, frozenset[int]] = {}
        self.demands: list[Demand] = []
        """Daughters' before mothers', so that the first core is the most local one."""
        for step in analysis.steps():
            own = [r for r in relax(step.rule, (), self.grammar).requirements if r.group.kind in REPLAYED]
            self._replayed[step] = frozenset(each.number for each in own)
            self.demands += [Demand(step, each) for each in own]

    @cached_property
    def machine(self) -> Machine:
        settings = self.inquiry.settings
        settings = replace(settings, max_goal_steps=min(settings.max_goal_steps, _MOST_GOAL_STEPS))
        return Unifying(self.grammar, settings, self.inquiry.effort).unifier.machine

    def core(self, demands: Sequence[Demand]) -> Core | None:
        """None if they all hold, or if none can be blamed."""
        if self.holds(demands):
            return None
        if not self.holds([]):
            return self._one_given_the_rest(demands)
        tests = {demand for demand in demands if self.is_test(demand.requirement)}
        steady = [demand for demand in demands if demand not in tests]
        if not self.holds(steady):
            # Asking a solver about the sums that are left open is slow, so it comes in only once the core is small.
            roughly = partial(self.holds, decides=False)
            return Core(
                minimal_core(steady if roughly(steady) else minimal_core(steady, roughly), self.holds), []
            )
        candidates = [demand for demand in demands if demand in tests]
        # Any test but the one that fails may be what computes a value, so those before it stay.
        first = next(n for n in range(len(candidates)) if not self.holds([*steady, *candidates[: n + 1]]))
        return Core([candidates[first]], [*steady, *candidates[:first]])

    def _one_given_the_rest(self, demands: Sequence[Demand]) -> Core | None:
        """For an analysis that needs values to hold at all, as one that joins yields does."""
        for demand in sorted(demands, key=lambda each: each.requirement.group.kind is Kind.VALUE):
            rest = [each for each in demands if each != demand]
            if self.holds(rest):
                return Core([demand], rest)
        return None

    def fullest(self, blamed: Demand, rest: Sequence[Demand]) -> Sequence[Demand]:
        """All demands but one if they hold, as a core alone gives only part of a value; or else `rest`."""
        others = [each for each in self.demands if each != blamed]
        return others if self.holds(others) else rest

    def is_test(self, requirement: Requirement) -> bool:
        """Whether it may fail for lack of a value, and so also because another requirement was dropped."""
        if requirement.group.kind is not Kind.GOAL:
            return requirement.group.kind is Kind.PRECEDENCE
        goal = requirement.subject.term
        is_late = any(isinstance(part, Struct) and name_of(part) in _LATE_TESTS for part in subterms(goal))
        return is_late or is_order_dependent(goal, self.grammar.program)

    def holds(self, demands: Collection[Demand], decides: bool = True) -> bool:
        """Unless it `decides` them, the goals that still wait at the end are taken to hold."""
        with self.solved(demands, decides) as rules:
            return rules is not None

    @contextmanager
    def solved(
        self, demands: Collection[Demand], decides: bool = True
    ) -> Iterator[dict[Step, Relaxed] | None]:
        """Each step's rule with the values of a solution, or None if there is none."""
        self.inquiry.effort.check()
        kept: dict[Step, set[int]] = {step: set() for step in self._replayed}
        for step, requirement in demands:
            kept[step].add(requirement.number)
        rules = {step: self._copy(step, self._replayed[step] - numbers) for step, numbers in kept.items()}
        trail: Trail = []
        try:
            yield rules if self._solve(list(self._goals(self.analysis, rules)), trail, decides) else None
        finally:
            undo(trail)

    def _copy(self, step: Step, dropped: frozenset[int]) -> Relaxed:
        if (step, dropped) not in self._copies:
            self._copies[step, dropped] = relax(step.rule, dropped, self.grammar)
        return self._copies[step, dropped]

    def _solve(self, goals: list[Term], trail: Trail, decides: bool) -> bool:
        """A goal that cannot be decided for lack of values has not failed."""
        equations = [g.args for g in goals if isinstance(g, Struct) and g.name == "=" and len(g.args) == 2]
        if not all(unify(left, right, trail) for left, right in equations):
            return False
        if len(equations) == len(goals):
            return True
        undo(trail)
        try:
            for waiting in self.machine.solve(goals, trail, final=True):
                if not (waiting and decides) or any(
                    True
                    for _ in Floundering(self.grammar, self.inquiry.settings.solver)(
                        waiting, trail, self.machine
                    )
                ):
                    return True
        except (GrammarError, StepLimit):
            for left, right in equations:
                unify(left, right, trail)
            return True
        return False

    def _goals(self, step: Step, rules: dict[Step, Relaxed]) -> Iterator[Term]:
        """What the analysis asks for, in the order in which parsing would."""
        daughters = iter(step.daughters)
        for symbol in rules[step].rule.body:
            if isinstance(symbol, Goal):
                yield from () if symbol.term == "true" else [symbol.term]
            elif isinstance(symbol, Category | Meta | Word):
                yield from self._daughter(symbol, next(daughters), rules)
            elif isinstance(symbol, Unordered):
                pairs = sorted(zip(symbol.daughters, daughters, strict=False), key=lambda p: spans_of(p[1]))
                for part, daughter in pairs:
                    yield from self._daughter(part, daughter, rules)
                spoken = [as_term(part) for part, daughter in pairs if spans_of(daughter)]
                if symbol.precedence:
                    yield from (Struct(symbol.precedence, pair) for pair in combinations(spoken, 2))
                if symbol.found is not None:
                    yield _equal(symbol.found, make_list(spoken))

    def _daughter(self, part: Symbol, daughter: Step | Token, rules: dict[Step, Relaxed]) -> Iterator[Term]:
        assert isinstance(part, Category | Meta | Word)
        if isinstance(daughter, Token):
            readings = self.grammar.dialect.readings(daughter.word)
            if deref(part.term) not in readings:
                options = [_equal(part.term, reading) for reading in readings]
                yield options[0] if len(options) == 1 else Struct("once", (alternatives(options),))
            return
        assert not isinstance(part, Word)
        head = rules[daughter].rule.head
        links = [_equal(part.term, head.term.args[0] if isinstance(part, Meta) else head.term)]
        if part.features is not None and head.features is not None:
            links.append(_equal(part.features, head.features))
        below = self._goals(daughter, rules)
        yield from [*links, *below] if self.grammar.top_down else [*below, *links]
