"""Whether the language is empty, finite or universal, and its shortest sentence."""

from __future__ import annotations

from contextlib import suppress

from csparse.engine.unknown.languages import Language, sentences
from csparse.grammar.analysis.backbone import ANY_WORD, backbone, keeps_lengths
from csparse.grammar.analysis.cfg import Cfg
from csparse.grammar.analysis.trial_words import trial_words
from csparse.grammar.analysis.word_classes import distinct_words
from csparse.grammar.core import CoreGrammar
from csparse.queries.caveats import sample_note
from csparse.queries.check.survey import Survey
from csparse.wording import plural
from encoders.budget import Enough, TooLarge

_SECONDS_FOR_SHORTEST = 3
_SECONDS_FOR_UNIVERSALITY = 10
_DEFAULT_LENGTH = 12


def examine(survey: Survey, max_length: int | None) -> None:
    grammar = survey.lowered
    cfg = (survey.cfg if grammar is survey.grammar else backbone(grammar)).reduced
    exact = survey.instances if grammar is survey.grammar else None
    if exact is not None:
        cfg = exact.cfg.reduced
    rule = survey.first_rule(survey.cfg.start) or next(iter(survey.rules), None)
    has_lengths = keeps_lengths(grammar, cfg)
    is_empty, shortest = has_lengths and not cfg.productions, None
    if grammar.is_context_free and not is_empty:
        shortest = cfg.words_of([cfg.start])
        if shortest is None:
            survey.notes.append("the shortest sentence is too long to show")
    elif not is_empty:
        is_empty, shortest = _search_shortest(survey, cfg, max_length)

    if is_empty:
        survey.properties["language"] = "empty"
        survey.add("empty-language", "error", "the grammar has no sentence", rule)
        return
    is_finite = has_lengths and cfg.longest is not None and ANY_WORD not in cfg.names
    kind = "finite" if is_finite else "infinite" if grammar.is_context_free or exact else None
    survey.properties.update(language=kind, shortest_sentence=shortest)
    if is_finite and cfg.longest is not None and shortest is not None:
        limit = plural(cfg.longest, "word") if cfg.longest < 10**18 else "10^18 words or more"
        message = f"the language is finite: no sentence has more than {limit}"
        survey.add("finite-language", "info", message, rule, survey.sentence(shortest))


def _language(grammar: CoreGrammar, survey: Survey, seconds: float | None) -> Language:
    tokens = distinct_words(trial_words(grammar), [grammar])
    return Language(grammar, tokens, survey.settings, survey.budget.share(seconds))


def _search_shortest(survey: Survey, cfg: Cfg, max_length: int | None) -> tuple[bool, list[str] | None]:
    """Whether the language is proved empty, and a shortest sentence if one is found."""
    language = _language(survey.lowered, survey, _SECONDS_FOR_SHORTEST if max_length is None else None)
    least = cfg.shortest[cfg.start].length if keeps_lengths(survey.lowered, cfg) else 0
    last = least + _DEFAULT_LENGTH if max_length is None else max_length
    searched = least - 1
    with suppress(Enough, TooLarge):
        for length in range(least, last + 1):
            for sentence, _ in sentences(length, [language]):
                return False, sentence
            if language.bound is None:
                searched = length
            if language.longest is not None and searched >= language.longest:
                return True, None
    if searched >= least:
        message = f"no sentence of up to {plural(searched, 'word')} was found"
        survey.add("no-sentence-found", "warning", message, survey.first_rule(survey.cfg.start))
    else:
        survey.notes.append(
            "the search for a shortest sentence gave up; with --max-length it has no time limit"
        )
    return False, None


def examine_universality(survey: Survey, max_length: int | None) -> None:
    language = _language(survey.lowered, survey, _SECONDS_FOR_UNIVERSALITY if max_length is None else None)
    survey.notes += sample_note([survey.lowered])
    survey.properties["universal"] = None
    with suppress(Enough):
        for length in range((_DEFAULT_LENGTH if max_length is None else max_length) + 1):
            for sentence, _ in sentences(length, [], [language]):
                survey.properties.update(universal=False, rejected=sentence)
                message = f"not universal: it rejects a string of {plural(length, 'word')}"
                survey.add(
                    "universal",
                    "error",
                    message,
                    survey.first_rule(survey.cfg.start),
                    survey.sentence(sentence),
                )
                return
            survey.bound = language.bound
            if language.bound is None:
                survey.properties["universal"] = f"up to {plural(length, 'word')}"
