"""What both models start from: the rule instances that fit the words, and how often each may be used."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

from csparse.engine.decoding.graphs import Decoder
from csparse.engine.decoding.graphs.guards import Guards
from csparse.engine.decoding.graphs.words import Words
from csparse.engine.task import Task
from csparse.errors import GrammarError
from csparse.ground.gapping.candidates import Survey, survey
from csparse.ground.gapping.conditions import Conditions
from csparse.ground.gapping.flattening import Shapes
from csparse.ground.gapping.instances import ground_instances
from csparse.ground.gapping.repeats import warning
from csparse.ground.gapping.sequences import hand_down
from csparse.prolog.goals import Machine
from csparse.prolog.goals.analysis import reachable_goals
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.goals.library import changes_database, why_unknown
from csparse.trees import Parse
from encoders.budget import Budget, Enough
from encoders.problem.rewriting import Pattern

_SPARE_STEPS = 4
"""Where no bound follows, a derivation may take this many steps, and one for each word, beyond the fewest possible."""
_PATIENCE_SECONDS = 20
"""How long the search up to that bound may take, unless the user has set a bound or a time limit."""


class Grounding:
    def __init__(self, task: Task) -> None:
        self.task = task
        self._is_open_ended = False
        grammar, budget = task.grammar, task.budget
        words = Words(task.lattice)
        self.slots = [list(arcs) for arcs in words.arcs]
        self.readings = [arc.readings for arc in task.lattice]
        """Those of each token, if the words are known."""
        conditions = Conditions(grammar.program, budget)
        self.shapes = Shapes(grammar, conditions, budget)
        _refuse_database(self.shapes)
        if not hand_down(self.shapes):
            task.bounds.append("the bound on sequences that grow inside a variable")
        instances = ground_instances(self.shapes, words.readings)
        self.origins = [shape for shape, _ in instances]
        """The shape of each instance."""
        machine = Machine(grammar.program, budget, task.settings.max_goal_steps)
        guards = Guards(self.shapes.all, words, machine)
        self.decoder = Decoder(
            grammar, self.origins, conditions, guards, task.bounds, task.decide, task.trace
        )
        self.instances = (
            [pattern for _, pattern in instances] if instances and not self.origins[0].rule else []
        )

    @cached_property
    def survey(self) -> Survey:
        if not self.instances:
            return Survey()
        return survey(dict(enumerate(self.instances)), self.slots, self.task.budget)

    @cached_property
    def patterns(self) -> dict[int, Pattern]:
        """The instances that the survey leaves."""
        return {origin: self.instances[origin] for origin in self.survey.uses}

    def step_bound(self, fewest: int) -> int:
        """For derivations that may be of any length. The helper that writes the start symbol is counted."""
        wanted = self.task.settings.max_steps
        return fewest + len(self.slots) + _SPARE_STEPS if wanted is None else wanted + 1

    def report_bound(self, bound: int) -> None:
        self._is_open_ended = self.task.settings.max_steps is None and self.task.budget.seconds is None
        # That helper is no step to the user.
        self.task.bounds.append(f"the bound of {bound - 1:,} steps (--max-steps)")
        if repeating := [self.origins[origin] for origin in self.survey.unbounded]:
            self.task.notes.append(str(warning(repeating, self.task.grammar)))

    def patiently(self, listed: Callable[[Budget], Iterator[Parse]]) -> Iterator[Parse]:
        """The parses, as far as they are found in the time that a search without the user's own bounds may take."""
        patience = f"the {_PATIENCE_SECONDS} s allowed without --max-steps or --timeout"
        try:
            yield from listed(
                self.task.budget.share(_PATIENCE_SECONDS if self._is_open_ended else None, patience)
            )
        except Enough as stop:
            if str(stop) != patience:
                raise
            self.task.bounds.append(patience)


def _refuse_database(shapes: Shapes) -> None:
    """Grounding drops a rule whose goal fails, and so might never meet the `assert` that would make it hold."""
    program = shapes.grammar.program
    goals = [(goal, shape.rule.location) for shape in shapes.all if shape.rule for goal in shape.terms.goals]
    for goal, location in reachable_goals(goals, program):
        indicator = indicator_of(goal)
        if indicator and indicator not in program.clauses and changes_database(indicator):
            raise GrammarError(why_unknown(indicator, program), location)
