"""A grammar whose phrases take finitely many values, as a context-free grammar with a category for each value."""

from __future__ import annotations

from collections.abc import Generator, Hashable
from contextlib import closing
from typing import NamedTuple

from csparse.grammar.analysis.backbone import is_fixed
from csparse.grammar.analysis.cfg import Cfg, Production
from csparse.grammar.core import Category, CoreGrammar, Rule, Word, terms_of
from csparse.terms import Renaming, Struct, Trail, Var, copy, subterms, undo, unify, variant_key
from encoders.budget import Budget

# Counted in unifications and parts of values. Values that grow without end use it up in under a second.
_MOST_WORK = 50_000


class Instances(NamedTuple):
    cfg: Cfg
    """Its terminals are the backbone's, and its start leads to each value of a sentence."""
    symbols: list[int]
    """For each of its symbols, the backbone's."""


class _TooMany(Exception):
    pass


def instances(grammar: CoreGrammar, backbone: Cfg, budget: Budget) -> Instances | None:
    """None if the values are too many, or if more than unification decides whether a rule applies."""
    if grammar.is_context_free or grammar.gapping_rules or not all(map(_only_unifies, grammar.rules)):
        return None
    try:
        return _Closure(backbone, budget).run(grammar.start)
    except _TooMany:
        return None


def copy_of(category: Category) -> Category:
    renaming: Renaming = {}
    features = None if category.features is None else copy(category.features, renaming)
    return Category(copy(category.term, renaming), features)


def unify_categories(one: Category, other: Category, trail: Trail) -> bool:
    return unify(one.term, other.term, trail) and (
        one.features is None or other.features is None or unify(one.features, other.features, trail)
    )


def _only_unifies(rule: Rule) -> bool:
    return not (rule.pushback or rule.layout) and all(
        (type(symbol) is Category and type(symbol.term) is not Var)
        or (type(symbol) is Word and is_fixed(symbol))
        for symbol in (rule.head, *rule.body)
    )


class _Closure:
    """Bottom-up and semi-naive: a round tries only the rows of daughters that have a value from the last."""

    def __init__(self, backbone: Cfg, budget: Budget) -> None:
        self._backbone, self._budget = backbone, budget
        self._symbols = [*range(backbone.terminals), backbone.start]
        self._numbers: dict[Hashable, int] = {}
        self._values: dict[int, Category] = {}
        self._copies: dict[tuple[int, int], Category] = {}
        self._known: dict[int, list[int]] = {}
        self._work = 0

    def run(self, start: Category) -> Instances:
        backbone = self._backbone
        productions = []
        todo, first_new = backbone.productions, 0
        while todo:
            end = len(self._symbols)
            for production in todo:
                self._budget.check()
                assert isinstance(production.rule, Rule)
                # Closing it unbinds the rule's variables, also when the work runs out.
                with closing(self._rows(production, (), first_new)) as rows:
                    for body in rows:
                        head = self._number(production.head, production.rule.head)
                        productions.append(Production(head, body, production.rule))
            for number in range(end, len(self._symbols)):
                self._known.setdefault(self._symbols[number], []).append(number)
            changed = set(self._symbols[end:])
            todo, first_new = [p for p in backbone.productions if not changed.isdisjoint(p.body)], end
        for number in self._known.get(backbone.start, ()):
            if unify_categories(copy_of(start), copy_of(self._values[number]), []):
                productions.append(Production(backbone.terminals, (number,), Rule(start, (), hidden=True)))
        names = [backbone.names[symbol] for symbol in self._symbols]
        return Instances(Cfg(names, backbone.terminals, productions, backbone.terminals), self._symbols)

    def _rows(
        self, production: Production, row: tuple[int, ...], first_new: int
    ) -> Generator[tuple[int, ...], None, None]:
        """Each way to complete a row of daughters. The rule has their values while it is given."""
        index = len(row)
        if index == len(production.body):
            if max(row, default=0) >= first_new:
                yield row
            return
        symbol, daughter = production.body[index], production.rule.body[index]
        if not isinstance(daughter, Category):
            yield from self._rows(production, (*row, symbol), first_new)
            return
        for number in self._known.get(symbol, ()):
            self._spend(1)
            if (number, index) not in self._copies:
                self._copies[number, index] = copy_of(self._values[number])
            trail: Trail = []
            try:
                if unify_categories(daughter, self._copies[number, index], trail):
                    yield from self._rows(production, (*row, number), first_new)
            finally:
                undo(trail)

    def _number(self, symbol: int, head: Category) -> int:
        terms = terms_of([head])
        self._spend(sum(1 for _ in subterms(Struct("", tuple(terms)))))
        number = self._numbers.setdefault((symbol, variant_key(terms)), len(self._symbols))
        if number == len(self._symbols):
            self._symbols.append(symbol)
            self._values[number] = copy_of(head)
        return number

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise _TooMany
