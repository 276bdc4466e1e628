"""Generated sentences as the text that a real parser is given."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from random import Random

from csparse.grammar.analysis.source_rules import written_of
from csparse.grammar.core import CoreGrammar, Word


class Spelled(str):
    """A sentence as text."""

    tokens: tuple[str, ...]


def spelled(grammar: CoreGrammar, tokens: Sequence[str], random: Random) -> Spelled | None:
    """None if no text is known that the lexer reads as these tokens."""
    dialect = grammar.dialect
    text = dialect.lexer.spell(tokens, random) if dialect.lexer else dialect.as_text(tokens)
    if text is None:
        return None
    sentence = Spelled(text)
    sentence.tokens = tuple(tokens)
    return sentence


def writable(grammar: CoreGrammar, as_text: bool, wanted: Collection[object] = ()) -> CoreGrammar:
    """Without the rules that need a token which no input holds, unless that token is `wanted`."""
    dialect = grammar.dialect
    never = dialect.lexer.unwritten if as_text and dialect.lexer else ()
    if not never and not dialect.signals:
        return grammar

    def is_barred(word: object) -> bool:
        return isinstance(word, str) and (word in dialect.signals or word in never) and word not in wanted

    rules = [
        rule for rule in grammar.rules if not any(type(s) is Word and is_barred(s.term) for s in rule.body)
    ]
    return grammar if len(rules) == len(grammar.rules) else replace(grammar, rules=rules)


def lexer_note(grammar: CoreGrammar) -> list[str]:
    written = written_of(grammar)
    if grammar.dialect.lexer is not None or written is None or not written.declared:
        return []
    return ["the grammar has no lexer, so a named token stays its name; give its flex file with --lexicon"]
