"""Different random sentences: a length is picked evenly, and then a sentence of that length."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, TypeAlias

from csparse.engine.unknown.sentences import WordSearch

if TYPE_CHECKING:
    from csparse.grammar.analysis.sampling import Sampler

Tokens: TypeAlias = tuple[str, ...]

_LENGTHS = 8
_MAX_SIZE = 30_000
_REPEATS = 200
"""After so many draws in a row that gave nothing new, the solver is asked for the sentences that are left."""


class Solved:
    """The sentences of one layout of a pattern, from the solver."""

    def __init__(self, search: WordSearch) -> None:
        self.search, self.length = search, len(search.slots)

    @property
    def is_large(self) -> bool:
        return self.search.encoding.model.size >= _MAX_SIZE

    def sample(self, chance: Random, seen: set[Tokens]) -> Tokens | None:
        return self.search.sample(chance)


class Counted:
    """The sentences of one length in a context-free grammar. Only the solver can tell that none is left."""

    is_large = False

    def __init__(self, sampler: Sampler, length: int, make_search: Callable[[int], WordSearch]) -> None:
        self.sampler, self.length, self._make_search = sampler, length, make_search
        self._draws = _REPEATS

    @cached_property
    def _search(self) -> WordSearch:
        return self._make_search(self.length)

    def sample(self, chance: Random, seen: set[Tokens]) -> Tokens | None:
        for _ in range(self._draws):
            if (tokens := self.sampler.draw(self.length, chance)) not in seen:
                return tokens
        self._draws = 0
        return self._search.sample(chance)


def samples(
    lengths: Iterator[Sequence[Solved | Counted]], is_bounded: bool, chance: Random
) -> Iterable[Tokens]:
    """Unless the lengths are bounded, longer ones come in as the shorter ones run out."""
    pool: list[Solved | Counted] = []
    seen: set[Tokens] = set()
    while True:
        barren = 0
        while is_bounded or not pool or (barren < _LENGTHS and _has_room(pool)):
            more = next(lengths, None)
            if more is None:
                break
            pool += more
            barren = 0 if more else barren + 1
        if not pool:
            return
        source = chance.choice(pool)
        tokens = source.sample(chance, seen)
        if tokens is None:
            pool.remove(source)
        elif tokens not in seen:
            seen.add(tokens)
            yield tokens


def _has_room(pool: Sequence[Solved | Counted]) -> bool:
    return len({source.length for source in pool}) < _LENGTHS and not pool[-1].is_large
