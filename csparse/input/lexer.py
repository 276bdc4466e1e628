"""The lexer that a grammar may carry, as `Dialect.lexer`: from text to a lattice, and back."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias

from csparse.errors import CsparseError, Location, Source
from csparse.input.lattice import Arc, Lattice
from csparse.terms import Term
from encoders.budget import Budget

if TYPE_CHECKING:
    from random import Random

Lexeme: TypeAlias = tuple[int, int, tuple[Term, ...]]
"""The offsets at which a token begins and ends, and the terminals that it matches."""


class LexicalError(CsparseError):
    """The text cannot be cut into tokens from here on. That makes it no sentence; it is not bad input."""

    @classmethod
    def at(cls, source: Source, offset: int) -> LexicalError:
        return cls(f"no token matches {source.text[offset]!r}", source.at(offset))


class Text(Lattice):
    """The tokens of a source. After a `fault` no path reaches the end, but the tokens before it are kept."""

    def __init__(
        self, length: int, arcs: Iterable[Arc], source: Source, fault: LexicalError | None = None
    ) -> None:
        super().__init__(length, arcs)
        self.source = source
        self.fault = fault

    @classmethod
    def of_lexemes(cls, source: Source, lexemes: Iterable[Lexeme]) -> Text:
        """One path. A `LexicalError` from the lexemes becomes the fault."""
        text = source.text
        arcs: list[Arc] = []
        try:
            for at, (start, stop, readings) in enumerate(lexemes):
                arcs.append(
                    Arc(at, at + 1, text[start:stop], readings, (), None, Location(source, start, stop))
                )
        except LexicalError as fault:
            return cls(len(arcs) + 1, arcs, source, fault)
        return cls(len(arcs), arcs, source)


class Lexer:
    """A subclass gives `lexemes`, or else `lattice` if the text can be cut in several ways. It can be pickled."""

    names: Container[str] | None = None
    """If a sentence may also be typed as terminals with spaces between: those that are names, and not text."""

    def lexemes(self, source: Source, budget: Budget) -> Iterator[Lexeme]:
        """The tokens in order, without what is skipped. Raises `LexicalError` where it cannot go on."""
        raise NotImplementedError

    def lattice(self, source: Source, budget: Budget) -> Text:
        return Text.of_lexemes(source, self.lexemes(source, budget))

    def spell(self, terminals: Sequence[str], random: Random) -> str | None:
        """A text that is read as these terminals. None if the lexer knows none."""
        return None
