"""Unordered groups whose order is left to the solver.

Finding an order is NP-hard once daughters compete for the same words, so propagation does not try for a large
group. It unifies the daughters in the order written, each with any phrase inside the group's span, and
`encoders.families.order` makes those phrases fit together.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import TypeAlias

from csparse.grammar.core import (
    Category,
    CoreGrammar,
    Key,
    Meta,
    Rule,
    Word,
    leaf_symbols,
    terms_of,
)
from csparse.ground.earley.automaton import Call, Readings
from csparse.ground.earley.context import outline
from csparse.ground.earley.positions import Positions
from csparse.ground.labels import DottedRule, Halt, Instance, Steps, Value
from csparse.ground.plans import Group, Plan, as_term
from csparse.ground.unifier import Unifier
from csparse.prolog.goals import Machine
from csparse.terms import Struct, Term, Trail, copy, undo, unifiable, unify, variables
from encoders.families.order import Tile, Tiling
from encoders.problem.forest import Node, Way

MIN_DAUGHTERS = 6
"""Below this there are so few orders that propagation settles them, and the parses can be counted at once."""

Filler: TypeAlias = Value | Readings
Candidate: TypeAlias = tuple[int, int, Filler, Node]


class TilingPolicy:
    """Picks the groups for which a tiling has exactly one solution for each parse."""

    def __init__(self, grammar: CoreGrammar, nullable: set[Key]) -> None:
        self._grammar = grammar
        self._nullable = nullable
        self._has_pushback = any(rule.pushback for rule in grammar.rules)

    def __call__(self, plan: Plan, group: Group) -> bool:
        daughters = plan.parts[group.start : group.end]
        if len(daughters) < MIN_DAUGHTERS or group.found is not None:
            return False
        # Pushback makes positions that are not in one row, and a variable may turn out to equal any sister.
        if self._has_pushback or any(type(daughter) is Meta for daughter in daughters):
            return False
        # With two that have words, no daughter can be as long as the group, and wait for it to end.
        if sum(type(d) is not Category or d.key not in self._nullable for d in daughters) < 2:
            return False
        # Here each of several equal daughters would try every value, where propagation gives it one.
        if any(variables(terms_of([plan.parts[index]])) for index in group.equal_to):
            return False
        distinct = [part for index, part in enumerate(daughters, group.start) if index not in group.equal_to]
        may_coincide = any(
            type(first) is type(second) and all(map(unifiable, terms_of([first]), terms_of([second])))
            for first, second in combinations(distinct, 2)
        )
        sisters = self._grammar.rules_by_key.get(plan.head.key, [])
        return not may_coincide and sum(_bag(rule) == _bag(plan.rule) for rule in sisters) == 1


def _bag(rule: Rule) -> Counter[object]:
    return Counter(map(outline, leaf_symbols(rule.body)))


class OpenGroup:
    """A dotted rule that stands at such a group, and the phrases found since."""

    def __init__(self, dotted: DottedRule, start: int, calls: Mapping[int, Call]) -> None:
        self.dotted = dotted
        self.start = start
        self.calls = calls
        """The call for each daughter that is no word."""
        self.answers: dict[tuple[Call, int], Mapping[tuple[Value, int], Node]] = {}
        """The chart's answers to those calls, at each position where a daughter may start."""
        self.group = dotted.plan.tiled[dotted.dot]
        self._size = self.group.end - self.group.start
        self._steps = {start: 1}
        """For each position, a bit for each number of daughters that can lead up to it."""
        self._ending: dict[int, list[tuple[int, Candidate]]] = {}

    def continues_from(self, position: int) -> bool:
        return bool(self._steps.get(position, 0) & ((1 << self._size) - 1))

    def extend(self, end: int, positions: Positions) -> bool:
        """Take in the phrases that end here so far. Whether another daughter may follow them."""
        found: list[tuple[int, Candidate]] = []
        for start in [start for start in self._steps if start < end and self.continues_from(start)]:
            found += self._phrases(start, end)
            found += self._words(start, end, positions)
        self._ending[end] = found
        for _, (start, *_) in found:
            self._steps[end] = self._steps.get(end, 0) | self._steps[start] << 1
        return self.continues_from(end)

    def _phrases(self, start: int, end: int) -> list[tuple[int, Candidate]]:
        phrases = {
            call: [(value, node) for (value, stop), node in self.answers[call, start].items() if stop == end]
            for call in set(self.calls.values())
            if (call, start) in self.answers
        }
        return [
            (index, (start, end, *phrase))
            for index, call in self.calls.items()
            for phrase in phrases.get(call, ())
        ]

    def _words(self, start: int, end: int, positions: Positions) -> Iterator[tuple[int, Candidate]]:
        arcs = [arc for arc in positions.arcs[start] if arc.end == end]
        for index in range(self.group.start, self.group.end):
            word = self.dotted.plan.parts[index]
            for arc in arcs:
                if type(word) is Word and any(unifiable(word.term, reading) for reading in arc.readings):
                    yield index, (start, end, arc.readings, arc.leaf)

    def close(
        self, end: int, unifier: Unifier, found: tuple[Node, ...]
    ) -> Iterator[tuple[DottedRule | Instance | Halt, Node]]:
        """Each outcome of the group if it ends here, with a node for the rule's daughters so far."""
        candidates = self._on_a_path(end)
        if len(candidates) < self._size:
            return
        tiling = Tiling(self.start, end, list(self.group.equal_to.items()))
        layer: dict[DottedRule | Instance | Halt, tuple[Node, ...]] = {self.dotted: found}
        taken: dict[DottedRule | Instance | Halt, int] = {self.dotted: 0}
        """For each outcome so far, a bit for each word that its daughters cover whichever way they lie."""
        for index in range(self.group.start, self.group.end):
            tiles = [self._tile(tiling, index, candidate) for candidate in candidates[index]]
            following: dict[DottedRule | Instance | Halt, tuple[Node, ...]] = {}
            for dotted, before in layer.items():
                if not isinstance(dotted, DottedRule):
                    following[dotted] = before
                    continue
                for filler, words, tile in tiles:
                    for step in () if words & taken[dotted] else _take(unifier, dotted, index, filler):
                        (item,) = following.setdefault(step, (Node(None, ((self.start, end),), []),))
                        item.edges.append((None, (*before, tile)))
                        taken[step] = taken.get(step, -1) & (taken[dotted] | words)
                unifier.machine.budget.check(len(following) * len(tiles))
            layer = following
        if layer and self.group.precedence:
            tiling.barred += self._barred(candidates, unifier)
        yield from ((step, item) for step, (item,) in layer.items())

    def _tile(self, tiling: Tiling, index: int, candidate: Candidate) -> tuple[Filler, int, Node]:
        """A daughter without words has no precedence, and stands after its equals that have some."""
        start, stop, filler, node = candidate
        words = ((1 << stop - start) - 1) << start - self.start
        span, kinds = ((start, stop), (index, (index, filler))) if words else ((tiling.end,) * 2, (index,))
        return filler, words, Node(None, (span,), [(Way(Tile(tiling, kinds)), (node,))])

    def _on_a_path(self, end: int) -> dict[int, list[Candidate]]:
        """The phrases that lie on some way from start to end with a phrase for each daughter that needs one."""
        candidates: defaultdict[int, list[Candidate]] = defaultdict(list)
        for index, candidate in self._phrases(self.start, self.start) if end in self._steps else ():
            candidates[index].append(candidate)
        enough = (2 << self._size) - (1 << self._size - len(candidates))
        wanted = {end: self._steps.get(end, 0) & enough}
        for stop in range(end, self.start, -1):
            for index, candidate in self._ending.get(stop, ()) if wanted.get(stop) else ():
                fitting = wanted[stop] >> 1 & self._steps[candidate[0]]
                if fitting:
                    wanted[candidate[0]] = wanted.get(candidate[0], 0) | fitting
                    candidates[index].append(candidate)
        return candidates

    def _barred(
        self, candidates: Mapping[int, list[Candidate]], unifier: Unifier
    ) -> list[tuple[object, object]]:
        """The orders that precedence rules out already. Decoding tests the rest on the final values."""
        terms: dict[tuple[int, Filler], Term] = {}
        for index, own in candidates.items():
            for filler in dict.fromkeys(candidate[2] for candidate in own):
                with self.dotted.bound() as trail:
                    part = self.dotted.plan.parts[index]
                    offered = [filler.term, filler.features] if isinstance(filler, Value) else []
                    if all(
                        b is None or unify(a, b, trail)
                        for a, b in zip(terms_of([part]), offered, strict=False)
                    ):
                        terms[index, filler] = copy(as_term(part), {})
        assert self.group.precedence
        return [
            (first, second)
            for first, second in product(terms, repeat=2)
            if first[0] != second[0]
            and not can_hold(
                unifier.machine, [Struct(self.group.precedence, (terms[first], terms[second]))], final=False
            )
        ]


def can_hold(machine: Machine, goals: list[Term], final: bool) -> bool:
    trail: Trail = []
    try:
        return next(machine.solve(goals, trail, final), None) is not None
    finally:
        undo(trail)


def _take(unifier: Unifier, dotted: DottedRule, index: int, filler: Filler) -> Steps:
    if isinstance(filler, Value):
        return unifier.take(dotted, index, filler)
    return unifier.take_word(dotted, index, filler)
