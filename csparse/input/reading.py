"""From whatever a caller gives as a sentence to what a query takes."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeAlias

from csparse.errors import Source, UsageError
from csparse.files import MAX_FILE_SIZE, clean_text
from csparse.grammar.core import CoreGrammar
from csparse.input.formats import TYPED, Record, format_for
from csparse.input.lattice import Lattice
from csparse.interpreter import building
from encoders.budget import Budget

Sentence: TypeAlias = str | Sequence[str | int | tuple[object, ...]] | os.PathLike[str] | Record | Lattice


def read_sentence(
    grammar: CoreGrammar, sentence: Sentence, budget: Budget, input_format: str | None = None
) -> str | Sequence[str] | Lattice:
    """A lattice; or, for words that were typed or listed, those, since they may have brackets or be forgiven."""
    with building():
        return _read(grammar, sentence, budget, input_format)


def _read(
    grammar: CoreGrammar, sentence: Sentence, budget: Budget, input_format: str | None
) -> str | Sequence[str] | Lattice:
    if isinstance(sentence, os.PathLike):
        sentence = _whole_file(sentence, input_format)
    elif isinstance(sentence, str):
        format = format_for(input_format).name
        sentence = Record(format, Source(TYPED, sentence if format == "text" else clean_text(sentence)))
    elif input_format not in (None, "text"):
        raise UsageError(f"input in the format {input_format} is a string or a path")
    if isinstance(sentence, Lattice):
        return _matched(sentence, grammar)
    if not isinstance(sentence, Record):
        return list(map(grammar.dialect.token, sentence))
    if sentence.format != "text" or sentence.is_file:
        return sentence.lattice(grammar, budget)
    dialect, text = grammar.dialect, sentence.source.text
    if dialect.lexer is not None:
        from csparse.input.text import lexed

        return lexed(sentence.source, grammar, budget) or text
    if dialect.exact and dialect.characters:
        text = unicodedata.normalize("NFC", text)
        if "".join(characters := dialect.split(text)) != text:
            return characters
        return Record("text", replace(sentence.source, text=text)).lattice(grammar, budget)
    return text


def _matched(lattice: Lattice, grammar: CoreGrammar) -> Lattice:
    """A lattice that was built without a grammar has words, but no readings."""
    if all(arc.readings for arc in lattice):
        return lattice
    readings = grammar.dialect.readings
    return Lattice(
        lattice.length, (arc._replace(readings=arc.readings or readings(arc.word)) for arc in lattice)
    )


def _whole_file(path: os.PathLike[str], input_format: str | None) -> Record:
    format = format_for(input_format, path)
    source = format.read(path, None, MAX_FILE_SIZE)
    if format.is_by_line:
        return Record(format.name, source, is_file=True)
    records = list(islice(format.records(source), 2))
    if len(records) != 1:
        raise UsageError(f"{source.name} does not hold exactly one sentence; `sentences_in` gives each")
    return records[0]
