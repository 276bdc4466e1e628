"""BNF and EBNF, in ISO, W3C and angle-bracket styles."""

from __future__ import annotations

from csparse.errors import Source
from csparse.grammar.core import CoreGrammar
from csparse.notations.ebnf.lowering import lower
from csparse.notations.ebnf.syntax import Parser
from csparse.notations.options import ReadOptions


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    parser = Parser(source, options)
    alternatives = parser.alternatives()
    grammar = lower(alternatives, alternatives[0].head, options, parser.notices)
    grammar.omissions += parser.omissions
    return grammar
