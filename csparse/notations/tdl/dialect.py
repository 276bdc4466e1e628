"""How a TDL grammar reads sentences and values, and shows its signs."""

from __future__ import annotations

from csparse.errors import GrammarError, Source, UsageError
from csparse.grammar.core import Category, CoreGrammar
from csparse.grammar.dialect import Dialect
from csparse.grammar.typed import SIGN, START, TYPE, TypedGrammar
from csparse.grammar.typed.morphology import folded
from csparse.grammar.vocabulary import did_you_mean
from csparse.notations.options import ReadOptions
from csparse.notations.tdl.signature import undefined
from csparse.notations.tdl.syntax import ListTypes, Parser
from csparse.notations.tdl.tokeniser import Tokeniser
from csparse.terms import Features, Term, deref
from csparse.terms.definitions import build
from csparse.terms.frozen import thaw


class TdlDialect(Dialect):
    def __init__(self, grammar: TypedGrammar, lists: ListTypes, tokeniser: Tokeniser | None) -> None:
        self.typed = self._grammar = grammar
        self._lists, self._tokeniser = lists, tokeniser

    def split(self, sentence: str) -> list[str]:
        if self._tokeniser is None:
            return super().split(sentence)
        return self._tokeniser.split(" ".join(sentence.splitlines()))

    def readings(self, token: str) -> tuple[Term, ...]:
        return (folded(token),)

    def read_value(self, source: Source) -> Term:
        hierarchy = self._grammar.hierarchy
        try:
            definition = Parser(source, self._lists, ReadOptions.max_nesting).value()
            for fault in undefined([definition], hierarchy):
                raise fault.error()
            return thaw(build(hierarchy, [definition]))
        except GrammarError as error:
            raise UsageError(error.cause, error.location) from None

    def read_category(self, source: Source) -> Category:
        """A label, with or without a matrix: `S [ SYNSEM.LOCAL.CAT.MC + ]`."""
        name, bracket, _ = source.text.partition("[")
        if not bracket:
            return Category(name.strip())
        blanked = Source(source.name, " " * len(name) + source.text[len(name) :])
        return Category(name.strip(), self.read_value(blanked))

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        name, typed = category.name, self._grammar
        if category.features is not None:
            raise UsageError("the start is a name: define an instance that has these features")
        if not any(typed.named(name)):
            hint = did_you_mean(name, [*typed.instances, *(label for label, _ in typed.labels)])
            raise UsageError(f"the grammar has no root or label {name}{hint}")
        return Category(SIGN, Features({START: name}))

    def show_value(self, term: Term) -> str:
        term = deref(term)
        if isinstance(term, Features):
            return str(term.type or term.items.get(TYPE, ""))
        return super().show_value(term)

    def show_category(self, term: Term, features: Term | None) -> str:
        """A whole sign is too large for a line."""
        found = None if features is None else deref(features)
        if isinstance(found, Features) and START in found.items:
            return str(found.items[START])
        return str(deref(term))
