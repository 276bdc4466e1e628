"""Whether every tree of one network is a tree of another: inclusion of hedge automata, with antichains.

The first network's trees are built bottom-up, shortest first. Each is known only by the boxes of the second that accept
it, and a tree that fewer boxes accept stands for those that more do (Bouajjani et al., "Antichain-based universality
and inclusion testing over nondeterministic finite tree automata", 2008).
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from csparse.grammar.analysis.networks import Network


class Tree(NamedTuple):
    """One with no `daughters` is a word, or else stands for its symbol's shortest phrase."""

    symbol: int
    length: int
    daughters: tuple[Tree, ...] | None = None
    word: str | None = None


_Set: TypeAlias = frozenset[int]
_Row: TypeAlias = tuple[Tree, ...]


class Inclusion:
    def __init__(
        self,
        first: Network,
        second: Network,
        words: Mapping[int, Mapping[str, _Set]],
        peers: Mapping[int, Collection[int]],
    ) -> None:
        """For each terminal of the first, `words` has its tokens with the second's terminals for each.

        `peers` has, for each box of the first, those of the second that its trees may be given to.
        """
        self.first, self.second, self.work = first, second, first.work
        self.phrases: dict[int, list[tuple[_Set, Tree]]] = {
            terminal: [(theirs, Tree(terminal, 1, word=word)) for word, theirs in tokens.items()]
            for terminal, tokens in words.items()
        }
        self.reached: list[list[_Set]] = [[] for _ in first.moves]
        self.waiting: dict[int, list[tuple[_Set, int, _Row, int]]] = {}
        self.steps: dict[_Set, dict[int, list[int]]] = {}
        self.following: dict[tuple[_Set, _Set], _Set] = {}
        self.queue: list[tuple[int, int, int, _Set, _Row]] = []
        self.order = count()
        for box, state in first.starts.items():
            self.push(0, state, second.closure([second.starts[peer] for peer in peers[box]]), ())

    def push(self, length: int, state: int, theirs: _Set, row: _Row) -> None:
        self.work.spend(1)
        if not any(earlier <= theirs for earlier in self.reached[state]):
            heappush(self.queue, (length, next(self.order), state, theirs, row))

    def strays(self) -> Iterator[Tree]:
        """Trees that the second lacks although it has their daughters. If there are none, it has all."""
        seen: set[Hashable] = set()
        while self.queue:
            length, _, state, theirs, row = heappop(self.queue)
            box = self.first.box_of[state]
            if state in self.first.ends:
                theirs = frozenset(self.second.ends[each] for each in theirs if each in self.second.ends)
            if not theirs:
                if (key := (state, *(daughter.symbol for daughter in row[-2:]))) not in seen:
                    seen.add(key)
                    rest = [Tree(s, self.first.cfg.length_of([s])) for s in self.first.rests[state]]
                    yield Tree(box, length + sum(each.length for each in rest), (*row, *rest))
            elif state in self.first.ends:
                self.complete(theirs, Tree(box, length, row))
            elif not any(earlier <= theirs for earlier in self.reached[state]):
                self.reached[state].append(theirs)
                self.advance(length, state, theirs, row)

    def complete(self, boxes: _Set, tree: Tree) -> None:
        known = self.phrases.setdefault(tree.symbol, [])
        if not any(earlier <= boxes for earlier, _ in known):
            known.append((boxes, tree))
            for theirs, length, row, target in self.waiting.get(tree.symbol, ()):
                self.push(length + tree.length, target, self.step(theirs, boxes), (*row, tree))

    def advance(self, length: int, state: int, theirs: _Set, row: _Row) -> None:
        self.work.spend(len(self.reached[state]) // 8)
        for target in self.first.free[state]:
            self.push(length, target, theirs, row)
        for symbol, target in self.first.moves[state]:
            if symbol >= self.first.cfg.terminals:
                self.waiting.setdefault(symbol, []).append((theirs, length, row, target))
            for symbols, tree in self.phrases.get(symbol, ()):
                self.push(length + tree.length, target, self.step(theirs, symbols), (*row, tree))

    def step(self, states: _Set, symbols: _Set) -> _Set:
        if (states, symbols) not in self.following:
            if states not in self.steps:
                self.steps[states] = {}
                for state in states:
                    self.work.spend(len(self.second.moves[state]) // 4)
                    for symbol, target in self.second.moves[state]:
                        self.steps[states].setdefault(symbol, []).append(target)
            moves = self.steps[states]
            targets = [target for symbol in symbols for target in moves.get(symbol, ())]
            self.following[states, symbols] = self.second.closure(targets)
        return self.following[states, symbols]
