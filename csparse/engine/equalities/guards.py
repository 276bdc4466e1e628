"""Equations with a guard on each requirement, so that the solver may drop some."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from csparse.engine.decoding.steps import Step
from csparse.engine.equalities.goals import Goals
from csparse.engine.equalities.rules import RuleEncoder
from csparse.engine.equalities.terms import Scope, Store
from csparse.grammar.core import Category, CoreGrammar, Rule, Unordered, Word
from csparse.grammar.descriptions.formulas import conjuncts
from csparse.ground.skeleton import daughters_of, rule_of
from csparse.terms import Struct, Term
from encoders.families.features import Text
from encoders.families.spans import Place
from encoders.model import Solution
from encoders.problem.forest import Token

GUARDED = "$guarded"


class Guarded(NamedTuple):
    rule: Rule
    """It requires nothing but in goals `'$guarded'(Number, Goal)` and in its precedences."""
    precedences: Sequence[int]
    """The number of the requirement for each group that has one."""


class Guard(NamedTuple):
    """One requirement at one use of a rule."""

    kept: int
    dropped: int
    is_lexical: bool


class Analysis(NamedTuple):
    top: Step
    edges: dict[Step, int]
    """The literal of each step."""
    guards: dict[tuple[Step, int], Guard]
    """By the step and the number of the requirement."""
    broken: list[tuple[Step, int]]
    matches: list[int]
    """The literals that give unordered daughters their places."""


def is_entry(rule: Rule) -> bool:
    """Whether it has words, and nothing else below it."""
    return {type(each) for each in daughters_of(rule.body)} == {Word}


class GuardingEncoder(RuleEncoder):
    def __init__(
        self,
        grammar: CoreGrammar,
        places: Sequence[Place],
        store: Store,
        goals: Goals,
        root: Rule,
        guarded: Callable[[Rule], Guarded],
    ) -> None:
        """The body of `root` is the start category."""
        super().__init__(grammar, places, store, goals)
        self._root, self._guarded = root, cache(guarded)
        self.guards: dict[tuple[Place, int], dict[int, Guard]] = {}
        self._matches: dict[tuple[Place, int], list[Sequence[dict[int, int]]]] = {}

    def analysis(self, solution: Solution) -> Analysis:
        found = Analysis(Step(self._root, (), ()), {}, {}, [], [])
        top = self._read(self._places[0], solution, found)
        assert isinstance(top, Step)
        return found._replace(top=top)

    def _read(self, place: Place, solution: Solution, found: Analysis) -> Step | Token:
        if isinstance(place.node.label, Token):
            return place.node.label
        index = next(index for index, literal in enumerate(place.literals) if solution.holds(literal))
        rule = rule_of(place.node.edges[index]) or self._root
        below = self._as_written(rule, place, index, solution, found.matches)
        step = Step(rule, place.node.spans, tuple([self._read(each, solution, found) for each in below]))
        found.edges[step] = place.literals[index]
        for number, guard in self.guards[place, index].items():
            found.guards[step, number] = guard
            if solution.holds(guard.dropped):
                found.broken.append((step, number))
        return step

    def _as_written(
        self, rule: Rule, place: Place, index: int, solution: Solution, taken: list[int]
    ) -> Iterator[Place]:
        below, groups = place.below[index], iter(self._matches[place, index])
        for symbol in rule.body:
            size = len(daughters_of([symbol]))
            own, below = below[:size], below[size:]
            if type(symbol) is not Unordered:
                yield from own
                continue
            for match in next(groups):
                at = next(at for at, literal in match.items() if solution.holds(literal))
                taken.append(match[at])
                yield own[at]

    def _start(self) -> Rule:
        return self._stated(self._root)

    def _stated(self, rule: Rule) -> Rule:
        return self._guarded(rule).rule

    def _use(self, rule: Rule, place: Place, index: int) -> Scope:
        written = rule_of(place.node.edges[index]) or self._root
        self._own = self.guards[place, index] = {}
        self._own_matches = self._matches[place, index] = []
        self._precedences = iter(self._guarded(written).precedences)
        self._is_lexical = is_entry(rule)
        return super()._use(rule, place, index)

    def _kept(self, number: int, scope: Scope) -> int:
        meanings = [
            Text("requirement {} of {} is {}", number, scope.where, how) for how in ("kept", "dropped")
        ]
        kept, dropped = self._store.values.choose(meanings, scope.when)
        self._own[number] = Guard(kept, dropped, self._is_lexical)
        return kept

    def _goal(self, goal: Term, scope: Scope) -> None:
        for each in conjuncts(goal):
            if isinstance(each, Struct) and each.name == GUARDED and isinstance(number := each.args[0], int):
                self._goals.post(each.args[1], scope, self._kept(number, scope))
            else:
                super()._goal(each, scope)

    def _order(
        self,
        group: Unordered,
        daughters: Sequence[Category | Word],
        places: Sequence[Place],
        matches: Sequence[dict[int, int]],
        scope: Scope,
        when: int,
    ) -> None:
        self._own_matches.append(matches)
        if group.precedence:
            super()._order(
                group, daughters, places, matches, scope, self._kept(next(self._precedences), scope)
            )
