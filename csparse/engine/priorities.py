"""The priorities of terminals. Where several cuts of a text parse, those with the greatest sum are kept."""

from __future__ import annotations

import math
from collections.abc import Mapping

from csparse.engine.forests import Forest
from csparse.engine.problem import Problem
from csparse.terms import Term
from encoders.problem.forest import Edge, Node, Token, fold


def by_priority(problem: Problem, priorities: Mapping[Term, int]) -> Forest:
    forest = problem.opened()
    assert isinstance(forest, Forest), "only a context-free grammar has priorities"

    def score(edge: Edge, scores: Mapping[Node, float]) -> float:
        return sum(scores[daughter] for daughter in edge[1])

    def best(node: Node, scores: Mapping[Node, float]) -> float:
        if isinstance(node.label, Token):
            return priorities.get(node.label.arc.readings[0], 0)
        return max((score(edge, scores) for edge in node.edges), default=0)

    scores = fold(forest.whole, best, forest.task.budget, -math.inf)
    for node, most in scores.items():
        if len(node.edges) > 1:
            node.edges = [edge for edge in node.edges if score(edge, scores) == most]
    return forest.with_root(forest.whole)
