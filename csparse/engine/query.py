"""A problem with a query's conditions and preferences, and the solving of it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from csparse.engine.presolve import presolve
from csparse.engine.problem import Needs, Problem
from csparse.engine.ranking import best_first
from csparse.engine.refining import Observed
from csparse.engine.requiring import encode_with
from csparse.grammar.core import GappingRule, Rule
from csparse.ground.earley.context import Context
from csparse.input.conditions import Formula, Preference
from csparse.interpreter import building
from csparse.trees import Parse
from encoders.model import Model, Solution
from encoders.search import Check, Found, Nogood, Search


@dataclass(frozen=True)
class Wishes:
    """What a query has added."""

    formulas: Sequence[Formula] = ()
    preferences: Sequence[Preference] = ()
    wanted: int | None = None
    """How many of the best parses to give. None gives all that tie."""


@dataclass(frozen=True)
class Query:
    problem: Problem
    wishes: Wishes
    open: Sequence[Formula] = ()
    """The formulas that propagation left to the model."""
    tiers: Sequence[Problem] | None = None
    """The best ranks, if propagation found them."""

    @classmethod
    def of(cls, problem: Problem, wishes: Wishes, formulas: Sequence[Formula] | None = None) -> Query:
        """Propagate the wishes. `formulas` are those that the problem does not meet yet; by default all."""
        left, tiers = [], None
        try:
            with building():
                for formula in wishes.formulas if formulas is None else formulas:
                    narrowed = problem.narrowed(formula)
                    left += [formula] if narrowed is None else []
                    problem = narrowed or problem
                if wishes.preferences and not left:
                    tiers = problem.tiers(wishes.preferences, wishes.wanted or 1)
        except Observed as observed:
            return cls.of(presolve(problem.task, problem.restrictor.after_tests(observed.paths)), wishes)
        return cls(problem, wishes, left, tiers)

    @property
    def is_plain(self) -> bool:
        """Whether its parses are just those of the problem."""
        return not (self.open or self.wishes.preferences or self._may_repeat)

    def parses(self, limit: int | None, on_solution: Callable[[], None]) -> Iterator[Parse]:
        parses = self._listed(limit, on_solution)
        return _once_each(parses) if self._may_repeat else parses

    def each_use(self, on_solution: Callable[[], None]) -> Iterator[set[Rule | GappingRule]]:
        """The rules of each parse, without decoding. It is for a plain query about an exact problem."""
        with building():
            encoding = self.problem.encode(Needs(uses=True))

        def rules(solution: Solution) -> set[Rule | GappingRule]:
            return {rule for literal, rule in encoding.uses if literal in solution.true}

        return self._search(encoding.model, rules, on_solution).each()

    def _listed(self, limit: int | None, on_solution: Callable[[], None]) -> Iterator[Parse]:
        if self.tiers is not None:
            return (parse for tier in self.tiers for parse in tier.all_parses(self.wishes.wanted or limit))
        if self.problem.count() == 0:
            return iter(())
        parses = None if self.open or self.wishes.preferences else self.problem.parses(limit)
        return self._solved(on_solution) if parses is None else parses

    def _solved(self, on_solution: Callable[[], None]) -> Iterator[Parse]:
        preferences = self.wishes.preferences
        with building():
            encoding = encode_with(self.problem.encode_to_list, Needs(), self.open, preferences)
        search = self._search(encoding.model, encoding.check, on_solution)
        if preferences:
            yield from best_first(search, preferences, self.wishes.wanted or 1)
        else:
            yield from (parse for found in search.each() for parse in found)

    def _search(self, model: Model, check: Check[Found], on_solution: Callable[[], None]) -> Search[Found]:
        def told(solution: Solution) -> Found | Nogood:
            on_solution()
            return check(solution)

        return Search(model, told, self.problem.task.solvers, self.problem.task.budget)

    @cached_property
    def _may_repeat(self) -> bool:
        """Whether equal unordered daughters may have been matched in several ways that only whole parses show."""
        task = self.problem.task
        if task.grammar.is_context_free or task.words_are_unknown:
            return False
        rules = task.grammar.compiled.shared(
            Context.unmerged_swaps, lambda: Context(task.grammar).unmerged_swaps()
        )
        count = self.problem.count() if rules else 0
        used = self.problem.rules_used() if count else None
        return count not in (0, 1) and (used is None or not rules.isdisjoint(used))


def _once_each(parses: Iterator[Parse]) -> Iterator[Parse]:
    seen = set()
    for parse in parses:
        if (identity := parse.identity()) not in seen:
            seen.add(identity)
            yield parse
