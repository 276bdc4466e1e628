"""What the notations with Prolog syntax share: how tokens match terms, and how terms are typed and shown."""

from __future__ import annotations

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Category
from csparse.grammar.dialect import Dialect
from csparse.prolog.features import FeatureReader, is_compound
from csparse.prolog.literals import is_code, read_number
from csparse.prolog.operators import Operators
from csparse.prolog.reader import read_term
from csparse.prolog.writer import write_term
from csparse.terms import Features, Struct, Term, deref

FEATURE_OPERATOR = (150, "xfx", "::")
# A term that shares its parts can be exponentially longer in print than in memory, so a long one is measured.
_SHORT = 1_000


class PrologDialect(Dialect):
    """`codes` implies `characters`, and gives a variable a character's code instead of its atom."""

    def __init__(
        self, operators: Operators | None = None, characters: bool = False, codes: bool = False
    ) -> None:
        self.operators = operators or Operators(FEATURE_OPERATOR)
        self.characters = characters or codes
        self.codes = codes

    def readings(self, token: str) -> tuple[Term, ...]:
        value = read_number(token) if token[:1].isdigit() or token[:1] == "-" else None
        numbers = () if value is None else (value,)
        if not self.characters or len(token) != 1:
            return (*numbers, token)
        return (ord(token), token, *numbers) if self.codes else (token, *numbers, ord(token))

    def spell(self, word: Term) -> str:
        if self.characters and isinstance(word, int) and word > 9 and is_code(word):
            return chr(word)
        return self.show_value(word) if isinstance(word, Struct | Features) else super().spell(word)

    def read_category(self, source: Source) -> Category:
        term = self.read_value(source)
        features = None
        if is_compound(term, "::", 2):
            term, features = term.args
            if not isinstance(features, Features):
                raise GrammarError("expected a feature set such as {name = value} after ::", source.at(0))
        if not isinstance(term, str | Struct):
            raise GrammarError("a category is an atom or a compound term, such as np or np(sg)", source.at(0))
        return Category(term, features)

    def read_value(self, source: Source) -> Term:
        clause = read_term(source, self.operators)
        reader = FeatureReader(clause.locate)
        value = reader.value(clause.term)
        if reader.goals:
            raise GrammarError("a feature here has one value and no goal", clause.location)
        return value

    def show_value(self, term: Term) -> str:
        text = write_term(term, operators=self.operators, max_length=_SHORT)
        if len(text) <= _SHORT:
            return text
        return write_term(term, operators=self.operators, tags_compounds=True)

    def show_category(self, term: Term, features: Term | None) -> str:
        shown = None if features is None else deref(features)
        if not isinstance(shown, Features) or all(name.startswith("$") for name in shown.items):
            return self.show_value(term)
        return self.show_value(Struct("::", (term, shown)))
