"""The model for gapping rules: `links` builds the graph, and `layout` and `moves` make sure that it can be derived."""

from __future__ import annotations

from encoders.budget import Budget
from encoders.families.gaps.layout import Layout
from encoders.families.gaps.links import Links
from encoders.families.gaps.moves import MovingLayout
from encoders.model import Model
from encoders.problem.rewriting import FINAL, GapProblem, moves_gaps


def encode_gaps(problem: GapProblem, budget: Budget) -> Layout:
    """The variables of a new model, which is `.links.model`."""
    patterns = [candidate.pattern for candidate in problem.candidates]
    # A graph can lie inside another only if some step needs neither a symbol nor a position to itself.
    antichain = all(
        pattern.reads or any(product.sort == FINAL for product in pattern.products)
        for pattern in patterns[1:]
    )
    links = Links(problem, Model(antichain=antichain), budget)
    layout = MovingLayout(links) if moves_gaps(patterns) else Layout(links)
    layout.constrain()
    return layout
