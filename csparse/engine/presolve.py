"""What to propagate, what to put off until decoding, and what to leave to the solver.

`auto` begins as `full` does, and watches the values of each category over each span. Where they are many it starts
again with them hidden. If no rule then looks at a hidden value, the forest is exact. If one does, that value is
propagated after all, and if that swamps the chart, only spans are, as under `spans`.
"""

from __future__ import annotations

from contextlib import suppress

from csparse.engine.problem import Needs, Problem
from csparse.engine.propagation import Propagated, automaton_for, propagate
from csparse.engine.task import Task
from csparse.errors import GrammarError, LimitError
from csparse.ground.earley.chart import Chart
from csparse.ground.earley.positions import Positions
from csparse.ground.hiding import Hiding
from csparse.ground.restrictor import Crowded, Restrictor, Swamped, Watch
from csparse.interpreter import building
from encoders.backends import backend
from encoders.budget import TooLarge

MANY = 64
"""From this many values of one category over one span, those that are only built are put off."""
MOST = 256
"""From this many, they go to the solver, unless its model would be large."""
LONG = 200
"""From this many words, LR tables are tried. On source text they are several times faster than the chart."""
_FURTHER = 16
_EDGES_PER_VALUE = 20
_EDGES_PER_WORD = 50


def presolve(task: Task, restrictor: Restrictor | None = None) -> Problem:
    """`restrictor` is where `auto` begins."""
    grammar, settings, words = task.grammar, task.settings, task.lattice.length
    if words > settings.max_words:
        raise LimitError(f"the input has {words:,} words; --max-words allows {settings.max_words:,}")
    with building():
        if grammar.typed:
            from csparse.engine.typed import typed_forest

            return typed_forest(task)
        if task.best is not None and task.trace is None:
            from csparse.engine.bounding import bounded

            if (forest := bounded(task, task.best)) is not None:
                return forest
        if _needs_one_path(task):
            from csparse.engine.paths import Paths

            return Paths(task, presolve)
        if settings.presolve == "spans" and not grammar.is_context_free:
            from csparse.engine.equalities import spans_only

            problem = spans_only(task)
            if isinstance(problem, Problem):
                return problem
            task.notes.append(f"values were propagated as with --presolve full, because {problem}")
        if grammar.gapping_rules:
            from csparse.engine.gapping import ground_rewriting

            return ground_rewriting(task)
        if settings.presolve == "auto" and not grammar.is_context_free:
            return _as_needed(task, restrictor or _naming(task))
        return _in_full(task)


def _in_full(task: Task) -> Problem:
    problem: Problem | None = None
    if task.lattice.length >= LONG and not task.trace and not task.words_are_unknown:
        from csparse.engine.tabled import by_tables

        problem = by_tables(task)
    problem = problem or propagate(task).accepted()
    if task.lattice.priorities:
        from csparse.engine.priorities import by_priority

        return by_priority(problem, task.lattice.priorities)
    return problem


def propagate_further(problem: Problem, solutions: int) -> Problem | None:
    """For one whose values went to the solver: another try, with room in proportion to its solutions."""
    with building(), suppress(Swamped, TooLarge):
        found = _put_off(problem.task, problem.restrictor.without_solver(), _FURTHER * solutions)
        return None if found.bounds or found.forest.cycle else found.accepted()
    return None


def whole_chart(task: Task, in_full: bool, exact: bool = False) -> Chart | None:
    """For a query that reads the chart itself. None if too many values are tested.

    An `exact` one hides no value and leaves no order open, whatever that costs.
    """
    if exact:
        chart = Chart(automaton_for(task, tiles=False), Positions(task.lattice), task.budget, in_full)
        chart.fill()
        return chart

    def filled(restrictor: Restrictor) -> Chart:
        hiding = Hiding(restrictor, task.grammar.program) if restrictor.hidden else None
        watch = Watch(restrictor, None, MOST)
        chart = Chart(automaton_for(task, hiding), Positions(task.lattice), task.budget, in_full, watch)
        chart.fill()
        return chart

    with suppress(Swamped):
        return filled(Restrictor())
    with suppress(Swamped):
        return filled(_put_off(task, _naming(task), MOST).forest.restrictor)
    return None


def _naming(task: Task) -> Restrictor:
    """Features that give a node its name are never hidden."""
    return Restrictor().after_tests((feature,) for feature in task.grammar.dialect.naming_features)


def _needs_one_path(task: Task) -> bool:
    """A cut or a negation looks at the words that follow. Some grounders count words by their positions."""
    grammar, lattice = task.grammar, task.lattice
    if task.words_are_unknown or (grammar.is_context_free and not grammar.gapping_rules):
        return False
    if grammar.gapping_rules:
        return not lattice.has_one_path or not lattice.is_row
    return not (grammar.is_declarative or lattice.has_one_path) or (
        grammar.has_several_spans and not lattice.is_row
    )


def _as_needed(task: Task, restrictor: Restrictor) -> Problem:
    """Propagation and the model get more room in turn, so that whichever is small wins."""
    for most in (MOST, _FURTHER * MOST):
        if not restrictor.leaves_all:
            try:
                return _put_off(task, restrictor, most).accepted()
            except Swamped as swamped:
                restrictor = swamped.restrictor
        from csparse.engine.equalities import spans_only

        room = _EDGES_PER_VALUE * most + _EDGES_PER_WORD * sum(1 for _ in task.lattice)
        with suppress(TooLarge):
            problem = spans_only(task, restrictor, room)
            if isinstance(problem, Problem) and _suits_solver(problem):
                return problem
            break
    return _put_off(task, restrictor.without_solver(), None).accepted()


def _suits_solver(problem: Problem) -> bool:
    """One that the user has named may lack the numbers that the model needs."""
    solver = problem.task.settings.solver
    return solver == "auto" or backend(solver).obstacle(problem.encode(Needs()).model) is None


def _put_off(task: Task, restrictor: Restrictor, most: int | None) -> Propagated:
    """Propagate, with as much hidden as is crowded and never tested."""
    many: int | None = MANY
    while True:
        hiding = Hiding(restrictor, task.grammar.program) if restrictor.hidden else None
        found, following = None, restrictor
        try:
            found = propagate(task, hiding, Watch(restrictor, many, most, hiding.tested if hiding else ()))
        except Crowded as crowded:
            following = crowded.restrictor
        except (GrammarError, Swamped) as error:
            if hiding is None or (isinstance(error, Swamped) and not hiding.tested):
                raise
        if hiding is not None and hiding.tested:
            restrictor = following.after_tests(hiding.tested)
        elif following is not restrictor:
            restrictor = following
        elif found is not None and not (hiding and (found.bounds or found.forest.cycle)):
            return found
        else:
            # An error, a bound or a cycle must be told as it is with the values themselves.
            restrictor, many = restrictor.after_tests(restrictor.hidden), None
