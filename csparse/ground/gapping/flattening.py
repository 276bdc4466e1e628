"""From core rules to shapes: every sequence that a variable or an unordered body stands for is spelled out."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from csparse.errors import GrammarError
from csparse.grammar.core import (
    Absent,
    Category,
    CoreGrammar,
    Gap,
    GappingRule,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    leaf_symbols,
    map_terms,
)
from csparse.ground.gapping.conditions import Conditions
from csparse.ground.gapping.new_gaps import spell_new_gaps
from csparse.ground.gapping.shapes import (
    WORD,
    Shape,
    as_term,
    symbol_key,
)
from csparse.ground.gapping.shaping import Bracket, Item, Plain, build_shape, plain_symbol
from csparse.terms import (
    Renaming,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    deref,
    undo,
    unify,
    variant_key,
)
from encoders.budget import Budget


class _Source(NamedTuple):
    rule: Rule | GappingRule | None
    rank: int
    left: tuple[Symbol, ...]
    body: tuple[Symbol, ...]

    def copied(self) -> _Source:
        renaming: Renaming = {}
        left, body = (
            tuple(map_terms(symbol, lambda term: copy(term, renaming)) for symbol in side)
            for side in (self.left, self.body)
        )
        return self._replace(left=left, body=body)


class Shapes:
    """The shapes of a grammar. The first writes the start symbol; more come as variables turn out to hold sequences."""

    def __init__(self, grammar: CoreGrammar, conditions: Conditions, budget: Budget) -> None:
        self.grammar = grammar
        self.conditions = conditions
        self.budget = budget
        self.all: list[Shape] = []
        self.helpers = {rule.head.key for rule in grammar.rules if rule.hidden}
        self._sources: dict[Shape, _Source] = {}
        self._known: set[Hashable] = set()
        rules: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
        rules.sort(key=lambda rule: rule.number)
        self._names = {rule.number: rule.name for rule in rules if rule.name is not None and rule.number}
        self._worded = _always_worded(grammar)
        # Through a helper, so that the first shape has one instance however many the start symbol has.
        top = Category("$start")
        self.helpers.add(top.key)
        self._add(_Source(None, 0, (), (top,)))
        self._add(_Source(Rule(top, (grammar.start,), hidden=True), 0, (top,), (grammar.start,)).copied())
        for rank, rule in enumerate(rules, 1):
            left: tuple[Symbol, ...] = (
                rule.left if isinstance(rule, GappingRule) else (rule.head, *rule.pushback)
            )
            source = _Source(rule, rank, left, rule.body).copied()
            body, helpers = spell_new_gaps(source.left, source.body, f"$run{rank}", conditions)
            for head, symbols in helpers:
                self.helpers.add(head.key)
                helper = Rule(head, symbols, rule.location, rule.name, rule.number, hidden=True)
                self._add(_Source(helper, rank, (head,), symbols))
            self._add(source._replace(body=body))

    def label(self, shape: Shape) -> str:
        return "the start" if shape.rule is None else self.grammar.dialect.show_rule(shape.rule)

    def is_category(self, term: Term) -> bool:
        """Whether a variable that stands as a symbol is, with this value, just a category."""
        try:
            sequences = list(self.grammar.dialect.expand(term, None))
        except GrammarError:
            return True
        only = sequences[0][0] if len(sequences) == 1 and len(sequences[0]) == 1 else None
        return type(only) is Category and deref(only.term) is deref(term)

    def specialise(self, shape: Shape, variable: Term, value: Term) -> None:
        """Add the shapes that one has when a variable of its own holds this sequence."""
        value = copy(value, {})
        trail: Trail = []
        unify(variable, value, trail)
        source = self._sources[shape].copied()
        undo(trail)
        self._add(source)

    def _add(self, source: _Source) -> None:
        rule = source.rule
        owner = None if rule is None else rule.name or self._names.get(rule.number)
        for left in self._sequences(source.left, source):
            for body in self._sequences(source.body, source):
                shape = build_shape(rule, source.rank, owner, left, body)
                key = (
                    shape.outline,
                    shape.owner,
                    shape.commitments,
                    shape.longest,
                    shape.goal_places,
                    shape.hidden,
                )
                key_with_terms = key, shape.groups, variant_key(shape.terms.flat())
                if key_with_terms not in self._known:
                    self._known.add(key_with_terms)
                    self.all.append(shape)
                    self._sources[shape] = source
                self.budget.check(len(self.all))

    def _sequences(self, symbols: Sequence[Symbol], source: _Source) -> Iterator[list[Item]]:
        for choice in product(*(self._choices(symbol, source) for symbol in symbols)):
            yield [item for items in choice for item in items]

    def _choices(self, symbol: Symbol, source: _Source) -> Iterator[list[Item]]:
        location = None if source.rule is None else source.rule.location
        if type(symbol) is Absent:
            raise GrammarError(
                "\\+ cannot test the input in a grammar with gapping rules; restrict a gap", location
            )
        if type(symbol) is Meta and type(deref(symbol.term)) is not Var:
            try:
                sequences = list(self.grammar.dialect.expand(symbol.term, symbol.features))
            except GrammarError as error:
                raise GrammarError(error.cause, error.location or location) from None
            for sequence in sequences:
                yield from self._sequences(sequence, source)
        elif type(symbol) is Unordered:
            bracket = Bracket(symbol.precedence)
            for order in self._orders([], list(symbol.daughters), symbol.precedence):
                yield from ([bracket, *items, bracket] for items in self._sequences(order, source))
        else:
            yield [symbol]

    def _orders(
        self, placed: list[Plain], rest: list[Plain], precedence: str | None
    ) -> Iterator[list[Plain]]:
        self.budget.check(len(self.all))
        if not rest:
            yield placed
        for index, daughter in enumerate(rest):
            others = rest[:index] + rest[index + 1 :]
            if precedence is None or not any(
                self._cannot_precede(daughter, other, precedence) for other in others
            ):
                yield from self._orders([*placed, daughter], others, precedence)

    def _cannot_precede(self, earlier: Symbol, later: Symbol, precedence: str) -> bool:
        pair = [each for each in (earlier, later) if isinstance(each, Category | Word)]
        if len(pair) < 2 or any(_core_key(each) not in self._worded for each in pair):
            return False
        return (
            self.conditions.solutions(Struct(precedence, tuple(as_term(plain_symbol(each)) for each in pair)))
            == []
        )


def _core_key(symbol: Category | Word) -> str:
    return symbol_key(plain_symbol(symbol))


def _always_worded(grammar: CoreGrammar) -> set[str]:
    """The keys of symbols that surely end up with a word of the input."""
    touched = set()
    for rule in grammar.gapping_rules:
        kept = {deref(symbol.contents) for symbol in rule.body if type(symbol) is Gap}
        for symbol in leaf_symbols(rule.left):
            if type(symbol) is Meta or (type(symbol) is Gap and deref(symbol.contents) not in kept):
                return set()
            if isinstance(symbol, Category | Word):
                touched.add(_core_key(symbol))
    if any(rule.pushback for rule in grammar.rules):
        touched.add(WORD)
    worded = {WORD, *grammar.rules_by_key} - touched
    while True:
        failing = {
            rule.head.key
            for rule in grammar.rules
            if not any(
                _core_key(s) in worded for s in leaf_symbols(rule.body) if isinstance(s, Category | Word)
            )
        }
        if not failing & worded:
            return worded
        worded -= failing
