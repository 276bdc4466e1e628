"""Replaying a graph on sentential forms, to find an order of its steps that works."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import TypeAlias

from csparse.engine.decoding.graphs.derivation import Derivation, Form, Linked, Move, Node, Token
from csparse.engine.decoding.graphs.dominators import Carried, Dominators
from encoders.budget import Budget
from encoders.families.gaps.layout import value_in

_Choices: TypeAlias = Callable[[Form, int], Iterator[Move]]
_PATIENCE = 50
"""How many dead ends the search for the leftmost order may meet before the solver's order is taken."""


class Replay:
    """`allows` may refuse a move for what its gaps hold."""

    def __init__(
        self, derivation: Derivation, allows: Callable[[Move], bool], dominators: Dominators, budget: Budget
    ) -> None:
        self.dominators = dominators
        self.derivation = derivation
        self.allows = allows
        self.budget = budget
        root, *steps = derivation.nodes
        self.steps = [node for node in steps if not node.shape.hidden]
        self.start = tuple(token for token in root.written() if isinstance(token, Token))
        self._bits = {node: 1 << index for index, node in enumerate(self.steps)}
        self._written = {node: node.written() for node in self.steps}
        self._unread = [node for node in self.steps if not node.reads]
        self._moves_gaps = any(node.shape.moves for node in self.steps)

    def orders(self) -> Iterator[list[Move]]:
        """Orders that end in the input, leftmost first, with every way to fill restricted and inspected gaps."""
        if (order := self.derivation.order) is not None:
            if self._works(order):
                yield order
            return
        inspected = any(node.shape.inspected for node in self.steps)
        if not inspected:
            yield from self._search(partial(self._leftmost, not self._moves_gaps), _PATIENCE)
            yield from self._search(self._as_solved, 0)
        yield from self._search(partial(self._leftmost, False), None)

    def _works(self, order: Sequence[Move]) -> bool:
        carried: Carried = frozenset()
        for move in order:
            after = self.dominators.after(move, carried)
            if after is None or not self.allows(move):
                return False
            carried = after
        return self.dominators.allow_input(order[-1].after if order else self.start, carried)

    def _search(self, choices: _Choices, patience: int | None) -> Iterator[list[Move]]:
        path: list[Move] = []
        stack = [choices(self.start, 0)]
        carried: list[Carried] = [frozenset()]
        done, dead_ends = 0, 0
        dead: set[tuple[Form, int, Carried]] = set()
        visited: set[Hashable] = set()
        fruitful = 0
        """How many states at the bottom of the stack have led to a whole order."""
        while stack:
            self.budget.check(len(dead) + len(visited))
            form = path[-1].after if path else self.start
            if len(path) == len(self.steps) and self._is_input(form, carried[-1]):
                fruitful = len(stack)
                yield list(path)
            move = next(stack[-1], None)
            if move is None:
                if fruitful < len(stack):
                    dead.add((form, done, carried[-1]))
                    dead_ends += 1
                else:
                    visited.add((form, done, carried[-1], _history(path)))
                if patience is not None and (fruitful or dead_ends > patience):
                    return
                stack.pop()
                carried.pop()
                fruitful = min(fruitful, len(stack))
                done ^= self._bits[path.pop().node] if path else 0
                continue
            if (after := self.dominators.after(move, carried[-1])) is None:
                continue
            state = move.after, done | self._bits[move.node], after
            if dead and state in dead:
                continue
            if visited and (*state, _history([*path, move])) in visited:
                fruitful = len(stack)
                continue
            path.append(move)
            done = state[1]
            carried.append(after)
            stack.append(choices(move.after, done))

    def _is_input(self, form: Form, carried: Carried) -> bool:
        in_place = all(token.position == at for at, token in enumerate(form))
        return in_place and self.dominators.allow_input(form, carried)

    def _leftmost(self, hinted: bool, form: Form, done: int) -> Iterator[Move]:
        places = {token: index for index, token in enumerate(form) if token.reader is not None}
        ready = [
            (index, 1, token.reader) for token, index in places.items() if token.item == 0 and token.reader
        ]
        unread = [node for node in self._unread if not done & self._bits[node]]
        if unread:
            ready += [(self._hints(node, form)[0] if hinted else len(form), 0, node) for node in unread]
            ready.sort(key=lambda each: each[:2])
        for _, _, node in ready:
            yield from self._moves(node, form, places, hinted)

    def _as_solved(self, form: Form, done: int) -> Iterator[Move]:
        places = {token: index for index, token in enumerate(form)}
        for node in self.steps[done.bit_length() :][:1]:
            yield from self._moves(node, form, places, True)

    def _hints(self, node: Node, form: Form) -> list[int]:
        """Where the solver put the start of a step and the end of each gap, as indexes into the form."""
        linked = self.derivation
        assert isinstance(linked, Linked)
        zones, parts = linked.layout.zones[linked.steps[node]], linked.layout.parts[linked.steps[node]]
        first = zones[:1] if node.shape.left and node.shape.left[0] < 0 else parts[:1]
        if not first:
            return [0]
        rank = partial(linked.rank, node=node)
        edges = [first[0][0], *(end for _, end in zones)]
        return [bisect_left(form, value_in(linked.solution, edge), key=rank) for edge in edges]

    def _moves(self, node: Node, form: Form, places: dict[Token, int], hinted: bool) -> Iterator[Move]:
        if not all(token in places for token in (*node.reads, *node.erased)):
            return
        left = node.shape.left
        hints = self._hints(node, form) if hinted and (node.shape.terms.gaps or not left) else None
        starts: Sequence[int]
        if left and left[0] >= 0:
            starts = [places[node.reads[0]]]
        else:
            starts = (
                range(places[node.reads[0]] if node.reads else len(form), -1, -1)
                if hints is None
                else hints[:1]
            )
        for start in starts:
            for edges in _match(node, [start], len(form), places, hints):
                gaps = tuple(
                    form[a:b] for item, (a, b) in zip(left, pairwise(edges), strict=True) if item < 0
                )
                middle = [
                    each
                    for item in self._written[node]
                    for each in ((item,) if isinstance(item, Token) else gaps[~item])
                ]
                move = Move(node, form, gaps, (*form[:start], *middle, *form[edges[-1] :]))
                if _erases_its_own(move) and (hinted or self._keeps_word_order(move)) and self.allows(move):
                    yield move

    def _keeps_word_order(self, move: Move) -> bool:
        """Refuse at once an insertion at a place from which the words cannot end up in order."""
        if self._moves_gaps or not move.node.shape.inserts:
            return True
        positions = [position for token in move.after for position in self._reach.get(token, ())]
        return positions == sorted(positions)

    @cached_property
    def _reach(self) -> dict[Token, tuple[int, int]]:
        """The first and last of the words that take each symbol's own place."""
        reach: dict[Token, tuple[int, int]] = {}
        for node in reversed(self.derivation.nodes):
            reach.update((t, (t.position, t.position)) for t in node.writes if t.position is not None)
            for read, products in node.shape.arrangement[0]:
                own = [reach[node.writes[index]] for index in products if node.writes[index] in reach]
                if read is not None and own:
                    reach[node.reads[read]] = own[0][0], own[-1][1]
        return reach


