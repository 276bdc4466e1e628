"""Entries for new words, from the structure that their context builds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from csparse.errors import Source
from csparse.grammar.core import Category, CoreGrammar, Goal, Rule, Word, terms_of
from csparse.grammar.descriptions import formulas
from csparse.grammar.descriptions.abduction import abductive_program
from csparse.grammar.descriptions.formulas import conjunction, equal
from csparse.grammar.descriptions.paths import facts
from csparse.grammar.descriptions.reasoning import satisfiable
from csparse.notations.qpatr.categories import Categories
from csparse.notations.qpatr.lowering import lower
from csparse.notations.qpatr.syntax import Production, read_clauses
from csparse.prolog import write_atom, write_term
from csparse.prolog.program import Indicator
from csparse.prolog.reader import MAX_NESTING
from csparse.terms import Features, Renaming, Term, copy, subsumes, unifiable

if TYPE_CHECKING:
    from csparse.trees import Parse

OPEN = ("open", 1)


class OpenClasses:
    def __init__(
        self, grammar: CoreGrammar, categories: Categories, adopt: Callable[[Rule, str], None]
    ) -> None:
        self.grammar = grammar
        self.categories = categories
        self.adopt = adopt
        self._blanks: dict[object, tuple[str, str]] = {}

    def probe(self, grammar: CoreGrammar, words: Iterable[str]) -> tuple[CoreGrammar, list[Rule]]:
        wanted = [grammar.start, *(s for rule in grammar.rules for s in rule.body if isinstance(s, Category))]
        names = dict.fromkeys(c.name for c in wanted if self._is_open(c.features or Features()))
        blanks = []
        for word in words:
            for name in names:
                blanks.append(Rule(Category(name, Features()), (Word(word),)))
                self._blanks[blanks[-1]] = (word, name)
        terms = [term for rule in grammar.rules for term in terms_of([rule.head, *rule.body])]
        return replace(grammar.with_rules(blanks), program=abductive_program(terms)), blanks

    def propose(self, node: Parse) -> Rule | None:
        word, name = self._blanks[node.core_rule]
        structure = copy(node.feature_term or Features(), {})
        if not self._is_open(structure) or self._is_described(word, structure):
            return None
        text = self._write_entry(word, structure)
        [production] = read_clauses(Source("prediction", text), MAX_NESTING)
        assert isinstance(production, Production)
        entry = lower(production, self.categories)
        self.adopt(entry, name)
        entry.text = text
        return entry

    def _is_open(self, structure: Term) -> bool:
        return satisfiable(self.categories.macros.blank_call(OPEN, structure))

    def _is_described(self, word: str, structure: Term) -> bool:
        readings = self.grammar.dialect.readings(word)
        for rule in self.grammar.rules:
            if rule.body and isinstance(rule.body[0], Word) and rule.body[0].term in readings:
                renaming: Renaming = {}
                goals = [copy(symbol.term, renaming) for symbol in rule.body if isinstance(symbol, Goal)]
                own = copy(rule.head.features or Features(), renaming)
                if satisfiable(conjunction([equal(own, structure), *goals])):
                    return True
        return False

    def _write_entry(self, word: str, structure: Term) -> str:
        macro = self._best_macro(structure)
        said = list(facts(self.categories.outline(macro)))
        equations = [
            f"{_side(p)} *= {_side(value)}" for p, value in facts(structure) if (p, value) not in said
        ]
        arguments = ", ".join(["F" if equations else "_", *"_" * (macro[1] - 1)])
        description = f" :: {', '.join(equations)}" if equations else ""
        return f"{_atom(word)} lex {write_atom(macro[0])}({arguments}){description}."

    def _best_macro(self, structure: Term) -> Indicator:
        """The category macro that says the most without adding anything."""

        def merit(macro: Indicator) -> tuple[bool, bool, bool, int]:
            outline, blank = self.categories.outline(macro), Features()
            parts = formulas.conjuncts(self.categories.macros.blank_call(macro, blank))
            is_plain = all(formulas.name_of(part) == formulas.EQUAL for part in parts)
            return (
                unifiable(outline, structure),
                subsumes(outline, structure),
                is_plain,
                len([*facts(outline)]),
            )

        return max(self.categories.outlines, key=merit)


def _side(value: Term | tuple[str, ...]) -> str:
    return "/".join(["F", *map(_atom, value)]) if isinstance(value, tuple) else _atom(value)


def _atom(value: Term) -> str:
    """In brackets if it could fuse with the symbols beside it."""
    text = write_atom(value) if isinstance(value, str) else write_term(value)
    return text if text[0].isalnum() or text[0] == "'" else f"({text})"
