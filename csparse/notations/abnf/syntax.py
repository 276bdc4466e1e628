"""The rules of an ABNF file as they are written. The text may have an RFC's margins and page breaks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from csparse.errors import GrammarError, Location, Source
from csparse.notations.cursor import Cursor, Token
from csparse.notations.ebnf.expressions import (
    LAST_CODE,
    Alternative,
    Chain,
    Characters,
    Choice,
    Expression,
    Name,
    Repeat,
    Terminal,
    any_case,
    literal,
)
from csparse.notations.options import ReadOptions

_TOKEN = re.compile(
    r"""
      (?P<space>   ^[^\s;].*\[Page\ \d+\][ \t]*$ | ^\f?(?:RFC\ \d+|Internet-Draft)\ \ .*\d{4}[ \t]*$
                   | [^\S\n]+ | \n | ;.* )
    | (?P<name>    [A-Za-z][A-Za-z0-9_-]* )
    | (?P<defines> =/? )
    | (?P<string>  (?:%[sSiI])? (?: "[^"\n]*" | “[^”\n]*” ) )
    | (?P<value>   %[\w.-]* )
    | (?P<prose>   <[^<>]*> )
    | (?P<repeat>  [0-9]*[*\#][0-9]* | [0-9]+ )
    | (?P<sign>    . )
    """,
    re.VERBOSE | re.MULTILINE,
)
_BASES = {"b": (2, "[01]+"), "d": (10, "[0-9]{1,30}"), "x": (16, "[0-9a-f]+")}
_SLIPS = {
    '"': "this quote is not closed on its line",
    "<": "this prose value is not closed",
    "|": "alternatives are separated by / in ABNF, not by |",
    "'": "a string stands in double quotes in ABNF",
    ":": "a rule is defined by = in ABNF",
}
_CLOSERS = {"(": ")", "[": "]"}
_LONGEST_COUNT = 9
_BLANKS = Repeat(Choice((Terminal(" "), Terminal("\t"))), 0, None)


class Definition(NamedTuple):
    """A prose value stands in it as a name with its angle brackets."""

    name: str
    location: Location
    is_incremental: bool
    alternatives: list[Alternative]


def _scan(source: Source) -> Iterator[Token]:
    end = 0
    for match in _TOKEN.finditer(source.text):
        if match.lastgroup == "sign" and match[0] in _SLIPS:
            raise GrammarError(_SLIPS[match[0]], source.at(*match.span()))
        if match.lastgroup != "space":
            end = match.end()
            yield Token(match.lastgroup or "", match[0], match.start(), end)
    yield Token("end", "", end, end)


class Parser(Cursor):
    def __init__(self, source: Source, options: ReadOptions) -> None:
        super().__init__(source, _scan(source))
        self.options = options
        self.margin = 0
        """How far the rule that is being read is indented."""

    def definitions(self) -> Iterator[Definition]:
        while True:
            head = self.expect(("name", "prose"), "a rule")
            sign = self.expect(("defines",), f"= or =/ after {head.text}")
            self.margin = self.indent_of(head) or 0
            alternatives = [self.alternative(head, sign)]
            while self.accept("/"):
                alternatives.append(self.alternative(head, sign))
            yield Definition(head.text.strip("<>"), self.locate(head), sign.text == "=/", alternatives)
            if self.next.kind == "end":
                return
            if self.indent_of(self.next) is None:
                raise self.fail("an element, / or the end of the line")

    def indent_of(self, token: Token) -> int | None:
        """None unless it is the first on its line."""
        text, start = self.source.text, token.offset
        while start and text[start - 1] in " \t\f":
            start -= 1
        if start and text[start - 1] != "\n":
            return None
        return len(text[start : token.offset].expandtabs())

    def alternative(self, head: Token, sign: Token) -> Alternative:
        first = self.index
        body = self.concatenation()
        return Alternative(
            head.text, body, self.since(first), f"{head.text} {sign.text} {self.text_since(first)}"
        )

    def at_element(self) -> bool:
        if self.next.kind in ("name", "prose") and self.peek(1).kind == "defines":
            return False
        return self.next.kind in ("name", "string", "value", "prose", "repeat") or self.at_sign(*_CLOSERS)

    def is_outdented(self) -> bool:
        """Words that are not indented under a rule are text that was copied along, and no part of it."""
        indent = self.indent_of(self.next)
        return self.next.kind == "name" and indent is not None and indent <= self.margin

    def concatenation(self) -> Expression:
        parts = [self.repetition()]
        while self.at_element() and not self.is_outdented():
            parts.append(self.repetition())
        return Chain(tuple(parts)) if len(parts) > 1 else parts[0]

    def repetition(self) -> Expression:
        if self.next.kind != "repeat":
            return self.element()
        token = self.take()
        counts = re.split("[*#]", token.text)
        if max(map(len, counts)) > _LONGEST_COUNT:
            raise GrammarError("this count is too large", self.locate(token))
        least, most = int(counts[0] or 0), int(counts[-1]) if counts[-1] else None
        if most is not None and most < least:
            raise GrammarError(
                f"{token.text} asks for at least {least} and at most {most}", self.locate(token)
            )
        part = self.element()
        if most == 0:
            return Chain(())
        return _list(part, least, most) if "#" in token.text else Repeat(part, least, most)

    def element(self) -> Expression:
        if not self.at_element() or self.next.kind == "repeat":
            raise self.fail("an element")
        token = self.take()
        if token.kind in ("name", "prose"):
            return Name(" ".join(token.text.split()))
        if token.kind == "value":
            return self.value(token)
        if token.kind == "string":
            flag = token.text[:2].lower() if token.text.startswith("%") else ""
            text = token.text[len(flag) + 1 : -1]
            return literal(text, characters=True) if flag == "%s" else any_case(text)
        with self.bracket(token, _CLOSERS[token.text], self.options.max_nesting):
            parts = [self.concatenation()]
            while self.accept("/"):
                parts.append(self.concatenation())
        inside = Choice(tuple(parts)) if len(parts) > 1 else parts[0]
        return inside if token.text == "(" else Repeat(inside, 0, 1)

    def value(self, token: Token) -> Expression:
        text = token.text.lower()
        base, digits = _BASES.get(text[1:2], (0, ""))
        if not base or not re.fullmatch(rf"{digits}(?:-{digits}|(?:\.{digits})*)", text[2:]):
            cause = f"{token.text} is not a value such as %x41, %x41-5A, %d13.10 or %b101"
            raise GrammarError(cause, self.locate(token))
        codes = [int(each, base) for each in re.split("[.-]", text[2:])]
        is_range = "-" in text
        if is_range and codes[0] > codes[1]:
            raise GrammarError(f"the range {token.text} ends before it begins", self.locate(token))
        if (codes[0] if is_range else max(codes)) > LAST_CODE:
            raise GrammarError(f"{token.text} is beyond the last character, %x10FFFF", self.locate(token))
        if is_range:
            return Characters(((codes[0], min(codes[1], LAST_CODE)),))
        return literal("".join(map(chr, codes)), characters=True)


def _list(part: Expression, least: int, most: int | None) -> Expression:
    """HTTP's `#`, as a sender must write it: commas between the elements, with optional blanks around them."""
    further = Chain((_BLANKS, Terminal(","), _BLANKS, part))
    some = Chain((part, Repeat(further, max(least - 1, 0), None if most is None else most - 1)))
    return some if least else Repeat(some, 0, 1)
