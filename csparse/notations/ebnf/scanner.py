"""The tokens of BNF and EBNF. The styles disagree about a few signs, so the file's style is found first."""

from __future__ import annotations

import re
from collections.abc import Iterator
from enum import Enum

from csparse.errors import GrammarError, Source
from csparse.notations.cursor import Token


class Style(Enum):
    ISO = "name = ... ;"
    W3C = "name ::= ..."
    ANGLES = "<name> ::= ... with quoted words and operators"
    PLAIN = "<name> ::= ... where all but names and | is a word"


# Quotes in a comment are mostly apostrophes, so only a short string without spaces hides a comment sign.
_STRING_IN_COMMENT = r"""(?<![\w"']) (?: "[^"\s]*" | '[^'\s]*' ) (?!\w)"""


def _iso_comment(depth: int) -> str:
    """A pattern for a comment with others nested in it."""
    inner = f"{_iso_comment(depth - 1)} |" if depth else ""
    return rf"\(\*(?!\)) (?: {inner} {_STRING_IN_COMMENT} | (?! \(\*(?!\)) | \*\) ) . )*+ \*\)"


_NAME = r"[^\W\d]\w*(?:-\w+)*"
_ANGLED = r"<[^\W\d](?:[^<>\n\#|]*[^<>\s\#|])?>|⟨[^⟩\n\#]+⟩"
_DEFINES = r"::=|:=|-->|->|→|=|:"
_COMMENT = rf"""
    {_iso_comment(4)} | \(\*(?!\)).*?\*\) | /\*.*?\*/ | //[^\n]* | \#(?!x[0-9a-fA-F])[^\n]*
    | ^[ \t]*;[ \t;]*\w[^\n=]*$
"""
_STRING = r"""  "\\"" | '\\'' | "[^"\n]*" | '[^'\n]*' | “[^”\n]*” | ‘[^’\n]*’ | `[^`\n]+` """
_FLAGS = re.VERBOSE | re.DOTALL | re.MULTILINE
_HEAD = re.compile(
    rf"{_COMMENT} | {_STRING} | (?:(?P<angled>{_ANGLED})|(?P<name>{_NAME})) (?:\s*(?P<sign>{_DEFINES}))?",
    _FLAGS,
)
_TOKEN = re.compile(
    rf"""
      (?P<space>   ^\s*\[\d+\w?\](?=\s*{_NAME}\s*::=) | ^[ \t]*\[[\w.]+\](?=[ \t]*{_NAME}\s*::=)
                   | [^\S\n]+ | \n | {_COMMENT} | \[\s*(?i:wfc|vc)\s*:[^\]]*\]
                   | <\?ENCORE\?>.* | <\?(?!TOKENS\?>)\w.*?\?> | (?<=["'])\^\w+ )
    | (?P<section> <\?TOKENS\?> | @terminals\b | Productions\ for\ terminals:?(?=[ \t]*$) )
    | (?P<relation> << | >> | \\\\ | (?<=[\]\s])==(?=\s) )
    | (?P<link>    \[https?://[^\]\s]+\]\w* )
    | (?P<string>  {_STRING} )
    | (?P<code>    \#x[0-9a-fA-F]+ )
    | (?P<empty>   [εϵ](?!\w) )
    | (?P<angled>  {_ANGLED} )
    | (?P<name>    {_NAME} (?:\^\w+)? | @pass\b )
    | (?P<number>  \d+ )
    | (?P<sign>    \(/ | /\) | \(: | :\) | \.\.\.? | … )
    | (?P<defines> {_DEFINES} )
    | (?P<other>   . )
    """,
    _FLAGS,
)
_PLAIN_TOKEN = re.compile(
    rf"""
      (?P<space>   ^[ \t]*(?:[#;]|//)[^\n]* | [^\S\n]+ | \n | \(\*\s.*?\*\) | /\*\s.*?\*/ )
    | (?P<angled>  {_ANGLED} )
    | (?P<defines> ::= | → )
    | (?P<empty>   [εϵ](?!\w) | "" | '' )
    | (?P<sign>    \| )
    | (?P<bare>    (?:(?!{_ANGLED})[^\s|])+ )
    """,
    _FLAGS,
)
_CLASS = re.compile(r"\[(\^?[^\]\n]+)\]")
_CLASS_WITH_ESCAPES = re.compile(r"\[(\^?(?:\\.|[^\]\n\\])+)\]")
_BALANCED = re.compile(
    r"""(?: "[^"\n]*" | '[^'\n]*' | \[[^\]\n]*\] | /\*.* | \#(?!x).* | [^\]"'\n] )*+ $""",
    re.VERBOSE | re.MULTILINE,
)
_ONLY_RANGES = re.compile(r"\^.+|(?:\w-\w|#x\w+-#x\w+)+[\w.+-]*|#x\w+")
_STARTS_OPTION = re.compile(rf"\s*(?:{_STRING}|{_ANGLED}|[\[({{]\s*\w\w|(?P<name>{_NAME}))", re.VERBOSE)
_SPECIAL = re.compile(r"\?[^?\n]+\?")
_SAME_SIGN = {
    "(/": "[",
    "/)": "]",
    "(:": "{",
    ":)": "}",
    "/": "|",
    "!": "|",
    "...": "..",
    "…": "..",
    ".": ";",
}


