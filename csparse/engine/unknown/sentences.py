"""Asking the solver for the words, where some of them are unknown."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from math import prod

from csparse.engine.problem import Encoding
from csparse.engine.session import Session
from csparse.engine.unknown.words import first_parses
from csparse.grammar.core import CoreGrammar
from csparse.interpreter import building
from csparse.settings import Settings
from encoders.backends import Purpose
from encoders.budget import Budget
from encoders.model import Solution
from encoders.problem.forest import Token
from encoders.search import Nogood, Search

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
        like: WordSearch | None = None,
    ) -> None:
        self._uses = uses
        """Whether the encoding lists the uses of rules."""
        self.slots = slots
        self._grammar, self._settings, self._budget, self._bounds = grammar, settings, budget, bounds
        self.session: Session = Session.among(
            grammar, slots, settings, budget, like.session if like else None
        )
        self._note_bounds(self.session.bounds)
        self._sampled: dict[tuple[str, ...], set[tuple[str, ...]]] = {}

    @cached_property
    def encoding(self) -> Encoding:
        return self.session.model(words=True, uses=self._uses)

    @cached_property
    def _search(self) -> Search[tuple[str, ...]]:
        solvers = self.session.task.solvers
        return Search(self.encoding.model, self._check, solvers, self._budget, Purpose.QUESTIONS)

    @cached_property
    def is_possible(self) -> bool:
        return self.session.count() != 0 and self.solve([]) is not None

    @property
    def is_dead_end(self) -> bool:
        """Whether it is certain that no longer sentence begins with such words."""
        with building():
            return self.session.problem.is_dead_end()

    def solve(self, assumptions: Sequence[int]) -> tuple[tuple[str, ...], Solution] | None:
        """A sentence that is not blocked, with a solution under these assumptions."""
        found = self._search.find(assumptions)
        return None if found is None else (found[1], found[0])

    def block(self, words: Sequence[str]) -> None:
        self.encoding.model.require(*[-literal for literal in self._literals(words)])

    def words_at(self, position: int) -> list[str]:
        """Some that may stand there, and all of them if that needs no solving. A cut may yet refuse them."""
        if (forest := self.session.forest) is not None:
            tokens = [node.label for node in forest.nodes if isinstance(node.label, Token)]
            return [token.word for token in tokens if token.position == position]
        found = self.solve([]) if self.is_possible else None
        return [found[0][position]] if found else []

    def _check(self, solution: Solution) -> tuple[str, ...] | Nogood:
        slots = self.encoding.words
        words = tuple(
            next(word for word, literal in slot.items() if solution.holds(literal)) for slot in slots
        )
        return (
            words if self.session.problem.is_exact or self._parses(words) else Nogood(self._literals(words))
        )

    def _literals(self, words: Sequence[str]) -> list[int]:
        return [slot[word] for slot, word in zip(self.encoding.words, words, strict=True)]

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
