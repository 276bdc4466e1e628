"""How the categories of an XMG grammar are named, shown and read."""

from __future__ import annotations

import re
from collections.abc import Iterable

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar
from csparse.notations.tag.adjoining import AdjoiningDialect
from csparse.notations.xmg.choices import Choices
from csparse.notations.xmg.feature_structures import items_of
from csparse.terms import Features, Struct, Term, deref

_ANY = "node"
_TOKEN = re.compile(r"[\[\],=]|[^\s\[\],=]+|\Z")


class XmgDialect(AdjoiningDialect):
    """The feature `cat` decides what fits where. A category's name only narrows the search."""

    def __init__(self, choices: Choices, labels: Iterable[Category], characters: bool) -> None:
        self.choices = choices
        self.characters = characters
        self._all_named = all(self.cats(label) for label in labels)

    def cats(self, label: Category) -> list[str]:
        """The values that its `cat` may take; none if it is open."""
        cat = None if label.features is None else items_of(label.features).get("cat")
        return [] if cat is None else self.choices.atoms(cat)

    def named(self, features: Term | None) -> Category:
        """A label under a name that it shares with every label that it might unify with."""
        if features is None or not self._all_named:
            return Category(_ANY, features)
        cat = deref(items_of(features)["cat"])
        return Category(cat.name if isinstance(cat, Struct) else cat, features)

    def relabel(self, label: Category) -> Category:
        shown = items_of(self.choices.decode(label.features or Features(), {}))
        rest = {name: value for name, value in shown.items() if name != "cat"}
        return Category("|".join(self.cats(label)) or "_", Features(rest))

    def root(self, category: Category) -> Category:
        """A category as the user names it, in the form that lowering uses."""

        def encode(value: Term) -> Term:
            if isinstance(value, Features):
                return Features({name: encode(inner) for name, inner in value.items.items()})
            return self.choices.encode([value]) if isinstance(value, str) else value

        return self.named(
            encode(Features({**items_of(category.features or Features()), "cat": category.name}))
        )

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        return self.root(category)

    def read_category(self, source: Source) -> Category:
        """`s`, or `s[mode=ind, agr=[num=sg]]`."""
        reader = _CategoryReader(source)
        category = Category(reader.atom(), reader.features() if reader.take("[") else None)
        reader.expect("")
        return category


class _CategoryReader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens = list(_TOKEN.finditer(source.text))[::-1]

    def _error(self, wanted: str) -> GrammarError:
        return GrammarError(f"expected {wanted}", self._source.at(self._tokens[-1].start()))

    def take(self, text: str) -> bool:
        found = self._tokens[-1][0] == text
        if found:
            self._tokens.pop()
        return found

    def expect(self, text: str) -> None:
        if not self.take(text):
            raise self._error(text or "the end of the category")

    def atom(self) -> str:
        if self._tokens[-1][0] in ("", "[", "]", ",", "="):
            raise self._error("a name")
        return self._tokens.pop()[0]

    def features(self) -> Features:
        features = Features()
        while not self.take("]"):
            if features.items:
                self.expect(",")
            name = self.atom()
            self.expect("=")
            features.items[name] = self.features() if self.take("[") else self.atom()
        return features
