"""The words that a grammar knows."""

from __future__ import annotations

import string
from collections.abc import Container, Iterable
from fractions import Fraction
from typing import NamedTuple

from csparse.grammar.core import (
    Category,
    CoreGrammar,
    Gap,
    GappingRule,
    Goal,
    Meta,
    Symbol,
    Word,
    leaf_symbols,
    terms_of,
)
from csparse.grammar.spelling import Names
from csparse.grammar.word_values import word_values
from csparse.terms import NIL, Constant, Features, Struct, Term, Var, subterms, unifiable, variables

_SAMPLE_NUMBERS = ("0", "1", "2")


class Lexicon(NamedTuple):
    written: set[Term]
    """The words that rules spell out."""
    is_open: bool
    """Whether a variable can take a word, so that goals or arguments decide which."""
    mentioned: set[Term]
    """If so: the other constants in the grammar, which such a variable may have to equal."""


def lexicon(grammar: CoreGrammar) -> Lexicon:
    return grammar.compiled.shared(Lexicon, lambda: _survey(grammar))


def _survey(grammar: CoreGrammar) -> Lexicon:
    if grammar.typed:
        from csparse.grammar.typed.forms import word_forms

        tokens, is_sample = word_forms(grammar.typed)
        return Lexicon({*tokens}, is_sample, set())
    symbols: list[Symbol] = [symbol for rule in grammar.rules for symbol in rule.body]
    symbols += [symbol for rule in grammar.gapping_rules for symbol in (*rule.left, *rule.body)]
    if not grammar.is_context_free:
        symbols = list(leaf_symbols(symbols))
    written = {symbol.term for symbol in symbols if type(symbol) is Word}
    unknown = {term for term in written if not is_constant(term)}
    if not unknown and Meta not in map(type, symbols) and not any(map(has_free_gap, grammar.gapping_rules)):
        return Lexicon(written, False, set())
    symbols += [grammar.start, *(rule.head for rule in grammar.rules)]
    terms = [term for symbol in symbols for term in _arguments(symbol)]
    for clauses in grammar.program.clauses.values():
        terms += [
            arg for c in clauses for part in (c.head, c.body) if isinstance(part, Struct) for arg in part.args
        ]
    mentioned: set[Term] = {
        part for term in terms for part in subterms(term) if isinstance(part, str | int | Fraction | Constant)
    }
    return Lexicon(written - unknown, True, mentioned - {NIL})


def is_constant(word: Term) -> bool:
    return word.ground if isinstance(word, Struct) else not isinstance(word, Var | Features)


def has_free_gap(rule: GappingRule) -> bool:
    """Whether the right side has a gap that neither the left side nor a goal fills, which stands for any words."""
    filled = variables(
        terms_of([*(s for s in rule.left if type(s) is Gap), *(s for s in rule.body if type(s) is Goal)])
    )
    return any(type(s) is Gap and type(s.contents) is Var and s.contents not in filled for s in rule.body)


def _arguments(symbol: Symbol) -> Iterable[Term]:
    terms = terms_of([symbol])
    if isinstance(symbol, Category | Goal):
        terms[:1] = symbol.term.args if isinstance(symbol.term, Struct) else ()
    return terms


def vocabulary(grammar: CoreGrammar) -> list[str]:
    """The tokens to try where a word is unknown. For an open lexicon these are only a sample."""
    return _tokens(grammar) if grammar.typed else list(spellings(grammar))


def spellings(grammar: CoreGrammar) -> Names:
    """The vocabulary with its indexes, which are kept from one sentence to the next."""
    if (typed := grammar.typed) is not None:
        from csparse.grammar.typed.forms import common_forms

        return grammar.compiled.shared(Names, lambda: Names(sorted(common_forms(typed))))
    return grammar.compiled.shared(Names, lambda: Names(_tokens(grammar)))


def _tokens(grammar: CoreGrammar) -> list[str]:
    written, is_open, mentioned = lexicon(grammar)
    dialect = grammar.dialect
    tokens = {dialect.spell(term) for term in written}
    if is_open and not grammar.typed:
        spelled = {dialect.spell(term) for term in mentioned if not isinstance(term, Constant)}
        if dialect.characters:
            strings = [str(term) for term in mentioned if isinstance(term, Constant)]
            spelled = {*"".join([*spelled, *strings]), *string.digits, *string.ascii_letters, " "}
        else:
            others = [*map(int, _SAMPLE_NUMBERS), *sorted(mentioned, key=str)]
            samples = word_values(grammar).samples(others)
            tokens |= {
                dialect.spell(term) for term in samples if not isinstance(term, Constant) and term != NIL
            }
        # A constant with a space in it is seldom a word, unless it is known to reach one.
        tokens |= {token for token in (*spelled, *_SAMPLE_NUMBERS) if dialect.split(token) == [token]}
    return sorted(tokens)


def is_known(grammar: CoreGrammar, token: str, literally: bool = False) -> bool:
    """Whether the grammar mentions the token or, unless `literally`, has a terminal for unknown words.

    An open lexicon may accept others too.
    """
    if grammar.typed:
        from csparse.grammar.typed.forms import has_stem

        return has_stem(grammar.typed, token)
    written, is_open, mentioned = lexicon(grammar)
    for reading in grammar.dialect.readings(token):
        if literally and reading == grammar.dialect.unknown_word:
            continue
        if reading in written or reading in mentioned:
            return True
        if is_open and isinstance(reading, Struct):
            return any(unifiable(reading, pattern) for pattern in word_values(grammar).patterns)
    return False


def may_take(grammar: CoreGrammar, token: str, sample: Container[str]) -> bool:
    """Whether an open lexicon is likely to accept a token unmentioned."""
    is_number = isinstance(next(iter(grammar.dialect.readings(token)), None), int | Fraction)
    if grammar.dialect.has_open_categories:
        return True
    if grammar.typed or not lexicon(grammar).is_open:
        return False
    return (
        token in sample
        or (is_number and not grammar.dialect.characters)
        or word_values(grammar).takes_any_word
    )


def near_matches(word: str, known: Iterable[str]) -> list[str]:
    """Up to three known names that the user may have meant."""
    return Names(known).near(word)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    matches = near_matches(word, known)
    return f"; did you mean {' or '.join(matches)}?" if matches else ""
