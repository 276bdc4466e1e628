"""The input as the models see it: one name for each word with the terminals that it matches."""

from __future__ import annotations

from csparse.input.lattice import Arc, Lattice
from csparse.terms import Term


class Words:
    def __init__(self, row: Lattice) -> None:
        self.readings: dict[str, tuple[Term, ...]] = {}
        self.arcs: list[dict[str, Arc]] = [{} for _ in range(row.length)]
        """At each position, by name."""
        for arc in row:
            name = arc.word
            # A word may have other tags elsewhere.
            while self.readings.setdefault(name, arc.readings) != arc.readings:
                name += "'"
            self.arcs[arc.start][name] = arc
