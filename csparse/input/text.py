"""Plain text: cut by the grammar's lexer, or else into words or characters."""

from __future__ import annotations

import re
from dataclasses import replace

from csparse.errors import CsparseError, Source
from csparse.files import clean_text
from csparse.grammar.analysis.backbone import backbone
from csparse.grammar.analysis.slr import tables_of
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import is_known
from csparse.input.lattice import Arc, Lattice
from csparse.input.lexer import Lexer, Row, Text
from csparse.input.syntax_errors import furthest
from encoders.budget import Budget

_WORD = re.compile(r"\S+")


def lattice(source: Source, grammar: CoreGrammar, budget: Budget) -> Text:
    dialect = grammar.dialect
    if dialect.lexer is not None:
        return _tokens(dialect.lexer, source, grammar, budget)
    # A formal grammar of characters says itself what line ends and spaces are.
    if not (dialect.exact and dialect.characters):
        source = replace(source, text=clean_text(source.text))
    text = source.text
    if dialect.characters:
        readings = {character: dialect.readings(character) for character in set(text)}
        return Text.of_lexemes(source, ((at, at + 1, readings[each]) for at, each in enumerate(text)))
    arcs, offset = [], 0
    for at, word in enumerate(dialect.split(text)):
        # A word that was quoted is not in the text as it stands.
        found = _WORD.search(text, offset)
        start, offset = found.span() if found else (offset, offset)
        if text.startswith(word, start):
            offset = start + len(word)
        arcs.append(Arc(at, at + 1, word, dialect.readings(word), place=source.at(start, offset)))
    return Text(len(arcs), arcs, source)


def lexed(source: Source, grammar: CoreGrammar, budget: Budget) -> Text | None:
    """The tokens of a sentence that was typed. None if it is to be split into words, as without a lexer."""
    lexer = grammar.dialect.lexer
    if lexer is None:
        return None
    if lexer.names is None:
        return _tokens(lexer, source, grammar, budget)
    words = _as_terminals(clean_text(source.text), grammar)
    if words is not None and any(word in lexer.names for word in words):
        return None
    text = _tokens(lexer, source, grammar, budget)
    if words is not None:
        is_same = text.has_path(map(grammar.dialect.readings, words))
        return text if is_same or not (text.fault or _is_sentence(words, grammar, budget)) else None
    # Among the names of terminals, a word that is no token is more likely a misspelt name.
    if text.fault and any(word in lexer.names for word in source.text.split()):
        return None
    return text


def are_names(text: str, grammar: CoreGrammar) -> bool:
    """Whether a line is just a row of terminals, in a notation that allows them to be typed."""
    lexer = grammar.dialect.lexer
    is_allowed = lexer is None or lexer.names is not None
    return is_allowed and all(is_known(grammar, word) for word in grammar.dialect.split(text))


def _tokens(lexer: Lexer, source: Source, grammar: CoreGrammar, budget: Budget) -> Text:
    if not lexer.keeps_returns and "\r" in source.text:
        source = replace(source, text=source.text.replace("\r\n", "\n"))
    text = lexer.in_context(source, grammar, budget)
    if text.may_be_empty and (cfg := backbone(grammar)).start in cfg.nullable:
        return Row(source, [])
    return text


def _is_sentence(words: list[str], grammar: CoreGrammar, budget: Budget) -> bool:
    tables = tables_of(grammar)
    if tables is None:
        return True
    position, _, may_end = furthest(tables, Lattice.of_words(words, grammar.dialect), budget)
    return may_end and position == len(words)


def _as_terminals(text: str, grammar: CoreGrammar) -> list[str] | None:
    """The words, if each is a terminal. They may have brackets, or punctuation without spaces."""
    words = grammar.dialect.split(text)
    if all(is_known(grammar, word) for word in words):
        return words
    if "[" in text:
        from csparse.input.brackets import read_brackets

        try:
            bracketed = read_brackets(grammar, text)
        except CsparseError:
            return None
        if bracketed and all(is_known(grammar, word) for word in bracketed[0]):
            return bracketed[0]
    from csparse.input.normalisation import forgive

    words = forgive(grammar, words)[0]
    names = grammar.dialect.lexer and grammar.dialect.lexer.names
    if names and all(is_known(grammar, word) for word in words) and any(word in names for word in words):
        return words
    return None
