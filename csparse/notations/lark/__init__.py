"""Lark grammars. Lark reads the file; its lexer, parser and tree shaping are not used."""

from __future__ import annotations

from csparse.errors import Source
from csparse.grammar.core import CoreGrammar
from csparse.notations.options import ReadOptions


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    from csparse.notations.lark.conversion import convert
    from csparse.notations.lark.loading import load

    return convert(load(source, options), source, options)
