"""NLTK's .cfg and .pcfg files."""

from __future__ import annotations

import re
from fractions import Fraction
from sys import intern

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Notice, Rule, Word
from csparse.grammar.dialect import Dialect
from csparse.notations.nltk.names import NAME, OddNames
from csparse.notations.nltk.productions import (
    ARROW,
    EMPTY_SIGNS,
    SPACE,
    UNKNOWN_WORD,
    Alternative,
    Group,
    ProductionReader,
    expected,
)
from csparse.notations.options import ReadOptions
from csparse.terms import Term
from csparse.terms.printing import show_number

_NAME = re.compile(NAME)
# A name may hold "->", so the arrow of `Top->'zed'` is found by backing up.
_HEAD = re.compile(rf"{NAME}(?={SPACE}(?!(?<=[^-]-)->(?!{SPACE}{ARROW})){ARROW})")
_PLAIN_WORD = re.compile(r"'[^'\\]+'|\"[^\"\\]+\"")
_PLAIN_PROBABILITY = re.compile(r"\[(?:0\.[0-9]{1,40}|1\.0)\]")
_TOLERANCE = Fraction(1, 100)


class ContextFreeDialect(Dialect):
    def __init__(self, characters: bool) -> None:
        self.characters = characters
        self._words: set[Term] = set()

    def open_to_unknown_words(self, rules: list[Rule]) -> None:
        self.unknown_word, self.has_open_categories = UNKNOWN_WORD, True
        self._words = {symbol.term for rule in rules for symbol in rule.body if isinstance(symbol, Word)}

    def readings(self, token: str) -> tuple[Term, ...]:
        return (token, UNKNOWN_WORD) if self.has_open_categories and token not in self._words else (token,)

    def show_rule(self, rule: Rule | GappingRule) -> str:
        shown = super().show_rule(rule)
        if isinstance(rule, Rule) and rule.probability is not None:
            return f"{shown} [{show_number(rule.probability)}]"
        return shown


class _Reader(ProductionReader[Category]):
    def __init__(self, source: Source, options: ReadOptions) -> None:
        super().__init__(source, options)
        self.rules: list[Rule] = []
        self.symbols: dict[str, Category | Word] = {}
        """One shared object for each name and for each plain word, by its text in the file."""
        self.odd = OddNames(each.text for each in self.sources)

    def odd_name(self, position: int) -> str | None:
        return self.odd.at(self.text, position)

    def read_start(self, start: int, end: int) -> Category:
        return self._category(self.text[start:end])

    def rule_count(self) -> int:
        return len(self.rules)

    def _category(self, name: str) -> Category:
        category = self.symbols.get(name)
        if not isinstance(category, Category):
            category = self.symbols[name] = Category(intern(name))
        return category

    def read_plain_line(self, line: str, position: int) -> Category | None:
        pieces = line.split()
        if len(pieces) < 2 or pieces.pop(1) != "->":
            return None
        symbols, probability = self.symbols, None
        if _PLAIN_PROBABILITY.fullmatch(pieces[-1]) and pieces[1:]:
            probability = Fraction(pieces.pop()[1:-1])
        for piece in pieces:
            if piece not in symbols:
                if _NAME.fullmatch(piece):
                    self._category(piece)
                elif _PLAIN_WORD.fullmatch(piece) and not self.options.chars:
                    symbols[piece] = self.word(piece[1:-1])
                else:
                    return None
        head = symbols[pieces.pop(0)]
        if type(head) is not Category or line[0].isspace():
            return None
        body = tuple(map(symbols.__getitem__, pieces))
        self.rules.append(
            Rule(head, body, Location(self.source, position), None, len(self.rules) + 1, probability)
        )
        return head

    def read_category(self, position: int, is_head: bool) -> tuple[Category, int]:
        if name := self.odd_name(position):
            return self._category(name), position + len(name)
        match = (is_head and _HEAD.match(self.text, position)) or _NAME.match(self.text, position)
        if not match:
            raise expected("a category" if is_head else "a category or a quoted word", self.source, position)
        if re.match(r"\[ *(?:[+-]|[^\W\d])", self.text[match.end() : match.end() + 20]):
            cause = "features need a .fcfg file, or --notation fcfg"
            raise GrammarError(cause, self.source.at(match.end()))
        return self._category(match.group()), match.end()

    def add(self, alternative: Alternative[Category]) -> None:
        body = tuple([part for part in alternative.body if not isinstance(part, Group)])
        number = len(self.rules) + 1
        self.rules.append(
            Rule(alternative.head, body, alternative.location, None, number, alternative.probability)
        )

    def drop_empty_signs(self) -> None:
        """Without rules of its own, `ε` is the empty string."""
        signs = {self.symbols[sign] for sign in EMPTY_SIGNS if sign in self.symbols}
        if signs and (signs := signs - {rule.head for rule in self.rules}):
            for rule in self.rules:
                rule.body = tuple([symbol for symbol in rule.body if symbol not in signs])

    def bare_words(self) -> list[Rule]:
        """Where no word has quotes, `id` or `+` without rules is a word. It stays a category, which a tag may name."""
        if not self.odd.is_unquoted:
            return []
        defined = {rule.head for rule in self.rules}
        rules = []
        for symbol, user in {symbol: rule for rule in self.rules[::-1] for symbol in rule.body}.items():
            if not isinstance(symbol, Category) or symbol in defined:
                continue
            name = symbol.name
            if name[0].islower() or not any(map(str.isalpha, name)):
                words = tuple(map(self.word, name if self.options.chars else [name]))
                rules.append(Rule(symbol, words, user.location, hidden=True))
        if rules:
            message = (
                "no word has quotes, so a sign or a name in lower case that has no rules is read as a word"
            )
            self.notices.append(Notice(message, self.rules[0].location, "remark"))
        return rules


def read_context_free(source: Source, options: ReadOptions) -> CoreGrammar:
    reader = _Reader(source, options)
    reader.read_all()
    reader.drop_empty_signs()
    dialect = ContextFreeDialect(options.chars)
    written = CoreGrammar(reader.rules, reader.start or reader.rules[0].head, dialect, notices=reader.notices)
    if options.notation == "pcfg" or any(rule.probability is not None for rule in written.rules):
        _complete_probabilities(written)
    bare = reader.bare_words()
    grammar = written.with_rules(bare) if bare else written
    if reader.open_categories:
        dialect.open_to_unknown_words(grammar.rules)
    return grammar


def _complete_probabilities(grammar: CoreGrammar) -> None:
    """Gives 0 to a rule with no probability, as NLTK does, and notes what NLTK would refuse."""
    for name, rules in grammar.rules_by_key.items():
        total = Fraction(0)
        for rule in rules:
            if rule.probability is None:
                rule.probability = Fraction(0)
                message = f"this rule for {name} has no probability, so it gets 0"
                grammar.notices.append(Notice(message, rule.location))
            total += rule.probability
        if abs(total - 1) >= _TOLERANCE:
            message = f"the probabilities of {name} sum to {show_number(total)}, not 1"
            grammar.notices.append(Notice(message, rules[0].location))
