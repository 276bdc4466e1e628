"""Whether a sentence can begin in some way, which tells generation when to stop."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import vocabulary
from csparse.ground.mcfg.chart import reaches_end, unplaced
from csparse.ground.mcfg.forest import Forest
from csparse.ground.mcfg.lookahead import Lookahead
from csparse.ground.mcfg.skeleton import skeleton_of
from csparse.ground.unifier import Unifier
from csparse.settings import Settings
from encoders.budget import Budget, TooLarge
from encoders.problem.forest import Node, Token, count_trees

_MAX_SIZE = 20_000
_MAX_GROWTH = 20


def is_dead_end(grammar: CoreGrammar, slots: Sequence[Sequence[str]], budget: Budget) -> bool:
    """Whether it is certain that no longer sentence begins like this."""
    skeleton = skeleton_of(grammar)
    start = skeleton.categories.get(grammar.start.key)
    if start is None:
        return True
    if not reaches_end(start, Lookahead(skeleton, start, slots, grammar.dialect, budget, True), budget):
        return True
    longest = grammar.compiled.shared(_longest_sentence, lambda: _longest_sentence(grammar, start, budget))
    return longest is not None and longest <= len(slots)


def _longest_sentence(grammar: CoreGrammar, start: int, budget: Budget) -> int | None:
    """Values may forbid a recursion that spans allow. The forest of all sentences at once then has no cycle."""
    lookahead = Lookahead(skeleton_of(grammar), start, [vocabulary(grammar)], grammar.dialect, budget)
    small = Budget(budget.remaining(), _MAX_SIZE)
    small.seconds = budget.seconds
    with suppress(TooLarge):
        unifier = Unifier(grammar, Settings(), small)
        forest = Forest(unifier, lookahead, _MAX_GROWTH, small)
        root = Node(None, (), [(None, (top,)) for top in forest.build(unplaced(start, lookahead))])
        nodes = None if forest.bounds else count_trees(root, small)
        lengths: dict[Node, int] = {}
        for node in nodes or ():
            below = max((sum(lengths[d] for d in daughters) for _, daughters in node.edges), default=0)
            lengths[node] = below + isinstance(node.label, Token)
        return lengths.get(root)
    return None
