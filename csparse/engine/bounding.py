"""Presolve for `--best`: the part of a context-free forest that can hold the most probable parses."""

from __future__ import annotations

import heapq
import math
from collections.abc import Mapping

from csparse.engine.forests import Forest
from csparse.engine.narrowing import probability
from csparse.engine.propagation import automaton_for, forest_over
from csparse.engine.task import Task
from csparse.grammar.core import Category, Rule, Word
from csparse.terms import Term
from encoders.problem.forest import Node, fold

LEAST_WORK = 200_000
"""Rules times spans. Below this a whole chart takes less time than importing NumPy."""
MOST_CELLS = 20_000_000
"""Each takes 24 bytes. Past this, or on a longer input, Earley's sparse chart is the better bet."""
LONGEST = 400
_ROUNDING = 1e-9
"""Relative to a score, far above the error of adding a few thousand floats."""


def bounded(task: Task, wanted: int) -> Forest | None:
    """A forest with the `wanted` most probable parses, and all that tie with them. None if it does not apply."""
    grammar, length = task.grammar, task.lattice.length
    is_plain = grammar.is_context_free and type(grammar.start.term) is str and grammar.start.features is None
    if not is_plain or not 0 < length <= LONGEST or len(grammar.rules) * length * length // 2 < LEAST_WORK:
        return None
    rules = _usable_rules(task)
    if not rules or not _suits(rules, task):
        return None
    from csparse.ground.viterbi import Binarised, Viterbi

    binarised = Binarised(rules)
    if binarised.width * length * length // 2 > MOST_CELLS:
        return None
    viterbi = Viterbi(binarised, task.lattice, task.budget)
    best = viterbi.best(grammar.start.term)
    # To the pass, a parse of probability 0 is no parse.
    has_zeros = any(rule.probability == 0 for rule in rules) or any(arc.weight == 0 for arc in task.lattice)
    if best == -math.inf:
        return None if has_zeros else forest_over(task, [], automaton_for(task), [])
    slack, margin = _ROUNDING * (1000 + abs(best)), 0.0
    while True:
        top, beyond = viterbi.forest(grammar.start.term, margin + 2 * slack)
        forest = forest_over(task, [top], automaton_for(task), [])
        scores = _best_scores(forest, wanted)
        if len(scores) == wanted and best - scores[-1] <= margin + slack:
            return forest
        if beyond == math.inf:
            return None if has_zeros and len(scores) < wanted else forest
        enough = best - scores[-1] if len(scores) == wanted else math.inf
        margin = min(enough, max(beyond, margin + 1))


def _usable_rules(task: Task) -> list[Rule]:
    present = {reading for arc in task.lattice for reading in arc.readings}
    rules = task.grammar.rules
    return [rule for rule in rules if all(part.term in present for part in rule.body if type(part) is Word)]


def _suits(rules: list[Rule], task: Task) -> bool:
    """Not with an empty rule, a unary one that gains weight, or two that could be one by reading the same arc."""
    readers: dict[Term, set[Term]] = {}
    for rule in rules:
        if not rule.body or (
            len(rule.body) == 1 and type(rule.body[0]) is Category and (rule.probability or 0) > 1
        ):
            return False
        for part in rule.body:
            if type(part) is Word:
                readers.setdefault(part.term, set()).add(rule.head.term)
    for arc in task.lattice:
        heads = [head for reading in arc.readings for head in readers.get(reading, ())]
        if len(heads) > len(set(heads)):
            return False
    return True


def _best_scores(forest: Forest, wanted: int) -> list[float]:
    """Of the parses without a repeat, which are those that get ranked."""
    from csparse.ground.viterbi import logarithm

    def visit(node: Node, below: Mapping[Node, list[float]]) -> list[float]:
        found: list[float] = []
        for how, daughters in node.edges:
            scores = [logarithm(probability(node, (how, daughters)))]
            for daughter in daughters:
                # The pair of the i-th and the j-th best has i times j pairs that are no worse.
                pairs = (a + b for i, a in enumerate(scores, 1) for b in below[daughter][: wanted // i])
                scores = heapq.nlargest(wanted, pairs)
            found += scores
        return heapq.nlargest(wanted, found)

    return [score for score in fold(forest.root, visit, forest.task.budget)[forest.root] if score > -math.inf]
