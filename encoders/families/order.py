"""The order constraints: daughters in any order, without a list of their orders.

Variables
    at(d, i, j)   daughter d covers i to j: the literal of a node that the span constraints already have
    by(D, p)      one of the nodes D has started by position p

Constraints
    where the group is used, each word is covered by exactly one daughter
    if the nodes D must not precede the nodes E, then at(e, p, _) excludes by(D, p - 1)

Equal daughters are put in one fixed order by the same constraint, so that swapping them is no new solution.
A daughter without words stands at the end of the group.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from encoders.families.spans import Place
from encoders.model import TRUE, Model
from encoders.problem.forest import Residue, residue_of


@dataclass(eq=False)
class Tiling:
    """Nodes that must cover a span between them. The forest picks one for each daughter; this says where."""

    start: int
    end: int
    barred: list[tuple[object, object]] = field(default_factory=list)
    """Pairs of kinds of tile, of which the first must not come before the second."""


@dataclass(frozen=True, eq=False)
class Tile(Residue):
    """On the one edge of a node that places one daughter."""

    tiling: Tiling
    kinds: tuple[object, ...]


def encode_order(model: Model, places: Sequence[Place]) -> None:
    tiles: defaultdict[Tiling, list[tuple[Place, Tile]]] = defaultdict(list)
    for place in places:
        if place.node.edges and isinstance(tile := residue_of(place.node.edges[0]), Tile):
            tiles[tile.tiling].append((place, tile))
    for tiling, own in tiles.items():
        used = model.any_of([place.literal for place, _ in own], "an unordered group is used")
        covering: list[list[int]] = [[] for _ in range(tiling.start, tiling.end)]
        starts: defaultdict[object, defaultdict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for place, tile in own:
            ((start, end),) = place.node.spans
            for position in range(start, end):
                covering[position - tiling.start].append(place.literal)
            for kind in tile.kinds:
                starts[kind][start].append(place.literal)
        for literals in covering:
            model.select(literals, used)
        ladders: dict[object, list[int]] = {}
        for first, second in tiling.barred:
            if first not in ladders:
                ladders[first] = _started_before(model, tiling, starts[first])
            for start, literals in starts[second].items():
                earlier = ladders[first][start - tiling.start]
                model.clauses += [(-literal, -earlier) for literal in literals if earlier != -TRUE]


def _started_before(model: Model, tiling: Tiling, starts: dict[int, list[int]]) -> list[int]:
    ladder = [-TRUE]
    for position in range(tiling.start, tiling.end):
        literals = [literal for literal in (ladder[-1], *starts.get(position, ())) if literal != -TRUE]
        ladder.append(model.any_of(literals, f"a daughter of one kind has started by {position}"))
    return ladder
