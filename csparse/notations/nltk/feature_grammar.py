"""NLTK's .fcfg files, lowered to the core grammar."""

from __future__ import annotations

import re

from csparse.errors import GrammarError, LimitError, Source
from csparse.grammar.core import Category, CoreGrammar, Notice, Rule, Symbol, Word, map_terms
from csparse.notations.nltk.computed_values import COMPUTE, SLASH, TYPE, Uncomputed, compute
from csparse.notations.nltk.feature_dialect import ANY_NAME, FeatureDialect, OpenNamesDialect, mark_slashes
from csparse.notations.nltk.feature_printing import Printer
from csparse.notations.nltk.formulas import Logic
from csparse.notations.nltk.hints import sets_taken_for_choices
from csparse.notations.nltk.names import PRIMES
from csparse.notations.nltk.operators import Expansion, goals_of
from csparse.notations.nltk.productions import (
    EMPTY_SIGNS,
    Alternative,
    Group,
    Part,
    ProductionReader,
    categories_in,
)
from csparse.notations.nltk.sorts import computed_sort
from csparse.notations.nltk.structures import NAME, StructureReader, WrittenCategory
from csparse.notations.options import ReadOptions
from csparse.terms import Renaming, copy

_PRIMED_HEAD = re.compile(rf"^[ \t]*({NAME}{PRIMES})", re.MULTILINE)


class _Reader(ProductionReader[WrittenCategory]):
    has_operators = True

    def __init__(self, source: Source, options: ReadOptions) -> None:
        super().__init__(source, options)
        logic = Logic([each.text for each in self.sources], self.notices)
        self.structure_reader = StructureReader(source, logic, options.max_nesting)
        self.structure_reader.primed = {
            name for each in self.sources for name in _PRIMED_HEAD.findall(each.text)
        }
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
        if written.choices:
            self.remark("alternative values such as a|b", position)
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

    _drop_empty_signs(reader.alternatives)
    written = {reader.start or reader.alternatives[0].head}
    for alternative in reader.alternatives:
        written.add(alternative.head)
        written.update(categories_in(alternative.body))
    has_open_names = any(not each.name for each in written)
    categories = _lower_categories(written, has_open_names)
    rules = _lower_rules(reader.alternatives, categories, options)
    start = _lower_start(reader, categories)

    dialect_class = OpenNamesDialect if has_open_names else FeatureDialect
    dialect = dialect_class(options.chars, reader.structure_reader.logic, options.max_nesting, has_slashes)
    if reader.open_categories:
        dialect.open_to_unknown_words(rules)
    grammar = CoreGrammar(rules, start, dialect)
    grammar.notices.extend(dict.fromkeys(reader.notices))
    if sets := reader.structure_reader.sets:
        grammar.notices.extend(dict.fromkeys(sets_taken_for_choices(sets, rules)))
    if any(each.computed for each in written):
        grammar.program.primitives[COMPUTE, 2] = compute
        grammar.program.functions[COMPUTE, 2] = computed_sort
    return grammar


def _drop_empty_signs(alternatives: list[Alternative[WrittenCategory]]) -> None:
    signs = set(EMPTY_SIGNS) - {alternative.head.name for alternative in alternatives}

    def kept(parts: list[Part[WrittenCategory]]) -> list[Part[WrittenCategory]]:
        for part in parts:
            if isinstance(part, Group):
                part.options = list(map(kept, part.options))
        return [part for part in parts if not (isinstance(part, WrittenCategory) and part.text in signs)]

    for alternative in alternatives:
        alternative.body = kept(alternative.body)


def _lower_rules(
    alternatives: list[Alternative[WrittenCategory]],
    categories: dict[WrittenCategory, Category],
    options: ReadOptions,
) -> list[Rule]:
    rules: list[Rule] = []
    for index, alternative in enumerate(alternatives):
        location = alternative.location
        members = [*categories_in(alternative.body), alternative.head]
        if alternative.text is not None or any(member.choices for member in members):
            for rule in Expansion(alternative, index + 1, categories, options).rules():
                rules.append(rule)
                if len(rules) > options.max_rules:
                    cause = f"the operators make over {options.max_rules:,} rules; raise --max-rules"
                    raise LimitError(cause, location)
            continue
        head = categories[alternative.head]
        plain = [part for part in alternative.body if not isinstance(part, Group)]
        body: list[Symbol] = [part if isinstance(part, Word) else categories[part] for part in plain]
        body += [goal for member in members if member.computed for goal in goals_of(member)]
        if index and alternative.head is alternatives[index - 1].head:
            head, body = _renamed_apart(head, body)
        rules.append(Rule(head, tuple(body), location, number=index + 1, probability=alternative.probability))
    return rules


def _lower_start(reader: _Reader, categories: dict[WrittenCategory, Category]) -> Category:
    first = reader.alternatives[0]
    start = reader.start or first.head
    if reader.start and start.choices:
        raise GrammarError("alternative values can stand only in a rule, not after %start", first.location)
    renaming: Renaming = {}
    # A rule of words alone fills nothing in, so its left side matches itself.
    if reader.start or any(categories_in(first.body)):
        renaming = {result: Uncomputed(Printer(recipe).value(recipe)) for recipe, result in start.computed}
    if renaming and reader.options.start is None:
        message = (
            f"the start is {start.text}, which as in NLTK no computed value matches;"
            f" write '%start {start.name or 'CATEGORY'}'"
        )
        reader.notices.append(Notice(message, first.location))
    category = categories[start]
    return Category(category.term, None if category.features is None else copy(category.features, renaming))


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
