"""A witness as the text that a user would type."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from csparse.grammar.core import CoreGrammar


def text_of(grammar: CoreGrammar, sentence: Sequence[str], seed: int = 0) -> str | None:
    """Text that is read as these tokens. None if the grammar has neither a lexer nor characters, or none is found."""
    dialect = grammar.dialect
    if dialect.lexer is not None:
        return dialect.lexer.spell(
            [dialect.spell(dialect.readings(token)[0]) for token in sentence], Random(seed)
        )
    return "".join(sentence) if dialect.characters else None
