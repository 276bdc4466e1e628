"""Every parse of a sentence, and their number."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice, takewhile
from typing import TYPE_CHECKING

from csparse.engine.session import Session
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.grammar.vocabulary import is_known, may_take, spellings
from csparse.input.lattice import Lattice
from csparse.input.lexer import Text
from csparse.interpreter import recursing
from csparse.queries.results import Search
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.budget import Budget, Stopped

if TYPE_CHECKING:
    from csparse.input.syntax_errors import TextError
    from csparse.queries.phrases import Packed

_MAX_MATCHED = 20
# A page lists this many trees in about a megabyte, and a list keeps the order in which other formats print them.
_MOST_UNPACKED = 500


class Result(Search[Parse]):
    """The parses of one sentence, found as they are asked for."""

    @recursing()
    def __init__(
        self,
        grammar: CoreGrammar,
        tokens: Sequence[str] | Lattice,
        settings: Settings,
        budget: Budget,
        limit: int | None = None,
        prepare: Callable[[], Session] | None = None,
    ) -> None:
        super().__init__(limit)
        self.tokens = tokens.words() if isinstance(tokens, Lattice) else list(tokens)
        self._input = tokens
        self._has_begun = False
        self._used: set[Rule | GappingRule] | None = None
        self.predictions: list[str] = []
        """With `predict`: the entries that were proposed for words, ready to paste."""
        self.probability: Fraction | float | None = None
        """If it was asked for: the sum over all parses, or over those found if the search was cut short."""
        self.fragments: Parse | None = None
        """If it was asked for and nothing parsed: a node whose children are the fewest phrases that cover the input."""
        self._grammar, self._settings, self._budget = grammar, settings, budget
        self._session: Session | None = None
        self._seconds = {"ground_seconds": 0.0, "solve_seconds": 0.0}
        started = time.perf_counter()
        try:
            session = prepare() if prepare else Session.open(grammar, tokens, settings, budget)
            self._session = session
            self._bounds, self.notes = session.bounds, session.notes
            self._total = None if session.cycle else session.count()
            self._source = self._parses(session)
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
        return self._session.cycle if self._session else None

    @property
    def solver(self) -> str | None:
        """The back end that was used; None if propagation left it nothing to do."""
        return self._session.solver if self._session else None

    @cached_property
    def unknown_words(self) -> dict[str, list[str]]:
        """If nothing parsed: each word that the grammar does not know, with near matches."""
        unmentioned = self._unmentioned_words()
        if not unmentioned:
            return {}
        known = spellings(self._grammar)
        unknown = [word for word in unmentioned if not may_take(self._grammar, word, known)]
        return {word: known.near(word) if n < _MAX_MATCHED else [] for n, word in enumerate(unknown)}

    @cached_property
    def syntax_error(self) -> TextError | None:
        """If a text or a file has no parse: the first place at which no sentence can go on."""
        if not isinstance(self._input, Text) or not self._is_rejected() or self.reason is not None:
            return None
        from csparse.queries.syntax_errors import syntax_error

        return syntax_error(self._grammar, self._input, self._settings, self._budget)

    @property
    def stats(self) -> dict[str, object]:
        sizes = self._session.stats() if self._session else {}
        return {"words": len(self.tokens), **sizes, "solver": self.solver, **self._seconds}

    def __repr__(self) -> str:
        return f"<Result for {' '.join(self.tokens)!r}>"

    def _parses(self, session: Session) -> Iterator[Parse]:
        self._has_begun, started = True, time.perf_counter()
        for parse in session.parses(self._limit):
            self._budget.check()
            self._seconds["solve_seconds"] += time.perf_counter() - started
            if self._total is None and not session.cycle:
                # Propagation may have taken over from the solver.
                self._total = session.count()
            yield parse
            started = time.perf_counter()
        self._seconds["solve_seconds"] += time.perf_counter() - started

    def _look_ahead(self, wanted: int | None = None) -> bool:
        """Where only solving can tell the number, solve now and keep the parses. Says whether it kept any."""
        if self._total is not None or self._found or self._ended or self.cycle:
            return False
        kept = []
        for parse in islice(self, wanted):
            kept.append(parse)
            if self._total is not None:
                break
        if self._ended:
            self._total = len(kept)
            self._limit = None
        self._ended, self._found, self._source = not kept, 0, chain(kept, self._source)
        return bool(kept)

    def _is_rejected(self) -> bool:
        return not (self._look_ahead(1) or self._found or self._total or self.cycle)

    def _unmentioned_words(self) -> list[str]:
        """If nothing parsed: the words that stand nowhere in the grammar."""
        # Looking words up costs less than solving, and more than a number that is known.
        if self._total or self._found:
            return []
        tokens = dict.fromkeys(self.tokens)
        if isinstance(self._input, Lattice):
            # An arc with entries or terminals of its own is not looked up by its word.
            readings = self._grammar.dialect.readings
            tokens = {arc.word: None for arc in self._input if arc.readings == readings(arc.word)}
        unknown = [token for token in tokens if not is_known(self._grammar, token, literally=True)]
        return unknown if unknown and self._is_rejected() else []

    @cached_property
    def _packed(self) -> Packed | None:
        """All the parses as a forest, if they are many and none has been asked for. That finishes the search."""
        from csparse.queries.phrases import packed_phrases

        if self._session is None or self._has_begun or self._ended or (self._total or 0) <= _MOST_UNPACKED:
            return None
        if self._limit is not None and self._limit < (self._total or 0):
            return None
        try:
            forest = self._session.forest
            packed = None if forest is None else packed_phrases(forest)
        except BaseException as error:
            self._halt(error)
            return None
        if packed is not None:
            self._end()
        return packed

    def _rules_used(self) -> set[Rule | GappingRule]:
        if self._used is not None:
            return self._used
        return self._session.rules_used() if self._session else set()

    @recursing()
    def _summed(self) -> Result:
        """Finish the search, and add up the probabilities."""
        self.probability = Fraction(0)
        try:
            total = self._session.probability() if self._session else None
        except BaseException as error:
            self._halt(error)
            return self
        if total is not None:
            self.probability = total
            return self._counted()
        for parse in self:
            self.probability += Fraction(1) if (own := parse.probability) is None else own
        if self.cycle:
            self._bounds.append(f"the cycle {self.cycle}: only parses without a repeat were summed")
        return self

    @recursing()
    def _find_fragments(self) -> None:
        from csparse.queries.fragments import fewest_fragments

        if self._session is None or not self._is_rejected() or not self.complete:
            return
        try:
            self.fragments, bounds = fewest_fragments(self._session.task)
        except (Stopped, KeyboardInterrupt) as stop:
            self._halt(stop)
        else:
            self.notes += [f"there may be fewer fragments; the search reached {bound}" for bound in bounds]

    def _counted(self) -> Result:
        """Finish the search without keeping its parses."""
        if self._total is None and not self.cycle and self._session and not self._has_begun:
            self._count_up(self._session)
        elif self._total is None and not self.cycle:
            for _ in takewhile(lambda _: self._total is None, self):
                pass
        self._end()
        return self

    def _count_up(self, session: Session) -> None:
        used: set[Rule | GappingRule] = set()
        started = time.perf_counter()
        try:
            with recursing():
                for rules in session.each_use():
                    self._budget.check()
                    self._found += 1
                    used |= rules
        except BaseException as error:
            self._halt(error)
        self._seconds["solve_seconds"] += time.perf_counter() - started
        self._total = session.count()
        self._used = used if self._total is None else None


def unread(grammar: CoreGrammar, stop: Stopped, settings: Settings, budget: Budget) -> Result:
    """The result for an input that could not be cut into tokens in time."""

    def prepare() -> Session:
        raise stop

    return Result(grammar, [], settings, budget, prepare=prepare)


def parse(
    grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget, limit: int | None = None
) -> Result:
    return Result(grammar, tokens, settings, budget, limit)


def count(grammar: CoreGrammar, tokens: Sequence[str], settings: Settings, budget: Budget) -> Result:
    return Result(grammar, tokens, settings, budget)._counted()
