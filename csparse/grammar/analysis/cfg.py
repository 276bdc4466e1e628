"""A context-free grammar over numbered symbols, and its basic properties."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from csparse.grammar.analysis.graphs import cyclic_components, gather, reach
from csparse.grammar.core import GappingRule, Rule
from encoders.components import strong_components

END = 0
"""The terminal that follows the last word."""

LONGEST_EXAMPLE = 5_000
"""A few rules can make even the shortest sentence astronomically long, so none longer is spelled out."""


class Production(NamedTuple):
    head: int
    body: tuple[int, ...]
    rule: Rule | GappingRule


class Phrase(NamedTuple):
    """A shortest phrase of some symbol: its length, and the symbols that its top step leads to."""

    length: int
    body: tuple[int, ...]


class Context(NamedTuple):
    """A shortest context of some symbol: its length, and the place in a production where it begins."""

    length: int
    production: Production | None
    place: int


@dataclass(frozen=True, eq=False)
class Cfg:
    """Symbols below `terminals` are terminals. A set of terminals is a bit mask."""

    names: Sequence[str]
    terminals: int
    productions: Sequence[Production]
    start: int

    @property
    def nonterminals(self) -> range:
        return range(self.terminals, len(self.names))

    @cached_property
    def alternatives(self) -> list[list[int]]:
        """For each symbol, the indexes of its productions."""
        index: list[list[int]] = [[] for _ in self.names]
        for number, production in enumerate(self.productions):
            index[production.head].append(number)
        return index

    @cached_property
    def entries(self) -> list[dict[int, int]]:
        """For each symbol, its productions that are one terminal, with that terminal. Keywords make them many."""
        found: list[dict[int, int]] = [{} for _ in self.names]
        for number, (head, body, _) in enumerate(self.productions):
            if len(body) == 1 and body[0] < self.terminals:
                found[head][number] = body[0]
        return found

    @cached_property
    def daughters(self) -> list[list[int]]:
        return [
            list(dict.fromkeys(symbol for number in numbers for symbol in self.productions[number].body))
            for numbers in self.alternatives
        ]

    @cached_property
    def reachable(self) -> set[int]:
        return set(reach([self.start], self.daughters.__getitem__))

    @cached_property
    def shortest(self) -> dict[int, Phrase]:
        """A shortest phrase of each symbol that has one, by Knuth's extension of Dijkstra's method."""
        missing = [len(production.body) for production in self.productions]
        users: list[list[int]] = [[] for _ in self.names]
        for number, production in enumerate(self.productions):
            for symbol in production.body:
                users[symbol].append(number)
        queue = [(1, -1, terminal) for terminal in range(self.terminals)]
        queue += [(0, n, production.head) for n, production in enumerate(self.productions) if not missing[n]]
        heapify(queue)
        found: dict[int, Phrase] = {}
        while queue:
            length, number, symbol = heappop(queue)
            if symbol in found:
                continue
            found[symbol] = Phrase(length, self.productions[number].body if number >= 0 else ())
            for user in users[symbol]:
                missing[user] -= 1
                if not missing[user]:
                    head, body, _ = self.productions[user]
                    heappush(queue, (sum(found[part].length for part in body), user, head))
        return found

    @cached_property
    def nullable(self) -> set[int]:
        return {symbol for symbol, phrase in self.shortest.items() if not phrase.length}

    @cached_property
    def reduced(self) -> Cfg:
        """The productions that some sentence uses. The properties below expect a reduced grammar."""
        alive = [p for p in self.productions if all(symbol in self.shortest for symbol in p.body)]
        productive = self if len(alive) == len(self.productions) else replace(self, productions=alive)
        useful = [production for production in alive if production.head in productive.reachable]
        return productive if len(useful) == len(alive) else replace(self, productions=useful)

    @cached_property
    def mirrored(self) -> Cfg:
        """The grammar of the reversed sentences."""
        return replace(self, productions=[p._replace(body=p.body[::-1]) for p in self.productions])

    @cached_property
    def shortest_with_words(self) -> dict[int, tuple[int, tuple[int, ...], int]]:
        """For each symbol with a phrase that is not empty: its length, top step and a daughter with words."""
        uses: list[list[tuple[int, int]]] = [[] for _ in self.names]
        for number, production in enumerate(self.productions):
            for index, symbol in enumerate(production.body):
                uses[symbol].append((number, index))
        totals = [self.length_of(production.body) for production in self.productions]
        queue: list[tuple[int, int, tuple[int, ...], int]] = [(1, t, (), 0) for t in range(self.terminals)]
        found = {}
        while queue:
            length, symbol, body, index = heappop(queue)
            if symbol not in found:
                found[symbol] = (length, body, index)
                extra = length - self.shortest[symbol].length
                for number, place in uses[symbol]:
                    head, above, _ = self.productions[number]
                    heappush(queue, (totals[number] + extra, head, above, place))
        return found

    @cached_property
    def contexts(self) -> dict[int, Context]:
        """For each symbol, the fewest words around it in a sentence."""
        found: dict[int, Context] = {}
        queue = [(0, -1, 0, self.start)]
        while queue:
            length, number, index, symbol = heappop(queue)
            if symbol in found:
                continue
            found[symbol] = Context(length, self.productions[number] if number >= 0 else None, index)
            for below in self.alternatives[symbol]:
                body = self.productions[below].body
                total = length + self.length_of(body)
                for place, daughter in enumerate(body):
                    if daughter not in found:
                        heappush(queue, (total - self.shortest[daughter].length, below, place, daughter))
        return found

    @cached_property
    def left_corners(self) -> list[list[int]]:
        """For each symbol, the daughters that can begin it."""
        corners: list[dict[int, None]] = [{} for _ in self.names]
        for head, body, _ in self.productions:
            for symbol in body:
                corners[head][symbol] = None
                if symbol not in self.nullable:
                    break
        return [list(found) for found in corners]

    @cached_property
    def only_daughters(self) -> list[list[int]]:
        """For each symbol, the daughters that can cover all its words."""
        found: list[dict[int, None]] = [{} for _ in self.names]
        for head, body, _ in self.productions:
            needed = [symbol for symbol in body if symbol not in self.nullable]
            if len(needed) <= 1:
                found[head].update(dict.fromkeys(needed or body))
        return [list(symbols) for symbols in found]

    @cached_property
    def cycles(self) -> list[list[int]]:
        """Groups of symbols that derive themselves over the same words."""
        return cyclic_components(self.only_daughters)

    @cached_property
    def first(self) -> list[int]:
        own = [1 << symbol if symbol < self.terminals else 0 for symbol in range(len(self.names))]
        return gather(own, self.left_corners)

    @cached_property
    def follow(self) -> list[int]:
        own = [0] * len(self.names)
        own[self.start] = 1 << END
        mothers: list[list[int]] = [[] for _ in self.names]
        for head, body, _ in self.productions:
            for symbol, (after, may_end) in zip(body, self.first_of_rests(body)[1:], strict=True):
                own[symbol] |= after
                if may_end:
                    mothers[symbol].append(head)
        return gather(own, mothers)

    @cached_property
    def longest(self) -> int | None:
        """The length of the longest sentence, or None if there is no end to them."""
        lengths = [int(symbol < self.terminals) for symbol in range(len(self.names))]
        for group in strong_components(self.daughters):
            members, length = set(group), lengths[group[0]]
            for number in (number for symbol in group for number in self.alternatives[symbol]):
                body = self.productions[number].body
                if members.isdisjoint(body):
                    length = max(length, sum(lengths[symbol] for symbol in body))
                elif (
                    group[0] in self.shortest_with_words
                    and sum(symbol in self.shortest_with_words for symbol in body) > 1
                ):
                    return None
            for symbol in group:
                lengths[symbol] = length
        return lengths[self.start]

    def length_of(self, symbols: Iterable[int]) -> int:
        return sum(self.shortest[symbol].length for symbol in symbols)

    def first_of_rests(self, body: Sequence[int]) -> list[tuple[int, bool]]:
        """For each place in a body and its end: what the rest can begin with, and whether it can be empty."""
        rests = [(0, True)]
        for symbol in reversed(body):
            after, may_end = rests[-1] if symbol in self.nullable else (0, False)
            rests.append((self.first[symbol] | after, may_end))
        return rests[::-1]

    def around(self, symbol: int) -> tuple[list[int], list[int]]:
        """The symbols before and after this one in its shortest context."""
        before: list[int] = []
        after: list[int] = []
        while (context := self.contexts[symbol]).production is not None:
            symbol, body, _ = context.production
            before.extend(reversed(body[: context.place]))
            after.extend(body[context.place + 1 :])
        return before[::-1], after

    def with_words(self, symbol: int) -> list[int]:
        """Symbols whose shortest phrases add up to the shortest phrase of this one that is not empty."""
        before: list[int] = []
        after: list[int] = []
        while symbol in self.nullable:
            _, body, index = self.shortest_with_words[symbol]
            before.extend(body[:index])
            after.extend(reversed(body[index + 1 :]))
            symbol = body[index]
        return [*before, symbol, *reversed(after)]

    def words_of(self, symbols: Sequence[int]) -> list[str] | None:
        """The shortest words that some symbols derive, unless they are too many to show."""
        if self.length_of(symbols) > LONGEST_EXAMPLE:
            return None
        words, todo = [], list(reversed(symbols))
        while todo:
            symbol = todo.pop()
            if symbol < self.terminals:
                words.append(self.names[symbol])
            elif symbol not in self.nullable:
                todo.extend(reversed(self.shortest[symbol].body))
        return words
