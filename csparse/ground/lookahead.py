"""Which categories can start with a word or stand before it, judged by names alone. Errs towards yes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from csparse.grammar.core import Category, CoreGrammar, Key, Meta, Rule, Symbol, Unordered, Word, key_of
from csparse.terms import Struct, Term, Var

META = "$meta"
META_KEY = f"{META}/1"
_ANY_WORD = ("any word",)
_END = ("end of input",)
_MAX_REMEMBERED = 2_000_000


def _mark(symbol: Symbol) -> Hashable:
    """A category's key, a word in a tuple, and None for a symbol that never covers a word."""
    if type(symbol) is Category:
        return symbol.term if type(symbol.term) is str else key_of(symbol.term)
    if type(symbol) is Word:
        term = symbol.term
        return _ANY_WORD if type(term) is Var or (type(term) is Struct and not term.ground) else (None, term)
    return META_KEY if type(symbol) is Meta else None


def _marks(symbol: Symbol) -> list[Hashable]:
    parts = symbol.daughters if type(symbol) is Unordered else (symbol,)
    return [mark for mark in map(_mark, parts) if mark is not None]


def _closure(seeds: Iterable[Hashable], links: Mapping[Hashable, Iterable[Key]]) -> set[Key]:
    found: set[Key] = set()
    todo = list(seeds)
    while todo:
        for key in links.get(todo.pop(), ()):
            if key not in found:
                found.add(key)
                todo.append(key)
    return found


class Lookahead:
    def __init__(self, grammar: CoreGrammar) -> None:
        self._grammar = grammar
        self.nullable = self._find_nullable()
        self._started_by: defaultdict[Hashable, set[Key]] = defaultdict(set)
        self._started_by[_ANY_WORD].add(META_KEY)
        for key, rules in grammar.rules_by_key.items():
            for rule in rules:
                first = _mark(rule.body[0]) if rule.body else None
                if first is not None and first not in self.nullable:
                    self._started_by[first].add(key)
                else:
                    for mark in self._edge(rule.body):
                        self._started_by[mark].add(key)
        self._viable: dict[frozenset[Hashable], set[Key]] = {}
        self._remembered = 0

    def viable(self, readings: Iterable[Term]) -> set[Key]:
        """The categories worth calling before a token with one of these readings."""
        marks: list[Hashable] = [(None, reading) for reading in readings]
        parents = frozenset(
            key
            for mark in [*marks, *([_ANY_WORD] if marks else [])]
            for key in self._started_by.get(mark, ())
        )
        if parents not in self._viable:
            if self._remembered > _MAX_REMEMBERED:
                self._viable.clear()
                self._remembered = 0
            self._viable[parents] = _closure(parents, self._started_by) | parents | self.nullable
            self._remembered += len(self._viable[parents])
        return self._viable[parents]

    def may_end(self, readings: Sequence[Term]) -> set[Key] | None:
        """The categories that can stand before such a token, or before the end if there is none.

        None if there is no telling. Checking this keeps most right recursion from taking quadratic time.
        """
        if self._neighbours is None:
            return None
        preceded_by, ended_by = self._neighbours
        words: list[Hashable] = (
            [_ANY_WORD, *[(None, reading) for reading in readings]] if readings else [_END]
        )
        starts = [*words, *_closure(words, self._started_by)]
        before = {key for mark in starts for key in preceded_by.get(mark, ())}
        return before | _closure(before, ended_by)

    @cached_property
    def _neighbours(self) -> tuple[dict[Hashable, set[Key]], dict[Hashable, set[Key]]] | None:
        preceded_by: defaultdict[Hashable, set[Key]] = defaultdict(set)
        ended_by: defaultdict[Hashable, set[Key]] = defaultdict(set)
        preceded_by[_END].add(self._grammar.start.key)
        for rule in self._grammar.rules:
            recent: set[Key] = set()
            for symbol in rule.body:
                marks = _marks(symbol)
                if META_KEY in marks:
                    return None
                keys = {mark for mark in marks if isinstance(mark, str)}
                for mark in marks:
                    preceded_by[mark] |= recent | keys if len(marks) > 1 else recent
                recent = recent | keys if self.nullable.issuperset(marks) else keys
            ended_by[rule.head.key] |= recent
        return preceded_by, ended_by

    def _edge(self, body: Sequence[Symbol]) -> Iterator[Hashable]:
        """What can hold the first word of a body."""
        for symbol in body:
            marks = _marks(symbol)
            yield from marks
            if not self.nullable.issuperset(marks):
                return

    def _find_nullable(self) -> set[Key]:
        nullable = {META_KEY}
        rules = self._grammar.rules
        if self._grammar.is_context_free and all(rule.body for rule in rules):
            return nullable
        missing: dict[Rule, set[Hashable]] = {}
        users: defaultdict[Hashable, list[Rule]] = defaultdict(list)
        todo = []
        for rule in rules:
            missing[rule] = {mark for symbol in rule.body for mark in _marks(symbol)} - nullable
            for mark in missing[rule]:
                users[mark].append(rule)
            if not missing[rule]:
                todo.append(rule.head.key)
        while todo:
            key = todo.pop()
            nullable.add(key)
            for rule in users.pop(key, ()):
                missing[rule].discard(key)
                if not missing[rule]:
                    todo.append(rule.head.key)
        return nullable
