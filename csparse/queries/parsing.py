"""Every parse of a sentence, and their number."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice

from csparse.engine.encoding import Grounding
from csparse.engine.pipeline import ground
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.grammar.vocabulary import is_known, may_take, spellings
from csparse.interpreter import recursing
from csparse.queries.results import Search
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.budget import Budget

_MAX_MATCHED = 20


class Result(Search[Parse]):
    """The parses of one sentence, found as they are asked for."""

    @recursing()
    def __init__(
        self,
        grammar: CoreGrammar,
        tokens: Sequence[str],
        settings: Settings,
        budget: Budget,
        limit: int | None = None,
        prepare: Callable[[], Grounding] | None = None,
    ) -> None:
        super().__init__(limit)
        self.tokens = list(tokens)
        self.predictions: list[str] = []
        """With `predict`: the entries that were proposed for words, ready to paste."""
        self._grammar, self._settings, self._budget = grammar, settings, budget
        self._grounding: Grounding | None = None
        self._seconds = {"ground_seconds": 0.0, "solve_seconds": 0.0}
        started = time.perf_counter()
        try:
            grounding = prepare() if prepare else ground(grammar, [[t] for t in tokens], settings, budget)
            self._grounding = grounding
            self._bounds, self.notes = grounding.bounds, grounding.notes
            self._total = None if grounding.cycle else grounding.count()
            self._source = self._parses(grounding)
        except BaseException as error:
            self._halt(error)
        self._seconds["ground_seconds"] = time.perf_counter() - started

    @property
    def count(self) -> int | float:
        """The number of parses: `math.inf` if there is no end to them, and those found if the search was cut short."""
        if self.cycle:
            return math.inf
        self._look_ahead()
        return self._found if self._total is None else self._total

    @property
    def complete(self) -> bool:
        """Whether `count` is exact, and iterating gives or gave every parse."""
        self._look_ahead()
        if self._ended or self.limited or (self._total is None and not self.cycle):
            return super().complete
        enough = self._limit is None or (self._total is not None and self._total <= self._limit)
        return enough and self.reason is None

    @property
    def cycle(self) -> str | None:
        """Why there are infinitely many parses. Only those without a repeat are listed."""
        return self._grounding.cycle if self._grounding else None

    @property
    def solver(self) -> str | None:
        """The back end that was used; None if grounding left it nothing to do."""
        return self._grounding.solver if self._grounding else None

    @cached_property
    def unknown_words(self) -> dict[str, list[str]]:
        """If nothing parsed: each word that the grammar does not know, with near matches."""
        unmentioned = self._unmentioned_words()
        if not unmentioned:
            return {}
        known = spellings(self._grammar)
        unknown = [word for word in unmentioned if not may_take(self._grammar, word, known)]
        return {word: known.near(word) if n < _MAX_MATCHED else [] for n, word in enumerate(unknown)}

    @property
    def stats(self) -> dict[str, object]:
        sizes = self._grounding.sizes() if self._grounding else {}
        return {"words": len(self.tokens), **sizes, "solver": self.solver, **self._seconds}

    def __repr__(self) -> str:
        return f"<Result for {' '.join(self.tokens)!r}>"

    def _parses(self, grounding: Grounding) -> Iterator[Parse]:
        started = time.perf_counter()
        for parse in grounding.parses(self._settings.solver, self._limit):
            self._budget.check()
            self._seconds["solve_seconds"] += time.perf_counter() - started
            yield parse
            started = time.perf_counter()
        self._seconds["solve_seconds"] += time.perf_counter() - started

    def _look_ahead(self, wanted: int | None = None) -> bool:
        """Where only solving can tell the number, solve now and keep the parses. Says whether it kept any."""
        if self._total is not None or self._found or self._ended or self.cycle:
            return False
        kept = list(islice(self, wanted))
        if self._ended:
            self._total = len(kept)
            self._limit = None
        self._ended, self._found, self._source = not kept, 0, chain(kept, self._source)
        return bool(kept)

    def _is_rejected(self) -> bool:
        return not (self._look_ahead(1) or self._found or self._total or self.cycle)

    def _unmentioned_words(self) -> list[str]:
        """If nothing parsed: the words that stand nowhere in the grammar."""
        tokens = dict.fromkeys(self.tokens) if self._is_rejected() else ()
        return [token for token in tokens if not is_known(self._grammar, token)]

    def _rules_used(self) -> set[Rule | GappingRule]:
        return self._grounding.rules_used(self._settings.solver) if self._grounding else set()

    def _counted(self) -> Result:
        """Finish the search without keeping its parses."""
        if self._total is None and not self.cycle:
            for _ in self:
                pass
        self._end()
        return self


def parse(
    grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget, limit: int | None = None
) -> Result:
    return Result(grammar, tokens, settings, budget, limit)


def count(grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget) -> Result:
    return Result(grammar, tokens, settings, budget)._counted()
