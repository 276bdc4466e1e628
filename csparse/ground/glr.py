"""Propagation by LR tables, for long input (Tomita, 1986).

Where the tables leave no choice it is a plain LR parser, as in Elkhound (McPeak and Necula, 2004). Elsewhere the
stacks form a graph, and the derivations that lead from one of its vertices to another are packed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import is_
from typing import Any, NamedTuple, TypeAlias

from csparse.grammar.analysis.cfg import END
from csparse.grammar.analysis.slr import State, Tables
from csparse.input.lattice import Lattice
from csparse.memo import Memo
from csparse.terms import Term
from encoders.budget import Budget

# There are millions of these, and a list is made several times faster than an object.
Phrase: TypeAlias = list[Any]
"""`[step, end, *daughters]`, or `[None, end, *phrases]` for several derivations.

A daughter is a phrase, an arc, or the position of an arc that is the only one there and leads to the next.
"""
_Vertex: TypeAlias = list[Any]
"""`[state, position, daughter, vertex below, more]`. `more` has any further links, by the identity of their vertex."""
_Link: TypeAlias = tuple[Any, _Vertex]

_FORK = -1
"""Stands for the terminal at a position that has no sole arc to the next."""
_STRETCH = 4096
_MOST_EMPTY = 64
"""Empty rules may follow each other without end, which only the graph of stacks notices."""
WORK_PER_POSITION = 150
"""Past this many paths for each position, the chart is faster: it shares the beginnings of rules."""
_SPARE_WORK = 20_000


class Unsuited(Exception):
    """The input is too ambiguous, or has an arc that is several terminals at once."""


class Packed(NamedTuple):
    top: Phrase | None
    latest: list[int]
    """For each position: the last at which a phrase with several derivations begins that ends no later, or -1."""


def parse(tables: Tables, lattice: Lattice, budget: Budget) -> Packed:
    """The grammar must have no cycle."""
    parser = _Parser(tables, lattice, budget)
    return Packed(parser.run(), list(accumulate(parser.latest, max)))


class _Parser:
    def __init__(self, tables: Tables, lattice: Lattice, budget: Budget) -> None:
        self.tables, self.lattice, self.budget = tables, lattice, budget
        self.numbers: Memo[tuple[Term, ...] | None, int] = Memo(self._number)
        self.terminals = [*map(self.numbers.__getitem__, lattice.sole_readings()), _FORK]
        self.latest = [-1] * (lattice.length + 1)
        self.work = 0

    def _number(self, readings: tuple[Term, ...] | None) -> int:
        if readings is None:
            return _FORK
        known = {self.tables.terminals[each] for each in readings if each in self.tables.terminals}
        if len(known) > 1:
            raise Unsuited
        return known.pop() if known else len(self.tables.cfg.names)

    def run(self) -> Phrase | None:
        length, terminals = self.lattice.length, self.terminals
        tops: Iterable[_Vertex] = [[self.tables.start, 0, None, None, None]]
        ahead: dict[int, dict[State, _Vertex]] = {}
        position = checked = 0
        while position < length:
            if position >= checked:
                checked = position + _STRETCH
                self.budget.check()
            if terminals[position] != _FORK:
                self._shift(tops, terminals[position], position, position, ahead.setdefault(position + 1, {}))
            else:
                for arc in self.lattice.arcs[position]:
                    self._shift(
                        tops, self.numbers[arc.readings], position, arc, ahead.setdefault(arc.end, {})
                    )
            position += 1
            tops = list(ahead.pop(position, {}).values())
            if not ahead and len(tops) <= 1:
                if not tops:
                    return None
                tops = [self._while_forced(tops[0], checked)]
                position = tops[0][1]
        accepted: dict[State, _Vertex] = {}
        self._shift(tops, END, length, None, accepted)
        return next((vertex[3][2] for vertex in accepted.values()), None)

    def _while_forced(self, top: _Vertex, stop: int) -> _Vertex:
        """The plain LR parser. It gives the top of the stack where it meets a choice, an error or `stop`."""
        terminals, position = self.terminals, top[1]
        while position < stop:
            terminal = terminals[position]
            if terminal == _FORK:
                break
            empty = 0
            shift, reductions = top[0].actions[terminal]
            while reductions:
                if shift is not None or len(reductions) > 1:
                    return top
                size, _, key = reductions[0]
                below, phrase = top, []
                if not size:
                    empty += 1
                    if empty > _MOST_EMPTY:
                        return top
                while size:
                    if below[4] is not None:
                        return top
                    phrase.append(below[2])
                    below = below[3]
                    size -= 1
                state, step = below[0].steps[key]
                phrase += position, step
                phrase.reverse()
                top = [state, position, phrase, below, None]
                shift, reductions = state.actions[terminal]
            if shift is None:
                break
            top = [shift, position + 1, position, top, None]
            position += 1
        return top

    def _shift(
        self, tops: Iterable[_Vertex], terminal: int, position: int, leaf: Any, shifted: dict[State, _Vertex]
    ) -> None:
        """Reduce in every way that the terminal allows, and shift it."""
        end = position + 1 if leaf is None or type(leaf) is int else leaf.end
        reduced: dict[State, _Vertex] = {}
        upon_empty: list[_Vertex] = []
        # With each vertex: the one link to follow from it, if it has gained one; and whether it is new.
        todo: list[tuple[_Vertex, _Link | None, bool]] = [(top, None, True) for top in tops]
        while todo:
            top, link, is_new = todo.pop()
            shift, reductions = top[0].actions[terminal]
            if shift is not None and is_new:
                if shift in shifted:
                    _add_link(shifted[shift], leaf, top, (id(top), id(leaf)))
                else:
                    shifted[shift] = [shift, end, leaf, top, None]
            for size, _, key in reductions:
                if not size and not is_new:
                    continue
                for daughters, below in self._paths(top, link, size):
                    state, step = below[0].steps[key]
                    phrase = [step, position, *daughters]
                    vertex = reduced.get(state)
                    if vertex is None:
                        vertex = reduced[state] = [state, position, phrase, below, None]
                        todo.append((vertex, None, True))
                    elif vertex[3] is below:
                        self._pack(vertex[2], phrase, below[1])
                        continue
                    elif vertex[4] is not None and id(below) in vertex[4]:
                        self._pack(vertex[4][id(below)][0], phrase, below[1])
                        continue
                    else:
                        todo.append((vertex, _add_link(vertex, phrase, below, id(below)), False))
                        # What stands on it with no words between has new paths too.
                        todo += [(above, None, False) for above in upon_empty]
                    if below[1] == position:
                        upon_empty.append(vertex)
        self._spend(0, position)

    def _paths(self, top: _Vertex, link: _Link | None, size: int) -> list[tuple[list[Any], _Vertex]]:
        """The daughters along each path of this length, and the vertex that it uncovers."""
        daughters, below = [], top
        if link is not None:
            daughters, below, size = [link[0]], link[1], size - 1
        while size and below[4] is None:
            daughters.append(below[2])
            below = below[3]
            size -= 1
        daughters.reverse()
        paths = [(daughters, below)]
        for _ in range(size):
            paths = [([first, *rest], under) for rest, vertex in paths for first, under in _links(vertex)]
            self._spend(len(paths), top[1])
        self.work += 1
        return paths

    def _pack(self, known: Phrase, phrase: Phrase, start: int) -> None:
        """A path may be followed twice, so the derivation may be there already."""
        derivations = known[2:] if known[0] is None else [known[:]]
        self._spend(len(derivations), known[1])
        if not any(each[0] is phrase[0] and all(map(is_, each[2:], phrase[2:])) for each in derivations):
            known[:] = [None, known[1], *derivations, phrase]
            self.latest[known[1]] = max(self.latest[known[1]], start)

    def _spend(self, work: int, position: int) -> None:
        self.work += work
        if self.work > WORK_PER_POSITION * position + _SPARE_WORK:
            raise Unsuited


def _add_link(vertex: _Vertex, daughter: Any, below: _Vertex, key: object) -> _Link:
    if vertex[4] is None:
        vertex[4] = {}
    vertex[4][key] = daughter, below
    return daughter, below


def _links(vertex: _Vertex) -> Iterator[_Link]:
    yield vertex[2], vertex[3]
    if vertex[4] is not None:
        yield from vertex[4].values()
