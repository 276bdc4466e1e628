"""BNF and EBNF, in ISO, W3C and angle-bracket styles."""

from __future__ import annotations

from dataclasses import replace

from csparse.errors import GrammarError, Source
from csparse.grammar.core import CoreGrammar, Notice
from csparse.notations.ebnf.levels import Levels, token_rules
from csparse.notations.ebnf.lowering import lower
from csparse.notations.ebnf.sections import SectionParser
from csparse.notations.options import ReadOptions


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    parser = SectionParser(source, options)
    alternatives = parser.alternatives()
    lexical = token_rules(parser, alternatives)
    phrases = {each.head for n, each in enumerate(alternatives) if n not in lexical} - set(parser.skipped)
    start = (options.start or "").strip()
    starts_in_token = start not in phrases and any(each.head == start for each in alternatives)
    if lexical and not options.chars and (starts_in_token or not phrases):
        return read(source, replace(options, chars=True))
    if not alternatives:
        raise GrammarError("the grammar has no rules", source.at(0))
    if lexical and not options.chars:
        grammar = Levels(parser, alternatives, lexical, options).grammar()
    else:
        grammar = lower(alternatives, alternatives[0].head, options, parser.notices)
        if lexical and parser.skipped and phrases and not starts_in_token:
            grammar.notices.append(Notice("under --chars nothing is skipped between tokens", source.at(0)))
    grammar.omissions += parser.omissions
    return grammar
