"""Calling a predicate that has clauses: at once, from a table, or later if it is too early to end."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from csparse.errors import GrammarError
from csparse.prolog.goals.calls import arguments_of
from csparse.prolog.goals.predicates import Predicate
from csparse.prolog.goals.run import Frame, Run, Scope, conjunction, equal
from csparse.prolog.goals.signals import StepLimit, Unbound
from csparse.terms import Struct, Term, Var, copy, deref, split_list, variables, variant_key

_SHORT_TRIAL = 600
_SOLUTIONS_EXAMINED = 64
_MAX_REMEMBERED_TRIALS = 10_000
_MAX_TABLE_DEPTH = 1_000


def call(predicate: Predicate, run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame | None:
    args = arguments_of(goal)
    if predicate.in_library:
        awaited = None if scope.forced else _missing_inputs(predicate, run, args)
        if awaited and not run.may_search(goal, scope):
            raise Unbound(*awaited, endless=True)
    elif predicate.cycle and not (scope.forced or predicate in scope.vetted or _is_bounded(predicate, args)):
        if scope.in_order or run.machine.call_graph.depends_on_order(predicate.indicator):
            run.begin_search(goal)
        elif _ends(predicate, run, goal, scope):
            scope = run.open(goal, scope, rest)
            scope.vetted |= predicate.cycle
        else:
            raise Unbound(goal, endless=True)
    if predicate.cuts:
        scope = run.open(goal, scope, rest)
    return run.try_clauses(args, predicate.index.select(args), 0, scope, rest)


def _is_bounded(predicate: Predicate, args: tuple[Term, ...]) -> bool:
    return any(type(deref(args[place])) is not Var for place in predicate.shrinking)


def _missing_inputs(predicate: Predicate, run: Run, args: tuple[Term, ...]) -> list[Term]:
    """The variables of which one must be bound before a library predicate is sure to end."""
    if predicate.list_inputs:
        lists = [split_list(args[place]) for place in predicate.list_inputs]
        run.allow(sum(len(items) for items, _ in lists), "a list")
        if all(type(tail) is Var for _, tail in lists):
            return [tail for _, tail in lists]
    elif predicate.shrinking and not predicate.cuts and not _is_bounded(predicate, args):
        return [args[place] for place in predicate.shrinking]
    return []


def _ends(predicate: Predicate, run: Run, goal: Term, scope: Scope) -> bool:
    """A guess at whether a pure recursive call ends, which only chooses when it runs.

    A call that is put off has the same solutions later, and `Run.delay` puts off none that a test could miss.
    """
    if not variables([goal]):
        return True
    key = variant_key([goal])
    if key not in predicate.ends:
        if len(predicate.ends) > _MAX_REMEMBERED_TRIALS:
            predicate.ends.clear()
        vetted = scope.vetted | predicate.cycle
        ended, steady = _try_out(run, goal, vetted, _SHORT_TRIAL)
        if not ended and steady and any(type(deref(arg)) is not Var for arg in arguments_of(goal)):
            ended, _ = _try_out(run, goal, vetted, run.max_steps)
        predicate.ends[key] = ended
    return predicate.ends[key]


def _try_out(run: Run, goal: Term, vetted: frozenset[Predicate], steps: int) -> tuple[bool, bool]:
    """Whether the goal ends within some steps, and whether all that it did so far had its inputs."""
    trial = Run(run.machine, [], steps)
    trial.root.vetted = vetted
    steady = True
    try:
        for count, _ in enumerate(trial.solve([copy(goal, {})])):
            # Solutions may keep growing, so looking into each one would take quadratic time.
            is_sampled = count < _SOLUTIONS_EXAMINED or count.bit_count() == 1
            steady = steady and not trial.waiting and not (is_sampled and variables([trial.last_begun]))
    except StepLimit:
        run.spend(steps // 8)
        return False, steady and not trial.waiting
    except GrammarError:
        # The real call reports it, unless a cut keeps that from getting so far.
        pass
    return True, steady


@dataclass(slots=True)
class Tables:
    """The answers of the tabled calls under one outermost call, which is repeated until none is new."""

    answers: dict[Hashable, dict[Hashable, Term]] = field(default_factory=dict)
    visited: set[Hashable] = field(default_factory=set)
    grew: bool = False
    depth: int = 0


def call_tabled(predicate: Predicate, run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame | None:
    args = arguments_of(goal)
    if predicate.shrinking and not scope.forced and not _is_bounded(predicate, args):
        return call(predicate, run, goal, scope, rest)
    tables = run.tables or Tables()
    answers = _fill(predicate, run, goal, tables)
    while run.tables is None and tables.grew:
        tables.grew = False
        tables.visited.clear()
        answers = _fill(predicate, run, goal, tables)

    def uses() -> Iterator[Term]:
        for answer in answers:
            head, waiting = arguments_of(copy(answer, {}))
            yield conjunction([equal(goal, head), waiting])

    return run.try_goals(uses(), scope, rest)


def _fill(predicate: Predicate, run: Run, goal: Term, tables: Tables) -> list[Term]:
    key = variant_key([goal])
    answers = tables.answers.setdefault(key, {})
    if key not in tables.visited:
        tables.visited.add(key)
        tables.depth += 1
        if tables.depth > _MAX_TABLE_DEPTH:
            raise run.too_large("a chain of tabled calls that is too long")
        inner = Run(run.machine, [], run.max_steps)
        inner.tables, inner.steps, inner.last_begun = tables, run.steps, run.last_begun
        goal = copy(goal, {})
        args = arguments_of(goal)

        def start(inner: Run, scope: Scope, rest: Frame) -> Frame | None:
            return inner.try_clauses(
                args, predicate.index.select(args), 0, inner.open(goal, scope, rest), rest
            )

        for waiting in inner.solve([], start):
            answer = Struct(":-", (goal, conjunction(waiting)))
            if (answer_key := variant_key([answer])) not in answers:
                answers[answer_key] = copy(answer, {})
                tables.grew = True
        run.steps = inner.steps
        tables.depth -= 1
    return list(answers.values())
