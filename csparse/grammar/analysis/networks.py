"""A context-free grammar as a recursive transition network, in which chosen categories are inlined."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from heapq import heappop, heappush

from csparse.grammar.analysis.cfg import Cfg
from csparse.grammar.analysis.graphs import cyclic_components, reach
from csparse.grammar.analysis.lalr import Work

ROOT = -1
"""The box for a whole sentence. Any other box is that of a category."""


class Network:
    """Each category that is not inlined has a box: an automaton over terminals and such categories."""

    def __init__(self, cfg: Cfg, hidden: Collection[int], inlined: Collection[int], work: Work) -> None:
        """A category that recurses in the middle, or at both ends, keeps its box. Hidden ones are the last to."""
        self.cfg, self.work = cfg, work
        self.moves: list[list[tuple[int, int]]] = []
        self.free: list[list[int]] = []
        self.box_of: list[int] = []
        self.starts: dict[int, int] = {}
        self.ends: dict[int, int] = {}
        """The box that ends in a state."""
        self._inlined = {*hidden, *inlined}
        self._inlined -= {symbol for group in self._tangled() for symbol in group if symbol not in hidden}
        self._inlined -= {symbol for group in self._tangled() for symbol in group}
        self._loops = {s: group for group in self._groups() if not self._recurses_at(0, group) for s in group}
        """For a category that recurses to the right, all that it does so with."""
        self._after: dict[tuple[int, int], int] = {}
        self._todo: list[tuple[int, int, int]] = []
        self._open(ROOT)
        while self._todo:
            self._expand(*self._todo.pop())

    def _bodies(self, symbol: int) -> list[tuple[int, ...]]:
        if symbol == ROOT:
            return [(self.cfg.start,)]
        return [self.cfg.productions[number].body for number in self.cfg.alternatives[symbol]]

    def _groups(self) -> list[set[int]]:
        uses = [below if symbol in self._inlined else [] for symbol, below in enumerate(self.cfg.daughters)]
        return list(map(set, cyclic_components(uses)))

    def _recurses_at(self, end: int, group: set[int]) -> bool:
        """Whether members stand only first in each other's rules, or with -1, only last."""
        bodies = (body for symbol in group for body in self._bodies(symbol))
        return all(group.isdisjoint(body[:-1] if end else body[1:]) for body in bodies)

    def _tangled(self) -> list[set[int]]:
        return [g for g in self._groups() if not self._recurses_at(0, g) and not self._recurses_at(-1, g)]

    def _state(self, box: int) -> int:
        self.moves.append([])
        self.free.append([])
        self.box_of.append(box)
        return len(self.moves) - 1

    def _open(self, box: int) -> None:
        self.starts[box], end = self._state(box), self._state(box)
        self.ends[end] = box
        self._todo.append((box, self.starts[box], end))

    def _expand(self, symbol: int, start: int, end: int) -> None:
        if symbol not in self._loops:
            for body in self._bodies(symbol):
                self._path(start, body, end)
            return
        entries = {member: self._state(self.box_of[start]) for member in sorted(self._loops[symbol])}
        self.free[start].append(entries[symbol])
        for member, entry in entries.items():
            for body in self._bodies(member):
                if body and body[-1] in entries:
                    self._path(entry, body[:-1], entries[body[-1]])
                else:
                    self._path(entry, body, end)

    def _path(self, state: int, body: Sequence[int], end: int) -> None:
        self.work.spend(1 + len(body))
        for index, symbol in enumerate(body, 1):
            if index == len(body) and symbol not in self._inlined:
                self._move(state, symbol, end)
                return
            state = self._state_after(state, symbol)
        self.free[state].append(end)

    def _state_after(self, state: int, symbol: int) -> int:
        """There is one for each state and symbol, which turns left recursion into a loop."""
        if (state, symbol) not in self._after:
            target = self._after[state, symbol] = self._state(self.box_of[state])
            if symbol in self._inlined:
                self._todo.append((symbol, state, target))
            else:
                self._move(state, symbol, target)
        return self._after[state, symbol]

    def _move(self, state: int, symbol: int, target: int) -> None:
        self.moves[state].append((symbol, target))
        if symbol >= self.cfg.terminals and symbol not in self.starts:
            self._open(symbol)

    def closure(self, states: Collection[int]) -> frozenset[int]:
        """Only the states that have a move or end a box, which are all that tell two sets apart."""
        reached = reach(states, self.free.__getitem__)
        self.work.spend(len(reached) // 4)
        return frozenset(state for state in reached if self.moves[state] or state in self.ends)

    @cached_property
    def rests(self) -> dict[int, tuple[int, ...]]:
        """For each state, the symbols with the fewest words that lead from it to the end of its box."""
        sources: list[list[tuple[tuple[int, ...], int]]] = [[] for _ in self.moves]
        for state, (moves, free) in enumerate(zip(self.moves, self.free, strict=True)):
            for symbol, target in moves:
                sources[target].append(((symbol,), state))
            for target in free:
                sources[target].append(((), state))
        found: dict[int, tuple[int, ...]] = {}
        queue: list[tuple[int, int, tuple[int, ...]]] = [(0, end, ()) for end in sorted(self.ends)]
        while queue:
            length, state, rest = heappop(queue)
            if state not in found:
                found[state] = rest
                for step, source in sources[state]:
                    heappush(queue, (length + self.cfg.length_of(step), source, step + rest))
        return found
