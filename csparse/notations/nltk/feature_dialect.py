"""Categories of a .fcfg grammar on their way in (`--start`, suites) and out (trees, rules)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from csparse.errors import GrammarError, Source, UsageError
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Goal, Rule, Word
from csparse.grammar.entries import Described
from csparse.grammar.provenance import Shown
from csparse.notations.nltk.computed_values import COMPUTE, HAS_SLASH, SLASH, TYPE
from csparse.notations.nltk.context_free import ContextFreeDialect
from csparse.notations.nltk.feature_printing import Printer
from csparse.notations.nltk.formulas import Logic
from csparse.notations.nltk.operators import head_of
from csparse.notations.nltk.productions import expected
from csparse.notations.nltk.structures import StructureReader
from csparse.terms import Features, Struct, Term, Trail, Var, deref, undo, unify
from csparse.trees import Parse, Span

ANY_NAME = "any category"


def mark_slashes(structures: Iterable[Features]) -> None:
    for structure in structures:
        if structure.items.get(SLASH) is False:
            del structure.items[SLASH]
        structure.items[HAS_SLASH] = "present" if SLASH in structure.items else "absent"


class FeatureDialect(ContextFreeDialect):
    plumbing = (COMPUTE,)
    truth = (False, True)
    name_feature, slash_feature = TYPE, HAS_SLASH
    naming_features = (TYPE,)

    def __init__(self, characters: bool, logic: Logic, max_nesting: int, has_slashes: bool) -> None:
        super().__init__(characters)
        self.logic = logic
        self.max_nesting = max_nesting
        self.has_slashes = has_slashes

    def read_category(self, source: Source) -> Category:
        reader = StructureReader(source, self.logic, self.max_nesting)
        written, end = reader.read_category(0)
        self._finish(reader, end)
        name = written.structure.items.pop(TYPE, None)
        features = written.structure if written.structure.items else None
        return Category(Var() if name is None else name, features)

    def read_value(self, source: Source) -> Term:
        if source.text.strip() in ("+", "-"):
            return source.text.strip() == "+"
        reader = StructureReader(source, self.logic, self.max_nesting)
        value, end = reader.read_value(0)
        self._finish(reader, end)
        return value

    def _finish(self, reader: StructureReader, end: int) -> None:
        if reader.text[end:].strip():
            raise expected("nothing more", reader.source, end)
        if reader.has_choices:
            raise GrammarError("alternative values can stand only in a rule", reader.source.at(0))
        if self.has_slashes:
            mark_slashes(reader.structures)
        elif any(isinstance(structure.items.get(SLASH), Features) for structure in reader.structures):
            raise GrammarError("the grammar has no slash categories", reader.source.at(0))

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        if not isinstance(category.term, str):
            raise UsageError("the start category needs a name")
        return category

    def takes_features(self, grammar: CoreGrammar) -> bool:
        return True

    def entries_for(self, described: Described) -> list[Rule]:
        features = Features(dict(described.features))
        if self.has_slashes:
            mark_slashes([features])
        return [Rule(self._entry(described.category, features), (Word(described.terminal),))]

    def _entry(self, category: Category, features: Features) -> Category:
        return Category(category.term, features if features.items else None)

    def served_by(self, helper: str) -> str | None:
        return head_of(helper)

    def show_value(self, term: Term) -> str:
        return Printer(term).value(term)

    def show_category(self, term: Term, features: Term | None) -> str:
        name = deref(term)
        structure = None if features is None else deref(features)
        if not isinstance(structure, Features):
            return name.name if isinstance(name, Var) else str(name)
        return Printer(structure).structure(structure, name, bare=True)

    def show_rule(self, rule: Rule | GappingRule) -> str:
        """With each recipe back in the place where it was written."""
        trail: Trail = []
        for symbol in rule.body:
            if isinstance(symbol, Goal) and isinstance(symbol.term, Struct):
                unify(symbol.term.args[1], symbol.term.args[0], trail)
        try:
            return super().show_rule(replace(rule, body=tuple(s for s in rule.body if type(s) is not Goal)))
        finally:
            undo(trail)


class OpenNamesDialect(FeatureDialect):
    """For a grammar where some name is a variable or is left out: names are kept among the features."""

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        items = category.features.items if isinstance(category.features, Features) else {}
        return Category(ANY_NAME, Features({TYPE: category.term, **items}))

    def asked_for(self, grammar: CoreGrammar) -> Iterator[tuple[str, Category]]:
        for _, category in super().asked_for(grammar):
            name = _with_own_name(category.features)[0]
            if isinstance(name, str):
                yield name, category

    def _entry(self, category: Category, features: Features) -> Category:
        return Category(ANY_NAME, Features({TYPE: _with_own_name(category.features)[0], **features.items}))

    def show_category(self, term: Term, features: Term | None) -> str:
        return super().show_category("" if term == ANY_NAME and features is not None else term, features)

    def shown(self, rule: Rule, term: Term, features: Term | None, spans: tuple[Span, ...]) -> Shown | None:
        return None if rule.hidden else Shown(*_with_own_name(features), spans)

    def present(self, parse: Parse) -> Parse:
        made: dict[int, Parse] = {}
        for node in reversed(list(parse.nodes())):
            name, features = _with_own_name(node.feature_term)
            children = tuple(made.get(id(child), child) for child in node.children)
            made[id(node)] = replace(node, term=name, feature_term=features, children=children)
        return made[id(parse)]


def _with_own_name(features: Term | None) -> tuple[Term, Features]:
    """A category with its name moved back out of the features."""
    structure = None if features is None else deref(features)
    items = dict(structure.items) if isinstance(structure, Features) else {}
    name = deref(items.pop(TYPE)) if isinstance(deref(items.get(TYPE, 0)), str | Var) else ""
    return name, Features(items)
