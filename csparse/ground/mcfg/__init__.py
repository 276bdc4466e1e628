"""Grounding for rules whose categories cover several spans.

Spans are found first, without values, which takes polynomial time whatever the values do. Values are then
passed up over just the spans that can be part of a parse.
"""

from __future__ import annotations

from collections.abc import Sequence

from csparse.grammar.core import CoreGrammar
from csparse.ground.mcfg.chart import recognise
from csparse.ground.mcfg.forest import Forest
from csparse.ground.mcfg.lookahead import Lookahead
from csparse.ground.mcfg.prefixes import is_dead_end
from csparse.ground.mcfg.skeleton import skeleton_of
from csparse.ground.unifier import Unifier
from csparse.settings import Settings
from encoders.budget import Budget
from encoders.problem.forest import Node

__all__ = ["ground_spans", "is_dead_end"]


def ground_spans(
    grammar: CoreGrammar,
    slots: Sequence[Sequence[str]],
    settings: Settings,
    budget: Budget,
    made: list[Node] | None = None,
) -> tuple[list[Node], list[str]]:
    """The roots of the forest, and the bounds that cut something off. `made` gets every node that is built."""
    skeleton = skeleton_of(grammar)
    start = skeleton.categories.get(grammar.start.key)
    if start is None:
        return [], []
    lookahead = Lookahead(skeleton, start, slots, grammar.dialect, budget)
    cover = recognise(start, lookahead, budget)
    if cover is None:
        return [], []
    unifier = Unifier(grammar, settings, budget)
    forest = Forest(unifier, lookahead, settings.max_depth, budget)
    roots = []
    for node in forest.build(cover):
        instances, bounds = unifier.settle(node.label)
        forest.bounds.update(dict.fromkeys(bounds))
        roots += [Node(instance.value, node.spans, [(instance, (node,))]) for instance in instances]
    if made is not None:
        made += forest.made
    return roots, list(forest.bounds)
