"""The names that are spelt nearly like a given one."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterator
from functools import cached_property

_LEAST_SIMILARITY = 0.65
_MOST_MATCHES = 3


class Names(tuple[str, ...]):
    """Names in their order, with indexes that are built on first use."""

    def near(self, word: str) -> list[str]:
        """Those that `difflib` finds closest, whatever the case of their letters."""
        folded = word.lower()
        candidates: list[str] = []
        for length, group in self._by_length.items():
            if abs(length - len(word)) <= 3 + len(word) // 3:
                # The similarity is twice the matched letters over all letters.
                needed = math.ceil(_LEAST_SIMILARITY * (length + len(folded)) / 2 - 1e-9)
                candidates += group.sharing(folded, needed)
        close = difflib.get_close_matches(folded, candidates, _MOST_MATCHES, _LEAST_SIMILARITY)
        return [name for match in close for name in self._by_lower_case[match]][:_MOST_MATCHES]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._by_lower_case.get(name.lower(), ())

    @cached_property
    def by_casefold(self) -> dict[str, str]:
        """The first name with each folded form."""
        return {name.casefold(): name for name in reversed(self)}

    @cached_property
    def _by_lower_case(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}
        for name in self:
            names.setdefault(name.lower(), []).append(name)
        return names

    @cached_property
    def _by_length(self) -> dict[int, _SameLength]:
        groups: dict[int, list[str]] = {}
        for name in self._by_lower_case:
            groups.setdefault(len(name), []).append(name)
        return {length: _SameLength(names) for length, names in groups.items()}


class _SameLength:
    """The bit-parallel longest common subsequence, run on many names at once.

    One integer has a lane for each name: a bit for each letter, and a spare one on top that takes the carry.
    """

    def __init__(self, names: list[str]) -> None:
        self._names = names
        self._length = len(names[0])
        self._text = "".join(name + " " for name in names)[::-1]
        self._lowest = int(("0" * self._length + "1") * len(names), 2)
        self._spare = self._lowest << self._length
        self._letters = self._spare - self._lowest
        self._places: dict[str, int] = {}

    def sharing(self, word: str, needed: int) -> Iterator[str]:
        """The names that have at least so many letters of the word, in its order."""
        if needed > min(self._length, len(word)):
            return
        if not needed:
            yield from self._names
            return
        unmatched = self._letters
        for letter in word:
            fitting = unmatched & self._places_of(letter)
            unmatched = ((unmatched + fitting) | (unmatched - fitting)) & self._letters
        matched = unmatched ^ self._letters
        for _ in range(needed - 1):
            # This clears the lowest bit of each lane.
            matched &= (matched | self._spare) - self._lowest
        lanes = f"{(matched + self._letters) & self._spare:b}"[::-1][self._length :: self._length + 1]
        index = -1
        while (index := lanes.find("1", index + 1)) >= 0:
            yield self._names[index]

    def _places_of(self, letter: str) -> int:
        if letter not in self._places:
            bits = "1".join(["0" * len(run) for run in self._text.split(letter)])
            self._places[letter] = int(bits, 2) & self._letters
        return self._places[letter]
