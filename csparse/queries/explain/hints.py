"""Options under which some words would parse. Each is tried before it is suggested."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from csparse.errors import CsparseError
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import is_known, lexicon
from csparse.queries.explain.chart import inquiry_into, whole_phrases
from csparse.queries.explain.inquiry import Inquiry, attempt, effort_of, listing
from csparse.settings import Settings
from encoders.budget import Budget, Stopped

Reread = Callable[[bool, Budget], CoreGrammar]
"""The grammar as it is read for characters: with their codes, or without."""

_EFFORT = 0.5
"""Seconds of processor time for each kind of hint. Nobody asked for them, so they must not be waited for."""
_LONGEST_PHRASE = 20


def hints(
    grammar: CoreGrammar, sentence: str, settings: Settings, budget: Budget, reread: Reread
) -> Iterator[str]:
    if grammar.dialect.lexer is not None:
        return
    with suppress(Stopped, CsparseError):
        inquiry = inquiry_into(grammar, sentence, settings, effort_of(budget, _EFFORT))
        with attempt():
            if inquiry.session(grammar).has_parse():
                return
        if names := _as_phrase(inquiry):
            start = inquiry.name(grammar.start.name)
            yield f"it parses as {listing(names, 'or')}, but the start is {start}; --start chooses another"
            return
        for option in _splittings(inquiry):
            effort = effort_of(budget, _EFFORT)
            with attempt(), suppress(CsparseError):
                other = reread(option == "--codes", effort)
                if inquiry_into(other, sentence, settings, effort).session(other).has_parse():
                    what = "character codes" if option == "--codes" else "characters"
                    yield f"it parses with {option}, which reads the input as {what}"
                    return


def _as_phrase(inquiry: Inquiry) -> list[str]:
    grammar, tokens = inquiry.grammar, inquiry.tokens
    is_open = lexicon(grammar).is_open
    if 0 < len(tokens) <= _LONGEST_PHRASE and all(is_open or is_known(grammar, token) for token in tokens):
        with attempt():
            return whole_phrases(inquiry)
    return []


def _splittings(inquiry: Inquiry) -> list[str]:
    """Those that are worth reading the grammar again for."""
    grammar = inquiry.grammar
    options = []
    if not grammar.dialect.characters and not grammar.typed:
        is_spelled = all(is_known(grammar, letter) for letter in set("".join(inquiry.tokens)))
        if is_spelled or grammar.top_down:
            options.append("--chars")
    if grammar.top_down:
        options.append("--codes")
    return options
