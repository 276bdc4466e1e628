"""ABNF, as in RFC 5234 and RFC 7405."""

from __future__ import annotations

from dataclasses import replace

from csparse.errors import Source
from csparse.grammar.core import Category, CoreGrammar
from csparse.notations.abnf.definitions import Definitions
from csparse.notations.ebnf.alphabet import AlphabetDialect
from csparse.notations.ebnf.lowering import lower
from csparse.notations.options import ReadOptions


class AbnfDialect(AlphabetDialect):
    """The case of a rule's name does not count."""

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        names = {key.lower(): key for key in grammar.rules_by_key}
        return Category(names.get(category.key.lower(), category.key))


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    options = replace(options, chars=True)
    definitions = Definitions(source, options)
    alternatives = definitions.alternatives()
    grammar = lower(
        alternatives, alternatives[0].head, options, definitions.notices, dialect_type=AbnfDialect
    )
    grammar.omissions += definitions.omissions
    return grammar
