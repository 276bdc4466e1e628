"""Phrase structure rules as core rules: one for each sequence of daughters that a written rule allows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product

from csparse.errors import GrammarError, LimitError
from csparse.grammar.core import Category, Goal, Notice, Rule, Symbol
from csparse.grammar.descriptions.formulas import (
    CHOOSE,
    EITHER,
    OVERRIDE,
    SATISFIES,
    SET,
    conjunction,
    equal,
    path,
)
from csparse.grammar.descriptions.paths import build, equate, follow
from csparse.grammar.descriptions.reasoning import propagate
from csparse.notations.options import ReadOptions
from csparse.notations.pcpatr.model import (
    ANY_CATEGORY,
    Choice,
    Equation,
    Item,
    PhraseRule,
    Statements,
    category_of,
    describe,
    equations,
)
from csparse.terms import (
    Features,
    Renaming,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    make_list,
    subterms,
    undo,
    unify,
)


class PhraseRules:
    def __init__(self, written: Statements, options: ReadOptions) -> None:
        self.written = written
        self.budget = options.budget
        self.max_rules = options.max_rules
        self.category = written.attributes["category"]
        names = {category_of(symbol): None for rule in written.rules for symbol in _symbols(rule)}
        self._has_wildcard = ANY_CATEGORY in names
        self._names = [name for name in names if name != ANY_CATEGORY]
        self._inspected = _below([r for r in written.rules if r.unions or r.constraints], written.rules)
        self._lowered: dict[tuple[str, ...], list[Rule]] = {}
        for rule in written.rules:
            self._check_symbols(rule)
        self._check_defaults()

    def disjunction(self, category: str) -> str:
        """The goal for a disjunction in a constituent of this category.

        Priority union and logical constraints look at daughters as they are, so no choice can wait past them.
        """
        return CHOOSE if _is_among(category, self._inspected) else EITHER

    def lower(self, lexical_categories: Iterable[str]) -> list[Rule]:
        """The categories of the words matter because `X` stands for those too."""
        more = tuple(sorted(set(lexical_categories) - set(self._names))) if self._has_wildcard else ()
        if more not in self._lowered:
            rules: list[Rule] = []
            for number, rule in enumerate(self.written.rules, 1):
                size = len(rules)
                for daughters in rule.expansions:
                    for lowered in self._variants(rule, number, daughters, [*self._names, *more]):
                        if not self._lowered:
                            self.budget.check()
                        rules.append(lowered)
                        if len(rules) > self.max_rules:
                            cause = f"X makes more than {self.max_rules:,} rules; raise --max-rules"
                            raise LimitError(cause, rule.location)
                if len(rules) == size and self._names:
                    cause = f"the equations of this rule contradict the {self.category} of its symbols"
                    raise GrammarError(cause, rule.location)
            self._lowered[more] = rules
        return self._lowered[more]

    def _check_symbols(self, rule: PhraseRule) -> None:
        symbols = set(_symbols(rule))
        mentions = {p[0]: e.location for e in equations([*rule.items, *rule.unions]) for p in e.paths}
        mentions.update({constraint.path[0]: constraint.location for constraint in rule.constraints})
        for symbol, location in mentions.items():
            if symbol not in symbols:
                message = f"{symbol} is not a symbol of this rule, so what mentions it is ignored"
                self.written.notices.append(Notice(message, location))
            elif any((rule.mother, *daughters).count(symbol) > 1 for daughters in rule.expansions):
                cause = f"{symbol} stands twice in this rule; tell them apart as {symbol}_1 and {symbol}_2"
                raise GrammarError(cause, location)

    def _check_defaults(self) -> None:
        """A rule's default gets its value last, which is too late for what looks at a phrase as it is."""
        rules = self.written.rules
        copied = _below([rule for rule in rules if rule.unions], rules)
        tested = _tested_attributes(rules)
        for rule in rules:
            is_copied = rule.unions or _is_among(category_of(rule.mother), copied)
            is_tested = self._disjunction_in(rule) == CHOOSE
            for equation in equations(rule.items):
                if equation.is_default and (is_copied or (is_tested and equation.path[-1] in tested)):
                    cause = "a default value in a rule is not supported where a priority union or a logical"
                    raise GrammarError(f"{cause} constraint can see it", equation.location)

    def _disjunction_in(self, rule: PhraseRule) -> str:
        return CHOOSE if rule.unions or rule.constraints else self.disjunction(category_of(rule.mother))

    def _variants(
        self, rule: PhraseRule, number: int, daughters: tuple[str, ...], names: list[str]
    ) -> Iterator[Rule]:
        """One rule for each category that an `X` can be."""
        symbols = (rule.mother, *daughters)
        structures: list[Term] = [Features() for _ in symbols]
        local = Features(dict(zip(symbols, structures, strict=True)))
        goals = self._apply(rule, local)
        labels = [build(path(structure, [self.category]), []) or "" for structure in structures]
        for symbol, label in zip(symbols, labels, strict=True):
            if category_of(symbol) != ANY_CATEGORY and not unify(label, category_of(symbol), []):
                return
        left = propagate(conjunction(goals), [])
        if left is None:
            return
        mother, finish = self._finish(rule, local, structures[0])
        labels[0] = build(path(mother, [self.category]), []) or ""
        unknown = list({value: None for label in labels if isinstance(value := follow(label, ()), Var)})
        trail: Trail = []
        for chosen in product(names, repeat=len(unknown)):
            undo(trail)
            for variable, name in zip(unknown, chosen, strict=True):
                unify(variable, name, trail)
            renaming: Renaming = {}
            head, *body = (
                Category(copy(label, renaming), copy(structure, renaming))
                for label, structure in zip(labels, [mother, *structures[1:]], strict=True)
            )
            if all(isinstance(category.term, str) for category in (head, *body)):
                parts: list[Symbol] = [*body, *(Goal(copy(goal, renaming)) for goal in (*left, *finish))]
                text = " ".join([rule.mother, "->", *daughters])
                yield Rule(head, tuple(parts), rule.location, rule.name, number, text=text)

    def _apply(self, rule: PhraseRule, local: Features) -> list[Term]:
        """Apply the equations whose symbols are all present, and return the goals that are left."""
        disjunction = self._disjunction_in(rule)
        goals = []
        for item in _present(rule.items, local):
            goal = describe(item, local, disjunction)
            if isinstance(item, Equation) and not item.is_default:
                assert isinstance(goal, Struct)
                left: list[Term] | None = [] if equate(goal.args[0], goal.args[1], []) else None
            else:
                left = propagate(goal, [])
            if left is None:
                raise GrammarError("the equations of this rule contradict each other", item.location)
            goals += left
        return goals

    def _finish(self, rule: PhraseRule, local: Features, mother: Term) -> tuple[Term, list[Term]]:
        """The mother's final structure, and the goals for priority unions and logical constraints."""
        unions = [union for union in rule.unions if all(p[0] in local.items for p in union.paths)]
        after: Term = Var() if unions else local
        goals: list[Term] = [
            Struct(SATISFIES, (path(after, constraint.path), constraint.test))
            for constraint in rule.constraints
            if constraint.path[0] in local.items
        ]
        if not unions:
            return mother, goals
        steps = [
            Struct(SET, (make_list(target), make_list(value) if isinstance(value, tuple) else str(value)))
            for target, value, *_ in unions
        ]
        relabels = any(union.path in ((rule.mother,), (rule.mother, self.category)) for union in unions)
        label = None if relabels else follow(mother, [self.category])
        result = Features({self.category: label or Var()})
        override = Struct(OVERRIDE, (local, make_list(steps), after))
        return result, [override, *goals, equal(result, path(after, [rule.mother]))]


