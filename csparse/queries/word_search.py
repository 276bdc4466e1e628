"""Asking the solver for the words, where some of them are unknown."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from math import prod

from csparse.engine.encoding import Encoding
from csparse.engine.pipeline import ground
from csparse.grammar.core import CoreGrammar
from csparse.interpreter import building
from csparse.queries.searching import first_parses, solver_for
from csparse.settings import Settings
from encoders.backends.base import Solver
from encoders.budget import Budget
from encoders.model import Solution

Slot = Mapping[str, Sequence[str]]
"""The tokens to try at a position. Each stands for a class of tokens that the grammar cannot tell apart."""


class WordSearch:
    """The sentences of one length. Each is given once, however many parses it has."""

    def __init__(
        self,
        grammar: CoreGrammar,
        slots: Sequence[Slot],
        settings: Settings,
        budget: Budget,
        bounds: list[str],
        uses: bool = False,
    ) -> None:
        self._uses = uses
        """Whether the encoding lists the uses of rules."""
        self.slots = slots
        self._grammar, self._settings, self._budget, self._bounds = grammar, settings, budget, bounds
        self.grounding = ground(grammar, [list(slot) for slot in slots], settings, budget)
        self._note_bounds(self.grounding.bounds)
        self._sampled: dict[tuple[str, ...], set[tuple[str, ...]]] = {}

    @cached_property
    def encoding(self) -> Encoding:
        with building():
            return self.grounding.encode(words=True, uses=self._uses)

    @cached_property
    def _solver(self) -> Solver:
        return solver_for(self.encoding.model, self._settings, self._budget)

    @cached_property
    def is_possible(self) -> bool:
        return self.grounding.count() != 0 and self.solve([]) is not None

    @property
    def is_dead_end(self) -> bool:
        """Whether it is certain that no longer sentence begins with such words."""
        if self.grounding.is_dead_end or not self._grammar.has_several_spans:
            return self.grounding.is_dead_end
        from csparse.ground.mcfg import is_dead_end

        with building():
            return is_dead_end(self._grammar, [list(slot) for slot in self.slots], self._budget)

    def solve(self, assumptions: Sequence[int]) -> tuple[tuple[str, ...], Solution] | None:
        """A sentence that is not blocked, with a solution under these assumptions."""
        while (solution := self._solver.solve(assumptions)) is not None:
            words = tuple(
                next(w for w, literal in slot.items() if solution.holds(literal))
                for slot in self.encoding.words
            )
            if self.grounding.is_exact or self._parses(words):
                return words, solution
            self.block(words)
        return None

    def block(self, words: Sequence[str]) -> None:
        self.encoding.model.require(
            *[-slot[word] for slot, word in zip(self.encoding.words, words, strict=True)]
        )

    def sentences(self) -> Iterator[tuple[str, ...]]:
        while self.is_possible and (found := self.solve([])):
            self.block(found[0])
            yield from product(*self._members(found[0]))

    def sample(self, chance: random.Random) -> tuple[str, ...] | None:
        """A sentence that was not sampled before. It depends on `chance` alone, not on the solver."""
        assumed: list[int] = []
        found = self.solve(assumed)
        if found is None:
            return None
        for position in chance.sample(range(len(self.slots)), len(self.slots)):
            literals = self.encoding.words[position]
            order = [
                w
                for w in chance.sample(list(self.slots[position]), len(self.slots[position]))
                if w in literals
            ]
            # The first word in that order that leads to a sentence is found by halving.
            low = 0
            while low < (high := order.index(found[0][position])):
                middle = (low + high + 1) // 2
                if earlier := self.solve([*assumed, *[-literals[word] for word in order[middle:]]]):
                    found = earlier
                else:
                    low = middle
            assumed.append(literals[order[high]])
        members, taken = self._members(found[0]), self._sampled.setdefault(found[0], set())
        while (tokens := tuple(map(chance.choice, members))) in taken:
            pass
        taken.add(tokens)
        if len(taken) == prod(map(len, members)):
            self.block(found[0])
        return tokens

    def _members(self, words: Sequence[str]) -> list[Sequence[str]]:
        return [slot[word] for slot, word in zip(self.slots, words, strict=True)]

    def _parses(self, words: Sequence[str]) -> bool:
        parsed = first_parses(self._grammar, words, 1, self._settings, self._budget)
        self._note_bounds([] if parsed.parses or parsed.bound is None else [parsed.bound])
        return bool(parsed.parses)

    def _note_bounds(self, bounds: Sequence[str]) -> None:
        self._bounds += [bound for bound in bounds if bound not in self._bounds]
