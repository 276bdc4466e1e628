"""flex's regular expressions. As in flex they speak of bytes, and text is UTF-8."""

from __future__ import annotations

import re
import string
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from csparse.errors import GrammarError, Source


class Row(NamedTuple):
    parts: tuple[Pattern, ...]


class Either(NamedTuple):
    parts: tuple[Pattern, ...]


class Repeat(NamedTuple):
    part: Pattern
    least: int
    most: int | None


Pattern: TypeAlias = int | Row | Either | Repeat
"""A number is a set of bytes, as a bit mask."""


def _mask(codes: Iterable[int]) -> int:
    return sum(1 << code for code in set(codes))


NEWLINE = 1 << ord("\n")
_EVERY = _mask(range(256))
_LOWER, _UPPER = _mask(string.ascii_lowercase.encode()), _mask(string.ascii_uppercase.encode())
_DIGITS = _mask(string.digits.encode())
_CLASSES = {
    "alnum": _LOWER | _UPPER | _DIGITS,
    "alpha": _LOWER | _UPPER,
    "blank": _mask(b" \t"),
    "cntrl": _mask([*range(32), 127]),
    "digit": _DIGITS,
    "graph": _mask(range(33, 127)),
    "lower": _LOWER,
    "print": _mask(range(32, 127)),
    "punct": _mask(string.punctuation.encode()),
    "space": _mask(string.whitespace.encode()),
    "upper": _UPPER,
    "xdigit": _mask(string.hexdigits.encode()),
}
_CONTROLS = dict(zip("abfnrtv", b"\a\b\f\n\r\t\v", strict=True))
_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|(.))", re.DOTALL)
_NAME = re.compile(r"\{([A-Za-z_][\w-]*)\}")
_COUNT = re.compile(r"\{([0-9]{1,9})(,([0-9]{0,9}))?\}")
_CLASS = re.compile(r"\[:(\^?)([A-Za-z]+):\]")
_FLAGS = re.compile(r"\(\?([isx]*)(?:-([isx]*))?:")
_COMMENT = re.compile(r"\(\?#[^)]*\)")
_SPACING = re.compile(r"(?:\s|/\*.*?\*/)*", re.DOTALL)
_TIMES = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_MOST_PARTS = 200_000


def is_nullable(pattern: Pattern) -> bool:
    if isinstance(pattern, int):
        return False
    if isinstance(pattern, Repeat):
        return not pattern.least or is_nullable(pattern.part)
    return (all if isinstance(pattern, Row) else any)(map(is_nullable, pattern.parts))


def escaped(text: str, offset: int) -> tuple[bytes, int]:
    """The bytes of the character or escape at an offset, and the offset after it."""
    escape = _ESCAPE.match(text, offset)
    if escape is None:
        return text[offset].encode(), offset + 1
    if escape[3] is None:
        return bytes([int(escape[1], 8) % 256 if escape[1] else int(escape[2], 16)]), escape.end()
    return bytes([_CONTROLS[escape[3]]]) if escape[3] in _CONTROLS else escape[3].encode(), escape.end()