def _symbols(rule: PhraseRule) -> Iterator[str]:
    yield rule.mother
    for daughters in rule.expansions:
        yield from daughters


def _present(items: list[Item], local: Features) -> list[Item]:
    return [
        Choice([_present(option, local) for option in item.options], item.location)
        if isinstance(item, Choice)
        else item
        for item in items
        if isinstance(item, Choice) or all(p[0] in local.items for p in item.paths)
    ]


def _is_among(category: str, categories: set[str]) -> bool:
    return bool(categories) and (category in {ANY_CATEGORY, *categories} or ANY_CATEGORY in categories)


def _tested_attributes(rules: list[PhraseRule]) -> set[Term]:
    """Those that a logical constraint names, and those that some rule equates with one of them."""
    constraints = [constraint for rule in rules for constraint in rule.constraints]
    found: set[Term] = {
        part for c in constraints for part in (*c.path, *subterms(c.test)) if type(part) is str
    }
    pairs = [{p[-1] for p in equation.paths} for rule in rules for equation in equations(rule.items)]
    while more := {name for pair in pairs if not found.isdisjoint(pair) for name in pair} - found:
        found |= more
    return found


def _daughters(rule: PhraseRule) -> set[str]:
    return {category_of(symbol) for expansion in rule.expansions for symbol in expansion}


def _below(tops: list[PhraseRule], rules: list[PhraseRule]) -> set[str]:
    """The categories that can stand anywhere below one of the `tops`."""
    below: dict[str, set[str]] = {}
    for rule in rules:
        below.setdefault(category_of(rule.mother), set()).update(_daughters(rule))
    todo = [name for rule in tops for name in _daughters(rule)]
    found: set[str] = set()
    while todo:
        name = todo.pop()
        if name not in found:
            found.add(name)
            todo += [*below.get(name, ()), *below.get(ANY_CATEGORY, ())]
    return found
