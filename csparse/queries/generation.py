"""Sentences from a grammar: the parsing model, with the words as the variables that tell solutions apart."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

from csparse.engine.unknown.sentences import Slot, WordSearch
from csparse.errors import UsageError
from csparse.grammar.analysis.backbone import backbone, keeps_lengths
from csparse.grammar.analysis.cfg import Cfg
from csparse.grammar.analysis.word_classes import word_classes
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import vocabulary
from csparse.input.condition_syntax import ConditionReader
from csparse.input.patterns import Pattern
from csparse.interpreter import building
from csparse.queries.caveats import sample_note
from csparse.queries.results import Search
from csparse.queries.sampling import Counted, Solved, Tokens, samples
from csparse.queries.writing import Spelled, lexer_note, spelled, writable
from csparse.settings import Settings
from encoders.budget import Budget

_SORTED_AT_ONCE = 500
_MOST_UNSPELLED = 1_000


class Wanted(NamedTuple):
    """Which sentences to give. The fields are the arguments of `Grammar.generate`."""

    pattern: str | None = None
    min_length: int = 0
    max_length: int | None = None
    limit: int | None = None
    random: int | None = None
    seed: int | None = None
    text: bool = False


class Sentences(Search[Tokens | Spelled]):
    """Sentences as tuples of tokens, or as text, found as they are asked for."""

    def __init__(self, grammar: CoreGrammar, settings: Settings, budget: Budget, wanted: Wanted) -> None:
        super().__init__(wanted.limit)
        for name, length in (("minimum", wanted.min_length), ("maximum", wanted.max_length)):
            if length is not None and length < 0:
                raise UsageError(f"the {name} length must not be negative, but is {length}")
        if wanted.max_length is not None and wanted.min_length > wanted.max_length:
            raise UsageError(
                f"the minimum length {wanted.min_length} is above the maximum {wanted.max_length}"
            )
        self._pattern = Pattern.read("..." if wanted.pattern is None else wanted.pattern, grammar)
        self._grammar = writable(grammar, wanted.text, self._pattern.items)
        self._settings, self._budget = settings, budget
        self._min_length, self._max_length = wanted.min_length, wanted.max_length
        self._pending: BaseException | None = None
        self._latest: WordSearch | None = None
        self.on_length: Callable[[int], None] = lambda _: None
        """Told of each length before it is searched."""
        self.unspelled = 0
        """With `text`: how many sentences were left out because no text was found for their tokens."""
        if grammar.start.features is not None:
            self.notes += ConditionReader(grammar).doubts_about(grammar.start)
        if self._pattern.has_holes:
            self.notes += sample_note([grammar])
        is_sample = wanted.random is not None
        found = self._sampled(random.Random(wanted.seed)) if is_sample else self._all()
        self._source = found
        if wanted.text:
            self.notes += lexer_note(grammar)
            self._source = self._as_text(found, random.Random(wanted.seed or 0), is_sample)
        self._source = islice(self._source, wanted.random)

    @cached_property
    def _backbone(self) -> Cfg:
        return backbone(self._grammar)

    @cached_property
    def _classes(self) -> Slot:
        with building():
            return word_classes(vocabulary(self._grammar), [self._grammar])

    def _search(self, layout: Sequence[str | None]) -> WordSearch:
        slots = [self._classes if word is None else {word: [word]} for word in layout]
        self._latest = WordSearch(
            self._grammar, slots, self._settings, self._budget, self._bounds, like=self._latest
        )
        return self._latest

    def _lengths(self) -> Iterable[int]:
        cfg = self._backbone
        longest = None
        if keeps_lengths(self._grammar, cfg):
            longest = cfg.reduced.longest if cfg.start in cfg.shortest else -1
        limits = [limit for limit in (self._max_length, self._pattern.longest, longest) if limit is not None]
        first = max(self._pattern.shortest, self._min_length)
        return range(first, min(limits) + 1) if limits else count(first)

    def _searches(self) -> Iterator[list[WordSearch]]:
        """For each length in turn, a search for each way to lay the pattern over it."""
        for length in self._lengths():
            self.on_length(length)
            searches = [self._search(layout) for layout in self._pattern.layouts(length)]
            yield searches
            if self._pattern.longest is None and not any(own.is_possible for own in searches):
                lead = self._pattern.lead
                beginning = searches[0] if len(lead) == self._pattern.shortest else None
                beginning = beginning or self._search([*lead, *[None] * (length - len(lead))])
                if beginning.is_dead_end:
                    return

    def _all(self) -> Iterator[Tokens]:
        for searches in self._searches():
            found = _once_each(searches)
            while batch := sorted(self._until_stopped(found, _SORTED_AT_ONCE)):
                yield from batch
                if self._pending:
                    raise self._pending
            if self._pending:
                raise self._pending

    def _until_stopped(self, found: Iterator[Tokens], most: int) -> Iterator[Tokens]:
        """What ends the search is held back until the sentences found before it are given."""
        try:
            for tokens in islice(found, most):
                self._budget.check()
                yield tokens
        except (Exception, KeyboardInterrupt) as error:
            self._pending = error

    def _sampled(self, chance: random.Random) -> Iterator[Tokens]:
        is_bounded = self._max_length is not None
        if self._grammar.is_context_free and self._pattern.is_free:
            yield from samples(self._by_counting(), is_bounded, chance)
        else:
            solved = (
                [Solved(each) for each in searches if each.is_possible] for searches in self._searches()
            )
            yield from samples(solved, is_bounded, chance)

    def _by_counting(self) -> Iterator[list[Counted]]:
        from csparse.grammar.analysis.sampling import Sampler

        cfg = self._backbone.reduced
        if not cfg.productions:
            return
        with building():
            sampler = Sampler(cfg, self._budget)
        for length in self._lengths():
            has_length = sampler.has_length(length)
            yield [Counted(sampler, length, lambda size: self._search([None] * size))] if has_length else []

    def _as_text(
        self, sentences: Iterator[Tokens], chance: random.Random, may_give_up: bool
    ) -> Iterator[Spelled]:
        in_a_row = 0
        for tokens in sentences:
            if (text := spelled(self._grammar, tokens, chance)) is not None:
                in_a_row = 0
                yield text
                continue
            self.unspelled, in_a_row = self.unspelled + 1, in_a_row + 1
            if may_give_up and in_a_row == _MOST_UNSPELLED:
                self._bounds.append(f"{in_a_row:,} sentences in a row for which no text was found")
                return


def _once_each(searches: Sequence[WordSearch]) -> Iterator[Tokens]:
    if len(searches) == 1:
        yield from searches[0].sentences()
        return
    seen = set()
    for search in searches:
        for tokens in search.sentences():
            if tokens not in seen:
                seen.add(tokens)
                yield tokens
