"""A rule's right side, which is a regular expression without repetition, and its partial derivatives."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias


class Group(NamedTuple):
    """Alternatives. An optional part has the empty one last."""

    options: tuple[Daughters, ...]


Daughters: TypeAlias = tuple[str | Group, ...]


def size(daughters: Daughters) -> int:
    """The number of ways to take one option of each group."""
    return prod(sum(map(size, part.options)) for part in daughters if isinstance(part, Group))


def expansions(daughters: Daughters) -> Iterator[tuple[str, ...]]:
    """Each sequence of symbols, the fullest first."""
    if not daughters:
        yield ()
        return
    for chosen in product(*map(_options, daughters)):
        yield tuple(symbol for symbols in chosen for symbol in symbols)


def _options(part: str | Group) -> list[tuple[str, ...]]:
    if isinstance(part, str):
        return [(part,)]
    return [symbols for option in part.options for symbols in expansions(option)]


def fullest(daughters: Daughters) -> Iterator[str]:
    """The symbols when each group has its first option."""
    for part in daughters:
        if isinstance(part, str):
            yield part
        else:
            yield from fullest(part.options[0])


def occurrences(daughters: Daughters) -> Counter[str]:
    """How often each symbol can stand in one expansion."""
    total: Counter[str] = Counter()
    for part in daughters:
        if isinstance(part, str):
            total[part] += 1
            continue
        most: Counter[str] = Counter()
        for option in part.options:
            most |= occurrences(option)
        total.update(most)
    return total


def may_be_empty(daughters: Daughters) -> bool:
    return all(isinstance(part, Group) and any(map(may_be_empty, part.options)) for part in daughters)


def steps(daughters: Daughters) -> Iterator[tuple[str, Daughters]]:
    """Each symbol that can come first, with what may follow it (Antimirov, 1996)."""
    for index, part in enumerate(daughters):
        rest = daughters[index + 1 :]
        if isinstance(part, str):
            yield part, rest
            return
        for option in part.options:
            for symbol, left in steps(option):
                yield symbol, left + rest
        if not may_be_empty((part,)):
            return


def show(daughters: Daughters) -> str:
    return " ".join(map(_show_part, daughters))


def _show_part(part: str | Group) -> str:
    if isinstance(part, str):
        return part
    inside = " / ".join(show(option) for option in part.options if option)
    return f"{{{inside}}}" if all(part.options) else f"({inside})"
