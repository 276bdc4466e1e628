"""Asking the solver for derivations that survive their replay."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from csparse.engine.decoding.graphs import Decoder, Replayed
from csparse.engine.decoding.graphs.derivation import Linked
from encoders.backends import Purpose
from encoders.families.gaps.differences import constant
from encoders.families.gaps.layout import Layout, value_in
from encoders.model import Solution
from encoders.search import Nogood, Search, Solvers


class Derivations:
    def __init__(self, layout: Layout, decoder: Decoder, solvers: Solvers, purpose: Purpose) -> None:
        self.layout = layout
        self.model = layout.links.model
        self.decoder = decoder
        self._search = Search(self.model, self._check, solvers, layout.links.budget, purpose)

    def find(self, assumptions: Sequence[int] = (), with_parses: bool = True) -> Replayed[Linked] | None:
        """A derivation in which the literals hold. Those that fail on the way are excluded for good."""
        found = self._search.find(assumptions, partial(self._check, with_parses=with_parses))
        return None if found is None else found[1]

    def exclude(self, solution: Solution) -> None:
        self._search.block(solution)

    def _check(self, solution: Solution, with_parses: bool = True) -> Replayed[Linked] | Nogood:
        return checked(self.layout, self.decoder, solution, with_parses)


def checked(
    layout: Layout, decoder: Decoder, solution: Solution, with_parses: bool = True
) -> Replayed[Linked] | Nogood:
    linked = Linked.of(layout, solution, decoder.shapes)
    return decoder.replay(linked, layout.links.budget, with_parses) or _refuted(linked, decoder)


def _refuted(linked: Linked, decoder: Decoder) -> Nogood:
    """For a derivation that failed: all those that fail on the same grounds."""
    layout, solution = linked.layout, linked.solution
    grounds, links = decoder.refutation(linked), layout.links
    if grounds is None:
        return Nogood()
    occurrences = [linked.occurrences[token] for token in grounds.fates]
    fates = [fate.literal for each in occurrences for fate in each.links or each.placements]
    if grounds.places and any(len(slot) > 1 for slot in links.problem.slots):
        # A guard may have read ahead.
        fates += [fate.literal for each in links.occurrences for fate in each.placements]
    literals = list(filter(solution.holds, fates))
    for token, end in grounds.places if layout.tiled else ():
        point = layout.born[linked.occurrences[token]][end]
        low = value_in(solution, point) // layout.scale * layout.scale
        literals.append(-layout.numbers.implying(point, constant(low - 1)))
        literals.append(-layout.numbers.implying(constant(low + layout.scale), point))
    return Nogood(literals)
