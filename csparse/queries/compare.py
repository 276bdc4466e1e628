"""The search by length for a sentence that tells two grammars apart, or that they share."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from csparse.engine.unknown.languages import Language, sentences
from csparse.engine.unknown.words import first_parses
from csparse.grammar.analysis.source_rules import written_of
from csparse.grammar.analysis.trial_words import trial_words
from csparse.grammar.analysis.word_classes import distinct_words
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import is_known
from csparse.queries.reports import Comparison, Question
from csparse.queries.searching import Progress
from csparse.settings import Settings
from csparse.trees import Parse
from csparse.wording import plural
from encoders.budget import Budget

DEFAULT_LENGTH = 12


class LengthSearch:
    """Lengths are tried in turn, so a witness is a shortest one. `result` holds at any time."""

    def __init__(
        self,
        first: CoreGrammar,
        second: CoreGrammar,
        tokens: Sequence[str],
        start: Comparison,
        settings: Settings,
        budget: Budget,
    ) -> None:
        self.first, self.second = (Language(each, tokens, settings, budget) for each in (first, second))
        self.result, self.settings, self.budget = start, settings, budget
        self.bound: str | None = None

    def run(self, max_length: int | None, progress: Progress) -> None:
        longest = _longest_witness(self.result.question, self.first.longest, self.second.longest)
        last = DEFAULT_LENGTH if max_length is None else max_length
        for length in range((last if longest is None or max_length is not None else longest) + 1):
            if longest is not None and length > longest:
                if self.bound is None:
                    self.result = replace(self.result, length=last)
                return
            progress(f"comparing sentences of {plural(length, 'word')}")
            if found := next(self._witnesses(length), None):
                self.result = found
                return
            self.bound = self.first.bound or self.second.bound
            if self.bound is None:
                self.result = replace(self.result, length=length, exhaustive=length == longest)

    def _witnesses(self, length: int) -> Iterator[Comparison]:
        result, first, second = self.result, self.first, self.second
        if result.question == "intersect":
            for sentence, parses in sentences(length, [first, second]):
                yield result.with_witness(sentence, "both", parses[0])
            return
        sides: list[tuple[Literal["first", "second"], Language, Language]] = [("first", first, second)]
        if result.question == "equivalent":
            sides.append(("second", second, first))
        for side, one, other in sides:
            for sentence, parses in sentences(length, [one], [other]):
                yield result.with_witness(sentence, side, parses[0])
        for sentence, _ in sentences(length, [first, second]) if result.trees else ():
            for side, one, other in sides:
                if pair := difference(one.grammar, other.grammar, sentence, True, self.settings, self.budget):
                    yield result.with_witness(sentence, side, *pair)


def difference(
    one: CoreGrammar,
    other: CoreGrammar,
    sentence: Sequence[str],
    trees: bool,
    settings: Settings,
    budget: Budget,
) -> tuple[Parse, Parse | None] | None:
    """A parse by one grammar, if the other has none; or with `trees`, one that the other lacks and one that it has."""
    theirs = first_parses(other, sentence, sys.maxsize if trees else 1, settings, budget)
    if theirs.bound is not None or (theirs.parses and not trees):
        return None
    shown = set(map(str, theirs.parses))
    mine = first_parses(one, sentence, sys.maxsize if shown else 1, settings, budget)
    lacking = next((parse for parse in mine.parses if str(parse) not in shown), None)
    # The listing leaves out the trees that go round a cycle.
    if lacking is None or (shown and theirs.cycle is not None):
        return None
    own = set(map(str, mine.parses))
    return lacking, min(theirs.parses, key=lambda parse: str(parse) in own, default=None)


def _longest_witness(question: Question, first: int | None, second: int | None) -> int | None:
    if question == "subset":
        return first
    if first is None or second is None:
        return None if question == "equivalent" else first if second is None else second
    return max(first, second) if question == "equivalent" else min(first, second)


def shared_tokens(first: CoreGrammar, second: CoreGrammar) -> list[str]:
    """A word with several spellings, such as a yacc token and its alias, gets one that both grammars know."""
    pair = (first, second)
    tokens = dict.fromkeys(token for grammar in pair for token in trial_words(grammar))
    for grammar in pair:
        if written := written_of(grammar):
            firsts = (token for token in written.boundaries if grammar.dialect.split(token) == [token])
            tokens.update(dict.fromkeys(t for t in firsts if is_known(first, t) or is_known(second, t)))
    common = {token for token in tokens if all(is_known(grammar, token) for grammar in pair)}
    covered = [{grammar.dialect.readings(token) for token in common} for grammar in pair]

    def has_common_spelling(token: str) -> bool:
        """A range of characters has no spellings: each character in it is a word of its own."""
        return any(
            is_known(grammar, token) and grammar.dialect.readings(token) in readings
            for grammar, readings in zip(pair, covered, strict=True)
            if (written := written_of(grammar)) and not written.boundaries
        )

    return distinct_words(
        [token for token in tokens if token in common or not has_common_spelling(token)], pair
    )
