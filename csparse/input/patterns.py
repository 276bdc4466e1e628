"""Sentences with holes: `_` for one word and `...` for any number. A backslash makes either a plain word."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import takewhile

from csparse.errors import Source, UsageError
from csparse.files import clean_text
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import did_you_mean, is_known, lexicon, vocabulary

_WORDS = re.compile(r"\S+")
_CHARACTERS = re.compile(r"\\?\.\.\.|\\_|.", re.DOTALL)


class _Run(Enum):
    ANY = "..."


_HOLES: dict[str, _Run | None] = {"_": None, "...": _Run.ANY, "…": _Run.ANY}


@dataclass(frozen=True)
class Pattern:
    items: tuple[str | _Run | None, ...]
    """None stands for one unknown word."""

    @classmethod
    def read(cls, text: str, grammar: CoreGrammar) -> Pattern:
        source = Source("the pattern", clean_text(text))
        items: list[str | _Run | None] = []
        for match in (_CHARACTERS if grammar.dialect.characters else _WORDS).finditer(source.text):
            if match[0] in _HOLES:
                hole = _HOLES[match[0]]
                items += [] if hole and items[-1:] == [hole] else [hole]
                continue
            for word in grammar.dialect.split(match[0][1:] if match[0] in ("\\_", "\\...") else match[0]):
                if not lexicon(grammar).is_open and not is_known(grammar, word):
                    hint = did_you_mean(word, vocabulary(grammar))
                    if "_" in word or ".." in word:
                        hint += "; a hole is _ or ... with spaces around it"
                    raise UsageError(f"the grammar has no word {word}{hint}", source.at(match.start()))
                items.append(word)
        return cls(tuple(items))

    @property
    def has_holes(self) -> bool:
        return not all(isinstance(item, str) for item in self.items)

    @property
    def is_free(self) -> bool:
        """Whether it bears only on the length."""
        return not any(isinstance(item, str) for item in self.items)

    @property
    def shortest(self) -> int:
        return sum(item is not _Run.ANY for item in self.items)

    @property
    def longest(self) -> int | None:
        return None if _Run.ANY in self.items else len(self.items)

    @property
    def lead(self) -> list[str | None]:
        """What every sentence begins with."""
        return [
            item
            for item in takewhile(lambda item: item is not _Run.ANY, self.items)
            if not isinstance(item, _Run)
        ]

    def layouts(self, length: int) -> Iterator[list[str | None]]:
        """Each way to stretch the pattern to a length."""
        lead = self.lead
        rest = Pattern(self.items[len(lead) + 1 :])
        spare = length - self.shortest
        if self.longest is not None:
            yield from [] if spare else [lead]
            return
        for run in range(spare + 1):
            yield from ([*lead, *[None] * run, *tail] for tail in rest.layouts(length - len(lead) - run))
