"""Literals and sets of characters, as ANTLR writes them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from csparse.errors import GrammarError, Location

_PIECE = re.compile(r"\\u\{[0-9A-Fa-f]+\}|\\u[0-9A-Fa-f]{4}|\\[pP]\{[^}]*\}|\\.|.", re.DOTALL)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f"}
_LAST_CODE = 0x10FFFF
_OWN_PROPERTIES = {
    "emojipresentation=emojidefault": r"[\p{Emoji}&&\p{Emoji_Presentation}]",
    "emojipresentation=textdefault": r"[\p{Emoji}--\p{Emoji_Presentation}]",
    "emojipresentation=text": r"\P{Emoji}",
    "emojirk": r"[\p{Regional_Indicator}*#0-9\xa9\xae\u2122\u3030\u303d]",
    "emojinrk": r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9\xa9\xae\u2122\u3030\u303d]]",
}
"""Those that ANTLR adds to Unicode's."""


class CharacterSet(NamedTuple):
    ranges: tuple[tuple[int, int], ...] = ()
    """Both ends are included."""
    properties: tuple[str, ...] = ()
    """Each as `\\p{...}` or `\\P{...}`."""
    negated: bool = False

    def holds(self, character: str) -> bool:
        code = ord(character)
        for low, high in self.ranges:
            if low <= code <= high:
                return not self.negated
        return any(_property(name).match(character) for name in self.properties) != self.negated

    def in_any_case(self) -> CharacterSet:
        return self._replace(ranges=tuple(each for span in self.ranges for each in _both_cases(*span)))


ANY_CHARACTER = CharacterSet(negated=True)


def single(character: str) -> CharacterSet:
    return CharacterSet(((ord(character), ord(character)),))


def none_of(sets: Iterable[CharacterSet]) -> CharacterSet:
    joined = ANY_CHARACTER
    for each in sets:
        joined = CharacterSet(joined.ranges + each.ranges, joined.properties + each.properties, True)
    return joined


def read_literal(written: str, location: Location) -> str:
    text = "".join(_character(piece, "\\'", location) for piece in _PIECE.findall(written[1:-1]))
    if not text:
        raise GrammarError("a literal cannot be empty", location)
    # Two escapes may be the halves of one character, as in Java.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def read_range(low: str, high: str, location: Location) -> CharacterSet:
    if len(low) != 1 or len(high) != 1:
        raise GrammarError("each end of a range is one character", location)
    if high < low:
        raise GrammarError(f"the range from {low!r} to {high!r} is empty", location)
    return CharacterSet(((ord(low), ord(high)),))


def read_set(written: str, location: Location) -> CharacterSet:
    pieces = _PIECE.findall(written[1:-1])
    if not pieces:
        raise GrammarError("a set cannot be empty", location)
    ranges: list[tuple[int, int]] = []
    properties = []
    index = 0
    while index < len(pieces):
        is_range = index + 2 < len(pieces) and pieces[index + 1] == "-"
        ends = pieces[index], pieces[index + 2 * is_range]
        index += 3 if is_range else 1
        if not any(end.startswith(("\\p{", "\\P{")) for end in ends):
            low, high = (_character(end, "\\]-", location) for end in ends)
            ranges += read_range(low, high, location).ranges
        elif is_range:
            raise GrammarError("a Unicode property cannot be the end of a range", location)
        elif _property(ends[0]) is None:
            raise GrammarError(f"{ends[0]} is not a Unicode property", location)
        else:
            properties.append(ends[0])
    return CharacterSet(tuple(ranges), tuple(properties))


def _character(piece: str, themselves: str, location: Location) -> str:
    if len(piece) == 1:
        return piece
    if len(piece) == 2 and (piece[1] in _ESCAPES or piece[1] in themselves):
        return _ESCAPES.get(piece[1], piece[1])
    if piece[1] == "u" and len(piece) > 2 and (code := int(piece[2:].strip("{}"), 16)) <= _LAST_CODE:
        return chr(code)
    raise GrammarError(f"{piece} is not an escape here", location)


@cache
def _property(written: str) -> Any:
    """A compiled pattern, or None if there is no such property."""
    import regex  # type: ignore[import-untyped]

    name = written[3:-1]
    if not re.fullmatch(r"[\w=. -]+", name):
        return None
    pattern = _OWN_PROPERTIES.get(name.lower().replace("_", ""), rf"\p{{{name}}}")
    try:
        return regex.compile(f"[{'^' if written[1] == 'P' else ''}{pattern}]", regex.VERSION1)
    except regex.error:
        return None


def _both_cases(low: int, high: int) -> Iterator[tuple[int, int]]:
    """ANTLR looks only at the ends of a range. It leaves one alone whose ends differ in case."""
    lower = [_changed(code, chr(code).lower()[0]) for code in (low, high)]
    upper = [_changed(code, chr(code).upper()) for code in (low, high)]
    is_mixed = (lower[0] == low) != (lower[1] == high)
    if lower == upper or is_mixed or lower[1] - lower[0] != upper[1] - upper[0]:
        yield low, high
    else:
        yield lower[0], lower[1]
        yield upper[0], upper[1]


def _changed(code: int, other_case: str) -> int:
    return ord(other_case) if len(other_case) == 1 else code
