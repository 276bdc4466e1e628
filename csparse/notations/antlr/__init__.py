"""ANTLR 4 grammars, with their lexers. No code in them is run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from csparse.errors import GrammarError, Source, UsageError
from csparse.grammar.core import CoreGrammar, Omission
from csparse.notations.antlr.assembly import Assembly, assemble
from csparse.notations.antlr.elements import Definition, Predicate
from csparse.notations.antlr.lexer import AntlrLexer
from csparse.notations.antlr.lowering import lower
from csparse.notations.antlr.recursion import Recursion
from csparse.notations.antlr.tokens import Tokens
from csparse.notations.options import ReadOptions


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    if options.chars:
        raise UsageError("an ANTLR grammar cuts text with its own lexer, so it takes no --chars")
    assembly = assemble(source, options)
    rules, tokens = assembly.parser_rules, Tokens(assembly)
    for notice in Recursion(tokens.lexer_rules).left_recursive():
        raise GrammarError(notice.message, notice.location)
    lexer = AntlrLexer(assembly.lexer, tokens) if assembly.lexer else None
    grammar = lower(rules, tokens, lexer, options)
    recursion = Recursion(list(rules.values()))
    grammar.notices += [*tokens.notices, *recursion.left_recursive(), *recursion.empty_loops()]
    grammar.omissions[:0] = [*_predicates(rules.values(), ""), *_code_in_lexer(assembly, tokens)]
    return grammar


def _predicates(rules: Iterable[Definition], where: str) -> list[Omission]:
    found = [element for rule in rules for element in rule.elements() if isinstance(element, Predicate)]
    if not found:
        return []
    return [Omission(f"predicates{where} count as true ({len(found)} in all)", found[0].location)]


def _code_in_lexer(assembly: Assembly, tokens: Tokens) -> Iterator[Omission]:
    yield from _predicates(tokens.lexer_rules, " in the lexer")
    for rule in [rule for rule in tokens.lexer_rules if rule.has_actions][:1]:
        yield Omission("actions in the lexer are not run, though they may change its tokens", rule.location)
    lexer = assembly.lexer
    if lexer and lexer.kind == "lexer" and (base := lexer.options.get("superClass")):
        yield Omission(f"the class {base.name} is not run, though it may change the tokens", base.location)
