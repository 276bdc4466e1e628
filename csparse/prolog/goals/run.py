"""One search for the solutions of some goals, as a loop over frames with a stack of choices.

A frame is `(goal, scope, rest)`: run the goal, then the frame `rest`. In place of a goal it may hold a
`Step`, which returns the next frame, or None to fail.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from csparse.errors import GrammarError
from csparse.prolog import operands, write_term
from csparse.prolog.goals.calls import CONNECTIVES, arguments_of, has_cut, indicator_of, linked_parts
from csparse.prolog.goals.clauses import match
from csparse.prolog.goals.signals import StepLimit, Thrown, Unbound, wrong_type
from csparse.prolog.program import OBSERVED, Clause
from csparse.terms import (
    Features,
    Renaming,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    deref,
    open_parts,
    undo,
    unify,
)

if TYPE_CHECKING:
    from csparse.prolog.goals.machine import Machine
    from csparse.prolog.goals.predicates import Predicate
    from csparse.prolog.goals.recursion import Tables

Frame: TypeAlias = tuple[Any, "Scope", Any]
Step: TypeAlias = Callable[["Run", "Scope", Frame], Frame | None]
Procedure: TypeAlias = Callable[["Run", Term, "Scope", Frame], Frame | None]

_STEPS_BETWEEN_CLOCK_CHECKS = 500
_SMALLEST_SIZE_LIMIT = 100_000


class Waiting(Var):
    """A goal that lacks its inputs. Waking binds it on the trail, so backtracking makes it wait again."""

    __slots__ = (
        "constraint",
        "exhausted",
        "goal",
        "in_order",
        "is_stuck",
        "parent",
        "position",
        "rank",
        "watched",
    )

    def __init__(self, goal: Term, scope: Scope, position: int, signal: Unbound) -> None:
        self.ref = None
        self.goal = goal
        self.position = position
        self.constraint = signal.constraint
        self.is_stuck = not (signal.constraint or signal.endless or signal.relation)
        """Whether Prolog would have raised an instantiation error here."""
        self.in_order = scope.in_order
        self.watched = open_parts(signal.terms)
        self.parent = scope.woken
        self.rank: int = position if scope.woken is None else scope.woken.rank
        """Its place in the order of goals, which it keeps however often it is woken."""
        self.exhausted = scope.forced
        """Whether it has had its last try."""


@dataclass(slots=True, eq=False)
class Scope:
    """The reach of a cut. It keeps the state in which `goal` began, so that the goal can wait after all."""

    height: int
    mark: int
    waiting: int
    goal: Term = "true"
    outer: Any = None
    rest: Any = None
    woken: Waiting | None = None
    """The waiting goal whose waking led here."""
    forced: bool = False
    """Whether no more inputs will come, so that goals run if they possibly can."""
    vetted: frozenset[Predicate] = frozenset()
    """Recursive predicates that are known to end here."""
    in_order: bool = False
    """Whether something can see the order of goals, so that none that Prolog would run is put off."""

    @property
    def is_eager(self) -> bool:
        return self.forced or self.in_order


@dataclass(slots=True)
class Begin:
    """The frame of one of the goals that a run was given, or that has been woken. A cut in it is its own."""

    goal: Term
    in_order: bool = False

    def __call__(self, run: Run, scope: Scope, rest: Frame) -> Frame:
        if indicator_of(self.goal) != (OBSERVED, 1):
            run.last_begun = self.goal
        scope = run.open(self.goal, scope, rest)
        scope.in_order = self.in_order
        return self.goal, scope, rest


@dataclass(slots=True)
class Handler:
    """The frame that follows the goal of a `catch/3`: the catch is active while this is still to come."""

    catcher: Term
    recovery: Term

    def __call__(self, run: Run, scope: Scope, rest: Frame) -> Frame:
        return rest


class Run:
    def __init__(self, machine: Machine, trail: Trail, max_steps: int) -> None:
        self.machine = machine
        self.trail = trail
        self.max_steps = max_steps
        self.size_limit = max(machine.max_steps, _SMALLEST_SIZE_LIMIT)
        self.steps = 0
        self.choices: list[tuple[int, int, Frame]] = []
        self.waiting: list[Waiting] = []
        self.watchers: dict[Var | Features, list[Waiting]] = {}
        self.root = Scope(0, len(trail), 0)
        self.scope = self.root
        """The scope of the built-in that is running."""
        self.globals = Var()
        """The changes to global variables, as a list with an open end, so that backtracking undoes them."""
        self.tables: Tables | None = None
        self.catches = False
        self.commits = False
        """Whether a cut follows the goals."""
        self.may_be_endless = False
        """Whether a goal has been run that might have been put off."""
        self._unobserving: dict[int, Frame] = {}
        self.variable_ranks: dict[Var | Features, int] = {}
        self._seen = len(trail)
        self._next_check = 0
        self._done: Frame = ("true", self.root, None)
        self.last_begun: Term = "true"

    def solve(self, goals: Sequence[Term], last: Step | None = None) -> Iterator[tuple[Term, ...]]:
        """Leaves the trail as it is if it is abandoned, since the caller may be keeping a solution."""
        frame = self._done if last is None else (last, self.root, self._done)
        is_observed = False
        for goal in reversed(goals):
            frame = (Begin(goal, is_observed), self.root, frame)
            is_observed = type(goal) is Struct and goal.name == OBSERVED
        try:
            yield from self._search(frame)
        except BaseException as stop:
            if not isinstance(stop, GeneratorExit):
                undo(self.trail, self.root.mark)
            if isinstance(stop, RecursionError):
                raise self.too_large("a term that is nested too deeply") from None
            raise
        undo(self.trail, self.root.mark)

    def _search(self, frame: Frame | None) -> Iterator[tuple[Term, ...]]:
        trail, choices, procedures = self.trail, self.choices, self.machine.procedures
        first_size = None
        while True:
            if frame is None:
                if not choices:
                    return
                mark, waiting, frame = choices.pop()
                self._restore(mark, waiting)
            if self._seen < len(trail):
                if self.watchers:
                    frame = self._wake(frame)
                self._seen = len(trail)
            if frame is self._done:
                waiting_goals = tuple([each.goal for each in self.pending()])
                yield waiting_goals
                if self.commits and self.may_be_endless and not waiting_goals:
                    return
                # The caller copies each solution, and those of an endless search keep growing.
                if first_size is None:
                    first_size = len(trail)
                if self.may_be_endless:
                    self.spend(max(0, len(trail) - first_size))
                frame = None
                continue
            goal, scope, rest = frame
            if type(goal) is Var:
                goal = deref(goal)
                scope = self.open(goal, scope, rest)
            try:
                if type(goal) is Struct:
                    indicator = (goal.name, len(goal.args))
                elif type(goal) is str:
                    indicator = (goal, 0)
                elif callable(goal):
                    frame = goal(self, scope, rest)
                    continue
                else:
                    raise wrong_type("callable", goal)
                if indicator == (",", 2):
                    frame = (goal.args[0], scope, (goal.args[1], scope, rest))
                    continue
                self.spend(1)
                procedure = procedures.get(indicator) or self.machine.find(indicator)
                frame = procedure(self, goal, scope, rest)
            except Unbound as signal:
                frame = self.delay(goal, scope, rest, signal)
            except Thrown as thrown:
                frame = self._throw(thrown, rest)

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps >= self._next_check:
            if self.steps > self.max_steps:
                raise StepLimit(f"the goal {self._shown()} took more than {self.max_steps:,} steps")
            self.machine.budget.check()
            self._next_check = min(self.steps + _STEPS_BETWEEN_CLOCK_CHECKS, self.max_steps + 1)

    def allow(self, size: int, what: str) -> None:
        """Account for making or reading something with this many elements, characters or bits."""
        if size > self.size_limit:
            raise self.too_large(f"{what} that is too large")
        if size > 31:
            self.spend(size >> (10 if what == "a number" else 5))

    def too_large(self, what: str) -> StepLimit:
        return StepLimit(f"the goal {self._shown()} made {what}")

    def _shown(self) -> str:
        name, arity = indicator_of(deref(self.last_begun)) or ("call", 1)
        return f"{name}/{arity}"

    def unify(self, left: Term, right: Term) -> bool:
        return unify(left, right, self.trail)

    def open(self, goal: Term, outer: Scope, rest: Frame) -> Scope:
        state = len(self.choices), len(self.trail), len(self.waiting)
        return Scope(*state, goal, outer, rest, outer.woken, outer.forced, outer.vetted, outer.in_order)

    def offer(self, frame: Frame) -> None:
        """Make `frame` what runs when the current path fails."""
        self.choices.append((len(self.trail), len(self.waiting), frame))

    def rewind(self, scope: Scope) -> None:
        del self.choices[scope.height :]
        self._restore(scope.mark, scope.waiting)

    def _restore(self, mark: int, waiting: int) -> None:
        undo(self.trail, mark)
        self._seen = mark
        while len(self.waiting) > waiting:
            for part in self.waiting.pop().watched:
                watchers = self.watchers[part]
                watchers.pop()
                if not watchers:
                    del self.watchers[part]

    def try_clauses(
        self, args: tuple[Term, ...], clauses: list[Clause], first: int, scope: Scope, rest: Frame
    ) -> Frame | None:
        trail, mark = self.trail, len(self.trail)
        for position in range(first, len(clauses)):
            clause = clauses[position]
            renaming: Renaming = {}
            if match(arguments_of(clause.head), args, renaming, trail):
                if position + 1 < len(clauses):
                    retry = partial(_retry, args, clauses, position + 1)
                    self.choices.append((mark, len(self.waiting), (retry, scope, rest)))
                return rest if clause.body == "true" else (copy(clause.body, renaming), scope, rest)
            undo(trail, mark)
        return None

    def try_goals(self, goals: Iterator[Term], scope: Scope, rest: Frame) -> Frame | None:
        """Run each goal in turn, as alternatives."""
        goal = next(goals, None)
        if goal is None:
            return None
        self.offer((lambda run, scope, rest: run.try_goals(goals, scope, rest), scope, rest))
        return goal, scope, rest

    def delay(self, goal: Term, scope: Scope, rest: Frame, signal: Unbound) -> Frame:
        if signal.endless and not scope.is_eager and self._is_observed(goal, rest):
            if not self.is_stuck(goal):
                return goal, replace(scope, in_order=True), rest
            signal = Unbound(goal)
        self._suspend(goal, scope, signal)
        return rest

    def may_search(self, goal: Term, scope: Scope) -> bool:
        """Whether a goal that may have no end is to run now. If not, it signals that it is `endless`."""
        if scope.forced:
            return True
        if not scope.in_order:
            return False
        self.begin_search(goal)
        return True

    def begin_search(self, goal: Term) -> None:
        """Note a search that runs as in Prolog. It waits only if Prolog would have stopped with an error by now."""
        if self.is_stuck(goal):
            raise Unbound(goal)
        self.may_be_endless = True

    def is_stuck(self, goal: Term) -> bool:
        """Whether an argument is an unknown of a goal that lacks its inputs, such as the `M` of `M is N - 1`."""
        if not self.watchers:
            return False
        unknowns = [arg for arg in map(deref, arguments_of(goal)) if type(arg) is Var]
        return any(
            each.is_stuck and each.ref is None for arg in unknowns for each in self.watchers.get(arg, ())
        )

    def _is_observed(self, goal: Term, rest: Frame) -> bool:
        """Whether putting a goal off could change what a cut or a test does, in this run."""
        if self.commits:
            return True
        graph = self.machine.call_graph
        tests = [each.goal for each in self.waiting if each.constraint and each.ref is None]
        tests = [test for test in tests if graph.is_order_dependent(test)]
        passed: list[Frame] = []
        frame = rest
        while frame is not None and id(frame) not in self._unobserving:
            later, scope, after = frame
            if type(later) is Begin:
                later = later.goal
            elif callable(later) and scope is self.root:
                later = "true"
            elif callable(later) or has_cut(later):
                # It is the end of a condition, or of the goal of findall/3 or the like.
                return True
            passed.append(frame)
            found = [part for part in operands(later, ",") if graph.is_order_dependent(part)]
            if found:
                tests += found
                passed.clear()
            frame = after
        # Many goals may wait in front of the same frames, which should not be searched again for each.
        self._unobserving.update((id(each), each) for each in passed)
        self.machine.budget.check()
        return bool(tests) and self._are_linked(goal, tests, rest)

    def _are_linked(self, goal: Term, tests: list[Term], frame: Frame | None) -> bool:
        """Whether a goal shares a variable with a test, if only through goals that wait or are still to come."""
        links = [each.goal for each in self.waiting if each.ref is None]
        while frame is not None:
            later, _, frame = frame
            if type(later) is Begin:
                later = later.goal
            if not callable(later):
                links += operands(later, ",")
        return not linked_parts([goal], links).isdisjoint(open_parts(tests))

    def _suspend(self, goal: Term, scope: Scope, signal: Unbound) -> None:
        waiting = Waiting(goal, scope, len(self.waiting), signal)
        self.waiting.append(waiting)
        for part in waiting.watched:
            self.watchers.setdefault(part, []).append(waiting)

    def pending(self) -> list[Waiting]:
        return sorted([each for each in self.waiting if each.ref is None], key=lambda each: each.rank)

    def _wake(self, frame: Frame) -> Frame:
        woken = [each for part in self.trail[self._seen :] for each in self.watchers.get(part, ())]
        for waiting in reversed(woken):
            if waiting.ref is None:
                frame = self.resume(waiting, frame)
        return frame

    def resume(self, waiting: Waiting, rest: Frame, forced: bool = False) -> Frame:
        waiting.ref = "woken"
        self.trail.append(waiting)
        self.may_be_endless |= forced
        in_order = waiting.in_order or rest[1].in_order
        return Begin(waiting.goal, in_order), replace(self.root, woken=waiting, forced=forced), rest

    def is_undecided(self, scope: Scope) -> bool:
        """Whether a test that was reached inside the scope still lacks its inputs."""
        self.spend((len(self.waiting) - scope.waiting) >> 5)
        return any(
            each.ref is None and not each.constraint and _began_in(each, scope)
            for each in self.waiting[scope.waiting :]
        )

    def postpone(self, scope: Scope) -> Frame:
        """Take back all that the scope's goal has done, and let it wait as a whole."""
        # A conditional that holds its clause's cut cannot run apart from that clause.
        if indicator_of(scope.goal) in CONNECTIVES and scope.outer.outer and has_cut(scope.goal):
            scope = scope.outer
        self.rewind(scope)
        self._suspend(scope.goal, scope.outer, Unbound(scope.goal))
        rest: Frame = scope.rest
        return rest

    def _throw(self, thrown: Thrown, rest: Frame | None) -> Frame | None:
        frame = rest if self.catches else None
        ball = thrown.ball if frame is None else copy(thrown.ball, {})
        while frame is not None:
            handler, scope, frame = frame
            self.spend(1)
            if type(handler) is Handler and self._would_catch(handler, ball):
                self.rewind(scope)
                self.unify(handler.catcher, ball)
                return Struct("call", (handler.recovery,)), scope.outer, frame
        if thrown.cause:
            raise GrammarError(thrown.cause)
        if indicator_of(ball) != ("error", 2):
            raise GrammarError(f"a goal throws {write_term(ball, max_length=80)}, and nothing catches it")
        return None

    def _would_catch(self, handler: Handler, ball: Term) -> bool:
        mark = len(self.trail)
        caught = self.unify(handler.catcher, ball)
        undo(self.trail, mark)
        return caught


def _retry(
    args: tuple[Term, ...], clauses: list[Clause], first: int, run: Run, scope: Scope, rest: Frame
) -> Frame | None:
    run.spend(1)
    return run.try_clauses(args, clauses, first, scope, rest)


def _began_in(waiting: Waiting, scope: Scope) -> bool:
    """False for what is left of an older goal that was only woken inside the scope."""
    while waiting.parent is not scope.woken:
        if waiting.parent is None or waiting.parent.position < scope.waiting:
            return False
        waiting = waiting.parent
    return True


def conjunction(goals: Iterable[Term]) -> Term:
    *others, joined = [*goals] or ["true"]
    for goal in reversed(others):
        joined = Struct(",", (goal, joined))
    return joined


def equal(left: Term, right: Term) -> Term:
    return Struct("=", (left, right))
