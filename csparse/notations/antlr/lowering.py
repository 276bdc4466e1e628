"""From the parser's rules to the core grammar."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from csparse.errors import GrammarError
from csparse.grammar.analysis.graphs import reach
from csparse.grammar.analysis.source_rules import ReshapingDialect
from csparse.grammar.core import CoreGrammar, Notice, Rule
from csparse.grammar.vocabulary import did_you_mean
from csparse.input.lexer import Lexer
from csparse.notations.antlr.decisions import resolver
from csparse.notations.antlr.elements import (
    EOF,
    Block,
    Complement,
    Definition,
    Element,
    Literal,
    Loop,
    Predicate,
    Reference,
    Row,
)
from csparse.notations.antlr.precedence import branches
from csparse.notations.antlr.scanner import is_token_name
from csparse.notations.antlr.tokens import Tokens, without_end
from csparse.notations.ebnf.expressions import Alternative, Chain, Choice, Expression, Name, Repeat, Terminal
from csparse.notations.ebnf.lowering import lower as lower_operators
from csparse.notations.options import ReadOptions

Remark = TypeVar("Remark", bound=Notice)

_TIMES = {"?": (0, 1), "*": (0, None), "+": (1, None)}


def lower(
    rules: Mapping[str, Definition], tokens: Tokens, lexer: Lexer | None, options: ReadOptions
) -> CoreGrammar:
    _check_references(rules)
    start = options.start.strip() if options.start else default_start(rules)
    made = branches(rules, options)
    alternatives = [
        Alternative(each.head, _chain(each.row, tokens), each.written.location, each.written.text)
        for each in made
    ]
    grammar = lower_operators(alternatives, start, options, [], tokens.aliases, lexer=lexer)
    dialect = grammar.dialect
    assert isinstance(dialect, ReshapingDialect)
    dialect.resolver = partial(resolver, made, tokens)
    variants = [branch.head for branch in made if branch.head not in rules]
    dialect.has_variants = bool(variants)
    dialect.original |= {name: name.partition("#")[0] for name in (*dialect.original, *variants)}

    def finished(lowered: Sequence[Rule]) -> list[Rule]:
        for rule in lowered:
            branch = made[rule.number - 1]
            rule.number = branch.number
            rule.hidden |= branch.rank is None
        return without_end(lowered, start, dialect)

    dialect.written = replace(dialect.written, rules=finished(dialect.written.rules))
    notices = [replace(notice, kind="remark") for notice in _as_written(grammar.notices)]
    omissions = [*_as_written(grammar.omissions)]
    return replace(grammar, rules=finished(grammar.rules), notices=notices, omissions=omissions)


def default_start(rules: Mapping[str, Definition]) -> str:
    """ANTLR has none. The first rule that has `EOF` and that no other uses, or else the first rule."""
    uses = {
        name: {element.name for element in rule.elements() if isinstance(element, Reference)} - {name}
        for name, rule in rules.items()
    }
    used = set().union(*uses.values())
    first = next(iter(rules))
    if first not in used and EOF in reach([first], lambda name: uses.get(name, ())):
        return first
    return next((name for name in rules if EOF in uses[name] and name not in used), first)


def _check_references(rules: Mapping[str, Definition]) -> None:
    for element in (element for rule in rules.values() for element in rule.elements()):
        if isinstance(element, Reference) and not is_token_name(element.name) and element.name not in rules:
            hint = did_you_mean(element.name, rules)
            raise GrammarError(f"no rule defines {element.name}{hint}", element.location)


def _as_written(notices: Sequence[Remark]) -> Iterator[Remark]:
    """Each once, with the names of rules in place of those of their variants."""
    found: dict[object, Remark] = {}
    for notice in notices:
        plain = replace(notice, message=re.sub(r"#v\d+", "", notice.message))
        found.setdefault((plain.message, plain.location), plain)
    return iter(found.values())


def _chain(row: Row, tokens: Tokens) -> Expression:
    parts = tuple(_expression(element, tokens) for element in row if not isinstance(element, Predicate))
    return parts[0] if len(parts) == 1 else Chain(parts)


def _expression(element: Element, tokens: Tokens) -> Expression:
    if isinstance(element, Block):
        return Choice(tuple(_chain(row, tokens) for row in element.rows))
    if isinstance(element, Loop):
        return Repeat(_expression(element.part, tokens), *_TIMES[element.operator])
    if isinstance(element, Complement):
        return Choice(tuple(map(Terminal, tokens.all_but(element))))
    if isinstance(element, Reference) and not is_token_name(element.name):
        return Name(element.name)
    assert isinstance(element, Reference | Literal)
    return Terminal(tokens.word(element))
