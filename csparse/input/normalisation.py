"""Sentences as people type them: with capitals and punctuation that the grammar does not have."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import is_known, spellings

_DROPPED_ALONE = frozenset(".,;:!?¡¿…。、\"'“”„‘’«»")
# A bracket that stands alone is more likely a mistake in a formula than an aside in prose.
_DROPPED = _DROPPED_ALONE | frozenset("()")
_STRAIGHT_QUOTES = str.maketrans("‘’“”", "''\"\"")
_MOST_PIECES = 40


def forgive(grammar: CoreGrammar, tokens: Sequence[str]) -> tuple[list[str], list[str]]:
    """The tokens with each unknown one respelled if that makes it known, and a note for each change.

    In a formal language no character is changed or dropped: `f(x)` is only cut into its tokens.
    """
    exact = grammar.dialect.exact
    by_folded = spellings(grammar).by_casefold

    def known_form(text: str) -> str | None:
        if exact:
            return text if is_known(grammar, text, literally=True) else None
        straight = text.translate(_STRAIGHT_QUOTES)
        forms = (text, straight, straight.lower(), straight.capitalize(), by_folded.get(straight.casefold()))
        return next(
            (form for form in forms if form is not None and is_known(grammar, form, literally=True)), None
        )

    result: list[str] = []
    changes: dict[str, list[str]] = {}
    for token in tokens:
        form = known_form(token)
        stays_whole = form is not None or grammar.dialect.characters
        words = [form or token] if stays_whole else _respell(token, known_form)
        if exact and "".join(words) != token:
            words = [token]
        if words != [token]:
            changes[token] = words
        result += words
    if not result:
        return list(tokens), []
    notes = [
        f'read "{token}" as "{" ".join(words)}"' if words else f'dropped "{token}"'
        for token, words in changes.items()
    ]
    return result, notes


def _respell(token: str, known_form: Callable[[str], str | None]) -> list[str]:
    """Cut at punctuation into the longest known words. Unknown punctuation at either end is dropped."""
    pieces = re.findall(r"\w+|\W", token)
    if len(pieces) > _MOST_PIECES:
        return [token]
    droppable = _DROPPED if any(piece.isalnum() for piece in pieces) else _DROPPED_ALONE
    words: list[str] = []
    start = 0
    while start < len(pieces):
        for end in range(len(pieces), start, -1):
            if (word := known_form("".join(pieces[start:end]))) is not None:
                words.append(word)
                start = end
                break
        else:
            if not (droppable.issuperset(pieces[: start + 1]) or droppable.issuperset(pieces[start:])):
                return _unwrapped(token, known_form)
            start += 1
    return words


def _unwrapped(token: str, known_form: Callable[[str], str | None]) -> list[str]:
    """A word that stays unknown still loses the punctuation around it: a variable or prediction may take it."""
    word = token.strip("".join(_DROPPED))
    if not any(map(str.isalnum, word)):
        return [token]
    before, _, after = token.partition(word)
    return [*filter(None, map(known_form, before)), word, *filter(None, map(known_form, after))]
