"""One sequence of daughters of a written rule as core rules: one for each category that an `X` can be."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from csparse.errors import GrammarError
from csparse.grammar.core import Category, Goal, Rule, Symbol
from csparse.grammar.descriptions.defaults import SPREAD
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
from csparse.notations.pcpatr.daughters import occurrences
from csparse.notations.pcpatr.model import (
    ANY_CATEGORY,
    Equation,
    PhraseRule,
    Statements,
    category_of,
    describe,
    equations,
    present,
)
from csparse.terms import Features, Renaming, Struct, Term, Trail, Var, copy, make_list, subterms, undo, unify


class Variants:
    def __init__(self, written: Statements) -> None:
        rules = written.rules
        self.category = written.attributes["category"]
        self._inspected = _below([rule for rule in rules if rule.unions or rule.constraints], rules)
        self._shows_defaults = self._has_seen_default(rules)

    def disjunction(self, category: str) -> str:
        """The goal for a disjunction in a constituent of this category.

        Priority union and logical constraints look at daughters as they are, so no choice can wait past them.
        """
        return CHOOSE if _is_among(category, self._inspected) else EITHER

    def _is_inspected(self, rule: PhraseRule) -> bool:
        return bool(rule.unions or rule.constraints) or _is_among(category_of(rule.mother), self._inspected)

    def _has_seen_default(self, rules: list[PhraseRule]) -> bool:
        """Whether a priority union or a logical constraint can meet a default that has not got its value yet."""
        copied = _below([rule for rule in rules if rule.unions], rules)
        tested = _tested_attributes(rules)
        for rule in rules:
            defaults = {equation.path[-1] for equation in equations(rule.items) if equation.is_default}
            if defaults and (rule.unions or _is_among(category_of(rule.mother), copied)):
                return True
            if self._is_inspected(rule) and defaults & tested:
                return True
        return False

    def fitting(self, rule: PhraseRule, daughters: tuple[str, ...], categories: Sequence[str]) -> list[Rule]:
        """The variant, if any, whose mother and daughters have these categories."""
        try:
            return list(self.lower(rule, daughters, (), categories))
        except GrammarError:
            # Optional parts whose equations contradict each other never stand together.
            return []

    def lower(
        self, rule: PhraseRule, daughters: tuple[str, ...], names: Sequence[str], fixed: Sequence[str] = ()
    ) -> Iterator[Rule]:
        symbols = (rule.mother, *daughters)
        structures: list[Term] = [Features() for _ in symbols]
        local = Features(dict(zip(symbols[::-1], structures[::-1], strict=True)))
        goals = self._apply(rule, local)
        for symbol, structure in zip(symbols, structures, strict=True):
            if structure is not local.items[symbol] and not _share(rule, local, symbol, structure):
                return
        labels = [build(path(structure, [self.category]), []) or "" for structure in structures]
        for symbol, label in zip(symbols, labels, strict=True):
            if category_of(symbol) != ANY_CATEGORY and not unify(label, category_of(symbol), []):
                return
        left = propagate(conjunction(goals), [])
        if left is None:
            return
        mother, finish = self._finish(rule, local, structures[0])
        labels[0] = build(path(mother, [self.category]), []) or ""
        if not all(unify(label, name, []) for label, name in zip(labels, fixed, strict=False)):
            return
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
                yield Rule(head, tuple(parts), rule.location, rule.name, rule.number, text=text)

    def may_relabel(self, rule: PhraseRule) -> bool:
        return any(union.path in ((rule.mother,), (rule.mother, self.category)) for union in rule.unions)

    def _apply(self, rule: PhraseRule, local: Features) -> list[Term]:
        """Apply the equations whose symbols are all present, and return the goals that are left."""
        is_inspected = self._is_inspected(rule)
        goals = []
        for item in present(rule.items, local):
            goal = describe(
                item, local, CHOOSE if is_inspected else EITHER, is_inspected and self._shows_defaults
            )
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
        spread: list[Term] = [SPREAD] if self._shows_defaults and self._is_inspected(rule) else []
        after: Term = Var() if unions else local
        goals: list[Term] = [
            Struct(SATISFIES, (path(after, constraint.path), constraint.test))
            for constraint in rule.constraints
            if constraint.path[0] in local.items
        ]
        steps = [
            Struct(SET, (make_list(target), make_list(value) if isinstance(value, tuple) else str(value)))
            for target, value, *_ in unions
        ]
        if spread or steps:
            goals.insert(0, Struct(OVERRIDE, (local, make_list([*spread, *steps]), after)))
        if not unions:
            return mother, goals
        relabels = any(union.path in ((rule.mother,), (rule.mother, self.category)) for union in unions)
        label = None if relabels else follow(mother, [self.category])
        result = Features({self.category: label or Var()})
        return result, [*goals, equal(result, path(after, [rule.mother]))]


def _share(rule: PhraseRule, local: Features, symbol: str, structure: Term) -> bool:
    """A symbol that stands again has the same values as at first, wherever an equation mentions it."""
    paths = [
        p for equation in equations(present(rule.items, local)) for p in equation.paths if p[0] == symbol
    ]
    return all(equate(path(local, p), path(structure, p[1:]), []) for p in paths)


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


def _daughters(rule: PhraseRule) -> Iterable[str]:
    return map(category_of, occurrences(rule.daughters))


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
