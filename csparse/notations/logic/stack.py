"""A stack that is threaded from left to right through a grammar, in the hidden features `$in` and `$out`.

A notation that has one marks each use with `change(before, after)`: the stack is `before`, and becomes `after`.
"""

from __future__ import annotations

from dataclasses import replace

from csparse.errors import GrammarError
from csparse.grammar.core import Absent, Category, Goal, Key, Meta, Rule, Symbol, Unordered, leaf_symbols
from csparse.notations.logic.bodies import Body
from csparse.notations.logic.syntax import equal
from csparse.notations.logic.yields import add_features
from csparse.terms import Features, Struct, Term, Var, deref

_CHANGE = "$stack"


def change(before: Term, after: Term) -> Struct:
    return Struct(_CHANGE, (before, after))


def is_change(symbol: Symbol) -> bool:
    return isinstance(symbol, Category) and symbol.key == f"{_CHANGE}/2"


class Stack:
    must_be_emptied = True
    """Whether a parse has to leave it as it was at first."""
    refusal = "unordered daughters cannot hold or fill in a missing constituent"

    def __init__(self, empty: Term) -> None:
        self.empty = empty
        self.users: set[Key] = set()
        """The categories that may reach the stack. The others stay as they are, and share their tables."""

    def prepare(self, body: Body) -> Body:
        """A body with the changes that a notation adds by itself."""
        return body

    def filling_rules(self, rules: list[Rule]) -> list[Rule]:
        """The rules that take a category from the stack instead of deriving it."""
        raise NotImplementedError

    def thread_rules(self, rules: list[Rule]) -> list[Rule]:
        rules = [replace(rule, body=self.prepare(rule.body)) for rule in rules]
        mothers: dict[Key, set[Key]] = {}
        todo = []
        for rule in rules:
            for symbol in leaf_symbols(rule.body):
                if isinstance(symbol, Meta) or is_change(symbol):
                    todo.append(rule.head.key)
                elif isinstance(symbol, Category):
                    mothers.setdefault(symbol.key, set()).add(rule.head.key)
        while todo:
            key = todo.pop()
            if key not in self.users:
                self.users.add(key)
                todo += mothers.get(key, ())
        return [self.thread_rule(rule) if rule.head.key in self.users else rule for rule in rules]

    def thread_rule(self, rule: Rule) -> Rule:
        before = Var("Stack")
        try:
            body, after = self.thread(rule.body, before)
            head = self.between(rule.head, before, after)
        except GrammarError as error:
            raise GrammarError(error.cause, rule.location) from None
        assert isinstance(head, Category)
        return replace(rule, head=head, body=body)

    def thread(self, body: Body, stack: Term) -> tuple[Body, Term]:
        symbols: list[Symbol] = []
        for symbol in body:
            if is_change(symbol):
                expected, after = symbol.term.args  # type: ignore[union-attr]
                symbol, stack = Goal(equal(stack, expected)), after
            elif isinstance(symbol, Absent) and self.uses(symbol.category):
                symbol = Absent(self.between(symbol.category, stack, Var()))
            elif isinstance(symbol, Unordered) and any(map(self.uses, symbol.daughters)):
                raise GrammarError(self.refusal)
            elif isinstance(symbol, Category | Meta) and self.uses(symbol):
                after = Var("Stack")
                symbol, stack = self.between(symbol, stack, after), after
            symbols.append(symbol)
        return tuple(symbols), stack

    def uses(self, symbol: Symbol) -> bool:
        return isinstance(symbol, Meta) or (
            isinstance(symbol, Category) and (symbol.key in self.users or is_change(symbol))
        )

    def between(self, symbol: Category | Meta, before: Term, after: Term) -> Category | Meta:
        threaded, goals = add_features(symbol, {"$in": before, "$out": after})
        if goals:
            raise GrammarError("in this notation a category's features cannot be one variable; list them")
        return threaded

    def at_root(self, category: Category) -> Category:
        root = self.between(category, self.empty, self.at_end()) if self.uses(category) else category
        assert isinstance(root, Category)
        return root

    def at_end(self) -> Term:
        return self.empty if self.must_be_emptied else Var()

    def split(self, features: Term | None) -> tuple[Term, Term, Term | None]:
        """A variable symbol's two stacks and its other features. A goal's call has a stack of its own."""
        features = None if features is None else deref(features)
        if not isinstance(features, Features) or "$in" not in features.items:
            return self.empty, self.at_end(), features
        items = dict(features.items)
        return items.pop("$in"), items.pop("$out"), Features(items) if items else None
