"""When a category may be sought without the values that its mother has for it, and when it must be."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import combinations

from csparse.grammar.core import (
    Absent,
    Category,
    CoreGrammar,
    Cut,
    Goal,
    Key,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    leaf_symbols,
    terms_of,
)
from csparse.ground.lookahead import Lookahead
from csparse.prolog.goals import is_order_dependent
from csparse.terms import Struct, Var, copy, open_parts, unifiable, variant_key

_MAX_LOOKALIKES = 64


class Context:
    """Values from above must never merge two parses. Where they could, they are held back."""

    def __init__(self, grammar: CoreGrammar) -> None:
        self._grammar = grammar
        self._pure: dict[Key, bool] = {}
        self._calls_a_variable: dict[Key, bool] = {}
        self._twins: dict[Key, bool] = {}

    @cached_property
    def _nullable(self) -> set[Key]:
        return Lookahead(self._grammar).nullable

    def is_pure(self, key: Key) -> bool:
        """Whether nothing that the category uses depends on which values are known by then."""
        if key not in self._pure:
            symbols = list(self._symbols_below(key))
            if any(isinstance(symbol, Meta) for symbol in symbols):
                symbols = [symbol for rule in self._grammar.rules for symbol in rule.body]
            self._pure[key] = not any(
                isinstance(symbol, Cut | Absent)
                or (isinstance(symbol, Goal) and is_order_dependent(symbol.term, self._grammar.program))
                for symbol in symbols
            )
        return self._pure[key]

    def calls_a_variable(self, key: Key) -> bool:
        if key not in self._calls_a_variable:
            self._calls_a_variable[key] = any(isinstance(each, Meta) for each in self._symbols_below(key))
        return self._calls_a_variable[key]

    def has_twins(self, key: Key) -> bool:
        """Whether two rules of the category differ, but can become identical as values are filled in."""
        if key not in self._twins:
            lookalikes: dict[Hashable, list[Rule]] = {}
            for rule in self._grammar.rules_by_key.get(key, ()):
                lookalikes.setdefault(tuple(map(outline, rule.body)), []).append(rule)
            self._twins[key] = any(map(_may_hold_twins, lookalikes.values())) and self._needs_no_context(key)
        return self._twins[key]

    def may_swap(self, daughter: Category, sisters: list[Symbol]) -> bool:
        """Whether to hold back an unordered daughter's values, which depend on how equal sisters were matched."""
        return has_swappable(sisters) and self._needs_no_context(daughter.key)

    def unmerged_swaps(self) -> set[Rule]:
        """The rules for which the chart may hold one parse twice, as their daughters' values cannot be held back."""
        return {
            rule
            for rule in (self._grammar.rules if self._grammar.top_down else ())
            for group in rule.body
            if isinstance(group, Unordered) and has_swappable(group.daughters)
            if not all(
                self._needs_no_context(each.key) for each in group.daughters if isinstance(each, Category)
            )
        }

    def _needs_no_context(self, key: Key) -> bool:
        if not self.is_pure(key) or self.calls_a_variable(key):
            return False
        below = self._symbols_below(key)
        return not self._may_grow({key, *(symbol.key for symbol in below if isinstance(symbol, Category))})

    def _may_grow(self, keys: set[Key]) -> bool:
        """Whether a category with values can recur over the same words, so that only its context ends that."""
        alone: dict[Key, set[Key]] = {}
        for key in keys:
            for rule in self._grammar.rules_by_key.get(key, ()):
                parts = [s for s in leaf_symbols(rule.body) if isinstance(s, Category | Word)]
                solid = [s for s in parts if isinstance(s, Word) or s.key not in self._nullable]
                if len(solid) < 2 and open_parts(terms_of([rule.head])):
                    alone.setdefault(key, set()).update(
                        s.key for s in solid or parts if isinstance(s, Category)
                    )
        try:
            TopologicalSorter(alone).prepare()
        except CycleError:
            return True
        return False

    def _symbols_below(self, key: Key) -> Iterator[Symbol]:
        todo, seen = [key], {key}
        while todo:
            for rule in self._grammar.rules_by_key.get(todo.pop(), ()):
                yield from (symbol for symbol in rule.body if isinstance(symbol, Absent))
                for symbol in leaf_symbols(rule.body):
                    yield symbol
                    if isinstance(symbol, Category) and symbol.key not in seen:
                        seen.add(symbol.key)
                        todo.append(symbol.key)


def has_swappable(daughters: Iterable[Symbol]) -> bool:
    """Whether an unordered daughter can come to equal a sister that is written differently."""
    categories = [daughter for daughter in daughters if isinstance(daughter, Category)]
    return any(
        unifiable(first.term, second.term)
        and (first.features is None or second.features is None or unifiable(first.features, second.features))
        and variant_key(terms_of([first, second])) != variant_key(terms_of([first, first]))
        for first, second in combinations(categories, 2)
    )


def outline(symbol: Symbol) -> Hashable:
    if isinstance(symbol, Category):
        return (symbol.key, symbol.features is None)
    if isinstance(symbol, Word) and not isinstance(symbol.term, Var | Struct):
        return symbol.term
    return (type(symbol).__name__,)


def _may_hold_twins(rules: list[Rule]) -> bool:
    if len(rules) > _MAX_LOOKALIKES:
        # Too many to compare. Holding values back needlessly costs only time.
        return any(open_parts(terms_of([rule.head, *rule.body])) for rule in rules)
    return any(_are_twins(*pair) for pair in combinations(rules, 2))


def _are_twins(first: Rule, second: Rule) -> bool:
    mine = copy(Struct("rule", tuple(terms_of([first.head, *first.body]))), {})
    theirs = copy(Struct("rule", tuple(terms_of([second.head, *second.body]))), {})
    return variant_key([mine]) != variant_key([theirs]) and unifiable(mine, theirs)
