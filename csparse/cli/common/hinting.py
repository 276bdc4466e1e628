"""Notes on the options under which a sentence would have parsed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from csparse.cli.common.sentences import Sentence
from csparse.settings import Settings

if TYPE_CHECKING:
    from csparse import Grammar

_MOST_WORDS = 20
"""Each hint parses the sentence again, and a long one is unlikely to be a phrase or a string of characters."""


def hints_for(grammar: Grammar, sentence: Sentence, arguments: Mapping[str, Any]) -> list[str]:
    """Only for a sentence that was typed, since a batch should not wait for them at every line."""
    if sentence.place is not None or not isinstance(sentence.words, str) or arguments.get("where"):
        return []
    if len(sentence.words.split()) > _MOST_WORDS:
        return []
    names = {*Settings.__dataclass_fields__, "timeout"}
    options = {name: value for name, value in arguments.items() if name in names}
    return [f"note: {hint}" for hint in grammar.hints(sentence.words, **options)]
