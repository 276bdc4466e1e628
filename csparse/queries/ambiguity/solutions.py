"""The search for ambiguity in any formalism: two parses in the ground problem of the same unknown words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from csparse.engine.encoding import Grounding
from csparse.engine.forests import Forest
from csparse.engine.pipeline import ground
from csparse.grammar.analysis.meanings import without_meanings
from csparse.grammar.analysis.splitting import words_with_choices
from csparse.grammar.analysis.word_classes import distinct_words
from csparse.grammar.core import CoreGrammar
from csparse.queries.searching import include_over, solver_for
from csparse.settings import Settings
from encoders.budget import Budget
from encoders.families.words import Words, forest_forks, some_of
from encoders.model import Model

_MOST_FALSE_LEADS = 12


class RoughSearch:
    """At each length, the grammar without its meanings goes first. If it has no ambiguity, there is none."""

    def __init__(self, exact: SolutionSearch) -> None:
        self.exact = exact
        self.rough: SolutionSearch | None = None
        if rough := without_meanings(exact.grammar):
            tokens = distinct_words(exact.tokens, [rough])
            self.rough = SolutionSearch(rough, tokens, exact.settings, exact.budget)

    @property
    def bound(self) -> str | None:
        return self.exact.bound

    def candidates(self, length: int) -> Iterator[list[str]]:
        if self.rough is not None:
            leads = self.rough.candidates(length)
            first = next(leads, None)
            if first is None and self.rough.bound is None:
                return
            # One word stands for its class, whose members the meanings may tell apart. So a lead that turns out
            # false clears nothing.
            yield from () if first is None else chain([first], islice(leads, _MOST_FALSE_LEADS))
            if self.rough.bound is not None:
                self.rough = None
        yield from self.exact.candidates(length)


class SolutionSearch:
    def __init__(
        self, grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget
    ) -> None:
        self.grammar, self.tokens, self.settings, self.budget = grammar, tokens, settings, budget
        self.bound: str | None = None
        """The first bound that cut a grounding short."""
        # Under gapping rules, goals run on a finished solution, and may make several parses of it.
        self.splitting_words = words_with_choices(grammar, tokens) if grammar.gapping_rules else []

    def candidates(self, length: int) -> Iterator[list[str]]:
        """Sentences of this length, among which is every ambiguous one."""
        grounding = ground(self.grammar, [self.tokens] * length, self.settings, self.budget)
        if grounding.cycle is not None:
            yield self._cyclic_sentence(length)
        trees = grounding.count()
        if grounding.cycle is not None or trees not in (0, 1):
            words = Words(Model())
            if isinstance(grounding, Forest) and trees is not None and grounding.cycle is None:
                words.model.require(forest_forks(words, grounding.counts, self.budget))
            else:
                self._require_two_solutions(words, grounding)
            solver = solver_for(words.model, self.settings, self.budget)
            while (solution := solver.solve()) is not None:
                sentence = list(map(str, words.chosen(solution.true, 0, length)))
                yield sentence
                words.forbid(sentence)
        self.bound = self.bound or next(iter(grounding.bounds), None)

    def _require_two_solutions(self, words: Words, grounding: Grounding) -> None:
        """One is enough where it may stand for several parses."""
        model, encoding = words.model, grounding.encode(words=True)
        first = include_over(words, encoding)
        if grounding.cycle is not None or self.splitting_words is None:
            return
        second = include_over(words, encoding)
        signs = [
            first(slot[word]) for slot in encoding.words for word in self.splitting_words if word in slot
        ]
        for decision in encoding.model.decisions:
            signs.append(model.boolean("only the first parse decides so"))
            model.clauses += [(-signs[-1], first(decision)), (-signs[-1], -second(decision))]
        model.require(some_of(model, signs))

    def _cyclic_sentence(self, length: int) -> list[str]:
        """The model leaves cycles out, so halve the words at each position for as long as the cycle stays."""
        slots = [self.tokens] * length
        for position in range(length):
            while len(words := slots[position]) > 1:
                slots[position] = words[: len(words) // 2]
                if ground(self.grammar, slots, self.settings, self.budget).cycle is None:
                    slots[position] = words[len(words) // 2 :]
        return [slot[0] for slot in slots]
