"""Grounding for rules whose categories cover several spans.

Spans are found first, without values, which takes polynomial time whatever the values do. Values are then
passed up over just the spans that can be part of a parse.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from csparse.ground.mcfg.chart import recognise
from csparse.ground.mcfg.forest import Valuation
from csparse.ground.mcfg.lookahead import Lookahead
from csparse.ground.mcfg.prefixes import is_dead_end
from csparse.ground.mcfg.skeleton import skeleton_of
from csparse.ground.restrictor import Watch
from csparse.ground.unifier import Unifier
from csparse.input.lattice import Lattice
from encoders.budget import Budget
from encoders.problem.forest import Node

__all__ = ["ground_spans", "is_dead_end"]


class Filled(NamedTuple):
    tops: Sequence[Node] = ()
    """A node for each value of the start category over the whole input."""
    bounds: Sequence[str] = ()
    made: Sequence[Node] = ()
    """Every node, whether or not a parse uses it."""


def ground_spans(
    unifier: Unifier, row: Lattice, max_depth: int, budget: Budget, watch: Watch | None
) -> Filled:
    skeleton = skeleton_of(unifier.grammar)
    start = skeleton.categories.get(unifier.grammar.start.key)
    if start is None:
        return Filled()
    lookahead = Lookahead(skeleton, start, row, budget)
    cover = recognise(start, lookahead, budget)
    if cover is None:
        return Filled()
    valuation = Valuation(unifier, lookahead, max_depth, budget, watch)
    tops = valuation.build(cover)
    return Filled(tops, list(valuation.bounds), valuation.made)
