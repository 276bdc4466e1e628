"""A context-free grammar with just the trees that a parser can build once some of its actions are gone.

A lost shift depends on the parser's state, and a lost reduction on the state and the next word. So a category
is split into variants by

- its place: the state in which it begins, where states that make no difference to it count as one;
- the word after it, as far as any reduction on its right edge can tell words apart;
- the words that it may begin with, where that is the next word of something else.

Each tree that is left has one derivation in the variants. At the end, variants with the same rules are merged.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from csparse.errors import LimitError
from csparse.grammar.analysis.cfg import END, Cfg, Production
from csparse.grammar.analysis.graphs import bits, gather, lowest_bit, refine
from csparse.grammar.analysis.lalr import Automaton
from csparse.notations.options import ReadOptions
from csparse.notations.yacc.resolution import Resolution

_ANY = -1
_WORD = -1
"""The place of a daughter that is a terminal."""


class _Use(NamedTuple):
    """A production as it can be used at one place."""

    production: int
    places: tuple[int, ...]
    not_before: int


class _Variant(NamedTuple):
    place: int
    after: int
    begins: int


def split_categories(automaton: Automaton, resolution: Resolution, options: ReadOptions) -> Cfg:
    """The variants of a category all bear its name."""
    splitter = _Splitter(automaton, resolution)
    cfg = automaton.cfg
    variants = [splitter.variant(0, END, _ANY)]
    numbers = {variants[0]: cfg.terminals}
    productions = []
    for variant in variants:
        for use in splitter.uses[variant.place]:
            for body in splitter.bodies(use, variant):
                for daughter in body:
                    if isinstance(daughter, _Variant) and daughter not in numbers:
                        numbers[daughter] = cfg.terminals + len(variants)
                        variants.append(daughter)
                symbols = tuple(d if isinstance(d, int) else numbers[d] for d in body)
                productions.append(
                    Production(numbers[variant], symbols, cfg.productions[use.production].rule)
                )
        options.budget.check()
        if len(productions) > options.max_rules:
            raise LimitError(f"applying precedence makes over {options.max_rules:,} rules; raise --max-rules")
    names = [*cfg.names[: cfg.terminals], *(cfg.names[splitter.heads[v.place]] for v in variants)]
    return _merged(Cfg(names, cfg.terminals, productions, cfg.terminals).reduced)


def _merged(cfg: Cfg) -> Cfg:
    def rules_of(symbol: int, classes: Sequence[int]) -> Hashable:
        productions = map(cfg.productions.__getitem__, cfg.alternatives[symbol])
        return tuple((rule, *map(classes.__getitem__, body)) for _, body, rule in productions)

    classes = refine([(symbol < cfg.terminals, name) for symbol, name in enumerate(cfg.names)], rules_of)
    firsts: dict[int, int] = {}
    same = [firsts.setdefault(kind, symbol) for symbol, kind in enumerate(classes)]
    productions = [
        Production(head, tuple(same[symbol] for symbol in body), rule)
        for head, body, rule in cfg.productions
        if same[head] == head
    ]
    return Cfg(cfg.names, cfg.terminals, productions, cfg.start)


class _Splitter:
    def __init__(self, automaton: Automaton, resolution: Resolution) -> None:
        self.cfg = automaton.cfg
        self.empty = self.cfg.terminals
        """Stands in a set of first words for having none."""
        self.heads: list[int] = []
        self.uses: list[list[_Use]] = []
        self._find_places(automaton, resolution)
        self.tests = self._find_tests()
        """For each place, the sets of words before which something on its right edge may not end."""
        self._alike: dict[tuple[int, tuple[bool, ...]], int] = {}
        self._variants: dict[tuple[int, int, int], _Variant] = {}

    def _find_places(self, automaton: Automaton, resolution: Resolution) -> None:
        cfg = self.cfg
        starts = list(dict.fromkeys([(0, cfg.start), *automaton.follows]))
        numbers = {start: number for number, start in enumerate(starts)}
        # An entry that may end anywhere depends on its place only through its shift, and most are like that.
        limited = {production for _, production in resolution.no_reduce}
        free = [{n: word for n, word in entries.items() if n not in limited} for entries in cfg.entries]
        words = [sum({1 << word for word in entries.values()}) for entries in free]
        others = [[n for n in each if n not in free[s]] for s, each in enumerate(cfg.alternatives)]
        uses: list[list[_Use]] = [[] for _ in starts]
        for (origin, head), found in zip(starts, uses, strict=True):
            for production in others[head]:
                state, places = origin, []
                for symbol in cfg.productions[production].body:
                    if resolution.no_shift[state] >> symbol & 1:
                        break
                    places.append(numbers.get((state, symbol), _WORD))
                    state = automaton.goto[state][symbol]
                else:
                    found.append(
                        _Use(production, tuple(places), resolution.no_reduce.get((state, production), 0))
                    )
        below = [[place for use in found for place in use.places if place != _WORD] for found in uses]
        classes = refine(
            [
                (
                    head,
                    resolution.no_shift[origin] & words[head],
                    *((u.production, u.not_before) for u in found),
                )
                for (origin, head), found in zip(starts, uses, strict=True)
            ],
            lambda start, classes: tuple(map(classes.__getitem__, below[start])),
        )
        for (origin, head), found, kind in zip(starts, uses, classes, strict=True):
            if kind == len(self.heads):
                own = [
                    u._replace(places=tuple(p if p == _WORD else classes[p] for p in u.places)) for u in found
                ]
                shifted = [n for n, word in free[head].items() if not resolution.no_shift[origin] >> word & 1]
                self.heads.append(head)
                self.uses.append(sorted([*own, *(_Use(n, (_WORD,), 0) for n in shifted)]))

    def _find_tests(self) -> list[list[int]]:
        tests = sorted({use.not_before for uses in self.uses for use in uses} - {0})
        masks = {test: 1 << number for number, test in enumerate(tests)}
        own, right_edge = [], []
        for uses in self.uses:
            own.append(sum({masks.get(use.not_before, 0) for use in uses}))
            right_edge.append([place for use in uses for place in self._last_places(use.places)])
        return [[tests[number] for number in bits(mask)] for mask in gather(own, right_edge)]

    def _last_places(self, places: Sequence[int]) -> Iterator[int]:
        for place in reversed(places):
            if place == _WORD:
                return
            yield place
            if self.heads[place] not in self.cfg.nullable:
                return

    def variant(self, place: int, after: int, begins: int) -> _Variant:
        if (place, after, begins) not in self._variants:
            outcomes = tuple(bool(test >> after & 1) for test in self.tests[place])
            alike = self._alike.setdefault((place, outcomes), after)
            self._variants[place, after, begins] = _Variant(place, alike, begins)
        return self._variants[place, after, begins]

    def bodies(self, use: _Use, mother: _Variant) -> list[tuple[int | _Variant, ...]]:
        """The daughters' variants, chosen from right to left."""
        if use.not_before >> mother.after & 1:
            return []
        body = self.cfg.productions[use.production].body
        # Each rest of the body comes with a word that stands for all that it can begin with.
        rests: list[tuple[tuple[int | _Variant, ...], int]] = [((), self.empty)]
        for index in reversed(range(len(body))):
            symbol, place = body[index], use.places[index]
            if place == _WORD:
                rests = [((symbol, *rest), symbol) for rest, _ in rests]
                continue
            tests = [
                test | (test >> mother.after & 1) << self.empty
                for before in self._last_places(use.places[:index])
                for test in self.tests[before]
            ]
            if self.cfg.nullable.issuperset(body[:index]):
                tests.append(mother.begins)
            rests = [
                ((self.variant(place, mother.after if first == self.empty else first, begins), *rest), word)
                for rest, first in rests
                for begins, word in self._beginnings(symbol, first, tests)
            ]
        return [rest for rest, first in rests if mother.begins >> first & 1]

    def _beginnings(self, symbol: int, first_of_rest: int, tests: Sequence[int]) -> list[tuple[int, int]]:
        """A symbol's first words in groups that no test tells apart, each with one word of the group."""
        nothing = 1 << self.empty
        groups = [self.cfg.first[symbol] | (nothing if symbol in self.cfg.nullable else 0)]
        for test in tests:
            passing = test & ~nothing | (nothing if test >> first_of_rest & 1 else 0)
            groups = [part for group in groups for part in (group & passing, group & ~passing) if part]
        return [
            (group if len(groups) > 1 else _ANY, first_of_rest if group == nothing else lowest_bit(group))
            for group in groups
        ]
