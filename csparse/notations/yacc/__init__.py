"""yacc and Bison grammars. Precedence declarations are compiled into the rules."""

from __future__ import annotations

from csparse.errors import Source
from csparse.grammar.core import CoreGrammar
from csparse.notations.options import ReadOptions
from csparse.notations.yacc.lowering import lower
from csparse.notations.yacc.syntax import parse_yacc


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    file = parse_yacc(source)
    grammar = lower(file, source, options)
    if options.lexicons:
        from csparse.notations.flex import add_lexer

        declared = [*file.tokens, *(token for level in file.levels for token in level.symbols)]
        names = {token.text for token in declared if token.kind == "name"}
        add_lexer(grammar, names, file.end.text if file.end else None, options)
    return grammar
