"""flex files, as the lexer of a yacc grammar. Actions are read for what they return; no C is run."""

from __future__ import annotations

from collections.abc import Collection

from csparse.errors import GrammarError, Source
from csparse.grammar.core import CoreGrammar, Notice
from csparse.notations.flex.actions import ActionReader
from csparse.notations.flex.lexer import FlexLexer
from csparse.notations.flex.patterns import is_nullable
from csparse.notations.flex.syntax import has_rules, parse_flex
from csparse.notations.options import ReadOptions

_EXTENSIONS = (".l", ".ll", ".flex")


def add_lexer(grammar: CoreGrammar, tokens: Collection[str], end: str | None, options: ReadOptions) -> None:
    """`tokens` are the names that the grammar declares, and `end` is its word for the end of the input."""
    for source in options.lexicons:
        if options.chars:
            grammar.notices.insert(0, Notice(f"{source.name} is not used under --chars"))
        elif not source.name.endswith(_EXTENSIONS) and not has_rules(source):
            grammar.notices.insert(0, Notice(f"{source.name} is not used: it is no flex file"))
        elif grammar.dialect.lexer is not None:
            raise GrammarError("a grammar has only one flex file", source.at(0))
        else:
            grammar.dialect.lexer = _lexer(source, grammar, tokens, end)


def _lexer(source: Source, grammar: CoreGrammar, tokens: Collection[str], end: str | None) -> FlexLexer:
    file = parse_flex(source)
    reader = ActionReader(source, file.conditions, tokens, end, grammar.dialect)
    actions = [reader.read(rule.action, rule.location) for rule in file.rules]
    for rule, action in zip(file.rules, actions, strict=True):
        if action.returns_token and rule.pattern is not None and is_nullable(rule.pattern):
            raise GrammarError("this pattern matches the empty text, which no token may", rule.location)
    grammar.notices += reader.notices
    return FlexLexer(file, actions, frozenset(tokens), grammar.dialect)
