"""From the trees that Lark's loader gives to right sides with operators."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import chain, product
from typing import Any

from lark import Token, Tree
from lark.exceptions import LarkError
from lark.load_grammar import Grammar, eval_escaping

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.analysis.source_rules import typeable
from csparse.grammar.core import CoreGrammar, Notice, Omission
from csparse.notations.ebnf.expressions import (
    Alternative,
    Chain,
    Characters,
    Choice,
    Expression,
    Name,
    Repeat,
    Terminal,
    any_case,
)
from csparse.notations.ebnf.lowering import lower
from csparse.notations.lark.loading import find_name
from csparse.notations.lark.priorities import resolver
from csparse.notations.lark.terminals import Use, lexer_for
from csparse.notations.options import ReadOptions

_REPEATS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_LONGEST_NAME = 1_000
_IN_RULE = re.compile(
    r""" "(?:\\.|[^"\\\n])*" | “[^”\n]*” | (?P<comment>(?://|\#)[^\n]*) | /(?:\\.|[^/\\])+/ | \\[ ]*\n
       | (?P<open>[(\[]) | (?P<close>[)\]]) | (?P<bar>(?:\s|(?://|\#)[^\n]*\n)*+\|) | (?P<end>\n|\Z) """,
    re.VERBOSE,
)


def convert(grammar: Grammar, source: Source, options: ReadOptions) -> CoreGrammar:
    converter = _Converter(grammar, source, options)
    alternatives = list(converter.alternatives())
    if not alternatives:
        raise GrammarError("the grammar has no rules", source.at(0))
    start = "start" if "start" in converter.rules else alternatives[0].head
    lowered = lower(alternatives, start, options, converter.notices, converter.aliases, converter.caseless)
    lowered.omissions += converter.omissions(grammar)
    lowered.dialect.resolver = partial(resolver, alternatives, converter.priorities(), options.max_rules)
    if not options.chars:
        lowered.dialect.lexer = lexer_for(grammar, converter.tokens, lowered.dialect, source)
    return lowered


def _written_alternatives(source: Source, name: object) -> list[tuple[int, str]]:
    """The offset and text of each alternative of a rule of this file. Lark's trees keep neither."""
    colon = isinstance(name, Token) and re.compile("[:→]").search(source.text, name.start_pos or 0)
    found, start, depth = [], colon.end() if colon else 0, 0
    for match in _IN_RULE.finditer(source.text, start) if colon else ():
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if not depth and match.lastgroup in ("bar", "end"):
            text = source.text[start : match.start()]
            bare = _IN_RULE.sub(lambda part: "" if part["comment"] else part[0], text)
            found.append((start + len(text) - len(text.lstrip()), " ".join(bare.split()) or "ε"))
            start = match.end()
            if match.lastgroup == "end":
                break
    return found


class _Converter:
    def __init__(self, grammar: Grammar, source: Source, options: ReadOptions) -> None:
        self.source, self.options = source, options
        self.location = source.at(0)
        self.rules = {str(name): (name, parameters, tree) for name, parameters, tree, _ in grammar.rule_defs}
        self.ranked = {
            name: each.priority for name, _, _, each in grammar.rule_defs if each.priority is not None
        }
        self.notices = [
            Notice(f"the priority of {name} counts only under --resolve", self.locate(name), "remark")
            for name in self.ranked
        ]
        self.aliases: dict[str, str] = {}
        self.strings: dict[str, Token] = {}
        """Each terminal that is one string."""
        self.patterns: dict[str, str] = {}
        """The name of each regular expression that has one."""
        self.names = {str(name) for name, _ in grammar.term_defs}
        for name, (tree, _) in grammar.term_defs:
            self.location = self.locate(name)
            while isinstance(tree, Tree) and len(tree.children) == 1:
                tree = tree.children[0]
            if isinstance(tree, Token) and tree.type == "STRING":
                self.strings[str(name)] = tree
            elif isinstance(tree, Token):
                self.patterns.setdefault(str(tree), str(name))
        self.uses: dict[str, tuple[str, tuple[Expression, ...]]] = {}
        """For each category, its rule and the arguments if that is a template."""
        self.pending: list[str] = []
        self.literals: set[str] = set()
        self.opaque: dict[str, Location] = {}
        """The terminals in use that stand for text which the rules do not spell."""
        self.caseless: dict[str, str] = {}
        self.tokens: dict[object, Use] = {}
        """The terminals that the rules use, by their names or by how they are written."""
        trees = [tree for _, _, tree in self.rules.values() if tree is not None]
        strings = [token for tree in trees for token in tree.scan_values(_is_string)]
        self.cased = {self.unquote(s) for s in [*strings, *self.strings.values()] if not s.endswith("i")}
        """The strings without the flag `i`."""

    def omissions(self, grammar: Grammar) -> Iterator[Omission]:
        if self.opaque:
            message = f"the text of {', '.join(self.opaque)} is left out: only examples of it are tried"
            yield Omission(message, next(iter(self.opaque.values())))
        if grammar.ignore:
            yield Omission("%ignore is left out", self.source.at(max(self.source.text.find("%ignore"), 0)))
        if self.caseless:
            yield Omission("a string with the flag i is tried in one spelling only")

    def priorities(self) -> dict[str, int]:
        return {head: self.ranked[rule] for head, (rule, _) in self.uses.items() if rule in self.ranked}

    def locate(self, name: str) -> Location:
        return (
            self.source.at(name.start_pos or 0) if isinstance(name, Token) else find_name(self.source, name)
        )

    def alternatives(self) -> Iterator[Alternative]:
        # Imported rules come first in Lark's list, but the file's own first rule is the start.
        for rule in sorted(self.rules, key=lambda rule: not isinstance(self.rules[rule][0], Token)):
            if not self.rules[rule][1]:
                self.use(rule, rule, ())
        for head in self.pending:
            self.options.budget.check()
            rule, arguments = self.uses[head]
            name, parameters, tree = self.rules[rule]
            bound = dict(zip(parameters, arguments, strict=True))
            branches = tree.children if tree is not None else []
            written = _written_alternatives(self.source, name)
            for index, branch in enumerate(branches):
                self.location, text = self.locate(name), None
                if len(written) == len(branches):
                    self.location, text = self.source.at(written[index][0]), f"{head}: {written[index][1]}"
                yield Alternative(head, self.expression(branch, bound), self.location, text)
        self.aliases = {alias: word for alias, word in self.aliases.items() if alias not in self.literals}

    def use(self, head: str, rule: str, arguments: tuple[Expression, ...]) -> Name:
        if head not in self.uses:
            if len(head) > _LONGEST_NAME or len(self.uses) > self.options.max_rules // 100 + len(self.rules):
                raise GrammarError(f"the template {rule} expands without end", self.location)
            self.uses[head] = (rule, arguments)
            self.pending.append(head)
        return Name(head)

    def expression(self, tree: Any, bound: Mapping[str, Expression]) -> Expression:
        if not isinstance(tree, Tree):
            return bound.get(tree.name) or (self.terminal(tree.name) if tree.is_term else Name(tree.name))
        children: list[Any] = tree.children or [None]
        first, *rest = children
        if tree.data in ("expansions", "expansion"):
            parts = tuple(self.expression(child, bound) for child in tree.children)
            return (
                parts[0] if len(parts) == 1 else Chain(parts) if tree.data == "expansion" else Choice(parts)
            )
        if tree.data == "literal":
            made = self.string(first) if first.type == "STRING" else self.pattern(str(first))
            return self.noted(str(first), tree, made)
        if tree.data == "range":
            low, high = self.unquote(first), self.unquote(rest[0])
            if len(low) != 1 or len(high) != 1 or high < low:
                raise GrammarError(f"{first}..{rest[0]} is not a range of characters", self.location)
            return self.noted((low, high), tree, Characters(((ord(low), ord(high)),)))
        part = self.expression(first, bound)
        if tree.data == "template_usage":
            return self.template(part, tuple(self.expression(argument, bound) for argument in rest))
        if tree.data == "maybe":
            return Repeat(part, 0, 1)
        if tree.data != "expr":
            return part
        if rest[0] != "~":
            return Repeat(part, *_REPEATS[rest[0]])
        if len(rest[1] + rest[-1]) > 18 or not 0 <= int(rest[1]) <= int(rest[-1]):
            raise GrammarError(f"~{'..'.join(rest[1:])} is not a number of times", self.location)
        return Repeat(part, int(rest[1]), int(rest[-1]))

    def template(self, rule: Expression, arguments: tuple[Expression, ...]) -> Name:
        if not isinstance(rule, Name) or len(self.rules.get(rule.text, ((), ()))[1]) != len(arguments):
            raise GrammarError(f"this is not a template with {len(arguments)} parameters", self.location)
        return self.use(f"{rule.text}{{{','.join(map(_shown, arguments))}}}", rule.text, arguments)

    def noted(self, key: object, definition: str | Tree[Token], expression: Expression) -> Expression:
        is_fixed = isinstance(expression, Terminal) and expression.word not in self.caseless.values()
        word = expression.word if is_fixed and isinstance(expression, Terminal) else None
        self.tokens.setdefault(key, Use(definition, word, self.location))
        return expression

    def terminal(self, name: str) -> Expression:
        if name not in self.strings:
            self.opaque.setdefault(name, self.location)
            return self.noted(name, name, Terminal(name))
        expression = self.noted(name, name, self.string(self.strings[name]))
        first = expression.parts[0] if isinstance(expression, Choice) else expression
        if isinstance(first, Terminal):
            self.aliases[name] = first.word
        return expression

    def pattern(self, written: str) -> Terminal:
        word = self.patterns.get(written) or typeable(written)
        self.opaque.setdefault(word, self.location)
        return Terminal(word)

    def string(self, token: Token) -> Expression:
        text = self.unquote(token)
        if not token.endswith("i") or text.lower() == text.upper():
            return self.text(text)
        if self.options.chars:
            return any_case(text)
        # A spelling that another string has is a word of its own. One more word stands for all the rest.
        same = sorted(each for each in self.cased if each.lower() == text.lower())
        cases = product(*((character.lower(), character.upper()) for character in text))
        others = (each for each in chain([text], map("".join, cases)) if each not in same)
        if (other := next(others, None)) is not None:
            same.insert(0, self.caseless.setdefault(typeable(text).lower(), typeable(other)))
        words = tuple(map(self.text, same))
        return words[0] if len(words) == 1 else Choice(words)

    def text(self, text: str) -> Expression:
        if self.options.chars:
            return Chain(tuple(map(Terminal, text)))
        # The string "NAME" must not be taken for a terminal NAME that matches something else.
        word = f'"{text}"' if text in self.names and text not in self.strings else typeable(text)
        self.literals.add(word)
        return Terminal(word)

    def unquote(self, token: str) -> str:
        try:
            text: str = eval_escaping(token[1 : token.rindex('"')])  # type: ignore[no-untyped-call]
            text.encode()
        except (LarkError, ValueError):
            raise GrammarError(f"{token} has a bad escape", self.location) from None
        if not text:
            raise GrammarError("a string cannot be empty", self.location)
        return text.replace("\\\\", "\\")


def _is_string(value: object) -> bool:
    return isinstance(value, Token) and value.type == "STRING"


def _shown(argument: Expression) -> str:
    """An argument of a template as part of a category's name, which may not hold `#`."""
    if isinstance(argument, Name):
        return argument.text
    if isinstance(argument, Terminal):
        return (argument.word if argument.word.isupper() else f'"{argument.word}"').replace("#", "\\x23")
    if isinstance(argument, Chain):
        return "".join(map(_shown, argument.parts))
    if isinstance(argument, Choice):
        return _shown(argument.parts[0]) + "i"
    assert isinstance(argument, Characters), "Lark allows only single values as arguments"
    return "..".join(map(str, argument.ranges[0]))
