"""The nonterminal that each category becomes, and which of them need a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from csparse.export.prolog.syntax import term
from csparse.grammar.analysis.graphs import cyclic_components
from csparse.grammar.core import (
    Absent,
    Category,
    CoreGrammar,
    GappingRule,
    Goal,
    Key,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    leaf_symbols,
    symbols_of,
)
from csparse.prolog.goals.calls import arguments_of
from csparse.terms import Term, Var, deref


@dataclass(eq=False)
class Nonterminal:
    category: str
    arity: int
    name: str = ""
    has_features: bool = False
    """If so, its feature set is one more argument."""
    spans: int = 1
    is_nullable: bool = False
    """Whether it may leave the input no shorter."""
    is_tabled: bool = False
    rules: list[Rule | GappingRule] = field(default_factory=list)

    def arguments(self, category: Category | None = None) -> tuple[Term, ...]:
        """Those of a category, or else fresh variables."""
        if category is None:
            return tuple(Var("A") for _ in range(self.arity + self.has_features))
        features = Var() if category.features is None else category.features
        return (*arguments_of(deref(category.term)), *[features][: self.has_features])

    def call(self, category: Category) -> Term:
        return term(self.name, *self.arguments(category))


def nonterminals(grammar: CoreGrammar) -> dict[Key, Nonterminal]:
    """Each gapping rule must start with a category."""
    found: dict[Key, Nonterminal] = {}

    def note(category: Category) -> Nonterminal:
        key = category.key
        if key not in found:
            found[key] = Nonterminal(category.name, len(arguments_of(deref(category.term))))
        found[key].has_features |= category.features is not None
        return found[key]

    note(grammar.start)
    rules: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
    for rule in sorted(rules, key=lambda rule: rule.number) if grammar.gapping_rules else rules:
        head, *_ = [note(symbol) for symbol in leaf_symbols(symbols_of(rule)) if type(symbol) is Category]
        head.rules.append(rule)
        if isinstance(rule, Rule) and rule.layout:
            head.spans = len(rule.layout)
    _find_nullable(found)
    _find_tabled(found, grammar)
    return found


def is_nullable(symbol: Symbol, found: dict[Key, Nonterminal]) -> bool:
    if isinstance(symbol, Unordered):
        return all(is_nullable(daughter, found) for daughter in symbol.daughters)
    return found[symbol.key].is_nullable if isinstance(symbol, Category) else not isinstance(symbol, Word)


def _find_nullable(found: dict[Key, Nonterminal]) -> None:
    mothers: dict[Key, list[tuple[Key, Rule | GappingRule]]] = {}
    todo = [(key, rule) for key, nonterminal in found.items() for rule in nonterminal.rules]
    for entry in todo:
        for symbol in leaf_symbols(entry[1].body):
            if isinstance(symbol, Category):
                mothers.setdefault(symbol.key, []).append(entry)
    while todo:
        key, rule = todo.pop()
        puts_back = isinstance(rule, GappingRule) or rule.pushback
        if not found[key].is_nullable and (puts_back or all(is_nullable(each, found) for each in rule.body)):
            found[key].is_nullable = True
            todo += mothers.get(key, ())


def _left_corners(body: Sequence[Symbol], found: dict[Key, Nonterminal]) -> Iterator[Symbol]:
    for symbol in body:
        yield from leaf_symbols([symbol])
        if not is_nullable(symbol, found):
            return


def _find_tabled(found: dict[Key, Nonterminal], grammar: CoreGrammar) -> None:
    """A grammar that runs top down keeps Prolog's order of solutions wherever it is not left-recursive."""
    if not grammar.top_down or grammar.has_several_spans:
        for nonterminal in found.values():
            symbols = (symbol for rule in nonterminal.rules for symbol in rule.body)
            nonterminal.is_tabled = any(isinstance(s, Category | Goal | Unordered | Absent) for s in symbols)
        return
    numbers = {key: number for number, key in enumerate(found)}
    anything = len(found)
    successors = [
        [
            numbers[symbol.key] if isinstance(symbol, Category) else anything
            for rule in nonterminal.rules
            for symbol in _left_corners(rule.body, found)
            if isinstance(symbol, Category | Meta)
        ]
        for nonterminal in found.values()
    ]
    listed = list(found.values())
    for component in cyclic_components([*successors, list(range(anything))]):
        for number in component:
            if number != anything:
                listed[number].is_tabled = True
