"""The rules in the shape of ANTLR's decisions, each of which takes its first alternative that leads to a parse.

The usual lowering gives a row of daughters one path. Here each way through blocks and loops has its own.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from copy import copy

from csparse.grammar.analysis.source_rules import ReshapingDialect
from csparse.grammar.core import Category, CoreGrammar, Rule, Word
from csparse.grammar.resolving import RankedRule, Resolver
from csparse.notations.antlr.elements import (
    Block,
    Complement,
    Element,
    Literal,
    Loop,
    Predicate,
    Reference,
    Row,
)
from csparse.notations.antlr.precedence import Branch
from csparse.notations.antlr.scanner import is_token_name
from csparse.notations.antlr.tokens import Tokens, without_end
from encoders.budget import Budget

_Body = tuple[Category | Word, ...]
_LAST = sys.maxsize
"""The decision to take no further operator."""


def resolver(branches: Sequence[Branch], tokens: Tokens, grammar: CoreGrammar, budget: Budget) -> Resolver:
    dialect = copy(grammar.dialect)
    assert isinstance(dialect, ReshapingDialect)
    dialect.original = dict(dialect.original)
    lowering = _Lowering(branches, tokens, dialect)
    for branch in branches:
        budget.check()
        lowering.add(branch)
    rules = without_end(lowering.rules, grammar.start.key, dialect)
    notes = [str(omission) for omission in grammar.omissions if not omission.keeps_sentences]
    return Resolver(CoreGrammar(rules, grammar.start, dialect), "decisions", notes)


class _Lowering:
    def __init__(self, branches: Sequence[Branch], tokens: Tokens, dialect: ReshapingDialect) -> None:
        self.tokens, self.dialect = tokens, dialect
        self.rules: list[Rule] = []
        self.recursive = {branch.head.partition("#")[0] for branch in branches if branch.continues}
        self.calls: dict[str, Category] = {}
        self.made: dict[int, _Body] = {}
        """The symbols for each block and loop, by its identity, since the variants of a rule share them."""
        self.branch = branches[0]

    def add(self, branch: Branch) -> None:
        self.branch, head, first = branch, Category(branch.head), branch.row[:1]
        if branch.rank is None:
            self.rule(head, _unfinished(first))
        elif branch.continues:
            operator = self.helper()
            self.rule(operator, self.body(branch.row[1:]), before=branch.rank)
            self.rule(head, (*_unfinished(first), operator), hidden=False)
        else:
            self.rule(head, self.body(branch.row), before=branch.rank, hidden=False)

    def helper(self) -> Category:
        return Category(self.dialect.new_name(self.branch.head))

    def rule(
        self,
        head: Category,
        body: _Body,
        before: int | None = None,
        after: int | None = None,
        hidden: bool = True,
    ) -> None:
        written, number = self.branch.written, self.branch.number
        rule = RankedRule(head, body, written.location, number=number, hidden=hidden, text=written.text)
        rule.before, rule.after = before, after
        self.rules.append(rule)

    def body(self, row: Row) -> _Body:
        return tuple(symbol for element in row for symbol in self.symbols(element))

    def symbols(self, element: Element) -> _Body:
        if isinstance(element, Predicate):
            return ()
        if isinstance(element, Reference) and not is_token_name(element.name):
            return (self.call(element.name),)
        if isinstance(element, Reference | Literal):
            return (Word(self.tokens.word(element)),)
        if id(element) not in self.made:
            self.made[id(element)] = self.compound(element)
        return self.made[id(element)]

    def call(self, name: str) -> Category:
        """The call of a left-recursive rule ends with the decision to leave its loop of operators."""
        if name.partition("#")[0] not in self.recursive:
            return Category(name)
        if name not in self.calls:
            self.calls[name] = self.helper()
            self.rule(self.calls[name], (Category(name),), after=_LAST)
        return self.calls[name]

    def compound(self, element: Element) -> _Body:
        if isinstance(element, Complement):
            return self.choice([(Word(word),) for word in self.tokens.all_but(element)])
        if isinstance(element, Block):
            return self.choice([self.body(row) for row in element.rows])
        assert isinstance(element, Loop)
        inside = self.symbols(element.part)
        if element.operator == "?":
            return self.choice([inside, ()] if element.is_greedy else [(), inside])
        again, rounds, loop = self.helper(), self.helper(), self.helper()
        self.rule(again, inside, before=int(not element.is_greedy))
        self.rule(rounds, inside if element.operator == "+" else ())
        self.rule(rounds, (rounds, again))
        self.rule(loop, (rounds,), after=int(element.is_greedy))
        return (loop,)

    def choice(self, bodies: Sequence[_Body]) -> _Body:
        if len(bodies) == 1:
            return bodies[0]
        head = self.helper()
        for rank, body in enumerate(bodies):
            self.rule(head, body, before=rank)
        return (head,)


def _unfinished(row: Row) -> _Body:
    """A phrase of a left-recursive rule that is still inside its loop of operators."""
    return tuple(Category(element.name) for element in row if isinstance(element, Reference))
