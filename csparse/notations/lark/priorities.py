"""The plain rules that Lark makes of a grammar, among whose trees its Earley parser chooses by priority and order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from itertools import product
from math import prod

from csparse.errors import LimitError
from csparse.grammar.core import Category, CoreGrammar, Rule, Word
from csparse.grammar.resolving import RankedRule, Resolver
from csparse.notations.ebnf.alphabet import AlphabetDialect
from csparse.notations.ebnf.expressions import (
    Alternative,
    Chain,
    Characters,
    Choice,
    Expression,
    Name,
    Repeat,
    Terminal,
)
from encoders.budget import Budget

_Row = tuple[Name | Terminal, ...]


def resolver(
    alternatives: Sequence[Alternative],
    priorities: Mapping[str, int],
    max_rules: int,
    grammar: CoreGrammar,
    budget: Budget,
) -> Resolver:
    dialect = copy(grammar.dialect)
    assert isinstance(dialect, AlphabetDialect)
    dialect.original = dict(dialect.original)
    expansion = _Expansion(dialect, max_rules)
    for number, alternative in enumerate(alternatives, 1):
        budget.check()
        expansion.alternative, expansion.number = alternative, number
        expansion.add(alternative.head, expansion.rows(alternative.body), priorities.get(alternative.head, 0))
    return Resolver(CoreGrammar(expansion.rules, grammar.start, dialect), "priorities")


class _Expansion:
    """Groups and options are multiplied out, and a repetition is a helper that recurses to the left."""

    alternative: Alternative
    number: int

    def __init__(self, dialect: AlphabetDialect, max_rules: int) -> None:
        self.dialect, self.max_rules = dialect, max_rules
        self.rules: list[Rule] = []
        self.helpers: dict[Expression, Name] = {}

    def add(self, head: str, rows: Sequence[_Row], priority: int = 0) -> None:
        _, _, location, text = self.alternative
        for row in rows:
            body = tuple(Category(part.text) if isinstance(part, Name) else Word(part.word) for part in row)
            rule = RankedRule(Category(head), body, location, number=self.number, text=text)
            rule.hidden, rule.before, rule.priority = head != self.alternative.head, len(self.rules), priority
            self.rules.append(rule)

    def rows(self, expression: Expression) -> list[_Row]:
        if isinstance(expression, Name | Terminal):
            return [(expression,)]
        if isinstance(expression, Choice):
            return [row for part in expression.parts for row in self.rows(part)]
        if isinstance(expression, Chain):
            return self.joined([self.rows(part) for part in expression.parts])
        if isinstance(expression, Characters):
            return [(self.helper(expression),)]
        assert isinstance(expression, Repeat)
        if expression.most is None:
            some: _Row = (self.helper(Repeat(expression.part, 1, None)),)
            return [some] if expression.least else [some, ()]
        once = self.rows(expression.part)
        if (expression.least, expression.most) == (0, 1):
            return [*once, ()]
        return [
            row
            for times in range(expression.least, expression.most + 1)
            for row in self.joined([once] * times)
        ]

    def joined(self, choices: Sequence[Sequence[_Row]]) -> list[_Row]:
        if len(self.rules) + prod(map(len, choices)) > self.max_rules:
            cause = f"Lark would make over {self.max_rules:,} rules of this; raise --max-rules"
            raise LimitError(cause, self.alternative.location)
        return [tuple(part for row in rows for part in row) for rows in product(*choices)]

    def helper(self, expression: Characters | Repeat) -> Name:
        if expression not in self.helpers:
            name = self.helpers[expression] = Name(self.dialect.new_name(self.alternative.head))
            if isinstance(expression, Characters):
                self.add(name.text, [(Terminal(word),) for word in self.dialect.members(expression)])
            else:
                once = self.rows(expression.part)
                self.add(name.text, [*once, *((name, *row) for row in once)])
        return self.helpers[expression]
