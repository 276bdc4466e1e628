"""What the variables among a grammar's words may stand for, found by following them through arguments and goals.

A search over unknown words tries these values, and a token is read as a compound term if one of them has its functor.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from csparse.grammar.core import Category, CoreGrammar, Goal, Meta, Word, leaf_symbols, symbols_of
from csparse.prolog import operands
from csparse.terms import NIL, Features, Renaming, Struct, Term, Var, copy, deref, split_list, variables

# A search is told that an open lexicon is only sampled. This keeps one pattern from filling the sample.
_MOST_INSTANCES = 2_000
_CONTROL = (",", ";", "|", "->", "*->")
_ON_NUMBERS_OR_CHARACTERS = {"integer", "number", "float", "between", "char_type", "code_type"}
_ON_NUMBERS_OR_CHARACTERS |= {"<", ">", "=<", ">=", "=:=", "=\\="}
_ON_COMPOUNDS = {"compound", "functor", "arg", "=..", "compound_name_arguments"}


class _Use(NamedTuple):
    """The head of a rule or a clause, or a category or goal in its body."""

    term: Struct
    is_head: bool
    is_category: bool
    scope: list[_Use]
    """Every use in that rule or clause."""


class _Value(NamedTuple):
    term: Term
    scope: list[_Use]


class WordValues:
    def __init__(self, grammar: CoreGrammar) -> None:
        self._start = grammar.start.key
        self._uses: dict[tuple[str, int, bool, bool], list[_Use]] = {}
        self._words: list[_Value] = []
        self._bodies: list[_Value] = []
        self._narrow: dict[Var, bool] = {}
        self._is_opaque = bool(grammar.gapping_rules)
        """Whether words may be restricted in a way that is not followed here."""
        for rule in (*grammar.rules, *grammar.gapping_rules):
            scope: list[_Use] = []
            for symbol in leaf_symbols(symbols_of(rule)):  # type: ignore[arg-type]
                if isinstance(symbol, Word) and isinstance(symbol.term, Var | Struct):
                    self._words.append(_Value(symbol.term, scope))
                elif isinstance(symbol, Meta):
                    self._bodies.append(_Value(symbol.term, scope))
                elif isinstance(symbol, Category):
                    self._is_opaque |= symbol.features is not None
                    self._add([symbol.term], symbol is getattr(rule, "head", None), True, scope)
                elif isinstance(symbol, Goal):
                    self._add(operands(symbol.term, *_CONTROL), False, False, scope)
        for clauses in grammar.program.clauses.values():
            for clause in clauses:
                scope = []
                self._add([clause.head], True, False, scope)
                self._add(operands(clause.body, *_CONTROL), False, False, scope)

    def _add(self, terms: Iterable[Term], is_head: bool, is_category: bool, scope: list[_Use]) -> None:
        for term in map(deref, terms):
            if isinstance(term, Struct):
                scope.append(use := _Use(term, is_head, is_category, scope))
                self._uses.setdefault((term.name, len(term.args), is_head, is_category), []).append(use)

    @cached_property
    def _found(self) -> list[_Value]:
        words = list(self._words)
        for body in self._bodies:
            for term, scope in self._values(body):
                words += [
                    _Value(item, scope) for part in operands(term, *_CONTROL) for item in split_list(part)[0]
                ]
        seen: set[Var] = set()
        return [value for word in words for value in self._values(word, seen)]

    @cached_property
    def patterns(self) -> list[Struct]:
        """The compound terms that words may be."""
        return [term for term, _ in self._found if isinstance(term, Struct)]

    @cached_property
    def functors(self) -> set[tuple[str, int]]:
        return {(pattern.name, len(pattern.args)) for pattern in self.patterns}

    @cached_property
    def takes_words_apart(self) -> bool:
        """Whether a goal looks into a word as into a compound term of any name."""
        return any(
            use.term.name in _ON_COMPOUNDS and word in use.term.args[: 2 if use.term.name == "arg" else 1]
            for word, scope in self._words
            for use in scope
        )

    @cached_property
    def takes_any_word(self) -> bool:
        """Whether some variable that stands for a word is never looked up or compared with a constant."""
        words = [word for word in self._words if isinstance(word.term, Var)]
        return not self._is_opaque and not all(self._is_narrow(word) for word in words)

    def samples(self, others: list[Term]) -> Iterator[Term]:
        """Words without variables. A part of one that nothing narrows down takes each of the `others`."""
        for value in self._found:
            yield from islice(self._instances(value, others, frozenset()), _MOST_INSTANCES)

    def _instances(self, value: _Value, others: list[Term], above: frozenset[Term]) -> Iterator[Term]:
        term, scope = value
        if not isinstance(term, Struct) or term.ground:
            yield term
        elif term not in above:
            unknowns = variables([term])
            choices = []
            for unknown in unknowns:
                found = self._values(_Value(unknown, scope))
                own = (each for part in found for each in self._instances(part, others, above | {term}))
                known = list(dict.fromkeys(islice(own, _MOST_INSTANCES)))
                is_narrow = known and self._is_narrow(_Value(unknown, scope))
                choices.append(known if is_narrow else list(dict.fromkeys([*known, *others])))
            for chosen in product(*choices):
                renaming: Renaming = dict(zip(unknowns, chosen, strict=True))
                made = copy(term, renaming)
                if isinstance(made, Struct) and made.ground:
                    yield made

    def _values(self, first: _Value, seen: set[Var] | None = None) -> Iterator[_Value]:
        """The terms other than variables that a term may be unified with."""
        seen = set() if seen is None else seen
        todo: list[tuple[_Value, _Use | None]] = [(first, None)]
        for value, entrance in todo:
            if not isinstance(value.term, Var):
                if not isinstance(value.term, Features):
                    yield value
            elif value.term not in seen:
                seen.add(value.term)
                for use, place in _places(value):
                    if use is not entrance:
                        todo += self._partners(use, place)

    def _partners(self, use: _Use, place: int) -> list[tuple[_Value, _Use | None]]:
        """What an argument may meet, each with the use that holds it."""
        name, args = use.term.name, use.term.args
        others = self._uses.get((name, len(args), not use.is_head, use.is_category))
        if others is not None:
            return [(_Value(deref(other.term.args[place]), other.scope), other) for other in others]
        if use.is_head or use.is_category or len(args) != 2:
            return []
        if name in ("=", "=="):
            return [(_Value(deref(args[1 - place]), use.scope), use)]
        items, tail = split_list(args[1])
        if name in ("member", "memberchk") and place == 0 and tail == NIL:
            return [(_Value(item, use.scope), use) for item in items]
        return []

    def _is_narrow(self, value: _Value, entrance: _Use | None = None) -> bool:
        """Whether something allows a term only values that the grammar writes, or numbers or characters."""
        term = value.term
        if not isinstance(term, Var):
            return True
        if term not in self._narrow:
            self._narrow[term] = True
            self._narrow[term] = any(
                self._narrows(use, place) for use, place in _places(value) if use is not entrance
            )
        return self._narrow[term]

    def _narrows(self, use: _Use, place: int) -> bool:
        if use.is_head and use.is_category and Category(use.term).key == self._start:
            return False
        partners = self._partners(use, place)
        if not partners:
            return not use.is_head and not use.is_category and use.term.name in _ON_NUMBERS_OR_CHARACTERS
        return all(self._is_narrow(*partner) for partner in partners)


def _places(value: _Value) -> Iterator[tuple[_Use, int]]:
    for use in value.scope:
        yield from ((use, place) for place, arg in enumerate(use.term.args) if deref(arg) is value.term)


def word_values(grammar: CoreGrammar) -> WordValues:
    return grammar.compiled.shared(WordValues, lambda: WordValues(grammar))
