"""Gapping rules, top down as in Dahl and Abramson's GG1 and Popowich's FIGG.

A rule belongs to the category that its left side starts with. It reads its right side, and then puts the rest
of its left side in front of the remaining input. A category is put there as a pseudo-terminal, which one more
rule of that category reads.
"""

from __future__ import annotations

from dataclasses import replace

from csparse.errors import UsageError
from csparse.export.prolog.bodies import Bodies
from csparse.export.prolog.syntax import term
from csparse.grammar.core import (
    Category,
    CoreGrammar,
    Cut,
    Gap,
    GappingRule,
    Goal,
    Key,
    Symbol,
    Word,
    terms_of,
)
from csparse.grammar.step_numbers import STEP_NUMBER
from csparse.terms import Term, make_list, variables


def check(grammar: CoreGrammar) -> None:
    if grammar.input_writers is not None:
        raise UsageError("this grammar cannot be exported to Prolog: it has a dominator for the input")
    for clause in grammar.program.clauses.get((STEP_NUMBER, 1), ()):
        raise UsageError("this rule cannot be exported to Prolog: it uses numgen/1", clause.location)
    for rule in grammar.gapping_rules:
        _check_rule(rule)


def _check_rule(rule: GappingRule) -> None:
    left = [symbol for symbol in rule.left if not isinstance(symbol, Goal | Cut)]
    gaps = {symbol.contents for symbol in rule.body if isinstance(symbol, Gap)}
    if not left or not isinstance(left[0], Category):
        cause = "its left side does not start with a category"
    elif not all(isinstance(symbol, Category | Word | Gap) for symbol in left):
        cause = "its left side has a dominator, a variable symbol or unordered symbols"
    elif any(isinstance(symbol, Gap) and symbol.contents not in gaps for symbol in left):
        cause = "it erases a gap"
    elif gaps & set(variables(terms_of(s for s in rule.left + rule.body if not isinstance(s, Gap)))):
        cause = "it looks into a gap, which in Prolog holds only words"
    else:
        return
    raise UsageError(f"this rule cannot be exported to Prolog: {cause}", rule.location)


def put_back_keys(grammar: CoreGrammar) -> set[Key]:
    return {s.key for rule in grammar.gapping_rules for s in _split(rule)[1] if isinstance(s, Category)}


def pseudo_terminal(call: Term) -> Term:
    return make_list([term("$pending", call)])


def _split(rule: GappingRule) -> tuple[Category, list[Symbol]]:
    head, *others = [symbol for symbol in rule.left if not isinstance(symbol, Goal | Cut)]
    assert isinstance(head, Category)
    return head, [*others]


def translate(rule: GappingRule, bodies: Bodies) -> tuple[Category, list[Term]]:
    head, others = _split(rule)
    on_left = {symbol.contents: symbol for symbol in others if isinstance(symbol, Gap)}
    body: list[Symbol] = []
    for symbol in rule.body:
        if isinstance(symbol, Gap) and (twin := on_left.get(symbol.contents)):
            only = twin.only if symbol.only is None else symbol.only
            symbol = replace(symbol, only=only, never=symbol.never + twin.never)
        body.append(symbol)
    pieces: list[Term] = []
    for symbol in others:
        if isinstance(symbol, Word):
            pieces.append(make_list([bodies.token(symbol.term)]))
        else:
            pieces.append(
                symbol.contents if isinstance(symbol, Gap) else pseudo_terminal(bodies.symbol(symbol))
            )
    goals = [symbol for symbol in rule.left if isinstance(symbol, Goal)]
    return head, [*bodies.sequence([*body, *goals]), term("$put_back", make_list(pieces))]
