"""The equalities and goals of each use of a rule, conditional on its edge."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import permutations

from csparse.engine.equalities.goals import Goals
from csparse.engine.equalities.terms import Choices, Scope, Store, repeated_parts
from csparse.grammar.core import Category, CoreGrammar, Goal, Rule, Unordered, Word, terms_of
from csparse.ground.plans import as_term
from csparse.ground.skeleton import Skeleton, daughters_of
from csparse.terms import Features, Struct, Var, open_parts
from encoders.families.features import ABOVE, BELOW, Side, Slot, Text
from encoders.families.spans import Place
from encoders.model import TRUE
from encoders.problem.forest import Node, Token, is_empty


def describe(node: Node) -> str:
    name = repr(node.label.word) if type(node.label) is Token else node.label.key
    return f"{name} over {', '.join(f'{start}-{end}' for start, end in node.spans)}"


def is_open(node: Node) -> bool:
    """Whether a node below the root stands for whatever lies beyond the unrolled part of a cycle."""
    return type(node.label) is not Token and any(rule is None for rule, _ in node.edges)


class RuleEncoder:
    def __init__(self, grammar: CoreGrammar, skeleton: Skeleton, store: Store, goals: Goals) -> None:
        self._grammar = grammar
        self._skeleton = skeleton
        self._store = store
        self._goals = goals
        self.choices: dict[tuple[Place, int], Choices] = {}
        """For each edge of a place that has any."""
        self._slots: dict[tuple[Place, int], Slot] = {}
        self._repeated: dict[Rule, frozenset[Var | Features]] = {}

    def encode(self, places: Sequence[Place]) -> None:
        """`places` begin with the root."""
        start = self._grammar.start
        for (top,) in places[0].below:
            scope = Scope(self._store, repeated_parts(terms_of([start])), TRUE, "the start category")
            self._category(start, top, ABOVE, scope, TRUE)
        for place in places[1:]:
            if is_open(place.node):
                self._store.unseen.append(place.literal)
            elif type(place.node.label) is not Token:
                self._store.values.budget.check()
                for index, (rule, _) in enumerate(place.node.edges):
                    scope = self._use(rule, place, place.below[index], place.literals[index])
                    if scope.choices.options:
                        self.choices[place, index] = scope.choices

    def _use(self, rule: Rule, place: Place, below: Sequence[Place], when: int) -> Scope:
        if rule not in self._repeated:
            goals = [symbol.term for symbol in rule.body if type(symbol) is Goal]
            goals += terms_of(s for s in rule.body if type(s) is Unordered and s.precedence)
            self._repeated[rule] = repeated_parts(terms_of([rule.head, *rule.body]), goals)
        where = Text("rule {} for {}", rule.name or rule.number, partial(describe, place.node))
        scope = Scope(self._store, self._repeated[rule], when, where)
        self._category(rule.head, place, BELOW, scope, when)
        for symbol in rule.body:
            daughters = daughters_of([symbol])
            own, below = below[: len(daughters)], below[len(daughters) :]
            if type(symbol) is Goal:
                self._goals.post(symbol.term, scope, when)
            elif type(symbol) is Unordered:
                self._group(symbol, daughters, own, scope)
            else:
                self._daughter(daughters[0], own[0], scope, when)
        return scope

    def _daughter(self, daughter: Category | Word, place: Place, scope: Scope, when: int) -> None:
        if isinstance(daughter, Category):
            self._category(daughter, place, ABOVE, scope, when)
        elif open_parts([daughter.term]):
            dialect, word = self._grammar.dialect, place.node.label.word
            readings = dialect.readings(word)
            meanings = [Text("{!r} is read as {}", word, partial(dialect.show_value, r)) for r in readings]
            for reading, literal in zip(readings, self._store.values.choose(meanings, when), strict=True):
                scope.unify(daughter.term, reading, literal)

    def _category(self, category: Category, place: Place, side: Side, scope: Scope, when: int) -> None:
        arguments = category.term.args if isinstance(category.term, Struct) else ()
        for number, term in enumerate([category.features, *arguments]):
            if term is not None:
                if (place, number) not in self._slots:
                    template = f"({{}})#{number}" if number else "({})"
                    self._slots[place, number] = Slot(Text(template, partial(describe, place.node)))
                scope.put(self._slots[place, number], side, term, when)

    def _group(
        self, group: Unordered, daughters: Sequence[Category | Word], places: Sequence[Place], scope: Scope
    ) -> None:
        """The phrases are given in their order. The solver matches each with one daughter."""
        values = self._store.values
        matches: list[dict[int, int]] = []
        for number, daughter in enumerate(daughters, 1):
            fitting = [i for i, place in enumerate(places) if self._skeleton.fits(daughter, place.node)]
            template = "daughter {} of a group in {} is {}"
            meanings = [
                Text(template, number, scope.where, partial(describe, places[i].node)) for i in fitting
            ]
            matches.append(dict(zip(fitting, values.choose(meanings, scope.when), strict=True)))
            for index, literal in matches[-1].items():
                self._daughter(daughter, places[index], scope, literal)
        for index in range(len(places)):
            takers = [match[index] for match in matches if index in match]
            if takers != [scope.when]:
                values.model.select(takers, scope.when)
        if group.precedence is None:
            return
        spoken = sum(not is_empty(place.node) for place in places)
        for (first, at), (second, later) in permutations(zip(daughters, matches, strict=True), 2):
            goal = Struct(group.precedence, (as_term(first), as_term(second)))
            if min(at) < max(later) and not self._goals.always_holds(goal):
                ways = [[at[i], values.any_of(later[j] for j in later if i < j < spoken)] for i in at]
                self._goals.post(goal, scope, values.any_of(map(values.all_of, ways)))
