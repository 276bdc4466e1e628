"""NLTK's .fcfg files, lowered to the core grammar."""

from __future__ import annotations

from csparse.errors import Source
from csparse.grammar.core import Category, CoreGrammar, Goal, Notice, Rule, Symbol, Word, map_terms
from csparse.notations.nltk.computed_values import COMPUTE, SLASH, TYPE, compute
from csparse.notations.nltk.feature_dialect import ANY_NAME, FeatureDialect, OpenNamesDialect, mark_slashes
from csparse.notations.nltk.formulas import Logic
from csparse.notations.nltk.productions import Alternative, ProductionReader
from csparse.notations.nltk.sorts import computed_sort
from csparse.notations.nltk.structures import StructureReader, WrittenCategory
from csparse.notations.options import ReadOptions
from csparse.terms import Renaming, Struct, copy


class _Reader(ProductionReader[WrittenCategory]):
    def __init__(self, source: Source, options: ReadOptions) -> None:
        super().__init__(source, options)
        logic = Logic([each.text for each in self.sources], self.notices)
        self.structure_reader = StructureReader(source, logic, options.max_nesting)
        self.alternatives: list[Alternative[WrittenCategory]] = []
        self._end_of_bare_name = -1

    def read_source(self, source: Source) -> None:
        self.structure_reader.open(source)
        self._end_of_bare_name = -1
        super().read_source(source)

    def rule_count(self) -> int:
        return len(self.alternatives)

    def add(self, alternative: Alternative[WrittenCategory]) -> None:
        self.alternatives.append(alternative)

    def read_category(self, position: int, is_head: bool) -> tuple[WrittenCategory, int]:
        if is_head:
            self.structure_reader.scope = {}
        if position == self._end_of_bare_name and self.text.startswith("[", position):
            message = (
                "after a space, [...] is a category of its own and not the features of the name before it"
            )
            self.notices.append(Notice(message, self.source.at(position)))
        written, end = self.structure_reader.read_category(position)
        if written.structure.items.keys() == {TYPE}:
            self._end_of_bare_name = end
        return written, end


def read_feature_grammar(source: Source, options: ReadOptions) -> CoreGrammar:
    reader = _Reader(source, options)
    reader.read_all()
    structures = reader.structure_reader.structures
    has_slashes = any(SLASH in structure.items for structure in structures)
    if has_slashes:
        mark_slashes(structures)

    start = reader.start or reader.alternatives[0].head
    written = {start}
    for alternative in reader.alternatives:
        written.add(alternative.head)
        written.update(symbol for symbol in alternative.body if isinstance(symbol, WrittenCategory))
    has_open_names = any(type(each.structure.items.get(TYPE)) is not str for each in written)
    categories = _lower_categories(written, has_open_names)

    rules: list[Rule] = []
    for index, alternative in enumerate(reader.alternatives):
        head = categories[alternative.head]
        body: list[Symbol] = [s if isinstance(s, Word) else categories[s] for s in alternative.body]
        for part in (*alternative.body, alternative.head):
            if isinstance(part, WrittenCategory) and part.computed:
                body.extend(Goal(Struct(COMPUTE, pair), only_computes=True) for pair in part.computed)
        if index and alternative.head is reader.alternatives[index - 1].head:
            head, body = _renamed_apart(head, body)
        location = alternative.location
        rules.append(Rule(head, tuple(body), location, number=index + 1, probability=alternative.probability))

    dialect_class = OpenNamesDialect if has_open_names else FeatureDialect
    dialect = dialect_class(options.chars, reader.structure_reader.logic, options.max_nesting, has_slashes)
    grammar = CoreGrammar(rules, _renamed_apart(categories[start], [])[0], dialect)
    grammar.notices.extend(dict.fromkeys(reader.notices))
    if any(each.computed for each in written):
        grammar.program.primitives[COMPUTE, 2] = compute
        grammar.program.functions[COMPUTE, 2] = computed_sort
    return grammar


def _lower_categories(written: set[WrittenCategory], has_open_names: bool) -> dict[WrittenCategory, Category]:
    if has_open_names:
        return {each: Category(ANY_NAME, each.structure) for each in written}
    if all(len(each.structure.items) == 1 for each in written):
        return {each: Category(each.structure.items[TYPE]) for each in written}
    categories = {}
    for each in written:
        items = each.structure.items
        # A category that is also one of its own values needs its name there.
        categories[each] = Category(items[TYPE] if each.is_tagged else items.pop(TYPE), each.structure)
    return categories


def _renamed_apart(head: Category, body: list[Symbol]) -> tuple[Category, list[Symbol]]:
    """The alternatives of one line were read with one head and one set of variables."""
    renaming: Renaming = {}
    features = None if head.features is None else copy(head.features, renaming)
    return Category(head.term, features), [map_terms(s, lambda term: copy(term, renaming)) for s in body]
