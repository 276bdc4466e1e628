"""PC-PATR's tokens. They are read on demand, since what ends a name depends on where it stands."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from csparse.errors import GrammarError, LimitError, Location, Source
from csparse.grammar.core import Notice

DEFAULT_COMMENT = ";"
_SPACE = re.compile(r"\s*")
_PATH = re.compile(r"<([^<>=(){}\[\]:]*)>")
_LOOSE_PATH = re.compile(r"<([^>]*)>")
_LOOSE_STEP = re.compile(r"[<=(){}\[\]:]|[^\s<=(){}\[\]:]+")
_STATEMENT_LINE = re.compile(
    r"^\s*\\?(?:rule|let|parameter|define|constraint)\s", re.IGNORECASE | re.MULTILINE
)
_STRAIGHT = str.maketrans("‘’“”", "''\"\"")


def _name_pattern(reserved: str) -> re.Pattern[str]:
    """A full stop belongs to a name unless it ends it."""
    return re.compile(rf"(?:[^\s(){{}}\[\]<>=:→.\-{reserved}]+|-(?!>)|\.(?!\s|$))+")


NAME = _name_pattern("")
RULE_NAME = _name_pattern("/")
TEST_NAME = _name_pattern("/&~")


def comment_character(text: str, default: str | None = None) -> str:
    """Whichever of `;` and `|` starts more lines; else `default`; else the one more lines reach first."""
    leading = re.findall(r"^[ \t]*([;|])", text, re.MULTILINE)
    if not leading and default:
        return default
    found = leading or re.findall(r"^(?:[^;|{\n]|\{[^}\n]*\}|\{)*+([;|])", text, re.MULTILINE)
    return "|" if found.count("|") > found.count(";") else DEFAULT_COMMENT


def without_comments(text: str, character: str) -> str:
    """Every other character keeps its offset."""
    return re.sub(rf"{re.escape(character)}[^\n]*", lambda found: " " * len(found[0]), text)


def straighten(text: str) -> str:
    """A word processor turns the category I' into I’."""
    return text if text.isascii() else text.translate(_STRAIGHT)


class Slip(GrammarError):
    """A mistake that PC-PATR reads past. It costs the condition that has it."""


class Scanner:
    """Reads `text`, a cleaned stretch of the source that begins at offset `base`.

    Slips are noted in `notices`. Without that list they are errors.
    """

    def __init__(
        self, source: Source, text: str, max_nesting: int, base: int = 0, notices: list[Notice] | None = None
    ) -> None:
        self.notices = notices
        self.source = source
        self.text = straighten(text)
        self.base = base
        self.max_nesting = max_nesting
        self.position = 0
        self._depth = 0
        self.move_to(0)

    def move_to(self, position: int) -> None:
        space = _SPACE.match(self.text, position)
        self.position = space.end() if space else position

    @property
    def here(self) -> Location:
        return self.source.at(self.base + self.position)

    @property
    def at_end(self) -> bool:
        return self.position >= len(self.text)

    def sees(self, *marks: str) -> bool:
        return self.text.startswith(marks, self.position)

    def accept(self, *marks: str) -> str | None:
        for mark in marks:
            if self.text.startswith(mark, self.position):
                self.move_to(self.position + len(mark))
                return mark
        return None

    def expect(self, *marks: str) -> str:
        mark = self.accept(*marks)
        if mark is None:
            raise self.unexpected(" or ".join(mark for mark in marks if mark.isascii()))
        return mark

    def peek(self, pattern: re.Pattern[str] = NAME) -> str:
        found = pattern.match(self.text, self.position)
        return found[0] if found else ""

    def name(self, what: str, pattern: re.Pattern[str] = NAME) -> str:
        name = self.peek(pattern)
        if not name:
            raise self.unexpected(what)
        self.move_to(self.position + len(name))
        return sys.intern(name)

    def keyword(self, word: str) -> None:
        if self.peek().lower() != word:
            raise self.unexpected(f"the word {word}")
        self.name(word)

    def path(self) -> tuple[str, ...]:
        found = _PATH.match(self.text, self.position) or self._loose_path()
        names = tuple(map(sys.intern, _LOOSE_STEP.findall(found[1])))
        if not names:
            raise Slip("this path is empty", self.here)
        if "$" in found[1] and any(name.startswith("$") for name in names):
            raise GrammarError("attributes that start with $ are reserved", self.here)
        self.move_to(found.end())
        return names

    def _loose_path(self) -> re.Match[str]:
        """PC-PATR takes whatever comes before the next `>` for attributes."""
        if not self.sees("<"):
            raise self.unexpected("a path such as <NP head>")
        found = _LOOSE_PATH.match(self.text, self.position)
        if not found or _STATEMENT_LINE.search(self.text, self.position, found.end()):
            raise GrammarError("this path is not closed by >", self.here)
        if "=" in found[1] or "<" in found[1]:
            self.slip("this path is not closed by >", "it runs on to the next >", self.here)
        else:
            cause = "a path has no colon or bracket; a structure is written [name: value]"
            self.slip(cause, "here each is an attribute", self.here)
        return found

    def require_closed(self, opening: Location) -> None:
        """Inside brackets, a line that begins a statement is not read as more of them."""
        line = self.text.rfind("\n", 0, self.position) + 1
        found = _STATEMENT_LINE.match(self.text, line)
        if found and found.end() > self.position and not self.text.startswith(":", found.end()):
            raise GrammarError("this bracket is not closed", opening)

    def slip(self, cause: str, outcome: str, location: Location | None) -> None:
        if self.notices is None:
            raise GrammarError(cause, location)
        self.notices.append(Notice(f"{cause} ({outcome})", location))

    def skip_to(self, pattern: re.Pattern[str]) -> None:
        found = pattern.search(self.text, self.position)
        self.move_to(found.start() if found else len(self.text))

    def rest_of_line(self) -> str:
        end = self.text.find("\n", self.position)
        return self.text[self.position : end if end >= 0 else None]

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth >= self.max_nesting:
            cause = f"brackets are nested more than {self.max_nesting:,} deep; raise --max-nesting"
            raise LimitError(cause, self.here)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def unexpected(self, expected: str) -> GrammarError:
        if self.at_end:
            last = self.source.at(self.base + max(len(self.text.rstrip()) - 1, 0))
            return GrammarError(f"expected {expected}, but the text ends", last)
        return GrammarError(
            f"expected {expected}, found {self.peek()[:40] or self.text[self.position]}", self.here
        )
