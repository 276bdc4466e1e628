"""The context-free backbone of a core grammar: its rules with values and conditions left out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from csparse.grammar.analysis.cfg import Cfg, Production
from csparse.grammar.core import (
    Absent,
    Category,
    CoreGrammar,
    Gap,
    GappingRule,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    leaf_symbols,
)
from csparse.grammar.vocabulary import is_constant
from csparse.terms import Var, deref

ANY_WORD = "<any word>"
ANY_PHRASE = "<any phrase>"
"""Stand for what is known only while parsing. A backbone that has one says little about its language."""


def is_fixed(word: Word) -> bool:
    return is_constant(deref(word.term))


def backbone(grammar: CoreGrammar) -> Cfg:
    """A terminal is named by its token and a nonterminal by its key.

    Of a gapping rule's left side, the first category gets the right side and the others are empty. That keeps
    what is defined, reachable and productive, but not the order of words.
    """
    shapes: list[tuple[str, list[tuple[bool, str]], Rule | GappingRule]] = []
    written_twice: set[tuple[object, ...]] = set()
    for rule in grammar.rules:
        if grammar.is_context_free:
            identity = (rule.head.term, *[(type(s) is Word, s.term) for s in rule.body])  # type: ignore[union-attr]
            if identity in written_twice:
                continue
            written_twice.add(identity)
        shapes.append((rule.head.key, _parts(rule.body, grammar), rule))
    for gapping in grammar.gapping_rules:
        heads = [name for is_word, name in _parts(gapping.left, grammar) if not is_word]
        for index, head in enumerate(heads or [ANY_PHRASE]):
            shapes.append((head, [] if index else _parts(gapping.body, grammar), gapping))
    for _, parts, source in shapes:
        if (False, ANY_PHRASE) in parts:
            shapes.append((ANY_PHRASE, [], source))
            break

    words = dict.fromkeys(name for _, parts, _ in shapes for is_word, name in parts if is_word)
    numbers = {(True, word): number for number, word in enumerate(words, 1)}

    def number(part: tuple[bool, str]) -> int:
        return numbers.setdefault(part, len(numbers) + 1)

    start = number((False, grammar.start.key))
    productions = [Production(number((False, h)), tuple(map(number, parts)), r) for h, parts, r in shapes]
    return Cfg(["<end>", *(name for _, name in numbers)], len(words) + 1, productions, start)


def _parts(symbols: Iterable[Symbol], grammar: CoreGrammar) -> list[tuple[bool, str]]:
    parts = []
    for symbol in leaf_symbols(symbol for symbol in symbols if type(symbol) is not Absent):
        if type(symbol) is Word:
            parts.append((True, grammar.dialect.spell(deref(symbol.term)) if is_fixed(symbol) else ANY_WORD))
        elif type(symbol) is Category and type(deref(symbol.term)) is not Var:
            parts.append((False, symbol.key))
        elif isinstance(symbol, Category | Meta):
            parts.append((False, ANY_PHRASE))
    return parts


def keeps_lengths(grammar: CoreGrammar, cfg: Cfg) -> bool:
    """Whether each parse has a backbone tree with as many words."""
    return not (
        grammar.gapping_rules
        or ANY_PHRASE in cfg.names
        or any(rule.pushback or type(deref(rule.head.term)) is Var for rule in grammar.rules)
    )


def keeps_words(grammar: CoreGrammar, cfg: Cfg) -> bool:
    """Whether each parse has a backbone tree with the same words in the same order."""
    return (
        keeps_lengths(grammar, cfg)
        and not grammar.has_several_spans
        and ANY_WORD not in cfg.names
        and not any(isinstance(symbol, Unordered | Gap) for rule in grammar.rules for symbol in rule.body)
        and _one_terminal_each(grammar, cfg.names[1 : cfg.terminals])
    )


def _one_terminal_each(grammar: CoreGrammar, tokens: Sequence[str]) -> bool:
    """False where one token matches two differently spelled words, as `01` matches `'01'` and `1`."""
    dialect, known = grammar.dialect, set(tokens)
    return all(known.intersection(map(dialect.spell, dialect.readings(token))) == {token} for token in tokens)


def is_exactly_backbone(grammar: CoreGrammar, cfg: Cfg) -> bool:
    return grammar.is_context_free and keeps_words(grammar, cfg)
