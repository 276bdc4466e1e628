"""From links between named states to a lattice, whose positions are in topological order."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

from csparse.errors import UsageError
from csparse.grammar.analysis.graphs import reach

Link: TypeAlias = tuple[Hashable, Hashable, str] | tuple[Hashable, Hashable, str, float | Fraction | None]
_Placed: TypeAlias = tuple[int, int, str, Fraction | None]


def numbered(
    links: Iterable[Link], start: Hashable | None, end: Hashable | None
) -> tuple[int, list[_Placed]]:
    """The last position, and the links between positions. Those that lie on no whole path are left out."""
    checked = [_checked(link) for link in links]
    if not checked and start == end:
        return 0, []
    before: dict[Hashable, list[Hashable]] = {}
    after: dict[Hashable, list[Hashable]] = {}
    for source, target, _, _ in checked:
        before.setdefault(source, [])
        before.setdefault(target, []).append(source)
        after.setdefault(source, []).append(target)
        after.setdefault(target, [])
    try:
        order = list(TopologicalSorter(before).static_order())
    except CycleError as error:
        raise UsageError(f"the lattice has a cycle: {' -> '.join(map(str, error.args[1]))}") from None
    first, last = _terminus("start", start, before), _terminus("end", end, after)
    useful = set(reach([first], after.__getitem__)) & set(reach([last], before.__getitem__))
    if not useful:
        raise UsageError(f"no path of the lattice leads from {first} to {last}")
    position = {state: at for at, state in enumerate(state for state in order if state in useful)}
    placed = [
        (position[source], position[target], word, weight)
        for source, target, word, weight in checked
        if source in useful and target in useful
    ]
    return len(position) - 1, placed


def _checked(link: Link) -> tuple[Hashable, Hashable, str, Fraction | None]:
    if not isinstance(link, tuple | list) or len(link) not in (3, 4) or not isinstance(link[2], str):
        raise UsageError(f"a link is (from, to, word) or (from, to, word, weight), not {link!r}")
    weight = link[3] if len(link) == 4 else None
    if weight is None:
        return link[0], link[1], link[2], None
    if not isinstance(weight, int | float | Fraction) or not 0 <= weight < math.inf:
        raise UsageError(f"the weight of a link is a number that is not negative, not {weight!r}")
    # By way of its digits, so that 0.1 is a tenth.
    return link[0], link[1], link[2], Fraction(str(weight)) if isinstance(weight, float) else Fraction(weight)


def _terminus(role: str, named: Hashable | None, neighbours: dict[Hashable, list[Hashable]]) -> Hashable:
    if named is not None:
        if named not in neighbours:
            raise UsageError(f"the lattice has no state {named!r} to be its {role}")
        return named
    found = [state for state, others in neighbours.items() if not others]
    if len(found) != 1:
        raise UsageError(f"the lattice could {role} at {' or '.join(map(repr, found[:5]))}; name its {role}")
    return found[0]