def style_of(text: str, notation: str) -> tuple[Style, set[str]]:
    """The style, by the first definition, and the names that stand before a defining sign."""
    matches = list(_HEAD.finditer(text))
    heads = [match for match in matches if match["sign"]]
    names = {match["name"] or "" for match in heads}
    if not heads or not heads[0]["angled"]:
        return Style.W3C if heads and heads[0]["sign"] != "=" else Style.ISO, names
    quoted = any(match[0][0] in "\"'“‘" and len(match[0]) > 2 for match in matches)
    is_plain = notation == "bnf" and not quoted and heads[0]["sign"] in ("::=", "→")
    return Style.PLAIN if is_plain else Style.ANGLES, names


def scan(source: Source, style: Style, names: set[str]) -> Iterator[Token]:
    text, offset = source.text, 0
    previous = Token("defines", "", 0, 0)
    while offset < len(text):
        match = (_PLAIN_TOKEN if style is Style.PLAIN else _TOKEN).match(text, offset)
        assert match is not None, "the last pattern takes any character"
        kind = match.lastgroup or ""
        if kind == "other":
            if (inside := _brackets(text, offset)) and _is_class(inside[1], style, names):
                match, kind = inside, "class"
            elif (special := _SPECIAL.match(text, offset)) and not _ends_operand(previous):
                match, kind = special, "special"
            elif match[0] in "\"'“‘":
                raise GrammarError("this quote is not closed on its line", source.at(offset))
            elif text.startswith(("/*", "(*"), offset):
                raise GrammarError("this comment is never closed", source.at(offset))
            else:
                kind = "sign"
        if kind != "space":
            spelled = _SAME_SIGN.get(match[0], match[0]) if kind == "sign" else match[0]
            previous = Token(kind, spelled, offset, match.end())
            yield previous
        offset = match.end()
    yield Token("end", "", previous.end, previous.end)


def _brackets(text: str, offset: int) -> re.Match[str] | None:
    """W3C has no escapes. `\\]` is taken for one only where the rest of the line would make no sense otherwise."""
    plain = _CLASS.match(text, offset)
    if plain and plain[1].endswith("\\") and not _BALANCED.match(text, plain.end()):
        return _CLASS_WITH_ESCAPES.match(text, offset) or plain
    return plain


def _is_class(inside: str, style: Style, names: set[str]) -> bool:
    """Whether square brackets hold characters, as W3C has it, or an optional part."""
    start = _STARTS_OPTION.match(inside)
    name = start and start["name"]
    if name in names or (start and not name):
        return False
    if _ONLY_RANGES.fullmatch(inside):
        return True
    is_spaced = len(inside) > 2 and inside[0] == inside[-1] == " "
    return style is Style.W3C and not is_spaced and not (name and re.search(r"\w [\w\"']", inside))


def _ends_operand(token: Token) -> bool:
    """After an operand, `?` makes it optional. Elsewhere it opens a special sequence."""
    return token.kind not in ("defines", "sign") or token.text in ")]}*+?"
