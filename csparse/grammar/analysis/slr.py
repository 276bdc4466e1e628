"""SLR(1) tables with their conflicts left in, built as far as they are used (Heering, Klint and Rekers, 1990).

A large grammar has thousands of states, of which one input visits few. So nothing is paid before the first token.
"""

from __future__ import annotations

from functools import partial
from typing import TypeAlias

from csparse.grammar.analysis.cfg import END, Cfg, Production
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.analysis.lalr import Items
from csparse.grammar.core import CoreGrammar, Rule, Word
from csparse.memo import Memo
from csparse.terms import Term


class Step:
    """A rule, and above it the rules with one daughter that the tables then leave no choice but to use."""

    __slots__ = ("is_hidden", "rules")

    def __init__(self, rules: tuple[Rule, ...]) -> None:
        self.rules = rules
        self.is_hidden = all(rule.hidden for rule in rules)


# These are bare tuples, which Python takes apart fastest.
Reduction: TypeAlias = tuple[int, int, int]
"""The number of daughters, the head, and a key for `State.steps` that stands for the rule and the next terminal."""
Action: TypeAlias = tuple["State | None", tuple[Reduction, ...]]
"""All that a state can do before a terminal: shift it, and reduce."""


class State:
    __slots__ = ("actions", "ended", "goto", "moves", "steps")

    def __init__(self, tables: Tables, kernel: tuple[int, ...]) -> None:
        self.moves: dict[int, list[int]] = {}
        """The kernel of the state that each symbol leads to."""
        self.ended: list[int] = []
        cfg, items = tables.cfg, tables.items
        wanted = {symbol for item in kernel if (symbol := items.next_symbol[item]) is not None}
        closure = reach(wanted, tables.openers.__getitem__)
        for item in (*kernel, *(items.initial[n] for symbol in closure for n in cfg.alternatives[symbol])):
            symbol, number = items.next_symbol[item], items.production[item]
            if symbol is not None:
                self.moves.setdefault(symbol, []).append(item + 1)
            elif number >= 0:
                self.ended.append(number)
        self.goto: Memo[int, State] = Memo(lambda symbol: tables.states[tuple(sorted(self.moves[symbol]))])
        self.actions: Memo[int, Action] = Memo(partial(self._action, cfg))
        self.steps: Memo[int, tuple[State, Step]] = Memo(partial(self._step, cfg))
        """Where a reduction that uncovers this state leads. Only for a grammar without cycles."""

    def _action(self, cfg: Cfg, terminal: int) -> Action:
        reductions = []
        for number in self.ended:
            head, body, _ = cfg.productions[number]
            if cfg.follow[head] >> terminal & 1:
                reductions.append((len(body), head, number * cfg.terminals + terminal))
        return self.goto[terminal] if terminal in self.moves else None, tuple(reductions)

    def _step(self, cfg: Cfg, key: int) -> tuple[State, Step]:
        rules = []
        while True:
            number, terminal = divmod(key, cfg.terminals)
            head, _, rule = cfg.productions[number]
            assert isinstance(rule, Rule)
            rules.append(rule)
            shift, reductions = self.goto[head].actions[terminal]
            if shift is not None or len(reductions) != 1 or reductions[0][0] != 1:
                return self.goto[head], Step(tuple(rules))
            key = reductions[0][2]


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
