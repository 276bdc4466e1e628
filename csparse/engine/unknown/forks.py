"""The search for ambiguity in any formalism: two parses in the ground problem of the same unknown words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from csparse.engine.session import Session
from csparse.engine.unknown.words import each_sentence, include_over
from csparse.grammar.analysis.splitting import words_with_choices
from csparse.grammar.core import CoreGrammar
from csparse.settings import Settings
from encoders.budget import Budget
from encoders.families.words import Words, forest_forks, some_of
from encoders.model import Model


class SolutionSearch:
    def __init__(
        self, grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget
    ) -> None:
        self.grammar, self.tokens, self.settings, self.budget = grammar, tokens, settings, budget
        self.bound: str | None = None
        """The first bound that cut a grounding short."""
        self._last: Session | None = None
        # Under gapping rules, goals run on a finished solution, and may make several parses of it.
        self.splitting_words = words_with_choices(grammar, tokens) if grammar.gapping_rules else []

    def candidates(self, length: int) -> Iterator[list[str]]:
        """Sentences of this length, among which is every ambiguous one."""
        session = self._last = self._among([self.tokens] * length)
        if session.cycle is not None:
            yield self._cyclic_sentence(length)
        trees = session.count()
        if session.cycle is not None or trees not in (0, 1):
            words = Words(Model())
            if session.forest is not None and session.cycle is None:
                words.model.require(forest_forks(words, session.forest.root, self.budget))
            else:
                self._require_two_solutions(words, session)
            yield from each_sentence(words, length, self.settings, self.budget)
        self.bound = self.bound or next(iter(session.bounds), None)

    def _among(self, slots: Sequence[Sequence[str]]) -> Session:
        return Session.among(self.grammar, slots, self.settings, self.budget, self._last)

    def _require_two_solutions(self, words: Words, session: Session) -> None:
        """One is enough where it may stand for several parses."""
        model, encoding = words.model, session.model(words=True)
        first = include_over(words, encoding)
        if session.cycle is not None or self.splitting_words is None:
            return
        # Goals and disjunctions that the solver decides may make several parses of one tree of rules.
        if session.problem.restrictor.leaves_all and words_with_choices(self.grammar, self.tokens) != []:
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
                if self._among(slots).cycle is None:
                    slots[position] = words[len(words) // 2 :]
        return [slot[0] for slot in slots]
