"""Words for character classes. A large class cannot be listed, so one character stands for a range of them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable

from csparse.grammar.analysis.source_rules import ReshapingDialect
from csparse.notations.ebnf.expressions import Characters, Expression, Terminal, parts_of
from csparse.terms import Term

_LISTED = 128
"""Characters below this code, and those of ranges no larger, are words of their own."""
_SURROGATES = range(0xD800, 0xE000)
_CODES = 0x110000


def readability(word: str) -> tuple[bool, bool]:
    return not word.isalnum(), not word.isprintable() or word.isspace()


class AlphabetDialect(ReshapingDialect):
    def __init__(self, characters: bool, expressions: Iterable[Expression]) -> None:
        super().__init__(characters)
        parts = [part for expression in expressions for part in parts_of(expression)]
        ranges = {span for part in parts if isinstance(part, Characters) for span in part.ranges}
        self.words = {part.word for part in parts if isinstance(part, Terminal)}
        self.caseless: dict[str, str] = {}
        """For a string in lower case that matches in any case, the word for the spellings that are no word."""
        self.boundaries: list[int] = []
        """The first code of each range of characters that the grammar treats alike."""
        if any(isinstance(part, Characters) for part in parts):
            singles = [ord(p.word) for p in parts if isinstance(p, Terminal) and len(p.word) == 1]
            singles += [code for low, high in ranges if high - low < _LISTED for code in range(low, high)]
            cuts = {*range(_LISTED + 1), _SURROGATES.stop, *singles, *(code + 1 for code in singles)}
            cuts.update(code for low, high in ranges for code in (low, high + 1))
            self.boundaries = sorted(code for code in cuts if code < _CODES and code not in _SURROGATES)

    def members(self, characters: Characters) -> list[str]:
        """Letters and digits come first, so that examples are easy to read."""
        words = [chr(code) for code in self.boundaries if characters.holds(code)]
        usable = [word for word in words if self.characters or not word.isspace()]
        return sorted(usable, key=readability)

    def readings(self, token: str) -> tuple[Term, ...]:
        if token not in self.words and token not in self.aliases and token.lower() in self.caseless:
            return (self.caseless[token.lower()],)
        if len(token) == 1 and self.boundaries and token not in self.aliases:
            return (chr(self.boundaries[bisect_right(self.boundaries, ord(token)) - 1]),)
        return super().readings(token)
