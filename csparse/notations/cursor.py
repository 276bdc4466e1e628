"""A place in a list of tokens, for the readers that parse by recursive descent."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from csparse.errors import GrammarError, LimitError, Location, Source


class Token(NamedTuple):
    kind: str
    text: str
    offset: int
    end: int


class Cursor:
    """The last token is of kind `end`. Punctuation is of kind `sign`."""

    def __init__(self, source: Source, tokens: Iterable[Token]) -> None:
        self.source = source
        self.tokens = list(tokens)
        self.index = 0
        self._depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    @property
    def last(self) -> Token:
        """The one that was taken last."""
        return self.tokens[self.index - 1]

    def peek(self, ahead: int) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        self.index += 1
        return self.last

    def at_sign(self, *signs: str) -> bool:
        return self.next.kind == "sign" and self.next.text in signs

    def accept(self, *signs: str) -> Token | None:
        return self.take() if self.at_sign(*signs) else None

    def expect(self, kinds: Container[str], expected: str) -> Token:
        if self.next.kind not in kinds:
            raise self.fail(expected)
        return self.take()

    def fail(self, expected: str) -> GrammarError:
        found = self.next.text.strip() or "the end of the line"
        if self.next.kind == "end":
            found = "the end of the grammar"
        return GrammarError(f"expected {expected}, but found {found}", self.locate(self.next))

    def locate(self, token: Token) -> Location:
        return self.source.at(token.offset, token.end)

    def since(self, index: int) -> Location:
        """The tokens taken from that index on, or else the one before it."""
        return self.source.at(self.tokens[min(index, self.index - 1)].offset, self.last.end)

    def text_since(self, index: int) -> str:
        """The tokens taken from that index on, on one line and without comments."""
        pieces: list[str] = []
        for number in range(index, self.index):
            token = self.tokens[number]
            if pieces and token.offset > self.tokens[number - 1].end:
                pieces.append(" ")
            pieces.append(self.source.text[token.offset : token.end].replace("\n", " "))
        return "".join(pieces).strip()

    @contextmanager
    def bracket(self, opener: Token, closer: str, max_nesting: int) -> Iterator[None]:
        """For reading what stands between an opener that has been taken and its closer."""
        self._depth += 1
        if self._depth > max_nesting:
            cause = f"brackets nest more than {max_nesting:,} deep; raise --max-nesting"
            raise LimitError(cause, self.locate(opener))
        yield
        if not self.accept(closer):
            raise self.fail(f"{closer} for the {opener.text} on line {self.locate(opener).line}")
        self._depth -= 1
