"""Numbers and quoted text."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from csparse.terms import Constant, number

_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)"
_DIGITS = r"[0-9]++(?:_\s*+[0-9]++|\ [0-9]{3}(?![0-9]))*+"
NUMBER = (
    rf"0'(?:{_ESCAPE}|''|[^\\])"
    r"|0x[0-9a-fA-F]+(?:_[0-9a-fA-F]+)*|0o[0-7]+(?:_[0-7]+)*|0b[01]+(?:_[01]+)*"
    r"|(?:[2-9]|[12][0-9]|3[0-6])'[0-9a-zA-Z]+(?:_[0-9a-zA-Z]+)*"
    rf"|{_DIGITS}(?:r{_DIGITS}|(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?)"
)
_SIGNED = re.compile(rf"-?(?:{NUMBER})", re.DOTALL)
_LETTERS = dict(zip("abefnrstvz\\'\"`‘’“”", "\a\b\x1b\f\n\r \t\v\x1a\\'\"`‘’“”", strict=True))
_MAX_EXPONENT = 10_000


@dataclass(frozen=True, slots=True)
class Text(Constant):
    """A string in double quotes."""

    text: str

    def __str__(self) -> str:
        return self.text


class BadLiteral(ValueError):
    """A number or quoted text that is malformed, `offset` characters after its start."""

    def __init__(self, cause: str, offset: int = 0) -> None:
        super().__init__(cause)
        self.offset = offset


def read_number(text: str) -> int | Fraction | None:
    """The number that the whole text spells, if it spells one."""
    if not _SIGNED.fullmatch(text):
        return None
    try:
        return -number_value(text[1:]) if text[0] == "-" else number_value(text)
    except BadLiteral:
        return None


def number_value(token: str) -> int | Fraction:
    """The exact value of a match of `NUMBER`."""
    if token.isdigit() and len(token) < 100:
        return int(token)
    if token.startswith("0'"):
        character = "'" if token == "0''" else unquote(f"'{token[2:]}'")
        if len(character) != 1:
            raise BadLiteral("expected a character after 0'")
        return ord(character)
    token = re.sub(r"[_\s]", "", token)
    if token[:2] in ("0x", "0o", "0b"):
        return int(token, 0)
    if "'" in token:
        base, _, digits = token.partition("'")
        try:
            return int(digits, int(base))
        except ValueError:
            raise BadLiteral(f"this is not a number in base {base}") from None
    # Through Decimal, because int() refuses very long numerals.
    if "r" in token:
        above, below = (int(Decimal(part)) for part in token.split("r"))
        if not below:
            raise BadLiteral("a rational number cannot have the denominator 0")
        return number(Fraction(above, below))
    exponent = token.lower().partition("e")[2]
    if exponent and Decimal(exponent).copy_abs() > _MAX_EXPONENT:
        raise BadLiteral(f"an exponent can be at most {_MAX_EXPONENT}")
    return number(Fraction(Decimal(token)))


def unquote(token: str) -> str:
    """The text between the quotes, with escapes and doubled quotes resolved."""
    inside, quote = token[1:-1], token[-1]
    if "\\" not in inside and quote not in inside:
        return inside
    return re.sub(rf"{quote}{quote}|\\c\s*|\\\n[^\S\n]*|{_ESCAPE}", _resolve, inside, flags=re.DOTALL)


def _resolve(match: re.Match[str]) -> str:
    escape = match.group()
    letter = escape[1]
    if escape[0] != "\\":
        return letter
    if letter in "c\n":
        return ""
    if letter in _LETTERS:
        return _LETTERS[letter]
    if letter in "01234567":
        code = int(escape.strip("\\"), 8)
    elif len(escape) > 2:
        code = int(escape[2:].rstrip("\\"), 16)
    else:
        raise BadLiteral(f"unknown escape {escape}; write \\\\ for a backslash", match.start() + 1)
    if not is_code(code):
        raise BadLiteral("this escape is not a character", match.start() + 1)
    return chr(code)


def is_code(code: int) -> bool:
    """Whether a number is the code of a character that can be written to a file."""
    return 0 <= code < 0x110000 and not 0xD800 <= code < 0xE000
