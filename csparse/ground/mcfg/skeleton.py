"""A grammar without its values, as productions of at most two daughters."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from csparse.errors import GrammarError
from csparse.grammar.core import Category, CoreGrammar, Goal, Layout, Rule, Word
from csparse.terms import Constant, Term, deref

Piece = tuple[int, int]
_Shape = tuple[int, tuple[int, ...], Layout]


@dataclass(slots=True, eq=False)
class Production:
    """Symbols are numbers. A longer rule is a chain of these, whose first daughter is the rule so far."""

    head: int
    daughters: tuple[int, ...]
    layout: Layout
    rules: tuple[Rule, ...]
    """All the rules of this shape. They go together, since their daughters' values may make two the same."""
    continues: bool
    """Whether the first daughter stands for the rules' earlier daughters."""


class Skeleton:
    def __init__(self, rules: Iterable[Rule]) -> None:
        self.productions: list[Production] = []
        self.users: list[list[Production]] = []
        """For each symbol, the productions that have it as a daughter, once for each time."""
        self.categories: dict[str, int] = {}
        self.words: dict[Term, int] = {}
        self.any_word = self._new_symbol()
        for (head, daughters, layout), group in self._shapes(rules).items():
            self._add_rules(head, list(daughters), layout, tuple(group))
        self.childless = [production for production in self.productions if not production.daughters]

    def _new_symbol(self) -> int:
        self.users.append([])
        return len(self.users) - 1

    def _symbol(self, symbol: Category | Word) -> int:
        if isinstance(symbol, Category):
            if symbol.key not in self.categories:
                self.categories[symbol.key] = self._new_symbol()
            return self.categories[symbol.key]
        term = deref(symbol.term)
        if not isinstance(term, str | int | Fraction | Constant):
            return self.any_word
        if term not in self.words:
            self.words[term] = self._new_symbol()
        return self.words[term]

    def _add(self, production: Production) -> None:
        self.productions.append(production)
        for daughter in production.daughters:
            self.users[daughter].append(production)

    def _shapes(self, rules: Iterable[Rule]) -> dict[_Shape, list[Rule]]:
        """Rules by their shape. Beside a rule with a variable word, those it might equal take any word."""
        alike: dict[_Shape, list[tuple[Rule, list[int]]]] = {}
        for rule in rules:
            daughters, layout = _daughters(rule)
            symbols = [self._symbol(daughter) for daughter in daughters]
            blurred = [
                self.any_word if type(d) is Word else s for d, s in zip(daughters, symbols, strict=True)
            ]
            alike.setdefault((self._symbol(rule.head), tuple(blurred), layout), []).append((rule, symbols))
        shapes: dict[_Shape, list[Rule]] = {}
        for (head, _, layout), group in alike.items():
            open_words = {i for _, symbols in group for i, s in enumerate(symbols) if s == self.any_word}
            for rule, symbols in group:
                kept = tuple(self.any_word if i in open_words else s for i, s in enumerate(symbols))
                shapes.setdefault((head, kept, layout), []).append(rule)
        return shapes

    def _add_rules(self, head: int, daughters: list[int], layout: Layout, rules: tuple[Rule, ...]) -> None:
        while len(daughters) > 2:
            last = daughters.pop()
            earlier = self._new_symbol()
            outer, layout = _split_off(layout, len(daughters))
            self._add(Production(head, (earlier, last), outer, rules, continues=True))
            head = earlier
        self._add(Production(head, tuple(daughters), layout, rules, continues=False))


def skeleton_of(grammar: CoreGrammar) -> Skeleton:
    return grammar.compiled.shared(Skeleton, lambda: Skeleton(grammar.rules))


def _daughters(rule: Rule) -> tuple[list[Category | Word], Layout]:
    """The body without its goals, and the layout in terms of what is left."""
    daughters: list[Category | Word] = []
    places: dict[int, int] = {}
    for index, symbol in enumerate(rule.body):
        if isinstance(symbol, Category | Word):
            places[index] = len(daughters)
            daughters.append(symbol)
        elif not isinstance(symbol, Goal):
            cause = "a grammar with several spans may hold only categories, words and goals"
            raise GrammarError(cause, rule.location)
    layout = rule.layout or (tuple((index, 0) for index in places),)
    return daughters, tuple(tuple((places[index], span) for index, span in pieces) for pieces in layout)


def _split_off(layout: Layout, last: int) -> tuple[Layout, Layout]:
    """Layouts for (the other daughters, daughter `last`), and for the others, with a span for each run."""
    outer: list[tuple[Piece, ...]] = []
    runs: list[tuple[Piece, ...]] = []
    for pieces in layout:
        joined: list[Piece] = []
        for is_last, group in groupby(pieces, lambda piece: piece[0] == last):
            if is_last:
                joined.extend((1, span) for _, span in group)
            else:
                joined.append((0, len(runs)))
                runs.append(tuple(group))
        outer.append(tuple(joined))
    return tuple(outer), tuple(runs)