def _match(
    node: Node, edges: list[int], length: int, places: dict[Token, int], hints: list[int] | None
) -> Iterator[list[int]]:
    """The ways to carry on a list of the indexes at which the items of a left side start."""
    left, index, at = node.shape.left, len(edges) - 1, edges[-1]
    if index == len(left):
        yield edges
        return
    ends: Sequence[int]
    if left[index] >= 0:
        ends = [at + 1] if places[node.reads[left[index]]] == at else []
    elif index + 1 < len(left) and left[index + 1] >= 0:
        ends = [places[node.reads[left[index + 1]]]]
    elif hints is not None:
        ends = [hints[1 + ~left[index]]]
    else:
        ends = range(length, at - 1, -1) if ~left[index] in node.shape.longest else range(at, length + 1)
    for end in ends:
        if end >= at:
            yield from _match(node, [*edges, end], length, places, hints)


def _erases_its_own(move: Move) -> bool:
    node = move.node
    return all(set(move.gaps[gap]) == {t for t in node.erased if t.item == ~gap} for gap in node.shape.erased)


def _history(path: Sequence[Move]) -> Hashable:
    """All of an order that values can depend on."""
    return frozenset(
        (move.node, index, contents)
        for move in path
        for index, (contents, gap) in enumerate(zip(move.gaps, move.node.shape.terms.gaps, strict=True))
        if gap.only or gap.never or index in move.node.shape.inspected
    )
