"""Every way to cut a text into tokens, where terminals overlap."""

from __future__ import annotations

from collections.abc import Callable, Collection
from heapq import heappop, heappush
from typing import TypeAlias

from csparse.errors import Location, Source
from csparse.input.lattice import Arc
from csparse.input.lexer import Lexeme, LexicalError, Row, Text
from csparse.terms import Term
from encoders.budget import Budget

Match: TypeAlias = tuple[int, tuple[Term, ...]]
"""The offset at which a token ends, and its terminals: none, if it is skipped."""


class Cuts:
    """A state is the offset at which a token ends. What is skipped belongs to the token after it."""

    def __init__(
        self, source: Source, forced: list[Lexeme], matches_at: Callable[[int], list[Match]], budget: Budget
    ) -> None:
        """`forced` has the first tokens, as far as they are already known."""
        self.source, self.forced = source, forced
        self.leaving: dict[int, list[Lexeme]] = {}
        """The tokens after each state, in the order of the text."""
        self.furthest: dict[int, int] = {}
        """How far the text can be skipped from each state."""
        todo = [forced[-1][1] if forced else 0]
        while todo:
            state = heappop(todo)
            if state not in self.leaving:
                budget.check(len(self.leaving))
                for _, stop, _ in self._explore(state, matches_at):
                    heappush(todo, stop)

    def _explore(self, state: int, matches_at: Callable[[int], list[Match]]) -> list[Lexeme]:
        text = self.source.text
        found: dict[tuple[str, Match], Lexeme] = {}
        starts, seen = [state], {state}
        for start in starts:
            for match in matches_at(start) if start < len(text) else ():
                stop, readings = match
                if readings:
                    found.setdefault((text[start:stop], match), (start, stop, readings))
                elif stop not in seen:
                    seen.add(stop)
                    starts.append(stop)
        self.furthest[state] = max(starts)
        self.leaving[state] = list(found.values())
        return self.leaving[state]

    def is_final(self, state: int) -> bool:
        return self.furthest[state] == len(self.source.text)

    def lattice(self) -> Text:
        """The cuts that reach the end of the text; or all of them, if none does."""
        alive: set[int] = set()
        for state in reversed(self.leaving):
            if self.is_final(state) or any(stop in alive for _, stop, _ in self.leaving[state]):
                alive.add(state)
        return self.through(alive or self.leaving)

    def through(self, states: Collection[int]) -> Text:
        leaving = {
            state: [lexeme for lexeme in lexemes if lexeme[1] in states]
            for state, lexemes in self.leaving.items()
            if state in states
        }
        last = max(leaving)
        ends_early = any(self.is_final(state) for state in leaving if state != last)
        is_whole = len(states) == len(self.leaving)
        if not ends_early and all(len(lexemes) <= 1 for lexemes in leaving.values()):
            lexemes = [*self.forced, *(lexeme for lexemes in leaving.values() for lexeme in lexemes)]
            if is_whole:
                return Row(self.source, lexemes, self.fault_after(last))
            return _TrimmedRow(self, lexemes)
        return _Overlapping(self, leaving)

    def fault_after(self, state: int) -> LexicalError | None:
        return None if self.is_final(state) else LexicalError.at(self.source, self.furthest[state])


class _TrimmedRow(Row):
    def __init__(self, cuts: Cuts, lexemes: list[Lexeme]) -> None:
        super().__init__(cuts.source, lexemes)
        self._cuts = cuts

    def with_dead_ends(self) -> Text:
        return self._cuts.through(self._cuts.leaving)


class _Overlapping(Text):
    def __init__(self, cuts: Cuts, leaving: dict[int, list[Lexeme]]) -> None:
        source, first = cuts.source, len(cuts.forced)
        # The final states are one position. One from which a token leads on is a position of its own as well.
        self._states = [state for state in leaving if leaving[state] or not cuts.is_final(state)]
        self._cuts = cuts
        position = {state: at for at, state in enumerate(self._states, first)}
        length = first + len(self._states)
        steps = [(at, lexeme) for at, lexeme in enumerate(cuts.forced)]
        steps += [(position[state], lexeme) for state in self._states for lexeme in leaving[state]]
        arcs: dict[tuple[object, ...], Arc] = {}
        for at, (start, stop, readings) in steps:
            ends = [at + 1] if at + 1 < first else [position[stop]] if stop in position else []
            if stop in leaving and cuts.is_final(stop):
                ends.append(length)
            for end in ends:
                arc = Arc(at, end, source.text[start:stop], readings, place=Location(source, start, stop))
                arcs.setdefault(arc[:4], arc)
        is_finished = any(map(cuts.is_final, leaving))
        fault = None if is_finished else cuts.fault_after(max(leaving, key=cuts.furthest.__getitem__))
        super().__init__(length, arcs.values(), source, fault)
        self.may_be_empty = not first and cuts.is_final(0)

    def words(self) -> list[str]:
        """The pieces that the cuts make together, so that a span of positions is a slice of them."""
        text, places = self.source.text, [[arc.place for arc in arcs if arc.place] for arcs in self.arcs]
        ends = [*(stop for _, stop, _ in self._cuts.forced[:-1]), *self._states, len(text)]
        return [
            text[min(each.offset for each in found) : min(end, max(each.stop or 0 for each in found))]
            if found
            else ""
            for found, end in zip(places, ends[not self._cuts.forced :], strict=False)
        ]

    def with_dead_ends(self) -> Text:
        return self._cuts.through(self._cuts.leaving)

    def fault_at(self, position: int) -> LexicalError | None:
        return self._cuts.fault_after(self._states[position - len(self._cuts.forced)])
