"""Extraposition grammars, by Pereira's translation.

What follows the first symbol of a left side goes on a stack when the rule ends. Later, a symbol is taken from
the top of the stack instead of being derived. An entry is `x(Context, Symbol, Below)`, where the context says
whether words of the input may come before the symbol. That the stack is a stack is the nesting constraint.
"""

from __future__ import annotations

from dataclasses import replace

from csparse.grammar.core import Category, Goal, Rule, Symbol, Word
from csparse.notations.logic.bodies import Body, with_goals
from csparse.notations.logic.helpers import RuleBodies
from csparse.notations.logic.stack import Stack, change
from csparse.prolog import operands
from csparse.terms import Features, Struct, Term, Var, copy, most_general, unifiable

_WORD = "$word"


def _entry(context: Term, symbol: Term, below: Term) -> Term:
    return Struct("x", (context, symbol, below))


def _stacked(symbol: Category | Word) -> Term:
    if isinstance(symbol, Word):
        return Struct("word", (symbol.term,))
    return Struct("category", (symbol.term, Var() if symbol.features is None else symbol.features))


def _take(symbol: Category | Word) -> Category:
    below = Var("Stack")
    return Category(change(_entry(Var(), _stacked(symbol), below), below))


def _may_read() -> Category:
    top = _entry("gap", Var(), Var())
    return Category(change(top, top))


class Extraposition(Stack):
    def __init__(self) -> None:
        super().__init__(_entry("gap", "bottom", "bottom"))
        self.words: list[Term] = []
        self.categories: dict[str, tuple[Category, Rule]] = {}
        self.with_features: set[str] = set()
        self.has_adjacent = False
        self.word_rules: list[Rule] = []

    def lower(self, bodies: RuleBodies) -> None:
        statement = bodies.statement
        segments = [operands(segment, ",") for segment in operands(statement.left, "...")]
        head, goals = bodies.head(segments[0].pop(0))
        entries: list[tuple[str, Category | Word]] = []
        checks: list[Symbol] = []
        context = "adjacent"
        for segment in segments:
            for part in segment:
                for symbol in bodies.symbols(part):
                    if isinstance(symbol, Goal):
                        checks.append(symbol)
                    elif isinstance(symbol, Category | Word) and not bodies.enclosed:
                        entries.append((context, symbol))
                        context = "adjacent"
                    else:
                        raise bodies.error("a left side holds only categories, words, goals and ...", part)
            context = "gap"
        below = Var("Stack")
        stack: Term = below
        for context, symbol in reversed(entries):
            stack = _entry(context, _stacked(symbol), stack)
        push = [Category(change(below, stack))] if entries else []
        made = [(*with_goals(body, goals), *checks, *push) for body in bodies.alternatives(statement.right)]
        bodies.add(head, made, (), head.name.startswith("$"))
        for context, symbol in entries:
            self.note(context, symbol, bodies.lowered.rules[-1])
        bodies.add_helpers()

    def note(self, context: str, symbol: Category | Word, rule: Rule) -> None:
        self.has_adjacent |= context == "adjacent"
        if isinstance(symbol, Category):
            self.categories.setdefault(symbol.key, (symbol, rule))
            self.with_features.update([] if symbol.features is None else [symbol.key])
            return
        self.words.append(copy(symbol.term, {}))
        if not self.word_rules:
            first, second = Var("Word"), Var("Word")
            self.word_rules = [
                replace(rule, head=Category(Struct(_WORD, (word,))), body=body, hidden=True)
                for word, body in ((first, (_take(Word(first)),)), (second, (_may_read(), Word(second))))
            ]

    def filling_rules(self, rules: list[Rule]) -> list[Rule]:
        filling = list(self.word_rules)
        for symbol, rule in self.categories.values():
            head = Category(
                most_general(symbol.term), Features() if symbol.key in self.with_features else None
            )
            filling.append(replace(rule, head=head, body=(_take(head),)))
        return filling

    def prepare(self, body: Body) -> Body:
        if any(body is rule.body for rule in self.word_rules):
            return body
        symbols: list[Symbol] = []
        for symbol in body:
            if isinstance(symbol, Word) and any(unifiable(symbol.term, word) for word in self.words):
                symbol = Category(Struct(_WORD, (symbol.term,)))
            elif (
                isinstance(symbol, Word)
                and self.has_adjacent
                and not (symbols and isinstance(symbols[-1], Word))
            ):
                symbols.append(_may_read())
            symbols.append(symbol)
        return tuple(symbols)
