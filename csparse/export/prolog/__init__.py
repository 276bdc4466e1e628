"""A grammar as a program that SWI-Prolog runs by itself."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from csparse.errors import GrammarError, UsageError
from csparse.export.prolog import gapping, precedence, runtime, spans
from csparse.export.prolog.bodies import Bodies
from csparse.export.prolog.categories import Nonterminal, nonterminals
from csparse.export.prolog.goals import Goals
from csparse.export.prolog.names import Names
from csparse.export.prolog.syntax import braces, term, write_clause
from csparse.grammar.analysis.goals import unknown_predicates
from csparse.grammar.core import (
    Category,
    CoreGrammar,
    GappingRule,
    Goal,
    Rule,
    Unordered,
    symbols_of,
    terms_of,
)
from csparse.prolog import write_term
from csparse.prolog.goals import library
from csparse.prolog.goals.calls import arguments_of, extended, indicator_of
from csparse.prolog.goals.registry import BUILT_IN
from csparse.terms import CONS, Features, Struct, Term, Var, deref, make_list, subterms
from encoders.budget import Budget

_PREAMBLE = """\
:- encoding(utf8).
% Written by csparse export, for SWI-Prolog 9.
%
%   ?- csparse_words("a sentence", Words), phrase(csparse(Category, Features), Words).

:- style_check([-singleton, -no_effect]).
"""
_EXACT = ":- set_prolog_flag(prefer_rationals, true).\n"
_TREE_ENTRIES = """\
csparse_tree(Tree) --> csparse, {'$tree'(Tree)}.
csparse_trees(Words, Trees) :- '$distinct'(Tree, phrase(csparse_tree(Tree), Words), Trees).
"""
_ENTRIES = [("csparse", 2), ("csparse", 4), ("csparse_words", 2), ("csparse_tree", 3), ("csparse_trees", 2)]


def to_prolog(grammar: CoreGrammar, budget: Budget, trees: bool) -> str:
    for notice in unknown_predicates(grammar):
        raise GrammarError(notice.message, notice.location)
    if trees and grammar.gapping_rules:
        cause = "--trees cannot be used with gapping rules, whose parses are graphs"
        raise UsageError(cause, grammar.gapping_rules[0].location)
    gapping.check(grammar)
    return _Program(grammar, budget, trees).text()


def _node(category: Term, features: Term) -> tuple[Term, Term]:
    """The goals before and after a rule's daughters that make them the children of a node."""
    sisters = Var("Sisters")
    return term("$open", sisters), term("$close", sisters, category, features)


