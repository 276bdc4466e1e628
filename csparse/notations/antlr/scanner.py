"""The tokens of an ANTLR 4 grammar. Code in the target language is passed over as one token."""

from __future__ import annotations

import re
from collections.abc import Iterator

from csparse.errors import GrammarError, Source
from csparse.notations.cursor import Token

_SPACE = r"(?:\s|//[^\n]*|/\*(?s:.*?)\*/)*+"
_TOKEN = re.compile(
    rf"""{_SPACE} (?: (?P<section>(?:options|tokens|channels)(?={_SPACE}\{{))
       | (?P<name>[^\W\d_][\w\u00b7\u0300-\u036f]*) | (?P<number>[0-9]+)
       | (?P<literal>'(?:\\.|[^'\\\n])*+'|‘(?:\\.|[^’\\\n])*+’)
       | (?P<sign>->|→|\+=|\.\.|::|[:;,()|?*+~.=<>@\#}}])
       | (?P<end>\Z) | (?P<other>.) )""",
    re.VERBOSE,
)
_SET = re.compile(r"\[(?:\\.|[^\]\\\n])*+\]")
_STRING = r"""\\.|"(?:\\.|[^"\\\n])*+"|'(?:\\.|[^'\\\n])*+'"""
_IN_CODE = {
    "{": re.compile(rf"{_STRING}|//[^\n]*|/\*(?s:.*?)\*/|(?P<open>\{{)|(?P<close>\}})"),
    "[": re.compile(rf"{_STRING}|(?P<open>\[)|(?P<close>\])"),
}


def is_token_name(name: str) -> bool:
    return name[0].isupper()


def scan(source: Source) -> Iterator[Token]:
    text, offset = source.text, 0
    before = Token("sign", "", 0, 0)
    in_lexer_rule = in_section = False
    while before.kind != "end":
        found = _TOKEN.match(text, offset)
        assert found is not None and found.lastgroup is not None
        kind, (start, offset) = found.lastgroup, found.span(found.lastgroup)
        if kind == "other":
            kind, offset = _bracketed(source, start, before, in_lexer_rule)
        token = Token(kind, "->" if found[0][-1:] == "→" else text[start:offset], start, offset)
        # Square brackets hold characters in a lexer rule, and arguments in a parser rule.
        if before.kind == "name" and (token.text == ":" or kind == "section"):
            in_lexer_rule = is_token_name(before.text)
        elif token.text == "{" and kind == "sign":
            in_section = True
        elif token.text == "}":
            in_section = False
        elif token.text == ";" and not in_section:
            in_lexer_rule = False
        yield token
        before = token


def _bracketed(source: Source, start: int, before: Token, in_lexer_rule: bool) -> tuple[str, int]:
    """The kind and the end of a token that no simple pattern matches."""
    text, first = source.text, source.text[start]
    if first == "{" and before.kind == "section":
        return "sign", start + 1
    if first == "[" and in_lexer_rule:
        if found := _SET.match(text, start):
            return "set", found.end()
        raise GrammarError("this set is not closed on its line", source.at(start))
    if first in _IN_CODE:
        end = _end_of_code(source, start)
        if first == "[":
            return "arguments", end
        return ("predicate", end + 1) if text.startswith("?", end) else ("action", end)
    if first == "'":
        raise GrammarError("this literal is not closed on its line", source.at(start))
    if text.startswith("/*", start):
        raise GrammarError("this comment is not closed", source.at(start))
    hints = {'"': "; a literal has single quotes", "^": "; that is ANTLR 3", "!": "; that is ANTLR 3"}
    raise GrammarError(f"unexpected {first}{hints.get(first, '')}", source.at(start, start + 1))


def _end_of_code(source: Source, start: int) -> int:
    depth = 0
    for found in _IN_CODE[source.text[start]].finditer(source.text, start):
        depth += (found.lastgroup == "open") - (found.lastgroup == "close")
        if not depth:
            return found.end()
    raise GrammarError(f"this {source.text[start]} is not closed", source.at(start))
