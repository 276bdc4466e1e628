"""The lexer that a grammar may carry, as `Dialect.lexer`: from text to a lattice, and back."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, TypeAlias

from csparse.errors import CsparseError, Location, Source
from csparse.input.lattice import Arc, Lattice
from csparse.terms import Term
from encoders.budget import Budget

if TYPE_CHECKING:
    from random import Random

    from csparse.grammar.core import CoreGrammar

Lexeme: TypeAlias = tuple[int, int, tuple[Term, ...]]
"""The offsets at which a token begins and ends, and the terminals that it matches."""


class LexicalError(CsparseError):
    """The text cannot be cut into tokens from here on. That makes it no sentence; it is not bad input."""

    @classmethod
    def at(cls, source: Source, offset: int) -> LexicalError:
        return cls(f"no token matches {source.text[offset]!r}", source.at(offset))


class Text(Lattice):
    """The tokens of a source. After a `fault` no path reaches the end, but the tokens before it are kept."""

    may_be_empty = False
    """Whether all of the text can also be skipped. No path can say that."""

    def __init__(
        self, length: int, arcs: Iterable[Arc], source: Source, fault: LexicalError | None = None
    ) -> None:
        super().__init__(length, arcs)
        self.source = source
        self.fault = fault

    @staticmethod
    def of_lexemes(source: Source, lexemes: Iterable[Lexeme]) -> Text:
        """One path. A `LexicalError` from the lexemes becomes the fault."""
        found: list[Lexeme] = []
        try:
            for lexeme in lexemes:
                found.append(lexeme)
        except LexicalError as fault:
            return Row(source, found, fault)
        return Row(source, found)

    def has_path(self, path: Iterable[Iterable[Term]]) -> bool:
        """Whether it can be read as one of each of these sets of terminals."""
        reached = {0}
        for wanted in map(set, path):
            reached = {
                arc.end for at in reached for arc in self.arcs[at] if wanted.intersection(arc.readings)
            }
        return self.length in reached

    def spans_of(self, words: Sequence[str]) -> set[tuple[int, int]]:
        """A phrase may also be quoted as it stands in the text, where its tokens touch."""
        starts: dict[int, list[int]] = {}
        ends: dict[int | None, list[int]] = {}
        for arc in self:
            if arc.place and arc.place.offset != arc.place.stop:
                starts.setdefault(arc.place.offset, []).append(arc.start)
                ends.setdefault(arc.place.stop, []).append(arc.end)
        spans = super().spans_of(words)
        for found in re.finditer(r"(?=(" + r"\s+".join(map(re.escape, words)) + "))", self.source.text):
            spans.update(product(starts.get(found.start(1), ()), ends.get(found.end(1), ())))
        return spans

    def with_dead_ends(self) -> Text:
        """With the cuts that lead to no end of the text, as a syntax error may lie on one."""
        return self

    def fault_at(self, position: int) -> LexicalError | None:
        """Why no arc leaves a position."""
        return self.fault


class Row(Text):
    """A text that is cut in one way. A long one is seldom asked for its arcs, so they are made only then."""

    def __init__(self, source: Source, lexemes: list[Lexeme], fault: LexicalError | None = None) -> None:
        self.source, self.lexemes, self.fault = source, lexemes, fault
        self.length = len(lexemes) + (fault is not None)
        self.is_row = self.has_one_path = True

    @cached_property
    def arcs(self) -> list[list[Arc]]:  # type: ignore[override]
        return [self.arcs_at(position) for position in range(self.length + 1)]

    def arcs_at(self, position: int) -> list[Arc]:
        if position >= len(self.lexemes):
            return []
        start, stop, readings = self.lexemes[position]
        place = Location(self.source, start, stop)
        return [Arc(position, position + 1, self._words[position], readings, (), None, place)]

    def sole_readings(self) -> list[tuple[Term, ...] | None]:
        found: list[tuple[Term, ...] | None] = [readings for _, _, readings in self.lexemes]
        return found + [None] * (self.length - len(found))

    def added_to(self, grammar: CoreGrammar) -> CoreGrammar:
        return grammar

    def words(self) -> list[str]:
        return self._words

    @cached_property
    def _words(self) -> list[str]:
        """A token with no text, such as the end of an indented block, shows its terminal."""
        text = self.source.text
        return [text[start:stop] or str(readings[0]) for start, stop, readings in self.lexemes]


class Lexer:
    """A subclass gives `lexemes`, or else `lattice` if the text can be cut in several ways. It can be pickled."""

    names: Container[str] | None = None
    """If a sentence may also be typed as terminals with spaces between: those that are names, and not text."""
    unwritten: Container[str] = ()
    """Terminals that no text stands for, and that a syntax error should therefore not ask for."""
    may_overlap = False
    """Whether a text can be cut in several ways."""
    keeps_returns = True
    """If not, because no token mentions a carriage return, then CRLF is read as a plain line end."""

    def lexemes(self, source: Source, budget: Budget) -> Iterator[Lexeme]:
        """The tokens in order, without what is skipped. Raises `LexicalError` where it cannot go on."""
        raise NotImplementedError

    def lattice(self, source: Source, budget: Budget) -> Text:
        return Text.of_lexemes(source, self.lexemes(source, budget))

    def in_context(self, source: Source, grammar: CoreGrammar, budget: Budget) -> Text:
        """The tokens for a grammar to parse. A lexer may let the grammar choose among them."""
        return self.lattice(source, budget)

    def overlapping(self, terminals: Sequence[str]) -> Iterator[str]:
        """Texts for these terminals that are likely to have other readings too."""
        return iter(())

    def spell(self, terminals: Sequence[str], random: Random) -> str | None:
        """A text that is read as these terminals. None if the lexer knows none."""
        return None
