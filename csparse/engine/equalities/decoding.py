"""From a solution, which chooses one tree of rules, to the parses with those rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from csparse.engine.equalities.options import Options
from csparse.engine.equalities.replay import Replay
from csparse.engine.equalities.terms import Choices
from csparse.engine.forests import Forest
from csparse.engine.propagation import unifying
from csparse.engine.task import Task
from csparse.grammar.descriptions.formulas import EITHER
from csparse.ground.earley.unifying import Unifying
from csparse.trees import Parse
from encoders.families.features import Values
from encoders.families.spans import Place
from encoders.model import Solution
from encoders.search import Nogood, Search, as_it_is

_STEPS_BEFORE_SOLVING = 1_000
"""Disjunctions that take more steps than this to replay are the solver's to list."""
_MAX_FRUITLESS = 100


class Built(NamedTuple):
    places: list[Place]
    """The root comes first."""
    values: Values
    """With the model as it was built, before any query or search added to it."""
    choices: dict[tuple[Place, int], Choices]


class Decoder:
    def __init__(self, task: Task, built: Built, figures: Counter[str]) -> None:
        self._task, self._built, self._figures = task, built, figures
        self._has_disjunctions = (EITHER, 1) in task.grammar.program.primitives
        self._automata: dict[tuple[type[Unifying], int], Unifying] = {}

    def check(self, solution: Solution) -> Iterable[Parse] | Nogood:
        self._figures["solutions"] += 1
        built, steps = self._built, self._task.settings.max_goal_steps
        first_steps = min(steps, _STEPS_BEFORE_SOLVING) if self._has_disjunctions else steps
        forest, replay = self._replayed(solution, first_steps)
        if replay.bounds and self._has_disjunctions:
            options = Options(built.places, built.choices, solution)
            if options.tell_parses_apart(() if replay.met_twin else replay.finished):
                return self._by_options(solution, options)
            forest, replay = self._replayed(solution, steps)
        self._task.reached(replay.bounds)
        if not replay.bounds and forest.count() == 0:
            self._figures["merged" if replay.met_twin else "rejected"] += 1
            return Nogood(replay.blame())
        return forest.all_parses()

    def _replayed(
        self, solution: Solution, steps: int, kind: type[Unifying] | None = None
    ) -> tuple[Forest, Replay]:
        task, kind = self._task, kind or unifying(self._task)
        if (kind, steps) not in self._automata:
            self._automata[kind, steps] = kind(
                task.grammar, replace(task.settings, max_goal_steps=steps), task.budget
            )
        self._automata[kind, steps].prepare(task.budget)
        replay = Replay(self._automata[kind, steps], solution)
        forest = replay.forest(task, self._built.places[0])
        return self._replayed(solution, steps, Unifying) if replay.hides_twin else (forest, replay)

    def _by_options(self, tree: Solution, options: Options) -> Iterator[Parse]:
        """The solver lists the options, unless they only keep giving the parses that it has given."""
        task, seen, fruitless = self._task, set[str](), 0
        for solution in Search(
            options.model(self._built.values, tree), as_it_is, task.solvers, task.budget
        ).each():
            rules = options.rules(solution)
            grammar = replace(task.grammar, rules=list(rules.values()))
            replay = Replay(Unifying(grammar, task.settings, task.budget), solution, rules)
            fruitless += 1
            for parse in replay.forest(task, self._built.places[0]).all_parses():
                if str(parse) not in seen:
                    seen.add(str(parse))
                    fruitless = 0
                    yield parse
            if replay.bounds or fruitless > _MAX_FRUITLESS:
                forest, replay = self._replayed(tree, task.settings.max_goal_steps)
                task.reached(replay.bounds)
                yield from (parse for parse in forest.all_parses() if str(parse) not in seen)
                return
