"""The tokens of a yacc or Bison file. Code is skipped, never read."""

from __future__ import annotations

import re
from collections.abc import Iterator

from csparse.errors import GrammarError, Source
from csparse.notations.cursor import Token

_TOKEN = re.compile(
    r"""
      (?P<space>     \s+ | //[^\n]* | /\*.*?\*/ | ^\#line\b[^\n]* )
    | (?P<separator> %% )
    | (?P<prologue>  %\{ )
    | (?P<code>      (?: %\?\s* | =\s* )? \{ )
    | (?P<directive> %[A-Za-z][\w-]* )
    | _\( \s* (?P<translated> "(?:\\.|[^"\\\n])*" ) \s* \)
    | (?P<name>      (?:[^\W\d]|\.)[\w.-]* )
    | (?P<number>    0[xX][0-9a-fA-F]+ | \d+ )
    | (?P<char>      '(?:\\.|[^'\\\n])*' | ‘[^’\n]*’ )
    | (?P<string>    "(?:\\.|[^"\\\n])*" | “[^”\n]*” )
    | (?P<tag>       < )
    | (?P<reference> \[ \s* [\w.-]+ \s* \] )
    | (?P<colon>     [:→] )
    | (?P<sign>      [|;,=] )
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_IN_CODE = re.compile(
    r"""
      //(?:\\\n|[^\n])* | /\*.*?\*/
    | R"(\w*)\(.*?\)\1" | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*'
    | /\* | << | %\} | [{}] | <% | %>
    """,
    re.VERBOSE | re.DOTALL,
)
_IN_TAG = re.compile(r"->|[<>]")
_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]+)|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))", re.DOTALL)
_CONTROLS = dict(zip("abfnrtv\\'\"?", "\a\b\f\n\r\t\v\\'\"?", strict=True))


def scan(source: Source) -> Iterator[Token]:
    """Tokens up to the second `%%`, then one of kind `end`."""
    text, offset, sections = source.text, 0, 1
    while offset < len(text):
        match = _TOKEN.match(text, offset)
        if match is None:
            raise GrammarError(_complaint(text, offset), source.at(offset))
        kind, end = match.lastgroup or "", match.end()
        if kind == "separator" and (sections := sections + 1) == 3:
            break
        if kind in ("code", "prologue"):
            end = _end_of_code(source, end - 1, kind == "prologue")
        elif kind == "tag":
            end = _end_of_tag(source, offset)
        if kind != "space":
            yield Token("string" if kind == "translated" else kind, match[kind], offset, end)
        offset = end
    yield Token("end", "", offset, offset)


def unquote(token: Token, source: Source) -> str:
    def decode(escape: re.Match[str]) -> str:
        if escape[5] in _CONTROLS:
            return _CONTROLS[escape[5]]
        if escape[5] is None:
            code = int(escape[1], 8) if escape[1] else int(escape[2] or escape[3] or escape[4], 16)
            if code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF:
                return chr(code)
        raise GrammarError(f"{escape[0]} is not a valid escape", source.at(token.offset))

    value = _ESCAPE.sub(decode, token.text[1:-1])
    if not value and token.kind == "char":
        raise GrammarError("a character literal cannot be empty; write %empty", source.at(token.offset))
    return value


def _complaint(text: str, offset: int) -> str:
    if text.startswith("/*", offset):
        return "this comment is never closed"
    if text[offset] in "'\"‘“":
        return "this quote is not closed on its line"
    return f"unexpected {text[offset]!r}; a literal token needs quotes"


def _end_of_code(source: Source, brace: int, is_prologue: bool) -> int:
    depth = 0
    for match in _IN_CODE.finditer(source.text, brace):
        if match[0] == "/*":
            raise GrammarError("this comment is never closed", source.at(match.start()))
        depth += (match[0] in ("{", "<%")) - (match[0] in ("}", "%}", "%>"))
        if match[0] == "%}" if is_prologue else not depth:
            return match.end()
    if is_prologue:
        raise GrammarError("this %{ has no %}", source.at(brace - 1))
    raise GrammarError("this { is never closed", source.at(brace))


def _end_of_tag(source: Source, start: int) -> int:
    depth = 0
    for match in _IN_TAG.finditer(source.text, start):
        depth += (match[0] == "<") - (match[0] == ">")
        if not depth:
            return match.end()
    raise GrammarError("this < has no >", source.at(start))
