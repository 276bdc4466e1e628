"""What a goal's name stands for, and the entry point for solving goals."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import TypeAlias

from csparse.errors import GrammarError
from csparse.prolog.goals import library
from csparse.prolog.goals.analysis import CallGraph
from csparse.prolog.goals.calls import arguments_of, indicator_of
from csparse.prolog.goals.predicates import Predicate, predicates_of
from csparse.prolog.goals.recursion import call, call_tabled
from csparse.prolog.goals.registry import BUILT_IN
from csparse.prolog.goals.run import Frame, Procedure, Run, Scope
from csparse.prolog.goals.signals import Unbound
from csparse.prolog.program import Indicator, Outcome, Primitive, Program
from csparse.terms import Term, Trail, deref
from encoders.budget import Budget

Derive: TypeAlias = Callable[[Term, Term, Term, Trail], Iterator[None]]
"""`(body, words, rest, trail)`: yields, with the bindings made, for each way the body derives a prefix."""


class Machine:
    """Lives as long as its grammar, and keeps the indexes. `budget` and `max_steps` may be reassigned."""

    def __init__(
        self, program: Program, budget: Budget, max_steps: int, derive: Derive | None = None
    ) -> None:
        self.program = program
        self.budget = budget
        self.max_steps = max_steps
        self.derive = derive
        self.procedures: dict[Indicator, Procedure] = {}
        self.call_graph = CallGraph(program)
        self._predicates = predicates_of(program)

    def solve(
        self, goals: Sequence[Term], trail: Trail, final: bool = False, commits: bool = False
    ) -> Iterator[tuple[Term, ...]]:
        """For each solution, with its bindings on the trail, the goals that still wait.

        `final` says that nothing will bind their variables later, so each gets a last try.
        `commits` says that a cut follows, so a goal with endless solutions runs as far as the first that holds.
        """
        run = Run(self, trail, self.max_steps)
        run.commits = commits
        return run.solve(goals, partial(self._settle, 0) if final else None)

    def find(self, indicator: Indicator) -> Procedure:
        """The grammar's own clauses come first, then its notation's primitives, then what is built in."""
        procedure: Procedure | None
        if predicate := self._predicates.get(indicator):
            tabled = indicator in self.program.tabled and predicate.cycle
            procedure = partial(call_tabled if tabled else call, predicate)
        elif primitive := self.program.primitives.get(indicator):
            procedure = partial(_call_primitive, primitive)
        else:
            procedure = self.find_standard(indicator)
        if procedure is None:
            raise GrammarError(library.why_unknown(indicator, self.program))
        self.procedures[indicator] = procedure
        return procedure

    def find_standard(self, indicator: Indicator) -> Procedure | None:
        if indicator in BUILT_IN:
            return BUILT_IN[indicator]
        predicate = self._library.get(indicator)
        return partial(call, predicate) if predicate else None

    @cached_property
    def _library(self) -> dict[Indicator, Predicate]:
        return library.predicates({*self._predicates, *self.program.primitives})

    def _settle(self, first: int, run: Run, scope: Scope, rest: Frame) -> Frame:
        """Give one waiting goal its last try, then come back for the next. Primitives go first."""
        primitives = [
            (self.program.final_order.get(indicator, 0), waiting.rank, waiting.position)
            for waiting in (run.waiting if self.program.primitives else ())
            if waiting.ref is None and not waiting.exhausted
            if (indicator := indicator_of(deref(waiting.goal))) and indicator in self.program.primitives
        ]
        if primitives:
            waiting = run.waiting[min(primitives)[-1]]
            return run.resume(waiting, (partial(self._settle, first), scope, rest), forced=True)
        for position in range(first, len(run.waiting)):
            waiting = run.waiting[position]
            if waiting.ref is None and not waiting.exhausted and self._may_force(deref(waiting.goal)):
                return run.resume(waiting, (partial(self._settle, position), scope, rest), forced=True)
        return rest

    def _may_force(self, goal: Term) -> bool:
        """A bare `member/2` or `length/2` would only list solutions without end, so it is left waiting."""
        indicator = indicator_of(goal)
        if indicator is None or indicator in self._predicates:
            return indicator is not None
        return indicator in BUILT_IN and indicator not in (("length", 2), ("between", 3), ("$nth", 5))


def _call_primitive(primitive: Primitive, run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame | None:
    outcome = primitive(tuple(map(deref, arguments_of(goal))), run.trail, scope.forced)
    if outcome is Outcome.WAITS:
        raise Unbound(goal)
    if isinstance(outcome, Outcome):
        return rest if outcome is Outcome.HOLDS else None
    scope = run.open(goal, scope, rest)
    scope.forced = False
    return outcome, scope, rest