class PatternReader:
    """Reads from `offset` on. `definitions` has the offset of each name's pattern."""

    def __init__(self, source: Source, definitions: Mapping[str, int], flags: str) -> None:
        self.source, self.text = source, source.text
        self.offset = 0
        self._definitions = definitions
        self._flags = set(flags)
        self._expanding: list[str] = []
        self._depth = self._size = 0

    def rule(self, offset: int) -> tuple[bool, Pattern, Pattern | None]:
        """Whether it must begin a line, the pattern, and what must follow it."""
        begins_line = self.text.startswith("^", offset)
        self.offset = offset + begins_line
        pattern = self._either()
        following = self._either() if self._take("/") else None
        if self._take("$"):
            following = NEWLINE if following is None else Row((following, NEWLINE))
        self._expect_end()
        return begins_line, pattern, following

    def _error(self, cause: str, offset: int | None = None) -> GrammarError:
        return GrammarError(cause, self.source.at(self.offset if offset is None else offset))

    def _expect_end(self) -> None:
        if self._next.strip():
            raise self._error(f"unexpected {self._next} in a pattern")

    @property
    def _next(self) -> str:
        return self.text[self.offset : self.offset + 1]

    def _take(self, text: str) -> bool:
        is_there = self.text.startswith(text, self.offset)
        self.offset += len(text) * is_there
        return is_there

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.offset):
            self.offset = found.end()
        return found

    def _either(self) -> Pattern:
        parts = [self._row()]
        while self._take("|"):
            parts.append(self._row())
        return parts[0] if len(parts) == 1 else Either(tuple(parts))

    def _row(self) -> Pattern:
        parts = []
        while True:
            if "x" in self._flags:
                self._match(_SPACING)
            if self._match(_COMMENT):
                continue
            is_last = not self.text[self.offset + 1 : self.offset + 2].strip()
            ends_line = self._next == "$" and is_last and not self._depth
            if not self._next.strip() or self._next in "|)/" or ends_line:
                break
            parts.append(self._repeated())
        if not parts:
            raise self._error("expected a pattern")
        return parts[0] if len(parts) == 1 else Row(tuple(parts))

    def _repeated(self) -> Pattern:
        before = self._size
        part = self._atom()
        self._size += 1
        while self._size <= _MOST_PARTS:
            if self._next in _TIMES:
                part = Repeat(part, *_TIMES[self._next])
                self.offset += 1
            elif count := self._match(_COUNT):
                least = int(count[1])
                most = least if count[2] is None else int(count[3]) if count[3] else None
                if most is not None and most < least:
                    raise self._error(f"{count[0]} is not a number of times", count.start())
                part = Repeat(part, least, most)
                self._size += (self._size - before) * (most or least)
            else:
                return part
        raise self._error(f"written out, the patterns have more than {_MOST_PARTS:,} parts")

    def _atom(self) -> Pattern:
        start = self.offset
        if name := self._match(_NAME):
            return self._definition(name[1], start)
        if self._next == "(":
            return self._group()
        if self._next == "[":
            members = self._class()
            while (is_less := self._take("{-}")) or self._take("{+}"):
                members = members & ~self._class() if is_less else members | self._class()
            return members
        if self._take("."):
            return _EVERY if "s" in self._flags else _EVERY & ~NEWLINE
        if self._next in "*+?{":
            raise self._error(f"unexpected {self._next} in a pattern; as a character it needs quotes")
        if not self._take('"'):
            return Row(tuple(self._cased(1 << code) for code in self._bytes()))
        codes = b""
        while not self._take('"'):
            if self._next in ("", "\n"):
                raise self._error("this quote is not closed on its line", start)
            codes += self._bytes()
        self._size += len(codes)
        return Row(tuple(self._cased(1 << code) for code in codes))

    def _bytes(self) -> bytes:
        codes, self.offset = escaped(self.text, self.offset)
        return codes

    def _cased(self, members: int) -> int:
        if "i" not in self._flags:
            return members
        return members | (members & _LOWER) >> 32 | (members & _UPPER) << 32

    def _definition(self, name: str, start: int) -> Pattern:
        if name not in self._definitions:
            raise self._error(f"{name} is not defined", start)
        if name in self._expanding:
            raise self._error(f"the definition of {name} uses itself", start)
        after, self.offset = self.offset, self._definitions[name]
        self._expanding.append(name)
        self._depth += 1
        pattern = self._either()
        self._expect_end()
        self._depth -= 1
        self._expanding.pop()
        self.offset = after
        return pattern

    def _group(self) -> Pattern:
        start, outer = self.offset, self._flags
        if flags := self._match(_FLAGS):
            self._flags = (outer | set(flags[1])) - set(flags[2] or "")
        else:
            self.offset += 1
        self._depth += 1
        pattern = self._either()
        if not self._take(")"):
            raise self._error("this ( is never closed", start)
        self._depth -= 1
        self._flags = outer
        return pattern

    def _class(self) -> int:
        start = self.offset
        if not self._take("["):
            raise self._error("expected a class of characters")
        is_negated = self._take("^")
        members, first = 0, self.offset
        while self.offset == first or not self._take("]"):
            if self._next in ("", "\n"):
                raise self._error("this [ is not closed on its line", start)
            members |= self._member()
        members = self._cased(members)
        return _EVERY & ~members if is_negated else members

    def _member(self) -> int:
        start = self.offset
        if named := self._match(_CLASS):
            if named[2].lower() not in _CLASSES:
                raise self._error(f"there is no class {named[0]}", start)
            return _CLASSES[named[2].lower()] ^ (_EVERY if named[1] else 0)
        low = self._bytes()
        if self.text[self.offset + 1 : self.offset + 2] in ("]", "\n", "") or not self._take("-"):
            return _mask(low)
        high = self._bytes()
        if high[0] < low[-1]:
            raise self._error("this range runs backwards", start)
        return _mask([*low, *range(low[-1], high[0]), *high])
