"""PC-PATR: a .grm grammar, with words from a .lex lexicon or from AMPLE analyses."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from csparse.errors import CsparseError, GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar, Notice
from csparse.notations.options import ReadOptions
from csparse.notations.pcpatr.dialect import PcpatrDialect
from csparse.notations.pcpatr.entries import Entry
from csparse.notations.pcpatr.model import ANY_CATEGORY, Statements, category_of
from csparse.notations.pcpatr.records import RecordReader
from csparse.notations.pcpatr.scanner import comment_character
from csparse.notations.pcpatr.statements import read_statements


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    comment = comment_character(source.text)
    written = read_statements(source, comment, options)
    if not written.rules:
        raise GrammarError("the grammar has no Rule", source.at(0))
    start = _start(written)
    dialect = PcpatrDialect(written, comment, options)
    reader = dialect.record_reader()
    lexicons = options.lexicons or _lexicon_beside(source, options)
    if not lexicons:
        message = "there is no lexicon; name one with --lexicon, or give analysed input such as .ana"
        written.notices.append(Notice(message, kind="no-lexicon"))
    rules = dialect.rules_with(_entries(lexicons, options, reader), reader.notices)
    return CoreGrammar(rules, start, dialect, dialect.program(), notices=written.notices + reader.notices)


def _start(written: Statements) -> Category:
    mothers = [category_of(rule.mother) for rule in written.rules]
    name, location = written.start or (mothers[0], written.rules[0].location)
    if name == ANY_CATEGORY:
        raise GrammarError("X cannot be the start; add Parameter Start symbol is ...", location)
    if name not in mothers:
        raise GrammarError(f"no rule has the start symbol {name} on its left side", location)
    return Category(name)


def _entries(lexicons: Iterable[Source], options: ReadOptions, reader: RecordReader) -> Iterator[Entry]:
    for lexicon in lexicons:
        for entry in reader.lexicon(lexicon):
            options.budget.check()
            yield entry


def _lexicon_beside(source: Source, options: ReadOptions) -> list[Source]:
    if not source.name.lower().endswith(".grm"):
        return []
    name = f"{source.name[:-4]}.lex"
    try:
        return [options.include(os.path.basename(name), source.at(0))]
    except CsparseError:
        if os.path.exists(name):
            raise
        return []
