"""SLR(1) tables with their conflicts left in, built as far as they are used (Heering, Klint and Rekers, 1990).

A large grammar has thousands of states, of which one input visits few. So nothing is paid before the first token.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial
from typing import NamedTuple, TypeVar

from csparse.grammar.analysis.cfg import END, Cfg, Production
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.analysis.lalr import Items
from csparse.grammar.core import CoreGrammar, Rule, Word
from csparse.terms import Term

Key = TypeVar("Key", bound=Hashable)
Made = TypeVar("Made")


class Memo(dict[Key, Made]):
    """A function's values, at the speed of a dictionary."""

    __slots__ = ("_make",)

    def __init__(self, make: Callable[[Key], Made]) -> None:
        self._make = make

    def __missing__(self, key: Key) -> Made:
        # Threads that race must all get the same object.
        return self.setdefault(key, self._make(key))


class Reduction(NamedTuple):
    size: int
    head: int
    production: int


class Action(NamedTuple):
    """All that a state can do before a terminal."""

    shift: State | None
    reductions: tuple[Reduction, ...]


class State:
    __slots__ = ("actions", "ended", "goto", "moves")

    def __init__(self, tables: Tables, kernel: tuple[int, ...]) -> None:
        self.moves: dict[int, list[int]] = {}
        """The kernel of the state that each symbol leads to."""
        self.ended: list[Reduction] = []
        cfg, items = tables.cfg, tables.items
        wanted = {symbol for item in kernel if (symbol := items.next_symbol[item]) is not None}
        closure = reach(wanted, tables.openers.__getitem__)
        for item in (*kernel, *(items.initial[n] for symbol in closure for n in cfg.alternatives[symbol])):
            symbol, number = items.next_symbol[item], items.production[item]
            if symbol is not None:
                self.moves.setdefault(symbol, []).append(item + 1)
            elif number >= 0:
                self.ended.append(Reduction(items.dot[item], cfg.productions[number].head, number))
        self.goto: Memo[int, State] = Memo(lambda symbol: tables.states[tuple(sorted(self.moves[symbol]))])
        self.actions: Memo[int, Action] = Memo(partial(self._action, cfg))

    def _action(self, cfg: Cfg, terminal: int) -> Action:
        reductions = tuple(each for each in self.ended if cfg.follow[each.head] >> terminal & 1)
        return Action(self.goto[terminal] if terminal in self.moves else None, reductions)


class Tables:
    """For a context-free grammar. A sentence is accepted by shifting `END`."""

    def __init__(self, grammar: CoreGrammar) -> None:
        words = dict.fromkeys(s.term for rule in grammar.rules for s in rule.body if type(s) is Word)
        self.terminals: dict[Term, int] = {word: number for number, word in enumerate(words, END + 1)}
        self.cfg = _numbered(grammar, self.terminals).reduced
        self.items = Items(self.cfg)
        self.openers = [
            list({first for n in numbers for first in self.cfg.productions[n].body[:1]})
            for numbers in self.cfg.alternatives
        ]
        self.states: Memo[tuple[int, ...], State] = Memo(partial(State, self))
        self.start = self.states[0,]


def tables_of(grammar: CoreGrammar) -> Tables | None:
    """None unless the grammar is context-free."""
    if (
        not grammar.is_context_free
        or type(grammar.start.term) is not str
        or grammar.start.features is not None
    ):
        return None
    return grammar.compiled.shared(Tables, lambda: Tables(grammar))


def _numbered(grammar: CoreGrammar, terminals: dict[Term, int]) -> Cfg:
    first = len(terminals) + 1
    categories = {grammar.start.term: first}

    def number(category: Term) -> int:
        return categories.setdefault(category, first + len(categories))

    rules: dict[tuple[int, tuple[int, ...]], Rule] = {}
    for rule in grammar.rules:
        body = tuple(terminals[s.term] if type(s) is Word else number(s.term) for s in rule.body)  # type: ignore[union-attr]
        key = number(rule.head.term), body
        # A rule written twice counts once, with its better probability.
        if key not in rules or (rule.probability or 0) > (rules[key].probability or 0):
            rules[key] = rule
    names = ["$end", *map(grammar.dialect.spell, terminals), *map(str, categories)]
    return Cfg(names, first, [Production(head, body, rule) for (head, body), rule in rules.items()], first)
