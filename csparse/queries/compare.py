"""Whether two grammars have the same sentences, one has all of the other's, or they have any in common."""

from __future__ import annotations

from dataclasses import replace

from csparse.engine.unknown.languages import Language, sentences
from csparse.errors import UsageError
from csparse.grammar.analysis.source_rules import written_of
from csparse.grammar.analysis.trial_words import trial_words
from csparse.grammar.analysis.word_classes import distinct_words
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import is_known
from csparse.queries.caveats import sample_note, undefined_note
from csparse.queries.reports import Comparison, Question
from csparse.queries.searching import Ending, Progress, allowance
from csparse.settings import Settings
from csparse.wording import plural
from encoders.budget import Budget

DEFAULT_SECONDS = 10
DEFAULT_LENGTH = 12
_NO_WITNESS = {"equivalent": "same-up-to", "subset": "subset-up-to", "intersect": "disjoint-up-to"}


def compare(
    first: CoreGrammar,
    second: CoreGrammar,
    settings: Settings,
    budget: Budget,
    *,
    max_length: int | None = None,
    question: Question = "equivalent",
    progress: Progress | None = None,
) -> Comparison:
    """Lengths are tried in turn, so a witness is a shortest one."""
    if question not in _NO_WITNESS:
        raise UsageError(f"the question is one of {', '.join(_NO_WITNESS)}, not {question}")
    if first.dialect.characters != second.dialect.characters:
        raise UsageError("one grammar reads characters and the other words; give --chars to compare them")
    share = allowance(budget, max_length, DEFAULT_SECONDS)
    separator = first.dialect.separator
    result = Comparison(question, _NO_WITNESS[question], None, separator=separator)  # type: ignore[arg-type]
    ending, bound = Ending(), None
    with ending.watch(bounded=max_length is not None):
        tokens = _shared_tokens(first, second)
        one, other = (Language(grammar, tokens, settings, share) for grammar in (first, second))
        longest = _longest_witness(question, one.longest, other.longest)
        last = DEFAULT_LENGTH if max_length is None else max_length
        for length in range((last if longest is None or max_length is not None else longest) + 1):
            if longest is not None and length > longest:
                result = replace(result, length=last if bound is None else result.length)
                break
            if progress:
                progress(f"comparing sentences of {plural(length, 'word')}")
            if found := _witness(result, length, one, other):
                return replace(found, notes=(f"a shorter witness may be hidden by {bound}",) if bound else ())
            bound = one.bound or other.bound
            if bound is None:
                result = replace(result, length=length, exhaustive=length == longest)
    notes = (*sample_note([first, second]), *undefined_note([first, second]))
    return replace(result, reason=ending.reason or bound, interrupted=ending.interrupted, notes=notes)


def _witness(result: Comparison, length: int, first: Language, second: Language) -> Comparison | None:
    result = replace(result, verdict="different", length=length, accepted_by="first")
    searches = [(result, sentences(length, [first], [second]))]
    if result.question == "equivalent":
        searches.append((replace(result, accepted_by="second"), sentences(length, [second], [first])))
    elif result.question == "intersect":
        searches = [
            (replace(result, verdict="overlap", accepted_by="both"), sentences(length, [first, second]))
        ]
    for found, search in searches:
        for sentence, parses in search:
            return replace(found, sentence=sentence, parse=parses[0])
    return None


def _longest_witness(question: Question, first: int | None, second: int | None) -> int | None:
    if question == "subset":
        return first
    if first is None or second is None:
        return None if question == "equivalent" else first if second is None else second
    return max(first, second) if question == "equivalent" else min(first, second)


def _shared_tokens(first: CoreGrammar, second: CoreGrammar) -> list[str]:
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
