"""GBNF, the notation in which llama.cpp constrains a language model's output."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from csparse.errors import GrammarError, Source
from csparse.grammar.core import CoreGrammar, Notice, Omission
from csparse.notations.cursor import Cursor, Token
from csparse.notations.ebnf.expressions import (
    ANY_CHARACTER,
    LAST_CODE,
    Alternative,
    Chain,
    Characters,
    Choice,
    Except,
    Expression,
    Name,
    Repeat,
    literal,
)
from csparse.notations.ebnf.lowering import lower
from csparse.notations.options import ReadOptions

_TOKEN = re.compile(
    r"""
      (?P<space>   \s+ | \#[^\n]* )
    | (?P<name>    [A-Za-z0-9_-]+ )
    | (?P<defines> ::= )
    | (?P<string>  "(?:[^"\\]|\\.)*+" | “(?:[^”\\]|\\.)*+” )
    | (?P<class>   \[(?:[^\]\\]|\\.)*+\] )
    | (?P<count>   \{[^{}]*\} )
    | (?P<token>   !?<[^>\n]+> )
    | (?P<sign>    . )
    """,
    re.VERBOSE | re.DOTALL,
)
_UNCLOSED = {'"': "string", "[": "class", "{": "count", "<": "token"}
_CHARACTER = re.compile(r"\\x[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}|\\.|.", re.DOTALL)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", **{sign: sign for sign in '\\"[]-'}}
_COUNT = re.compile(r"\{\s*([0-9]{1,9})\s*(?:(,)\s*([0-9]{1,9})?\s*)?\}")
_REPEATS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_ANY_TEXT = Repeat(ANY_CHARACTER, 0, None)


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    options = replace(options, chars=True)
    parser = _Parser(source, options)
    rules = parser.rules()
    if "root" not in rules and options.start is None:
        raise GrammarError("there is no rule called root; add one, or give --start", source.at(0))
    grammar = lower([each for rule in rules.values() for each in rule], "root", options, parser.notices)
    grammar.omissions += parser.omissions
    return grammar


def _scan(source: Source) -> Iterator[Token]:
    end = 0
    for match in _TOKEN.finditer(source.text):
        if match.lastgroup == "sign" and match[0] in _UNCLOSED:
            raise GrammarError(f"this {_UNCLOSED[match[0]]} is never closed", source.at(match.start()))
        if match.lastgroup != "space":
            end = match.end()
            yield Token(match.lastgroup or "", match[0], match.start(), end)
    yield Token("end", "", end, end)


class _Parser(Cursor):
    def __init__(self, source: Source, options: ReadOptions) -> None:
        super().__init__(source, _scan(source))
        self.options = options
        self.notices: list[Notice] = []
        self.omissions: list[Omission] = []

    def rules(self) -> dict[str, list[Alternative]]:
        rules: dict[str, list[Alternative]] = {}
        while not rules or self.next.kind != "end":
            head = self.expect(("name",), "an element, | or the next rule" if rules else "a rule")
            self.expect(("defines",), f"::= after {head.text}")
            if head.text in rules:
                message = (
                    f"this replaces the rule for {head.text} on line {rules[head.text][0].location.line}"
                )
                self.notices.append(Notice(message, self.locate(head)))
            first = self.index
            rules[head.text] = [self.alternative(head)]
            while self.accept("|"):
                rules[head.text].append(self.alternative(head))
            self.check_line_ends(first)
        return rules

    def check_line_ends(self, first: int) -> None:
        """A rule may go on in a new line only inside parentheses, or after `::=` or `|`."""
        depth = 0
        for before, token in zip(
            self.tokens[first - 1 : self.index], self.tokens[first : self.index], strict=False
        ):
            is_broken = "\n" in self.source.text[before.end : token.offset]
            if is_broken and not depth and before.text not in ("::=", "|"):
                message = "llama.cpp ends the rule before this line; put parentheses round its right side"
                self.notices.append(Notice(message, self.locate(token)))
                return
            depth += (token.text == "(") - (token.text == ")")

    def alternative(self, head: Token) -> Alternative:
        first = self.index
        body = self.sequence()
        written = self.text_since(first) or '""'
        return Alternative(head.text, body, self.since(first), f"{head.text} ::= {written}")

    def at_element(self) -> bool:
        if self.next.kind == "name":
            return self.peek(1).kind != "defines"
        return self.next.kind in ("string", "class", "token") or self.at_sign("(", ".")

    def sequence(self) -> Expression:
        parts = []
        while self.at_element():
            token = self.take()
            part = self.element(token)
            while self.next.kind == "count" or self.at_sign(*_REPEATS):
                part = Repeat(part, *self.bounds(self.take()))
            if token.text.startswith("!"):
                holding = Chain((_ANY_TEXT, literal(token.text[1:], characters=True), _ANY_TEXT))
                part = Except(part, holding, self.locate(token))
            parts.append(part)
        return Chain(tuple(parts))

    def bounds(self, token: Token) -> tuple[int, int | None]:
        if token.text in _REPEATS:
            return _REPEATS[token.text]
        count = _COUNT.fullmatch(token.text)
        if count is None:
            raise GrammarError("expected a count such as {2}, {2,} or {2,5}", self.locate(token))
        least = int(count[1])
        if not count[2]:
            return least, least
        if count[3] and int(count[3]) < least:
            raise GrammarError(f"{token.text} ends before it begins", self.locate(token))
        return least, int(count[3]) if count[3] else None

    def element(self, token: Token) -> Expression:
        if token.kind == "name":
            return Name(token.text)
        if token.kind == "string":
            return literal("".join(map(self.character, self.inside(token, 1))), characters=True)
        if token.kind == "class":
            return self.characters(token)
        if token.kind == "token":
            return self.model_token(token)
        if token.text == ".":
            return ANY_CHARACTER
        with self.bracket(token, ")", self.options.max_nesting):
            parts = [self.sequence()]
            while self.accept("|"):
                parts.append(self.sequence())
        return Choice(tuple(parts)) if len(parts) > 1 else parts[0]

    def model_token(self, token: Token) -> Expression:
        if not self.omissions:
            message = (
                "a model's vocabulary is unknown: <token> is read as that text, and !<token> as one character"
            )
            self.omissions.append(Omission(message, self.locate(token)))
        return ANY_CHARACTER if token.text.startswith("!") else literal(token.text, characters=True)

    def inside(self, token: Token, skipped: int) -> list[re.Match[str]]:
        return list(_CHARACTER.finditer(self.source.text, token.offset + skipped, token.end - 1))

    def character(self, written: re.Match[str]) -> str:
        text = written[0]
        if len(text) == 1:
            return text
        if text[1] in _ESCAPES:
            return _ESCAPES[text[1]]
        if len(text) == 2 or int(text[2:], 16) > LAST_CODE:
            cause = rf"{text} is no escape; there are \n \r \t \\ \" \[ \] \- \xXX \uXXXX and \UXXXXXXXX"
            raise GrammarError(cause, self.source.at(*written.span()))
        return chr(int(text[2:], 16))

    def characters(self, token: Token) -> Characters:
        negated = token.text.startswith("[^")
        todo, ranges = self.inside(token, 1 + negated)[::-1], []
        while todo:
            low = high = todo.pop()
            if len(todo) > 1 and todo[-1][0] == "-":
                todo.pop()
                high = todo.pop()
            codes = ord(self.character(low)), ord(self.character(high))
            if codes[0] > codes[1]:
                message = f"{low[0]}-{high[0]} ends before it begins, so it matches nothing"
                self.notices.append(Notice(message, self.source.at(low.start(), high.end())))
            else:
                ranges.append(codes)
        return Characters(tuple(ranges), negated)
