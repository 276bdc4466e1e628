"""yacc and Bison grammars. Precedence declarations are compiled into the rules."""

from __future__ import annotations

from csparse.errors import Source
from csparse.grammar.core import CoreGrammar
from csparse.notations.options import ReadOptions
from csparse.notations.yacc.lowering import lower
from csparse.notations.yacc.syntax import parse_yacc


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    return lower(parse_yacc(source), source, options)
