"""What a reader is given beside the grammar's text."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from csparse.errors import GrammarError, Location, Source
from encoders.budget import Budget


@dataclass(frozen=True)
class ReadOptions:
    notation: str
    """The extension without its dot, for a reader that has several."""
    include: Callable[[str, Location], Source]
    """Reads a file that is named at a location, relative to the file that names it."""
    budget: Budget
    lexicons: tuple[Source, ...] = ()
    start: str | None = None
    """The start that the user chose. Loading applies it; it is here for readers whose lowering depends on it."""
    chars: bool = False
    codes: bool = False
    tolerant: bool = False
    """Whether a grammar with faults in its types is returned, for `check` to list them."""
    max_nesting: int = 10_000
    max_rules: int = 1_000_000
    """Limit on the rules that lowering or a metarule closure may make."""

    def without_files(self) -> ReadOptions:
        """A copy that a grammar can keep and pickle, to lower its rules again later."""
        return replace(self, include=_no_file, budget=Budget(), lexicons=())


def _no_file(name: str, location: Location) -> Source:
    raise GrammarError(f"{name} cannot be read once the grammar is loaded", location)
