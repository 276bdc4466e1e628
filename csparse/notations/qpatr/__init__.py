"""QPATR: PATR-II with negation, disjunction and constraining equations, in Prolog syntax."""

from __future__ import annotations

from csparse.errors import GrammarError, Source
from csparse.grammar.core import Category, CoreGrammar, Notice
from csparse.grammar.descriptions.primitives import description_program
from csparse.notations.options import ReadOptions
from csparse.notations.qpatr.categories import Categories
from csparse.notations.qpatr.dialect import QpatrDialect
from csparse.notations.qpatr.lowering import lower
from csparse.notations.qpatr.macros import Macros, indicator
from csparse.notations.qpatr.syntax import Macro, Production, read_clauses
from csparse.terms import variables


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    clauses = [
        item for text in (source, *options.lexicons) for item in read_clauses(text, options.max_nesting)
    ]
    productions = [item for item in clauses if isinstance(item, Production)]
    if not productions:
        raise GrammarError("the grammar has no rule and no entry", source.at(0))
    categories = Categories(Macros(item for item in clauses if isinstance(item, Macro)))
    rules = []
    for number, production in enumerate(productions, _first_number(productions)):
        options.budget.check()
        rules.append(lower(production, categories, number))
    categories.join()
    first = next((index for index, item in enumerate(productions) if item.word is None), 0)
    head = rules[first].head
    assert head.features is not None
    features = categories.start_features(indicator(productions[first].mother), head.features)
    start = Category(categories.name(head.name), features)
    dialect = QpatrDialect(categories, options.chars)
    for rule in rules:
        dialect.adopt(rule)
    notices = _repeated_numbers(productions) + _stray_variables(clauses)
    return CoreGrammar(rules, start, dialect, description_program(), notices=notices)


def _first_number(productions: list[Production]) -> int:
    """What has no number goes by its place in the file, which must not be the number of another rule."""
    numbers = {place: int(item.name) for place, item in enumerate(productions, 1) if item.name is not None}
    return 1 if all(place == number for place, number in numbers.items()) else max(0, *numbers.values()) + 1


def _stray_variables(clauses: list[Macro | Production]) -> list[Notice]:
    """A misspelt variable, or an atom with a capital, would silently say nothing."""
    notices = []
    for item in clauses:
        described = variables([item.body if isinstance(item, Macro) else item.description])
        for stray in (each for each in item.clause.singletons() if each in described):
            message = (
                f"the variable {stray.name} stands only once; an atom with a capital needs single quotes"
            )
            notices.append(Notice(message, item.clause.locate(stray)))
    return notices


def _repeated_numbers(productions: list[Production]) -> list[Notice]:
    first: dict[str, Production] = {}
    return [
        Notice(f"another rule already has the number {production.name}", production.clause.location)
        for production in productions
        if production.name is not None and first.setdefault(production.name, production) is not production
    ]
