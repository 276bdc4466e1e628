"""The bundled libraries. A grammar gets just the definitions that it uses and does not make itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from csparse.errors import Source
from csparse.grammar.core import Category, Goal, Key, Meta, Symbol, key_of, leaf_symbols, terms_of
from csparse.notations.logic.reading import read_files
from csparse.notations.logic.source_grammar import Statement
from csparse.notations.options import ReadOptions
from csparse.prolog import operands
from csparse.prolog.features import is_compound
from csparse.terms import Struct, Term, Var, subterms

_ALWAYS = ("metagrammar", "words")
_ON_REQUEST = {
    "dcg/basics": "basics",
    "http/dcg_basics": "basics",
    "dcg/high_order": "high_order",
    "dcgs": "dcgs",
}
_DERIVING = ("phrase", "==>*", "call_dcg")


def name_of(term: Term) -> Term:
    return term.name if isinstance(term, Struct) else term


def head_of(rule: Statement) -> Term:
    head = operands(rule.left, ",")[0]
    return head.args[0] if is_compound(head, "::", 2) else head


class Library:
    """Its rules call each other only by names that start with `$`, so a grammar's own cannot change them."""

    def __init__(self, requested: Iterable[str], options: ReadOptions) -> None:
        self.rules: dict[Key, list[Statement]] = {}
        self.clauses: dict[Key, list[Statement]] = {}
        own_options = ReadOptions("pl", options.include, options.budget)
        for name in dict.fromkeys(
            [*(_ON_REQUEST[each] for each in requested if each in _ON_REQUEST), *_ALWAYS]
        ):
            path = Path(__file__).with_name("library") / f"{name}.pl"
            written = read_files(Source(f"library({name})", path.read_text(encoding="utf-8")), own_options)
            taken = set(self.rules)
            for rule in written.rules:
                if (key := key_of(head_of(rule))) not in taken:
                    self.rules.setdefault(key, []).append(rule)
            for clause in written.clauses:
                self.clauses.setdefault(key_of(clause.left), []).append(clause)

    def take_rules(self, uses: Uses, defined: set[Key]) -> list[Statement]:
        wanted = [
            key
            for key, rules in self.rules.items()
            if key not in defined and uses.may_use(key, name_of(head_of(rules[0])))
        ]
        return [rule for key in wanted for rule in self.rules.pop(key)]

    def take_clauses(self, uses: Uses) -> list[Statement]:
        wanted = [key for key, clauses in self.clauses.items() if name_of(clauses[0].left) in uses.goal_names]
        return [clause for key in wanted for clause in self.clauses.pop(key)]


class Uses:
    """The categories that a grammar calls, and the names in its values and goals, which it might."""

    def __init__(self) -> None:
        self.categories: set[Key] = set()
        self.value_names: set[Term] = set()
        self.goal_names: set[Term] = set()
        self.has_variable_symbols = False

    def note_symbols(self, symbols: Iterable[Symbol]) -> None:
        for symbol in leaf_symbols(symbols):
            if type(symbol) is Category:
                self.categories.add(symbol.key)
                self.note_values(symbol)
            elif type(symbol) is Meta:
                self.has_variable_symbols = True
                self.value_names.update(_names(terms_of([symbol])))
            elif type(symbol) is Goal:
                self.note_goal(symbol.term)

    def note_values(self, symbol: Category) -> None:
        if type(symbol.term) is Struct:
            self.value_names.update(_names(symbol.term.args))
        if symbol.features is not None:
            self.value_names.update(_names([symbol.features]))

    def note_goal(self, goal: Term) -> None:
        self.goal_names.update(_names([goal]))

    @property
    def is_open(self) -> bool:
        """Whether a value can come to be used as a symbol."""
        return self.has_variable_symbols or not self.goal_names.isdisjoint(_DERIVING)

    def may_use(self, key: Key, name: Term) -> bool:
        return key in self.categories or (
            self.is_open and (name in self.value_names or name in self.goal_names)
        )


def _names(terms: Iterable[Term]) -> Iterator[Term]:
    for term in terms:
        if type(term) is str:
            yield term
        elif type(term) is not Var:
            yield from (name_of(part) for part in subterms(term) if isinstance(part, str | Struct))
