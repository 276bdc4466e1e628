"""Places in source text, and the errors that point at them."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

_EXCERPT_WIDTH = 100
_SPACE = re.compile(r"\s")


@dataclass(frozen=True, slots=True)
class Source:
    """Decoded text, with `\\n` line ends, and the name to report it under."""

    name: str
    text: str = field(repr=False)

    def at(self, offset: int, end: int | None = None) -> Location:
        return Location(self, offset, end)

    @property
    def origin(self) -> tuple[int, int]:
        """The line and column of its first character."""
        return 1, 1

    def line_of(self, offset: int) -> int:
        return self.line_and_column(offset)[0]

    def line_and_column(self, offset: int) -> tuple[int, int]:
        starts, (line, column) = _line_starts(self.text), self.origin
        later = bisect_right(starts, offset)
        return (line + later, offset - starts[later - 1] + 1) if later else (line, offset + column)


@lru_cache(maxsize=8)
def _line_starts(text: str) -> list[int]:
    """Of each line but the first. A long text may be asked for the place of every token."""
    return [end.end() for end in re.finditer("\n", text)]


@dataclass(frozen=True, slots=True)
class Passage(Source):
    """A part of a file. It reports places as they are in the file, and can be sent without the rest."""

    line: int = 1
    column: int = 1

    @property
    def origin(self) -> tuple[int, int]:
        return self.line, self.column


class Location(NamedTuple):
    """A stretch of a source. Lines are found only when asked for, which keeps loading fast."""

    source: Source
    offset: int
    stop: int | None = None
    """The offset after its last character, if the reader knows it."""

    @property
    def end(self) -> Location:
        """The place just after it. Where only its beginning is known, it runs to the next white space."""
        if self.stop is not None:
            return Location(self.source, self.stop)
        space = _SPACE.search(self.source.text, self.offset)
        return Location(self.source, space.start() if space else len(self.source.text))

    @property
    def line(self) -> int:
        return self.source.line_of(self.offset)

    @property
    def column(self) -> int:
        return self.source.line_and_column(self.offset)[1]

    @property
    def file_and_line(self) -> str:
        return f"{self.source.name}:{self.line}"

    def excerpt(self) -> str:
        """The line, shortened if it is long, with a caret under its first character."""
        before = self.offset - self.source.text.rfind("\n", 0, self.offset) - 1
        line = (
            self.source.text[self.offset - before :].partition("\n")[0].removesuffix("\r").replace("\t", " ")
        )
        skipped = max(0, before - _EXCERPT_WIDTH * 2 // 3)
        lead = "..." if skipped else ""
        rest = "..." if len(line) > skipped + _EXCERPT_WIDTH else ""
        shown = lead + line[skipped : skipped + _EXCERPT_WIDTH] + rest
        return f"  {shown}\n  {' ' * (len(lead) + before - skipped)}^"

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


class CsparseError(Exception):
    """The root of every error that csparse raises on purpose."""

    def __init__(self, cause: str, location: Location | None = None) -> None:
        super().__init__(cause, location)
        self.cause = cause
        self.location = location

    def __str__(self) -> str:
        if self.location is None:
            return self.cause
        return f"{self.location}: {self.cause}\n{self.location.excerpt()}"


class GrammarError(CsparseError):
    """A grammar, lexicon or suite that cannot be read or run."""


class UsageError(CsparseError):
    """A request that cannot be met as it was made."""


class LimitError(CsparseError):
    """Something is larger than a stated limit. The message names the option that raises it."""


class IncompleteError(CsparseError):
    """Time ran out where there is no partial result to give, as in loading."""
