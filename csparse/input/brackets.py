"""Brackets in the input, as in `we saw [NP the man]`."""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import replace

from csparse.errors import Source, UsageError
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import is_known, lexicon
from csparse.input.condition_syntax import ConditionReader
from csparse.input.conditions import Condition

_PIECE = re.compile(r"\[\s*(?P<label>[^\s\[\]]*)|\]|[^\s\[\]]+")
_NAME = re.compile(r"[^\s\[\](/:]+")
_HAS_VALUES = re.compile(r"\[\s*(?:[+-]\w|\w+\s*=)|\(|::")


def read_brackets(grammar: CoreGrammar, sentence: str) -> tuple[list[str], list[Condition]] | None:
    """The words and the conditions. None if the brackets are words of the language."""
    reader, source = ConditionReader(grammar), Source("the sentence", sentence)
    opening = [word for word in sentence.split() if word.startswith("[")]
    if not opening or any(is_known(grammar, word) for word in [*opening, "["]):
        return None
    is_open = not grammar.typed and lexicon(grammar).is_open
    if is_open and not any(_name_at(word, 1) in reader.categories for word in opening):
        return None
    tokens: list[str] = []
    conditions = []
    unclosed: list[tuple[Condition, int, int]] = []
    at = 0
    while piece := _PIECE.search(sentence, at):
        at, label = piece.end(), piece["label"]
        if piece[0] == "]":
            if not unclosed:
                raise UsageError("this bracket closes nothing", source.at(piece.start()))
            wanted, first, _ = unclosed.pop()
            conditions.append(replace(wanted, spans=frozenset({(first, len(tokens))})))
        elif label is None:
            tokens.append(piece[0])
        else:
            start, wanted = piece.start("label"), Condition()
            is_category, is_word = _name_at(sentence, start) in reader.categories, is_known(grammar, label)
            # After a space a word is a word, even if a category has its name.
            is_label = is_category or label in reader.categories or not is_word
            if start > piece.start() + 1:
                is_label = is_category and not is_word
            if label and is_label:
                at = max(at, _end_of_values(sentence, start, reader.categories))
                wanted = reader.label(sentence[start:at], source, start)
            else:
                at = start
            unclosed.append((wanted, len(tokens), piece.start()))
    if unclosed:
        raise UsageError("this bracket is never closed", source.at(unclosed[-1][2]))
    return tokens, conditions


def _name_at(text: str, start: int) -> str:
    name = _NAME.match(text, start)
    return name[0] if name else ""


def _end_of_values(text: str, start: int, categories: Container[str]) -> int:
    """Where a label such as `NP[NUM=pl, PER=3]` or `np(_, pl)` ends. 0 if it has no values."""
    name = _name_at(text, start)
    if name not in categories or not _HAS_VALUES.match(text, start + len(name)):
        return 0
    depth = 0
    for at in range(start + len(name), len(text)):
        depth += (text[at] in "[({") - (text[at] in "])}")
        if depth < 0 or (not depth and text[at].isspace()):
            return at
    return len(text)
