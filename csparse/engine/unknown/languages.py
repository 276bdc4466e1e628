"""A grammar's language as constraints on unknown words, and the search for a sentence in one and not another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from csparse.engine.session import Session
from csparse.engine.unknown.words import (
    binary_form,
    each_sentence,
    first_parses,
    include_over,
    longest_sentence,
)
from csparse.grammar.analysis.backbone import backbone, is_exactly_backbone
from csparse.grammar.core import CoreGrammar
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.budget import Budget
from encoders.families.words import FALSE, SymbolicChart, Words, forest_holds
from encoders.model import Model


class Language:
    """The constraints may let too many sentences through, but never too few. Parsing has the last word."""

    def __init__(
        self, grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget
    ) -> None:
        self.grammar, self.tokens, self.settings, self.budget = grammar, tokens, settings, budget
        cfg = backbone(grammar)
        self.longest = longest_sentence(grammar, cfg)
        self.bound: str | None = None
        """The first bound that may have hidden a sentence."""
        self._cfg = cfg.reduced
        self._binary = binary_form(self._cfg) if is_exactly_backbone(grammar, cfg) else None
        self._last: tuple[int, Session] | None = None

    def require(self, words: Words, length: int) -> None:
        if self._binary is not None:
            words.model.require(self._derives(words, length, refuting=False))
            return
        session = self._session(length)
        self.bound = self.bound or next(iter(session.bounds), None)
        if session.count() == 0:
            words.model.require(FALSE)
        else:
            include_over(words, session.model(words=True))

    def exclude(self, words: Words, length: int) -> None:
        if self._binary is not None:
            words.model.require(-self._derives(words, length, refuting=True))
            return
        # Where cuts, negations or orders are left to decide, the ground problem has too many sentences.
        if self.grammar.gapping_rules or not self.grammar.is_declarative:
            return
        forest = self._session(length).forest
        if forest is not None:
            words.model.require(-forest_holds(words, forest.root, self.budget))

    def parse(self, sentence: Sequence[str]) -> tuple[Parse | None, bool]:
        """A parse if there is one, and whether that answer is certain."""
        parsed = first_parses(self.grammar, sentence, 1, self.settings, self.budget)
        if parsed.parses:
            return parsed.parses[0], True
        self.bound = self.bound or parsed.bound
        return None, parsed.bound is None

    def _session(self, length: int) -> Session:
        if self._last is None or self._last[0] != length:
            like = self._last[1] if self._last else None
            self._last = (
                length,
                Session.among(self.grammar, [self.tokens] * length, self.settings, self.budget, like),
            )
        return self._last[1]

    def _derives(self, words: Words, length: int, *, refuting: bool) -> int:
        assert self._binary is not None
        cfg, dialect = self._cfg, self.grammar.dialect
        terminals = {name: number for number, name in enumerate(cfg.names[: cfg.terminals]) if number}
        spellings: dict[int, list[str]] = {}
        for token in self.tokens:
            for name in terminals.keys() & map(dialect.spell, dialect.readings(token)):
                spellings.setdefault(terminals[name], []).append(token)

        @cache
        def leaf(position: int, terminal: int) -> int:
            return words.model.any_of([words.literal(position, token) for token in spellings[terminal]])

        chart = SymbolicChart(self._binary, words.model, self.budget, spellings, leaf, refuting=refuting)
        return chart.derives(cfg.start, 0, length)


def sentences(
    length: int, inside: Sequence[Language], outside: Sequence[Language] = ()
) -> Iterator[tuple[list[str], list[Parse]]]:
    """The sentences of a length that are in all of some languages and none of some others, with their parses."""
    some = (*inside, *outside)[0]
    if any(language.longest is not None and language.longest < length for language in inside):
        return
    words = Words(Model())
    for language in inside:
        language.require(words, length)
    if (FALSE,) in words.model.clauses:
        return
    for position in range(0 if inside else length):
        words.model.require(FALSE, *(words.literal(position, token) for token in some.tokens))
    for language in outside:
        language.exclude(words, length)
    for sentence in each_sentence(words, length, some.settings, some.budget):
        if all(language.parse(sentence) == (None, True) for language in outside):
            parses = [parse for language in inside if (parse := language.parse(sentence)[0]) is not None]
            if len(parses) == len(inside):
                yield sentence, parses
