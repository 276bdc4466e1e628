"""Whole grammars with some of their requirements dropped."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from csparse.grammar.analysis.source_rules import as_written, filter_of
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Rule, Word
from csparse.queries.explain.inquiry import Inquiry
from csparse.queries.explain.requirements import Group, Kind, Requirement, relax
from csparse.terms import Features, variables

Dropped = Callable[[Rule | GappingRule, Requirement], bool]


_ARITHMETIC = {Group(Kind.GOAL, name) for name in ("is", "<", ">", "=<", ">=", "=:=", "=\\=")}


def root_rule(grammar: CoreGrammar) -> Rule:
    return Rule(Category("$root"), (grammar.start,), hidden=True, text="the start category")


class Relaxations:
    """The rules that can matter to one sentence, and what they require. The start is the body of a rule, `root`."""

    def __init__(self, inquiry: Inquiry, grammar: CoreGrammar) -> None:
        self.inquiry, self.grammar = inquiry, grammar
        self.root = root_rule(grammar)
        self.rules = _relevant(grammar, inquiry.tokens)
        self.origins: dict[Any, Any] = {}
        """For each relaxed rule, the one that it was made from."""
        self._requirements: dict[Rule | GappingRule, list[Requirement]] = {}

    def requirements(self, rule: Rule | GappingRule) -> list[Requirement]:
        if rule not in self._requirements:
            self.inquiry.effort.check()
            self._requirements[rule] = relax(rule, (), self.grammar).requirements
        return self._requirements[rule]

    @property
    def every_rule(self) -> list[Rule | GappingRule]:
        return [self.root, *self.rules, *self.grammar.gapping_rules]

    @cached_property
    def groups(self) -> list[Group]:

        rules = () if self.grammar.is_context_free else self.every_rule
        found = dict.fromkeys(each.group for rule in rules for each in self.requirements(rule))
        if self.grammar.dialect.adjunction_constraints(self.grammar):
            found[Group(Kind.ADJUNCTION)] = None
        if filter_of(self.grammar):
            found[Group(Kind.DECLARATIONS)] = None
        return list(found)

    def stage(self, group: Group) -> float:
        """When a group is tried. Without the numbers that a sum needs, every use of it waits for the solver."""
        kinds = list(Kind)
        if group in self._numbers or group == Group(Kind.GOAL, "is"):
            return kinds.index(Kind.GOAL) + (0.6 if group in self._numbers else 0.3)
        return kinds.index(group.kind)

    @cached_property
    def _numbers(self) -> set[Group]:
        """The values that arithmetic takes or gives."""
        found: set[Group] = set()
        for own in self._requirements.values():
            sums = [each.subject.term for each in own if each.group in _ARITHMETIC]
            operands = variables(sums)
            found.update(each.group for each in own if operands and each.subject in operands)
        return found

    def lowered_without(self, groups: Collection[Group]) -> Relaxations:
        """For what a reader compiles into the rules, and which so cannot be dropped from them one by one."""
        grammar = self.grammar
        if Group(Kind.ADJUNCTION) in groups:
            constraints = grammar.dialect.adjunction_constraints(grammar)
            grammar = grammar.dialect.without_constraints(grammar, constraints, self.inquiry.effort)
        if Group(Kind.DECLARATIONS) in groups:
            grammar = as_written(grammar)
        return self if grammar is self.grammar else Relaxations(self.inquiry, grammar)

    def relaxed(self, rule: Any, dropped: Dropped) -> Any:
        numbers = {each.number for each in self.requirements(rule) if dropped(rule, each)}
        if not numbers:
            return rule
        made = relax(rule, numbers, self.grammar).rule
        self.origins[made] = rule
        return made

    def without(self, dropped: Dropped) -> CoreGrammar:
        rules = [self.relaxed(rule, dropped) for rule in self.rules]
        gapping = [self.relaxed(rule, dropped) for rule in self.grammar.gapping_rules]
        return self.made_of(rules, self.relaxed(self.root, dropped), gapping)

    def made_of(self, rules: list[Rule], root: Rule, gapping: Iterable[GappingRule] = ()) -> CoreGrammar:
        (start,) = root.body
        assert isinstance(start, Category)
        if start.features is None and not self.grammar.gapping_rules:
            # Grounding then keeps track of the rules that relaxing has made the same, even if all are plain.
            start = Category(start.term, Features())
        return replace(self.grammar, rules=rules, start=start, gapping_rules=list(gapping))


def _relevant(grammar: CoreGrammar, tokens: Iterable[str]) -> list[Rule]:
    """Without the lexicon of other words, unless words may come from elsewhere than the input."""
    if grammar.gapping_rules or grammar.top_down:
        return grammar.rules
    readings = {reading for token in tokens for reading in grammar.dialect.readings(token)}
    return [
        rule
        for rule in grammar.rules
        if not any(type(s) is Word and type(s.term) is str and s.term not in readings for s in rule.body)
    ]
