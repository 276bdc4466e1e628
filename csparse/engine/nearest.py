"""The analyses that break the fewest requirements, over all trees of rules and all entries of each word."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from csparse.engine.decoding.steps import Step
from csparse.engine.equalities import obstacle
from csparse.engine.equalities.encoding import begin_model
from csparse.engine.equalities.guards import Analysis, Guarded, GuardingEncoder
from csparse.engine.equalities.probes import Probes
from csparse.engine.equalities.rules import is_open
from csparse.engine.problem import Encoding, Needs, Problem
from csparse.engine.propagation import propagate
from csparse.engine.task import Task
from csparse.errors import UsageError
from csparse.grammar.core import Rule
from csparse.ground.skeleton import flatten, skeleton_of
from csparse.input.conditions import FEWEST_BROKEN
from csparse.trees import Parse
from encoders.backends import Purpose
from encoders.families.counting import Counter
from encoders.model import TRUE, Model, Solution
from encoders.objectives import Tally, fewest
from encoders.problem.forest import Node
from encoders.problem.unrolling import unrolled
from encoders.search import Nogood, Search

_STEPS_ROUND_A_CYCLE = 3


class Requirements(ABC):
    """What the query takes a requirement to be."""

    root: Rule
    """Its body is the start category."""

    @abstractmethod
    def guarded(self, rule: Rule) -> Guarded: ...

    @abstractmethod
    def conflict(self, analysis: Analysis) -> Sequence[tuple[Step, int]] | None:
        """Kept requirements that real unification and goals cannot meet. Empty if it cannot say which."""

    @abstractmethod
    def parse(self, analysis: Analysis, task: Task) -> Parse:
        """With its broken requirements marked."""


class NearestAnalyses(Problem):
    """Its parses are the trees of rules that break at most some requirements."""

    def __init__(
        self, task: Task, requirements: Requirements, most: int | None = None, room: int | None = None
    ) -> None:
        """Raises `TooLarge` if the trees of rules take more edges than `room`."""
        super().__init__(task)
        budget = task.budget if room is None else task.budget.smaller(room)
        if cause := obstacle(task.grammar):
            raise UsageError(f"--relax needs a model of the values, which cannot be had: {cause}")
        self._requirements, self._most = requirements, most
        skeleton = skeleton_of(task.grammar)
        bare = propagate(
            replace(task, grammar=skeleton.grammar, trace=None, budget=budget), tiles=False
        ).accepted()
        self.cut_cycle = bare.cycle
        """A cycle that values would end, and that was followed for only a few steps."""
        whole = unrolled(bare.whole, _STEPS_ROUND_A_CYCLE, budget) if bare.cycle else bare.whole
        self._root = flatten(whole, skeleton, budget)

    def count(self) -> int | None:
        return None if self._root.edges else 0

    def encode(self, needs: Needs) -> Encoding:
        guarded = _GuardedModel(self.task, self._root, self._requirements, needs)
        model = guarded.model.copy()
        if self._most is not None:
            model.require(-Counter(model, guarded.dropped).at_least(self._most + 1))

        def check(solution: Solution) -> Iterable[Parse] | Nogood:
            analysis = guarded.best_for(
                [each for each in model.decisions if solution.holds(each)], self._most
            )
            return Nogood() if analysis is None else [self._requirements.parse(analysis, self.task)]

        values = {FEWEST_BROKEN: Tally(model, guarded.dropped, 1)}
        return Encoding(model, check, matches=guarded.matches, values=dict(values.items()))

    def analyses(self) -> Iterator[Analysis]:
        """Those that break fewest, once for each set of requirements that will do.

        If changing so few values of words is enough, only such ones: no word is then blamed for a value that it has.
        """
        if not self._root.edges:
            return
        guarded = _GuardedModel(self.task, self._root, self._requirements, Needs())
        search = guarded.search
        found = fewest(search, guarded.every)
        if found is None:
            return
        assumed = [-guarded.every.at_least(len(found[1].broken) + 1)]
        in_words = [*assumed, -search.model.any_of(guarded.in_phrases)]
        if better := search.find(in_words):
            found, assumed = better, in_words
        while found:
            yield found[1]
            search.model.require(-TRUE, *[-found[1].guards[each].dropped for each in found[1].broken])
            found = search.find(assumed)


class _GuardedModel:
    def __init__(self, task: Task, root: Node, requirements: Requirements, needs: Needs) -> None:
        self._requirements = requirements
        places, store, goals = begin_model(task, root)
        self._rules = GuardingEncoder(
            task.grammar, places, store, goals, requirements.root, requirements.guarded
        )
        self._rules.encode()
        placed = [condition for condition in needs.conditions if not condition.reads_values]
        probes = Probes(task.grammar.dialect, store, places, self._rules, Needs(conditions=placed))
        goals.finish()
        self.matches = probes.finish()[0]
        self.model: Model = store.model
        self.model.clauses += [(-place.literal,) for place in places[1:] if is_open(place.node)]
        guards = [guard for own in self._rules.guards.values() for guard in own.values()]
        self.dropped = [guard.dropped for guard in guards]
        self.in_phrases = [guard.dropped for guard in guards if not guard.is_lexical]
        self.every = Counter(self.model, self.dropped)
        self._in_words = Counter(self.model, [guard.dropped for guard in guards if guard.is_lexical])
        self.search = Search(self.model, self._check, task.solvers, task.budget, Purpose.QUESTIONS)

    def best_for(self, tree: Sequence[int], most: int | None) -> Analysis | None:
        """Where there is a choice, a phrase breaks its rule and the words keep their values."""
        found = fewest(
            self.search, self.every, [*tree, TRUE if most is None else -self.every.at_least(most + 1)]
        )
        if found is None:
            return None
        assumed = [*tree, -self.every.at_least(len(found[1].broken) + 1)]
        return (fewest(self.search, self._in_words, assumed) or found)[1]

    def _check(self, solution: Solution) -> Analysis | Nogood:
        analysis = self._rules.analysis(solution)
        conflict = self._requirements.conflict(analysis)
        if conflict is None:
            return analysis
        exactly = [
            each.kept if solution.holds(each.kept) else each.dropped for each in analysis.guards.values()
        ]
        blamed = [analysis.guards[each].kept for each in conflict] or exactly
        return Nogood([*analysis.edges.values(), *analysis.matches, *blamed])
