"""The equalities and goals of each use of a rule, conditional on its edge."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import permutations

from csparse.engine.equalities.goals import Goals
from csparse.engine.equalities.merging import Merging, Position, Site
from csparse.engine.equalities.terms import Choices, Scope, Store, repeated_parts
from csparse.grammar.core import Category, CoreGrammar, Goal, Rule, Unordered, Word, terms_of
from csparse.ground.labels import value_of
from csparse.ground.plans import as_term
from csparse.ground.skeleton import daughters_of, rule_of, skeleton_of
from csparse.terms import Features, Struct, Term, Var, open_parts
from encoders.families.features import ABOVE, BELOW, Side, Slot, Text
from encoders.families.spans import Place
from encoders.problem.forest import Node, Token, is_empty, token_of


def describe(node: Node) -> str:
    name = repr(node.label.word) if type(node.label) is Token else value_of(node).key
    return f"{name} over {', '.join(f'{start}-{end}' for start, end in node.spans)}"


def is_open(node: Node) -> bool:
    """Whether a node below the root stands for whatever lies beyond the unrolled part of a cycle."""
    return type(node.label) is not Token and any(how is None for how, _ in node.edges)


class RuleEncoder:
    def __init__(self, grammar: CoreGrammar, places: Sequence[Place], store: Store, goals: Goals) -> None:
        """`places` begin with the root."""
        self._grammar = grammar
        self._skeleton = skeleton_of(grammar)
        self._places = places
        self._store = store
        self._goals = goals
        self.choices: dict[tuple[Place, int], Choices] = {}
        """For each edge of a place that has any."""
        self._slots: dict[Site, Slot] = {}
        self._sides: dict[tuple[Site, Side], Side] = {}
        self._repeated_parts: dict[Rule, frozenset[Var | Features]] = {}

    def encode(self) -> None:
        start, root = self._start(), self._places[0]
        built = [place for place in self._places[1:] if type(place.node.label) is not Token]
        self._store.unseen += [place.literal for place in built if is_open(place.node)]
        rules = {
            place: [self._stated(rule) for edge in place.node.edges if (rule := rule_of(edge))]
            for place in built
            if not is_open(place.node)
        }
        rules = {root: [start] * len(root.below), **rules}
        self.merging = Merging(rules, self._repeated)
        for place, own in rules.items():
            self._store.values.budget.check()
            for index, rule in enumerate(own):
                scope = self._use(rule, place, index)
                if scope.choices.options:
                    self.choices[place, index] = scope.choices

    def slot(self, place: Place, position: Position) -> Slot:
        site = self.merging.site(place, position)
        if site not in self._slots:
            suffix = f".{site[1]}" if isinstance(site[1], str) else f"#{site[1]}" if site[1] else ""
            self._slots[site] = Slot(Text("({}){}", partial(describe, site[0].node), suffix))
        return self._slots[site]

    def _start(self) -> Rule:
        return Rule(Category("$root"), (self._grammar.start,), hidden=True, name="for the start")

    def _stated(self, rule: Rule) -> Rule:
        """The rule as the model has it."""
        return rule

    def _repeated(self, rule: Rule) -> frozenset[Var | Features]:
        if rule not in self._repeated_parts:
            goals = [symbol.term for symbol in rule.body if type(symbol) is Goal]
            goals += terms_of(s for s in rule.body if type(s) is Unordered and s.precedence)
            self._repeated_parts[rule] = repeated_parts(terms_of([rule.head, *rule.body]), goals)
        return self._repeated_parts[rule]

    def _use(self, rule: Rule, place: Place, index: int) -> Scope:
        when, below = place.literals[index], place.below[index]
        where = Text("rule {} for {}", rule.name or rule.number, partial(describe, place.node))
        scope = Scope(self._store, self._repeated(rule), when, where)
        for category, own in [(rule.head, place), *zip(daughters_of(rule.body), below, strict=True)]:
            for position, term in self.merging.terms(category, own) if isinstance(category, Category) else ():
                if isinstance(term, Var) and self.merging.owns(place, (own, position)):
                    scope.slots.setdefault(term, self.slot(own, position))
        self._category(rule.head, place, BELOW, scope, when)
        for symbol in rule.body:
            daughters = daughters_of([symbol])
            taken, below = below[: len(daughters)], below[len(daughters) :]
            if type(symbol) is Goal:
                self._goal(symbol.term, scope)
            elif type(symbol) is Unordered:
                self._group(symbol, daughters, taken, scope)
            else:
                self._daughter(daughters[0], taken[0], scope, when)
        return scope

    def _goal(self, goal: Term, scope: Scope) -> None:
        self._goals.post(goal, scope, scope.when)

    def _daughter(self, daughter: Category | Word, place: Place, scope: Scope, when: int) -> None:
        if isinstance(daughter, Category):
            self._category(daughter, place, ABOVE, scope, when)
        elif open_parts([daughter.term]):
            dialect, (_, _, word, readings, *_) = self._grammar.dialect, token_of(place.node).arc
            meanings = [Text("{!r} is read as {}", word, partial(dialect.show_value, r)) for r in readings]
            for reading, literal in zip(readings, self._store.values.choose(meanings, when), strict=True):
                scope.unify(daughter.term, reading, literal)

    def _category(self, category: Category, place: Place, side: Side, scope: Scope, when: int) -> None:
        for position, term in self.merging.terms(category, place):
            site, own = (place, position), side
            if self.merging.site(*site) != site:
                # Merged sites are all used at once, so what is stated of them must meet.
                own = self._sides.setdefault((site, side), object())
            scope.put(self.slot(*site), own, term, when)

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
        self._order(group, daughters, places, matches, scope, scope.when)

    def _order(
        self,
        group: Unordered,
        daughters: Sequence[Category | Word],
        places: Sequence[Place],
        matches: Sequence[dict[int, int]],
        scope: Scope,
        when: int,
    ) -> None:
        """`matches` has, for each daughter, the literal that puts it at each of the places."""
        values = self._store.values
        if group.precedence is None:
            return
        spoken = sum(not is_empty(place.node) for place in places)
        for (first, at), (second, later) in permutations(zip(daughters, matches, strict=True), 2):
            goal = Struct(group.precedence, (as_term(first), as_term(second)))
            if min(at) < max(later) and not self._goals.always_holds(goal):
                ways = [[at[i], values.any_of(later[j] for j in later if i < j < spoken)] for i in at]
                in_order = values.any_of(map(values.all_of, ways))
                self._goals.post(
                    goal, scope, in_order if when == scope.when else values.all_of([in_order, when])
                )
