"""The right sides of rules, as DCG bodies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from csparse.errors import UsageError
from csparse.export.prolog.categories import Nonterminal, is_nullable
from csparse.export.prolog.goals import Goals
from csparse.export.prolog.syntax import braces, term
from csparse.export.words import character_range, looked_up
from csparse.grammar.core import (
    Absent,
    Category,
    CoreGrammar,
    Cut,
    Gap,
    Goal,
    Key,
    Meta,
    Symbol,
    Unordered,
    Word,
)
from csparse.prolog.goals.analysis import CallGraph
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.program import OBSERVED
from csparse.terms import CONS, Features, Struct, Term, Var, deref, make_list, split_list


def _is_mark(symbol: Symbol) -> bool:
    return type(symbol) is Goal and indicator_of(symbol.term) == (OBSERVED, 1)


class Bodies:
    def __init__(
        self, grammar: CoreGrammar, nonterminals: dict[Key, Nonterminal], goals: Goals, trees: bool
    ) -> None:
        self.grammar = grammar
        self.nonterminals = nonterminals
        self.goals = goals
        self.trees = trees
        dialect = grammar.dialect
        self.has_codes = dialect.characters and len(dialect.readings("a")) > 1
        """Whether a character may also be given as its code."""
        self.look_up = looked_up(grammar)
        self._graph = CallGraph(grammar.program)

    def token(self, word: Term) -> Term:
        """A word as it stands in a list of words, however the grammar writes it."""
        word, dialect = deref(word), self.grammar.dialect
        if isinstance(word, Var | Struct | Features) or self.look_up:
            return word
        return next(iter(dialect.readings(dialect.spell(word))), word)

    def word(self, word: Term) -> Term:
        """A nonterminal that reads the word."""
        if codes := character_range(word, self.grammar.dialect):
            return term("$range", codes[0], codes[-1])
        return term("$word", self.token(word))

    def word_reader(self) -> str:
        """The name of the runtime's nonterminal that `'$word'` stands for."""
        if self.look_up:
            return "$look_up"
        if self.has_codes:
            return "$code" if type(self.grammar.dialect.readings("a")[0]) is int else "$character"
        return "$real_word" if self.grammar.gapping_rules else "$token"

    def _is_plain(self, word: Term) -> bool:
        """Whether an ordinary list of terminals reads it."""
        if self.trees or character_range(word, self.grammar.dialect):
            return False
        reader = self.word_reader()
        return reader == "$token" or (reader == "$real_word" and type(deref(word)) is not Var)

    def sequence(self, symbols: Sequence[Symbol]) -> list[Term]:
        parts: list[Term] = []
        for place, symbol in enumerate(symbols):
            if _is_mark(symbol):
                continue
            if type(symbol) is Goal and self._must_not_be_put_off(symbol, symbols[place + 1 :]):
                part = braces(term("$committing", self.goals.translate(symbol.term)))
            else:
                part = self.symbol(symbol)
            if parts and indicator_of(part) == indicator_of(parts[-1]) == (CONS, 2):
                part = make_list(split_list(parts.pop())[0], part)
            parts.append(part)
        return parts

    def _must_not_be_put_off(self, goal: Goal, rest: Sequence[Symbol]) -> bool:
        if self.grammar.gapping_rules or self.goals.is_immediate(goal.term):
            return False
        following = next((symbol for symbol in rest if type(symbol) is not Goal), None)
        if type(following) is Cut or any(map(_is_mark, rest[:1])):
            return True
        return self._graph.may_be_put_off(goal.term) and self._graph.is_order_dependent(goal.term)

    def symbol(self, symbol: Symbol) -> Term:
        match symbol:
            case Category():
                return self.nonterminals[symbol.key].call(symbol)
            case Word(word):
                return make_list([self.token(word)]) if self._is_plain(word) else self.word(word)
            case Goal(goal):
                return braces(self.goals.translate(goal))
            case Meta(value, features):
                known = None if features is None else deref(features)
                if isinstance(known, Features) and any(name.startswith("$") for name in known.items):
                    raise UsageError("a variable symbol cannot be exported from a grammar that has a stack")
                return term("$symbol", value, Var() if features is None else features)
            case Absent(category):
                return term("\\+", self.symbol(category))
            case Cut(when=flag):
                if self.grammar.gapping_rules:
                    # There it only chooses among complete parses, so the language is the same without it.
                    return "[]"
                return "!" if flag is None else term(";", term("->", braces(term("nonvar", flag)), "!"), "[]")
            case Unordered():
                return self._unordered(symbol)
            case Gap():
                return term("$gap", symbol.contents, *self._restrictions(symbol))
        raise UsageError(
            "a dominator cannot be exported, since Prolog does not record which rule made a symbol"
        )

    def _unordered(self, group: Unordered) -> Term:
        optional: list[Term] = []
        required: list[Term] = []
        for daughter in group.daughters:
            shown: Term = (
                make_list([self.token(daughter.term)]) if isinstance(daughter, Word) else daughter.term
            )
            if not isinstance(daughter, Word) and daughter.features is not None:
                shown = term("::", shown, daughter.features)
            reader = self.word(daughter.term) if isinstance(daughter, Word) else self.symbol(daughter)
            (optional if is_nullable(daughter, self.nonterminals) else required).append(
                term("-", shown, reader)
            )
        found = Var() if group.found is None else group.found
        return term("$unordered", make_list(optional), make_list(required), self.precedence(group), found)

    def precedence(self, group: Unordered) -> Term:
        """`Earlier-Later-Goal`, which the runtime copies for each pair of daughters."""
        earlier, later = Var("Earlier"), Var("Later")
        if group.precedence is None:
            return "free"
        return term(
            "-", term("-", earlier, later), self.goals.translate(term(group.precedence, earlier, later))
        )

    def _restrictions(self, gap: Gap) -> Iterator[Term]:
        for listed in (gap.only, gap.never):
            if any(isinstance(symbol, Category) for symbol in listed or ()):
                raise UsageError(
                    "a gap that is restricted by category cannot be exported: there it holds words"
                )
            yield "any" if listed is None else make_list(self.token(symbol.term) for symbol in listed)
