"""Asking the solver for derivations that survive their replay."""

from __future__ import annotations

from collections.abc import Sequence

from csparse.engine.decoding.graphs import Decoder, Replayed
from csparse.engine.decoding.graphs.bindings import Grounds
from encoders.backends import open_solver
from encoders.families.gaps.differences import constant
from encoders.families.gaps.layout import Layout, value_in
from encoders.model import TRUE, Solution


class Search:
    def __init__(self, layout: Layout, decoder: Decoder, solver: str) -> None:
        self.layout = layout
        self.model = layout.links.model
        self.decoder = decoder
        self.name, self._solver = open_solver(solver, self.model, layout.links.budget)

    def find(self, assumptions: Sequence[int] = (), with_parses: bool = True) -> Replayed | None:
        """A derivation in which the literals hold. Those that fail on the way are excluded for good."""
        while (solution := self._solver.solve(assumptions)) is not None:
            replayed = self.decoder.replay(self.layout, solution, with_parses)
            if replayed is not None:
                return replayed
            if (grounds := self.decoder.refutation(self.layout, solution)) is None:
                self.exclude(solution)
            else:
                self._exclude_alike(solution, grounds)
        return None

    def _exclude_alike(self, solution: Solution, grounds: Grounds) -> None:
        """Exclude at once all the derivations that fail on the same grounds."""
        layout, links = self.layout, self.layout.links
        occurrences = [token.occurrence for token in grounds.fates]
        fates = [fate.literal for each in occurrences for fate in each.links or each.placements]
        if grounds.places and any(len(slot) > 1 for slot in links.problem.slots):
            # A guard may have read ahead.
            fates += [fate.literal for each in links.occurrences for fate in each.placements]
        clause = [-literal for literal in fates if solution.holds(literal)]
        for token, end in grounds.places if layout.tiled else ():
            point = layout.born[token.occurrence][end]
            low = value_in(solution, point) // layout.scale * layout.scale
            clause.append(layout.numbers.implying(point, constant(low - 1)))
            clause.append(layout.numbers.implying(constant(low + layout.scale), point))
        self.model.require(-TRUE, *clause)

    def exclude(self, solution: Solution) -> None:
        true = [-decision for decision in self.model.decisions if decision in solution.true]
        false = (
            []
            if self.model.antichain
            else [each for each in self.model.decisions if each not in solution.true]
        )
        self.model.require(-TRUE, *true, *false)
