"""How a notation makes a lexical entry for a word that comes with its analysis."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from csparse.grammar.core import Category, CoreGrammar, GappingRule, Rule, Word, leaf_symbols
from csparse.terms import Features, Term, most_general

_MARK = "\n"


def entry_terminal(description: str) -> str:
    """A terminal that no word of a text matches."""
    return _MARK + description


def is_entry_terminal(term: Term) -> bool:
    return isinstance(term, str) and len(term) > 1 and term.startswith(_MARK)


class Described(NamedTuple):
    """One analysis, in the grammar's own spellings."""

    word: str
    terminal: str
    """What the entry reads. Only the words with this analysis have it."""
    category: Category
    """As some rule asks for it."""
    features: dict[str, Term]
    flags: tuple[str, ...]
    """Its tags after the first, as the analyser wrote them."""


class Entering:
    """The defaults suit categories whose arguments, if any, an analysis leaves open."""

    truth: tuple[Term, Term] = ("-", "+")
    """The values of a binary feature, false first."""
    unknown_word: str | None = None
    """The terminal that the rules of open categories have, if they have one."""
    has_open_categories = False

    def asked_for(self, grammar: CoreGrammar) -> Iterator[tuple[str, Category]]:
        """The categories that a tag may name, each with its name."""
        rules: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
        symbols = (symbol for rule in rules for symbol in rule.body)
        for symbol in (grammar.start, *leaf_symbols(symbols)):
            if isinstance(symbol, Category):
                yield symbol.name, symbol

    def takes_features(self, grammar: CoreGrammar) -> bool:
        return any(category.features is not None for _, category in self.asked_for(grammar))

    def entries_for(self, described: Described) -> list[Rule]:
        features = Features(dict(described.features)) if described.features else None
        return [Rule(Category(most_general(described.category.term), features), (Word(described.terminal),))]
