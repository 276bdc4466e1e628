"""Words that no rule tells apart. A search over unknown words needs only one of each class."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from csparse.grammar.core import (
    Category,
    CoreGrammar,
    Cut,
    Rule,
    Symbol,
    Unordered,
    Word,
    map_terms,
    terms_of,
)
from csparse.grammar.vocabulary import lexicon
from csparse.terms import Term, Var, variant_key


def distinct_words(tokens: Iterable[str], grammars: Sequence[CoreGrammar]) -> list[str]:
    """The first token of each class. Replacing a word by another of its class keeps the number of parses."""
    return list(word_classes(tokens, grammars))


def word_classes(tokens: Iterable[str], grammars: Sequence[CoreGrammar]) -> dict[str, list[str]]:
    """The tokens of each class, under the first of them."""
    if not all(map(_only_rules_see_words, grammars)):
        return {token: [token] for token in tokens}
    places = [_places(grammar) for grammar in grammars]
    classes: dict[Hashable, list[str]] = {}
    for token in tokens:
        signature = []
        for grammar, found in zip(grammars, places, strict=True):
            holes = Counter(hole for word in grammar.dialect.readings(token) for hole in found.get(word, ()))
            signature.append(frozenset(holes.items()))
        classes.setdefault(tuple(signature), []).append(token)
    return {members[0]: members for members in classes.values()}


def _only_rules_see_words(grammar: CoreGrammar) -> bool:
    """Variables and precedence see the words themselves, and a cut sees the order of the rules."""
    if grammar.is_context_free:
        return True
    return not (
        grammar.gapping_rules
        or grammar.typed
        or lexicon(grammar).is_open
        or any(rule.pushback or any(map(_tells_words_apart, rule.body)) for rule in grammar.rules)
    )


def _tells_words_apart(symbol: object) -> bool:
    return type(symbol) is Cut or (type(symbol) is Unordered and Word in map(type, symbol.daughters))


def _places(grammar: CoreGrammar) -> dict[Term, list[int]]:
    """For each word, the rules that it stands in, with a hole in its place."""
    numbers: dict[Hashable, int] = {}
    places: dict[Term, list[int]] = {}
    for rule in grammar.rules:
        for index, symbol in enumerate(rule.body):
            if type(symbol) is Word:
                places.setdefault(symbol.term, []).append(
                    numbers.setdefault(_shape(rule, index), len(numbers))
                )
    return places


def _shape(rule: Rule, hole: int) -> Hashable:
    symbols = (rule.head, *rule.body[:hole], Word(Var()), *rule.body[hole + 1 :])
    return rule.hidden, rule.layout, rule.name, shape_of(symbols)


def shape_of(symbols: Sequence[Symbol]) -> Hashable:
    """A key that is equal for rows of symbols that differ only in the names of their variables."""
    # With its terms blanked out, a symbol's text shows just its kind and structure.
    kinds: list[object] = [
        (type(symbol), getattr(symbol, "features", None) is None)
        if isinstance(symbol, Category | Word)
        else repr(map_terms(symbol, lambda _: ""))
        for symbol in symbols
    ]
    return tuple(kinds), variant_key(terms_of(symbols))
