"""The longest match among patterns: Thompson's automaton, made deterministic as far as it is used.

A backtracking matcher takes the first alternative that fits, where flex takes the longest.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from random import Random

from csparse.grammar.analysis.graphs import bits, reach
from csparse.memo import Memo
from csparse.notations.flex.patterns import Either, Pattern, Row

_MOST_SEARCHED = 2000


class State:
    __slots__ = ("members", "moves", "rule")

    def __init__(self, automaton: Automaton, members: frozenset[int]) -> None:
        self.members = members
        self.rule = min((automaton.accepting[n] for n in members if n in automaton.accepting), default=None)
        """The first pattern that ends here."""
        self.moves: Memo[int, State | None] = Memo(partial(automaton.move, members))


class Automaton:
    def __init__(self, patterns: Iterable[Pattern]) -> None:
        self._free: list[list[int]] = []
        self._reading: dict[int, tuple[int, int]] = {}
        """For a node that reads a byte: the set, and the next node."""
        self.accepting: dict[int, int] = {}
        self._entries = []
        for number, pattern in enumerate(patterns):
            end = self._node()
            self.accepting[end] = number
            self._entries.append(self._before(pattern, end))
        self._states: Memo[frozenset[int], State] = Memo(partial(State, self))

    def _node(self, *free: int) -> int:
        self._free.append(list(free))
        return len(self._free) - 1

    def _before(self, pattern: Pattern, after: int) -> int:
        """The node from which a pattern leads to another."""
        if isinstance(pattern, int):
            node = self._node()
            self._reading[node] = pattern, after
            return node
        if isinstance(pattern, Either):
            return self._node(*(self._before(part, after) for part in pattern.parts))
        if isinstance(pattern, Row):
            for part in reversed(pattern.parts):
                after = self._before(part, after)
            return after
        part, least, most = pattern
        node = self._node(after)
        if most is None:
            again = self._before(part, node)
            self._free[node].append(again)
            if least:
                node, least = again, least - 1
        else:
            for _ in range(most - least):
                node = self._node(after, self._before(part, node))
        for _ in range(least):
            node = self._before(part, node)
        return node

    def _closed(self, nodes: Iterable[int]) -> State:
        return self._states[frozenset(reach(nodes, self._free.__getitem__))]

    def start(self, patterns: Iterable[int]) -> State:
        return self._closed(self._entries[number] for number in patterns)

    def move(self, members: frozenset[int], byte: int) -> State | None:
        steps = (self._reading[node] for node in members if node in self._reading)
        targets = [target for wanted, target in steps if wanted >> byte & 1]
        return self._closed(targets) if targets else None

    def examples(self, start: State, random: Random) -> Iterator[tuple[bytes, int]]:
        """Short texts, each with the pattern that wins it. Letters and digits are preferred."""
        todo, seen = deque([(start, b"")]), {start}
        while todo and len(seen) < _MOST_SEARCHED:
            state, text = todo.popleft()
            wanted = 0
            for node in state.members & self._reading.keys():
                wanted |= self._reading[node][0]
            codes = [code for code in bits(wanted) if 0 < code < 128]
            random.shuffle(codes)
            for code in sorted(
                codes, key=lambda code: (not chr(code).isalnum(), not chr(code).isprintable())
            ):
                target = state.moves[code]
                if target is not None and target not in seen:
                    seen.add(target)
                    todo.append((target, text + bytes([code])))
                    if target.rule is not None:
                        yield text + bytes([code]), target.rule


def lengths(start: State, data: bytes) -> Iterator[int]:
    """The length of each beginning of the data that matches."""
    state: State | None = start
    for length in range(len(data) + 1):
        if state is None:
            return
        if state.rule is not None:
            yield length
        state = state.moves[data[length]] if length < len(data) else None
