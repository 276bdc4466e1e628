"""How QPATR's categories are typed and shown."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Rule
from csparse.grammar.descriptions.paths import follow
from csparse.grammar.dialect import Predictor
from csparse.grammar.provenance import Shown
from csparse.notations.prolog_dialect import PrologDialect
from csparse.notations.qpatr.categories import Categories
from csparse.notations.qpatr.lowering import lower
from csparse.notations.qpatr.prediction import OPEN, OpenClasses
from csparse.notations.qpatr.syntax import Production, described, operators
from csparse.prolog import read_term
from csparse.terms import Struct, Term, copy, unify

if TYPE_CHECKING:
    from csparse.trees import Parse, Span


class QpatrDialect(PrologDialect):
    def __init__(self, categories: Categories, characters: bool) -> None:
        super().__init__(characters=characters)
        self.categories = categories
        self._labels: dict[Rule, str] = {}
        """The label of each rule whose left side has a shared name in the chart."""

    def adopt(self, rule: Rule, name: str | None = None) -> None:
        """Give a rule that was just lowered the chart's names in place of its labels."""
        label = rule.head.name
        for symbol in (rule.head, *rule.body):
            if isinstance(symbol, Category):
                symbol.term = self.categories.name(symbol.name)
        rule.head.term = name or rule.head.term
        if rule.head.term != label:
            self._labels[rule] = label

    naming_features = ("cat",)

    def shown(self, rule: Rule, term: Term, features: Term | None, spans: tuple[Span, ...]) -> Shown | None:
        return None if rule.hidden else Shown(self._label(rule, str(term), features), features, spans)

    def _label(self, rule: Rule | GappingRule | None, name: str, features: Term | None) -> str:
        """The macro that the rule names, or for a dummy macro the value of `cat`."""
        label = self._labels.get(rule, name) if isinstance(rule, Rule) else name
        macro = (label, 1)
        if features is not None and macro in self.categories.outlines and self.categories.is_dummy(macro):
            value = follow(features, ["cat"])
            return value if isinstance(value, str) else label
        return label

    def present(self, parse: Parse) -> Parse:
        if not self._labels:
            return parse
        shown: dict[int, Parse] = {}
        for node in reversed(list(parse.nodes())):
            label = self._label(node.core_rule, node.name, node.feature_term)
            children = tuple(shown.get(id(child), child) for child in node.children)
            shown[id(node)] = replace(node, term=label, children=children)
        return shown[id(parse)]

    def read_category(self, source: Source) -> Category:
        """Either as it is shown, `np::{case = nom}`, or as a rule has it, `np(F) :: F/case *= nom`."""
        clause = read_term(source, operators())
        call, description = described(clause.term)
        if not isinstance(call, Struct):
            return super().read_category(source)
        rule = lower(Production(call, [], None, description, None, clause), self.categories)
        if rule.body:
            raise GrammarError("a category here can have plain equations only", clause.location)
        return rule.head

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        name = self.categories.name(category.name)
        features = None if name == category.name else self.categories.features_of(category.name)
        if features is None:
            return Category(name, category.features)
        if category.features is not None and not unify(features, copy(category.features, {}), []):
            raise GrammarError(f"the macro {category.name} contradicts the features that follow it")
        return Category(name, copy(features, {}))

    def predictor(self, grammar: CoreGrammar) -> Predictor | None:
        defined = OPEN in self.categories.macros.definitions
        return OpenClasses(grammar, self.categories, self.adopt) if defined else None
