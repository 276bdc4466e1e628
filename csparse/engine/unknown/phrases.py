"""The search for ambiguity in a context-free grammar.

Two trees of one sentence part at some phrase, which has two different top steps over the same words: two rules,
or two ways to divide the words among the daughters of one. So the solver is asked only for such a phrase, and
the shortest context of its category makes it a sentence.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, cast

from csparse.engine.unknown.words import binary_form, questions_about
from csparse.grammar.analysis.cfg import Cfg
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.analysis.lalr import Automaton
from csparse.settings import Settings
from encoders.budget import Budget
from encoders.families.words import FALSE, SymbolicChart, Words, some_of, two_of
from encoders.model import Model, Solution


class _Setting(NamedTuple):
    """The shortest context of a node: its length, the category to put it in, and the rest of that one's rule."""

    length: int
    category: int
    rest: tuple[int, ...]


class _Root(NamedTuple):
    literal: int
    node: int
    start: int
    end: int
    ways: dict[int, int]


class Causes:
    """The nodes that can be ambiguous, and the causes that were already proposed."""

    def __init__(self, cfg: Cfg, terminals: Sequence[int]) -> None:
        self.cfg = cfg
        self.terminals = terminals
        self.grammar = binary_form(cfg)
        self.settings = {
            symbol: _Setting(cfg.contexts[symbol].length, symbol, ())
            for symbol in cfg.nonterminals
            if len(cfg.alternatives[symbol]) > 1
        }
        for (head, body, _), prefixes in zip(cfg.productions, self.grammar.prefixes, strict=True):
            for size, node in enumerate(prefixes, 2):
                if body[size - 1] >= cfg.terminals:
                    setting = _Setting(
                        cfg.contexts[head].length + cfg.length_of(body[size:]), head, body[size:]
                    )
                    self.settings[node] = min(setting, self.settings.get(node, setting))
        self.pairs_seen: dict[int, list[tuple[int, int]]] = {}


class _Search:
    chart: SymbolicChart

    def __init__(self, causes: Causes, settings: Settings, budget: Budget) -> None:
        self.causes, self.cfg = causes, causes.cfg
        self.model = Model()
        self.words = Words(self.model)
        self.search = questions_about(self.model, settings, budget)

    def phrases(self, places: Sequence[tuple[int, int, int]]) -> Iterator[tuple[_Setting, list[int]]]:
        """One phrase for each new cause of ambiguity of a node over a span."""
        model = self.model
        roots = [root for place in places if (root := self._root(*place)) is not None]
        wanted = some_of(model, [root.literal for root in roots])
        while roots and (found := self.search.find([wanted])):
            solution = found[0]
            root = next(root for root in roots if solution.holds(root.literal))
            setting = self.causes.settings[root.node]
            yield setting, cast(list[int], self.words.chosen(solution.true, root.start, root.end))
            self._rule_out(root, roots, solution)
        model.require(-wanted)

    def _root(self, node: int, start: int, end: int) -> _Root | None:
        ways = dict(self.chart.ways(node, start, end))
        if len(ways) < 2:
            return None
        if node < self.causes.grammar.symbols:
            # With literals of their own, two rules can be ruled out as a pair and still serve inside phrases.
            for way, literal in ways.items():
                ways[way] = self.model.boolean("one of the two rules")
                self.model.require(-ways[way], literal)
        root = _Root(two_of(self.model, list(ways.values())), node, start, end, ways)
        for pair in self.causes.pairs_seen.get(node, ()):
            self._forbid(root, pair)
        return root

    def _rule_out(self, found: _Root, roots: Sequence[_Root], solution: Solution) -> None:
        pair = next(combinations([way for way, literal in found.ways.items() if solution.holds(literal)], 2))
        self.causes.pairs_seen.setdefault(found.node, []).append(pair)
        for root in roots:
            if root.node == found.node:
                self._forbid(root, pair)

    def _forbid(self, root: _Root, pair: tuple[int, int]) -> None:
        if root.node >= self.causes.grammar.symbols:
            self.model.require(-root.literal)
        else:
            self.model.require(*(-root.ways.get(way, FALSE) for way in pair))

    def sentence(self, setting: _Setting, symbols: Sequence[int]) -> list[str] | None:
        before, after = self.cfg.around(setting.category)
        return self.cfg.words_of([*before, *symbols, *setting.rest, *after])


class SentenceSearch(_Search):
    """Exact: if the lengths up to n give nothing, no sentence of at most n words is ambiguous."""

    def __init__(self, causes: Causes, settings: Settings, budget: Budget) -> None:
        super().__init__(causes, settings, budget)
        self.chart = SymbolicChart(causes.grammar, self.model, budget, causes.terminals, self.words.literal)

    def candidates(self, length: int) -> Iterator[list[str]]:
        settings = self.causes.settings
        places = [(node, 0, length - around) for node, (around, _, _) in settings.items() if around <= length]
        for setting, words in self.phrases(places):
            yield self.sentence(setting, words) or []


class FormSearch(_Search):
    """Quick to find a long witness: a category may stand as one token, and the search is aimed at LR conflicts.

    Position 0 is where an LR parser first has a choice. Whatever lies before it is on the parser's stack, alike in
    both trees, so there it is enough to try the symbols that lead to a state with a conflict.
    """

    def __init__(self, causes: Causes, automaton: Automaton, settings: Settings, budget: Budget) -> None:
        super().__init__(causes, settings, budget)
        self.automaton = automaton
        cfg = causes.cfg
        tokens = [symbol for symbol in cfg.shortest_with_words if symbol in cfg.contexts]
        lookaheads = 0
        for conflict in automaton.conflicts:
            lookaheads |= conflict.lookaheads
        self.allowed = {0: {symbol for symbol in tokens if cfg.first[symbol] & lookaheads}}
        self.states = {conflict.state for conflict in automaton.conflicts}
        self.chart = SymbolicChart(causes.grammar, self.model, budget, tokens, self._token, flat_before=0)

    def _token(self, position: int, symbol: int) -> int:
        return (
            self.words.literal(position, symbol)
            if position > 0 or symbol in self.allowed[position]
            else FALSE
        )

    def _look_further_back(self) -> None:
        entered_by, predecessors = self.automaton.entered_by, self.automaton.predecessors
        states = reach(self.states, lambda s: predecessors[s] if entered_by[s] in self.cfg.nullable else ())
        self.allowed[-len(self.allowed)] = {entered_by[state] for state in states}
        self.states = {before for state in states for before in predecessors[state]}

    def candidates(self, size: int) -> Iterator[list[str]]:
        while len(self.allowed) <= size:
            self._look_further_back()
        starts = [start for start in range(-size, 1) if self.allowed[start]]
        places = [(node, start, start + size) for start in starts for node in self.causes.settings]
        for setting, symbols in self.phrases(places):
            # Two trees that differ only in where an empty token stands are one tree, so each token gets words.
            sentence = self.sentence(
                setting, [part for symbol in symbols for part in self.cfg.with_words(symbol)]
            )
            if sentence is not None:
                yield sentence
