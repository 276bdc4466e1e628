"""Words of a grammar that stand for more than one token."""

from __future__ import annotations

import sys
from bisect import bisect_left

from csparse.grammar.core import CoreGrammar
from csparse.grammar.dialect import Dialect
from csparse.grammar.vocabulary import vocabulary
from csparse.terms import Term


def character_range(word: Term, dialect: Dialect) -> range | None:
    """The codes of the characters that match a word, if it stands for a range that starts with it."""
    if type(word) is not str or len(word) != 1:
        return None
    following = range(ord(word) + 1, sys.maxunicode + 1)
    if not following or word not in dialect.readings(chr(following[0])):
        return None
    size = bisect_left(following, True, key=lambda code: word not in dialect.readings(chr(code)))
    return range(ord(word), ord(word) + size + 1)


def looked_up(grammar: CoreGrammar) -> dict[str, tuple[Term, ...]]:
    """The readings of each token, where the grammar's lexicon turns tokens into other terms. Else nothing."""
    dialect = grammar.dialect
    if dialect.readings("\N{REPLACEMENT CHARACTER} unknown"):
        return {}
    return {token: readings for token in vocabulary(grammar) if (readings := dialect.readings(token))}
