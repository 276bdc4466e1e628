"""Arguments as the engine keeps them: strings as the `double_quotes` flag says, and feature sets."""

from __future__ import annotations

from collections.abc import Callable

from csparse.errors import Location
from csparse.notations.prolog_dialect import PrologDialect
from csparse.prolog import Text
from csparse.prolog.features import FeatureReader, is_compound
from csparse.terms import CONS, NIL, Features, Struct, Term, Var, deref, make_list, split_list

YIELD = "yield"


def string_value(text: str, double_quotes: str) -> Term:
    if double_quotes in ("codes", "chars"):
        return make_list(map(ord, text) if double_quotes == "codes" else text)
    return text if double_quotes == "atom" else Text(text)


def as_read(word: Term, dialect: PrologDialect) -> Term:
    """A word as a variable would get it from the input, however the grammar writes it."""
    word = deref(word)
    if isinstance(word, Var | Struct | Features):
        return word
    return PrologDialect.readings(dialect, dialect.spell(word))[0]


class Values(FeatureReader):
    """Curly terms stay as they are in a grammar without feature sets, as a file for Prolog expects."""

    def __init__(
        self,
        locate: Callable[[Term], Location | None],
        dialect: PrologDialect,
        has_feature_sets: bool,
        double_quotes: str = "string",
    ) -> None:
        super().__init__(locate)
        self.dialect = dialect
        self.has_feature_sets = has_feature_sets
        self.double_quotes = double_quotes

    def convert(self, term: Term) -> Term:
        return self.value(term) if self.has_feature_sets or self.double_quotes != "string" else term

    def value(self, term: Term) -> Term:
        term = deref(term)
        if isinstance(term, Text):
            return string_value(term.text, self.double_quotes)
        if is_compound(term, "{}", 1) and not self.has_feature_sets:
            return Struct("{}", (self.value(term.args[0]),))
        return super().value(term)

    def feature_set(self, term: Term) -> Term:
        features = super().feature_set(term)
        if isinstance(features, Features) and features is not deref(term) and YIELD in features.items:
            features.items[YIELD] = self.words(features.items[YIELD])
        return features

    def words(self, term: Term) -> Term:
        """A yield that the grammar spells out."""
        term = make_list(term.text) if isinstance(term, Text) else term
        if term != NIL and not is_compound(term, CONS, 2):
            return term
        words, tail = split_list(term)
        return make_list([as_read(word, self.dialect) for word in words], tail)

    def take_goals(self) -> list[Term]:
        goals, self.goals = self.goals, []
        return goals
