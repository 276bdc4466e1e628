"""Warnings about a logic grammar that loads, but probably does not mean what its writer thinks."""

from __future__ import annotations

from collections.abc import Iterator

from csparse.grammar.core import (
    Category,
    CoreGrammar,
    Goal,
    Meta,
    Notice,
    Rule,
    Unordered,
    key_of,
    leaf_symbols,
)
from csparse.grammar.vocabulary import did_you_mean
from csparse.notations.logic.arguments import YIELD
from csparse.notations.logic.bundled import Library, Uses
from csparse.notations.logic.helpers import Lowered, body_symbols
from csparse.notations.logic.source_grammar import SourceGrammar
from csparse.notations.logic.syntax import is_words
from csparse.prolog import operands, write_term
from csparse.prolog.program import Indicator, Program
from csparse.terms import NIL, Features, Struct, most_general

_HOOKS = ("term_expansion", "goal_expansion")


def doubts(written: SourceGrammar, grammar: CoreGrammar, uses: Uses, lowered: Lowered) -> Iterator[Notice]:
    kinds = set(map(type, body_symbols(grammar)))
    if written.precedence and Unordered not in kinds and not uses.is_open:
        message = "precedence applies only to unordered daughters, !([...]), and the grammar has none"
        yield Notice(message, written.precedence[0].location)
    if Unordered in kinds:
        yield from _idle_precedence(grammar, uses, lowered)
    for rule in grammar.rules if written.has_feature_sets else ():
        yield from _bare_yield(rule)
    if Goal in kinds:
        yield from _categories_in_braces(grammar)
    # Where goals parse, they may well be taking words apart.
    if not grammar.dialect.characters and "phrase" not in uses.goal_names:
        if lowered.string_notice:
            yield lowered.string_notice
        if "dcg/basics" in written.libraries:
            message = "library(dcg/basics) reads characters; add :- tokens(codes). or use --codes"
            yield Notice(message, written.libraries["dcg/basics"])
    for (name, _), clauses in grammar.program.clauses.items():
        if name in _HOOKS and clauses:
            yield Notice(f"{name} is never run; the file is read as it stands", clauses[0].location)
    if grammar.dialect.characters and not grammar.gapping_rules:
        yield from _missing_imports(grammar, uses, lowered)


def _idle_precedence(grammar: CoreGrammar, uses: Uses, lowered: Lowered) -> Iterator[Notice]:
    for clause in grammar.program.clauses.get((">", 2), ()):
        yield Notice("this orders nothing; precedence is written earlier < later", clause.location)
    precedence = lowered.dialect.precedence
    known = uses.categories | grammar.rules_by_key.keys()
    for link in precedence.links if precedence else ():
        for symbol in (link.earlier.args[0], link.later.args[0]):
            if isinstance(symbol, str | Struct) and not is_words(symbol) and key_of(symbol) not in known:
                known.add(key_of(symbol))
                message = f"precedence names {write_term(symbol)}, which no rule has"
                yield Notice(message + _nearest(symbol, grammar), link.location)


def _nearest(symbol: str | Struct, grammar: CoreGrammar) -> str:
    heads = {rule.head.name: rule.head.term for rule in grammar.rules if not rule.hidden}
    name = Category(symbol).name
    if name in heads:
        return f"; did you mean {write_term(most_general(heads[name]))}?"
    return did_you_mean(name, heads.keys())


def _bare_yield(rule: Rule) -> Iterator[Notice]:
    for symbol in (rule.head, *leaf_symbols(rule.body)):
        if isinstance(symbol, Category | Meta) and isinstance(symbol.features, Features):
            words = symbol.features.items.get(YIELD, NIL)
            if isinstance(words, str | int) and words != NIL:
                shown = write_term(words)
                message = f"yield is the list of a node's words, so it is never {shown}; use another feature"
                yield Notice(f"{message}, or a list such as [{shown}|_]", rule.location)
                return


def _categories_in_braces(grammar: CoreGrammar) -> Iterator[Notice]:
    """The literature writes unordered daughters in braces, where Prolog has goals."""
    for rule in grammar.rules:
        goals = [goal for symbol in rule.body if type(symbol) is Goal for goal in operands(symbol.term, ",")]
        for goal in goals:
            if isinstance(goal, str | Struct) and key_of(goal) in grammar.rules_by_key:
                indicator = (goal, 0) if isinstance(goal, str) else (goal.name, len(goal.args))
                if _is_unknown(indicator, grammar.program):
                    message = f"{indicator[0]} is a category, but braces hold goals"
                    yield Notice(f"{message}; unordered daughters are written !([a, b])", rule.location)
                    break


def _is_unknown(indicator: Indicator, program: Program) -> bool:
    if indicator in program.clauses or indicator in program.primitives:
        return False
    from csparse.prolog.goals.library import is_standard

    return not is_standard(indicator)


def _missing_imports(grammar: CoreGrammar, uses: Uses, lowered: Lowered) -> Iterator[Notice]:
    missing = uses.categories - grammar.rules_by_key.keys()
    for library in ("dcg/basics", "dcg/high_order") if missing else ():
        offered = missing & Library([library], lowered.options).rules.keys()
        for rule in grammar.rules:
            found = [s for s in leaf_symbols(rule.body) if type(s) is Category and s.key in offered]
            if found:
                message = f"no rule defines {found[0].name}; add :- use_module(library({library}))."
                yield Notice(message, rule.location)
                break