class _Program:
    def __init__(self, grammar: CoreGrammar, budget: Budget, trees: bool) -> None:
        self.grammar = grammar
        self.budget = budget
        self.trees = trees
        self.links = precedence.links_of(grammar)
        self.nonterminals = nonterminals(grammar)
        self.goals = Goals(grammar.program)
        self.bodies = Bodies(grammar, self.nonterminals, self.goals, trees)
        self.put_back = gapping.put_back_keys(grammar)
        self.mentioned: set[str] = set()
        """The names in goals and values, any of which a goal may come to call."""
        self.has_constraints = bool(grammar.program.clauses) or trees
        """Whether a variable may carry features or waiting goals, which a plain table cannot hold."""
        self._survey()
        standard = [*BUILT_IN, *library.library_clauses()] if self.has_constraints else []
        called = [
            each for each in standard if each[0] in self.mentioned and each not in grammar.program.clauses
        ]
        self.names = Names([*_ENTRIES, *called, *runtime.built_ins_used(grammar.program.prolog.values())])
        for each in self.nonterminals.values():
            each.name = self.names.claim(each.category, self._arity(each))
        self.goals.names = {indicator: self.names.claim(*indicator) for indicator in grammar.program.clauses}

    def _survey(self) -> None:
        grammar = self.grammar
        if grammar.is_context_free:
            return
        symbols = [s for each in self.nonterminals.values() for rule in each.rules for s in symbols_of(rule)]
        clauses = [clause for own in grammar.program.clauses.values() for clause in own]
        values = [link.condition for link in self.links]
        for symbol in (grammar.start, *symbols):
            first, *others = terms_of([symbol]) or ["true"]
            # The name of a category is never called as a goal, so it can stay what it is.
            values += [*(arguments_of(deref(first)) if isinstance(symbol, Category) else [first]), *others]
        for value in (*values, *(part for clause in clauses for part in (clause.head, clause.body))):
            for part in subterms(value):
                if indicator := indicator_of(part):
                    self.mentioned.add(indicator[0])
                self.has_constraints |= isinstance(part, Features)
        self.has_constraints |= any(isinstance(symbol, Goal | Unordered) for symbol in symbols)
        self.has_constraints |= "{}" in self.mentioned or "!" in self.mentioned

    def _arity(self, nonterminal: Nonterminal) -> int:
        return len(nonterminal.arguments()) + len(self._positions(nonterminal) or "[]")

    def _positions(self, nonterminal: Nonterminal) -> tuple[Term, ...]:
        if not self.grammar.has_several_spans:
            return ()
        return (Var("Input"), *(Var("P") for _ in range(2 * nonterminal.spans)))

    def text(self) -> str:
        parts = [self._entry(), *map(self._definition, self.nonterminals.values()), *self.goals.definitions()]
        primitives = list(self.grammar.program.prolog.values())
        # Each table is written only if something calls it, and may itself call the others.
        tables = {
            "'$word'": self._word_table,
            "'$category'": self._category_table,
            "'$link'": lambda: precedence.table(self.links, self.goals),
            "'$goal'": self._goal_table,
        }
        while True:
            support = runtime.needed("".join(parts), primitives)
            whole = "".join([*parts, *support])
            wanted = next((name for name in tables if name in whole), None)
            if wanted is None:
                break
            parts.append("".join(tables.pop(wanted)()))
            parts += self.goals.definitions()
        preamble = _PREAMBLE + (_EXACT if "'$wait'" in whole else "")
        return "\n".join([preamble, *parts, "% Support\n", *support])

    def _entry(self) -> str:
        start, dialect = self.grammar.start, self.grammar.dialect
        call = self.bodies.symbol(start)
        body = [term("$whole", call) if self.grammar.has_several_spans else call]
        category, features = start.term, "[]"
        if self.has_constraints:
            own = self.nonterminals[start.key]
            value = call.args[-1] if own.has_features and isinstance(call, Struct) else Var()
            shown = Var("Category"), Var("Features")
            body = [
                braces("$begin"),
                *body,
                braces(term("$finish")),
                braces(term("$root", category, value, *shown)),
            ]
            category, features = shown  # type: ignore[assignment]
        first = dialect.readings("1")[:1]
        kind = "$characters" if dialect.characters else "$numbers_and_words" if first == (1,) else "$words"
        text, words = Var("Text"), Var("Words")
        return (
            write_clause("csparse", "-->", [term("csparse", Var(), Var())])
            + write_clause(term("csparse", category, features), "-->", body)
            + write_clause(term("csparse_words", text, words), ":-", [term(kind, text, words)])
            + (_TREE_ENTRIES if self.trees else "")
        )

    def _definition(self, nonterminal: Nonterminal) -> str:
        name, lines = nonterminal.name, []
        args, positions = nonterminal.arguments(), self._positions(nonterminal)
        neck = ":-" if positions else "-->"
        # Where values flow upwards only, passing them down could make ever larger calls.
        abstracts = bool(args) and (bool(positions) or not self.grammar.top_down)
        if nonterminal.is_tabled and (self.has_constraints or abstracts):
            name = self.names.claim(f"{name}_rules", self._arity(nonterminal))
            inner = nonterminal.arguments() if abstracts else args
            body = [term("$memo", term(name, *inner, *positions))]
            if abstracts:
                same = term("=", make_list(args), make_list(inner))
                body.append(same if positions else braces(same))
            lines.append(write_clause(term(nonterminal.name, *args, *positions), neck, body))
        elif nonterminal.is_tabled:
            lines.append(f":- table {write_term(term('/', name, self._arity(nonterminal)), priority=999)}.\n")
        for rule in nonterminal.rules:
            self.budget.check()
            try:
                lines.append(self._rule(rule, nonterminal, name))
            except UsageError as refusal:
                raise UsageError(refusal.cause, rule.location) from None
        head = term(name, *args, *positions)
        if any(self.nonterminals[key] is nonterminal for key in self.put_back):
            lines.append(write_clause(head, neck, [gapping.pseudo_terminal(term(nonterminal.name, *args))]))
        elif not nonterminal.rules:
            lines.append(write_clause(head, neck, ["fail" if positions else braces("fail")]))
        return "".join(lines)

    def _rule(self, rule: Rule | GappingRule, nonterminal: Nonterminal, name: str) -> str:
        if isinstance(rule, GappingRule):
            category, body = gapping.translate(rule, self.bodies)
            return write_clause(term(name, *nonterminal.arguments(category)), "-->", body)
        args = nonterminal.arguments(rule.head)
        head, features = term(name, *args), args[-1] if nonterminal.has_features else Var()
        is_node = self.trees and (not rule.hidden or rule.head.key == self.grammar.start.key)
        if self.grammar.has_several_spans:
            positions, body = spans.translate(rule, self.bodies)
            if is_node:
                opening, closing = _node(*spans.label(rule, nonterminal, positions, features))
                body = [opening, *body, closing]
            return write_clause(extended(head, positions), ":-", body)
        if rule.pushback:
            head = term(",", head, make_list(self.bodies.token(word.term) for word in rule.pushback))
        body = self.bodies.sequence(rule.body)
        if is_node:
            opening, closing = _node(rule.head.term, features)
            body = [braces(opening), *body, braces(closing)]
        starts_with_words = bool(body) and type(body[0]) is Struct and body[0].name == CONS and body[0].ground
        return write_clause(head, "-->", body, leading=int(starts_with_words))

    def _word_table(self) -> Iterator[str]:
        word = Var("Word")
        noted = [braces(term("$add", term("$leaf", word)))] if self.trees else []
        yield write_clause(term("$word", word), "-->", [term(self.bodies.word_reader(), word), *noted])
        for token, readings in self.bodies.look_up.items():
            yield write_clause(term("$readings", token, make_list(readings)), ":-", [])

    def _category_table(self) -> Iterator[str]:
        """What a variable symbol may stand for."""
        for each in self.nonterminals.values():
            args = each.arguments()
            category, features = (
                term(each.category, *args[: each.arity]),
                args[-1] if each.has_features else Var(),
            )
            yield write_clause(term("$category", category, features, term(each.name, *args)), ":-", [])
        order: Term = "free"
        with suppress(GrammarError):
            for body in self.grammar.dialect.expand(term("!", make_list(["a", "b"])), None):
                order = self.bodies.precedence(body[0]) if isinstance(body[0], Unordered) else order
        yield write_clause(term("$precedence", order), ":-", [])

    def _goal_table(self) -> Iterator[str]:
        return self.goals.dispatch(self.mentioned | {"true"})
