"""What one input leaves of a skeleton: the productions that can be used, and what may come next in each.

A set of look-aheads is a bit mask, with one bit for each distinct slot and one for the end of the input.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from csparse.ground.mcfg.skeleton import Piece, Production, Skeleton
from csparse.input.lattice import Lattice
from csparse.terms import Term
from encoders.budget import Budget

END = 1
_EMPTY = 2
"""Among the things that a span may start with: it may be empty."""


class Plan(NamedTuple):
    """`viable[span][dot]` is the look-aheads with which that span of the production can go on from there."""

    production: Production
    viable: tuple[tuple[int, ...], ...]


class Lookahead:
    def __init__(
        self,
        skeleton: Skeleton,
        start: int,
        row: Lattice,
        budget: Budget,
        is_prefix: bool = False,
    ) -> None:
        """If the input `is_prefix`, any words may follow it. They all count as its end."""
        self._budget = budget
        self.arcs = row.arcs
        slots = [tuple(arc.readings for arc in arcs) for arcs in row.arcs[:-1]]
        kinds: dict[tuple[tuple[Term, ...], ...], int] = {}
        self.bits = [kinds.setdefault(slot, 4 << len(kinds)) for slot in slots] + [END]
        """The look-ahead at each position."""
        self.tokens: dict[int, dict[int, list[int]]] = defaultdict(dict)
        """For each word symbol and look-ahead, the numbers of the arcs that match."""
        for slot, bit in kinds.items():
            for number, readings in enumerate(slot):
                matched = {skeleton.words.get(reading) for reading in readings}
                for symbol in (skeleton.any_word, *matched):
                    if symbol is not None:
                        self.tokens[symbol].setdefault(bit, []).append(number)
        for symbol in (skeleton.any_word, *skeleton.words.values()) if is_prefix else ():
            self.tokens[symbol][END] = []
        usable = _reachable(start, self._productive(skeleton))
        self._first: dict[Piece, int] = defaultdict(int)
        self._follow: dict[Piece, int] = defaultdict(int, {(start, 0): END})
        self._find_first(usable)
        self._find_follow(usable)
        self.plans: dict[int, list[Plan]] = {
            head: [Plan(production, self._viable(production)) for production in productions]
            for head, productions in usable.items()
        }

    def _productive(self, skeleton: Skeleton) -> dict[int, list[Production]]:
        found: dict[int, list[Production]] = {}
        met: dict[Production, int] = defaultdict(int)
        for production in skeleton.childless:
            found.setdefault(production.head, []).append(production)
        todo = [*self.tokens, *found]
        while todo:
            self._budget.check()
            for production in skeleton.users[todo.pop()]:
                met[production] += 1
                if met[production] == len(production.daughters):
                    if production.head not in found:
                        todo.append(production.head)
                    found.setdefault(production.head, []).append(production)
        return found

    def _starts(self, production: Production, span: int, after: int) -> list[int]:
        """The look-aheads at each dot of a span, given those `after` it."""
        masks = [after]
        for daughter, part in reversed(production.layout[span]):
            first = self._first[production.daughters[daughter], part]
            masks.append((first & ~_EMPTY) | masks[-1] if first & _EMPTY else first)
        return masks[::-1]

    def _viable(self, production: Production) -> tuple[tuple[int, ...], ...]:
        return tuple(
            tuple(self._starts(production, span, self._follow[production.head, span]))
            for span in range(len(production.layout))
        )

    def _find_first(self, usable: dict[int, list[Production]]) -> None:
        for symbol, matches in self.tokens.items():
            self._first[symbol, 0] = sum(matches)
        users: dict[int, list[Production]] = defaultdict(list)
        todo = {production: None for productions in usable.values() for production in productions}
        for production in todo:
            for daughter in production.daughters:
                users[daughter].append(production)
        while todo:
            self._budget.check()
            production, _ = todo.popitem()
            for span in range(len(production.layout)):
                more = self._starts(production, span, _EMPTY)[0]
                if more & ~self._first[production.head, span]:
                    self._first[production.head, span] |= more
                    todo.update(dict.fromkeys(users[production.head]))

    def _find_follow(self, usable: dict[int, list[Production]]) -> None:
        todo = dict.fromkeys(reversed(usable))
        while todo:
            self._budget.check()
            head, _ = todo.popitem()
            for production in usable.get(head, ()):
                for pieces, masks in zip(production.layout, self._viable(production), strict=True):
                    for (daughter, part), more in zip(pieces, masks[1:], strict=True):
                        symbol = production.daughters[daughter]
                        if more & ~self._follow[symbol, part]:
                            self._follow[symbol, part] |= more
                            todo[symbol] = None


def _reachable(start: int, productions: dict[int, list[Production]]) -> dict[int, list[Production]]:
    found: dict[int, list[Production]] = {}
    todo = [start]
    while todo:
        symbol = todo.pop()
        if symbol in productions and symbol not in found:
            found[symbol] = productions[symbol]
            todo.extend(daughter for production in found[symbol] for daughter in production.daughters)
    return found
