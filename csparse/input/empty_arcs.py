"""Arcs without a word, as a speech recogniser writes them."""

from __future__ import annotations

from fractions import Fraction

from csparse.input.lattice import Lattice
from csparse.input.links import Link
from encoders.budget import Budget


def without_empty_arcs(lattice: Lattice, budget: Budget) -> Lattice:
    """The same paths with the same weights, with each arc that has no word joined to one that has."""
    onward: dict[int, list[tuple[int, Fraction | None]]] = {}
    size = 0
    for at in range(lattice.length, -1, -1):
        is_stop = at == lattice.length or any(arc.word for arc in lattice.arcs[at])
        onward[at] = [(at, None)] if is_stop else []
        for arc in lattice.arcs[at]:
            if not arc.word:
                onward[at] += [(end, _times(arc.weight, weight)) for end, weight in onward[arc.end]]
                budget.check(size := size + len(onward[arc.end]))
    first = [(-1, arc, weight) for at, weight in onward[0] for arc in lattice.arcs[at]]
    links: list[Link] = []
    for start, arc, before in [*first, *((arc.start, arc, None) for arc in lattice)]:
        for end, after in onward[arc.end] if arc.word else ():
            links.append((start, end, arc.word, _times(_times(before, arc.weight), after)))
        budget.check(len(links))
    if not links:
        return Lattice(0, ())
    joined = Lattice.of_links(links, -1, lattice.length)
    if any(at == lattice.length for at, _ in onward[0]):
        joined.doubts = ["a path of the lattice has no word, and was left out"]
    return joined


def _times(one: Fraction | None, other: Fraction | None) -> Fraction | None:
    if one is None or other is None:
        return other if one is None else one
    return one * other
