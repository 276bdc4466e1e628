"""From a solution, which chooses one tree of rules, to the parses with those rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from csparse.engine import disjunctions
from csparse.engine.decoding.trees import TreeDecoder
from csparse.engine.encoding import Grounding
from csparse.engine.equalities.options import Options
from csparse.engine.equalities.replay import Replay
from csparse.engine.equalities.terms import Choices
from csparse.engine.forests import Forest
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.grammar.descriptions.formulas import EITHER
from csparse.ground.earley.unifying import Unifying
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.backends import open_solver
from encoders.families.features import Values
from encoders.families.spans import Place
from encoders.model import Model, Solution
from encoders.problem.forest import Node

_STEPS_BEFORE_SOLVING = 1_000
"""Disjunctions that take more steps than this to replay are the solver's to list."""
_MAX_FRUITLESS = 100


class Built(NamedTuple):
    model: Model
    places: list[Place]
    """The root comes first."""
    values: Values
    """With the model as it was built, before any search added to it."""
    choices: dict[tuple[Place, int], Choices]


class Decoder:
    def __init__(
        self,
        grammar: CoreGrammar,
        slots: Sequence[Sequence[str]],
        settings: Settings,
        built: Built,
        bounds: list[str],
        figures: Counter[str],
    ) -> None:
        """It adds to `bounds` and `figures`."""
        self._grammar, self._slots, self._settings, self._built = grammar, slots, settings, built
        self._bounds, self._figures = bounds, figures
        self._budget = built.values.budget
        self._has_disjunctions = (EITHER, 1) in grammar.program.primitives
        self._automata: dict[tuple[type[Unifying], int], Unifying] = {}

    def parses(self, solution: Solution, solver: str) -> Iterator[Parse]:
        self._figures["solutions"] += 1
        built, steps = self._built, self._settings.max_goal_steps
        first_steps = min(steps, _STEPS_BEFORE_SOLVING) if self._has_disjunctions else steps
        parses, replay = self._replayed(solution, first_steps)
        seen: set[str] = set()
        if replay.bounds and self._has_disjunctions:
            options = Options(built.places, built.choices, solution)
            if options.tell_parses_apart(() if replay.met_twin else replay.finished):
                is_complete = yield from self._by_options(solution, options, solver, seen)
                if is_complete:
                    return
            parses, replay = self._replayed(solution, steps)
        self._note(replay.bounds)
        if not replay.bounds and parses.count() == 0:
            self._figures["merged" if replay.met_twin else "rejected"] += 1
            built.model.require(*[-literal for literal in replay.blame()])
        yield from (parse for parse in self._listed(parses, solver) if not seen or str(parse) not in seen)

    def rules_used(self, solution: Solution, solver: str) -> set[Rule | GappingRule]:
        parses, replay = self._replayed(solution, self._settings.max_goal_steps)
        self._note(replay.bounds)
        return parses.rules_used(solver)

    def _replayed(self, solution: Solution, steps: int) -> tuple[Grounding, Replay]:
        replays = []

        def forest_by(kind: type[Unifying]) -> Forest:
            if (kind, steps) not in self._automata:
                settings = replace(self._settings, max_goal_steps=steps)
                self._automata[kind, steps] = kind(self._grammar, settings, self._budget)
            self._automata[kind, steps].prepare(self._budget)
            replays.append(Replay(self._automata[kind, steps], solution))
            forest = self._forest(replays[-1])
            return forest_by(Unifying) if replays[-1].hides_twin else forest

        parses = disjunctions.ground(forest_by) if self._has_disjunctions else forest_by(Unifying)
        return parses, replays[-1]

    def _by_options(
        self, tree: Solution, options: Options, solver: str, seen: set[str]
    ) -> Generator[Parse, None, bool]:
        """Gives up, and returns False, if options only keep giving the parses that are `seen`."""
        _, loaded = open_solver(solver, options.model(self._built.values, tree), self._budget)
        fruitless = 0
        for solution in loaded.solutions():
            rules = options.rules(solution)
            grammar = replace(self._grammar, rules=list(rules.values()))
            replay = Replay(Unifying(grammar, self._settings, self._budget), solution, rules)
            fruitless += 1
            for parse in self._listed(self._forest(replay), solver):
                if str(parse) not in seen:
                    seen.add(str(parse))
                    fruitless = 0
                    yield parse
            if replay.bounds or fruitless > _MAX_FRUITLESS:
                return False
        return True

    def _forest(self, replay: Replay) -> Forest:
        root = self._built.places[0]
        top = Node(root.node.label, root.node.spans, replay.edges(root))
        return Forest(self._grammar, self._slots, top, self._settings, self._budget)

    def _listed(self, parses: Grounding, solver: str) -> Iterator[Parse]:
        if isinstance(parses, Forest) and parses.count() == 1:
            decoder = TreeDecoder(self._grammar, lambda _: True)
            return iter(decoder.finish(decoder.only(parses.root)))
        return parses.parses(solver)

    def _note(self, bounds: list[str]) -> None:
        self._bounds += [bound for bound in dict.fromkeys(bounds) if bound not in self._bounds]
