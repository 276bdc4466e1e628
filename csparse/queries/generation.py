"""Sentences from a grammar: the parsing model, with the words as the variables that tell solutions apart."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from typing import TypeAlias

from csparse.engine.unknown.sentences import WordSearch
from csparse.errors import UsageError
from csparse.grammar.analysis.backbone import backbone, keeps_lengths
from csparse.grammar.analysis.word_classes import word_classes
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import vocabulary
from csparse.input.condition_syntax import ConditionReader
from csparse.input.patterns import Pattern
from csparse.interpreter import building
from csparse.queries.caveats import sample_note
from csparse.queries.results import Search
from csparse.settings import Settings
from encoders.budget import Budget

Tokens: TypeAlias = tuple[str, ...]

_SORTED_AT_ONCE = 500
_SAMPLED_LENGTHS = 8
_MAX_SAMPLED_SIZE = 30_000


class Sentences(Search[Tokens]):
    """Sentences as tuples of tokens, found as they are asked for."""

    def __init__(
        self,
        grammar: CoreGrammar,
        settings: Settings,
        budget: Budget,
        pattern: str | None = None,
        max_length: int | None = None,
        limit: int | None = None,
        samples: int | None = None,
        seed: int | None = None,
    ) -> None:
        super().__init__(limit)
        if max_length is not None and max_length < 0:
            raise UsageError(f"the maximum length must not be negative, but is {max_length}")
        self._grammar, self._settings, self._budget = grammar, settings, budget
        self._pattern = Pattern.read("..." if pattern is None else pattern, grammar)
        self._max_length = max_length
        self._pending: BaseException | None = None
        self.on_length: Callable[[int], None] = lambda _: None
        """Told of each length before it is searched."""
        if grammar.start.features is not None:
            self.notes += ConditionReader(grammar).doubts_about(grammar.start)
        if self._pattern.has_holes:
            self.notes += sample_note([grammar])
        self._source = self._all() if samples is None else islice(self._sampled(random.Random(seed)), samples)

    def _searches(self) -> Iterator[list[WordSearch]]:
        """For each length in turn, a search for each way to lay the pattern over it."""
        with building():
            classes = word_classes(vocabulary(self._grammar), [self._grammar])

        latest: WordSearch | None = None

        def search(layout: Sequence[str | None]) -> WordSearch:
            nonlocal latest
            slots = [classes if word is None else {word: [word]} for word in layout]
            latest = WordSearch(self._grammar, slots, self._settings, self._budget, self._bounds, like=latest)
            return latest

        cfg = backbone(self._grammar)
        longest = None
        if keeps_lengths(self._grammar, cfg):
            longest = cfg.reduced.longest if cfg.start in cfg.shortest else -1
        limits = [limit for limit in (self._max_length, self._pattern.longest, longest) if limit is not None]
        for length in count(self._pattern.shortest):
            if limits and length > min(limits):
                return
            self.on_length(length)
            searches = [search(layout) for layout in self._pattern.layouts(length)]
            yield searches
            if self._pattern.longest is None and not any(own.is_possible for own in searches):
                lead = self._pattern.lead
                beginning = searches[0] if len(lead) == self._pattern.shortest else None
                beginning = beginning or search([*lead, *[None] * (length - len(lead))])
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
        """Picks a length, then each word, evenly. Longer sentences come in as the shorter ones run out."""
        lengths = self._searches()
        pool: list[WordSearch] = []
        seen: set[Tokens] = set()
        while True:
            wanted = _SAMPLED_LENGTHS if self._max_length is None else self._max_length + 1
            barren = 0
            while not pool or (
                len({len(search.slots) for search in pool}) < wanted
                and (
                    self._max_length is not None
                    or (pool[-1].encoding.model.size < _MAX_SAMPLED_SIZE and barren < _SAMPLED_LENGTHS)
                )
            ):
                searches = next(lengths, None)
                if searches is None:
                    break
                pool += [search for search in searches if search.is_possible]
                barren = 0 if pool and pool[-1] in searches else barren + 1
            if not pool:
                return
            search = chance.choice(pool)
            tokens = search.sample(chance)
            if tokens is None:
                pool.remove(search)
            elif tokens not in seen:
                seen.add(tokens)
                yield tokens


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
