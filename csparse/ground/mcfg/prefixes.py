"""Whether a sentence can begin in some way, which tells generation when to stop."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import vocabulary
from csparse.ground.mcfg.chart import reaches_end, unplaced
from csparse.ground.mcfg.forest import Valuation
from csparse.ground.mcfg.lookahead import Lookahead
from csparse.ground.mcfg.skeleton import skeleton_of
from csparse.ground.unifier import Unifier
from csparse.input.lattice import Lattice
from csparse.settings import Settings
from encoders.budget import Budget, TooLarge
from encoders.problem.forest import Cycle, Node, Token, fold

_MAX_SIZE = 20_000
_MAX_GROWTH = 20


def is_dead_end(grammar: CoreGrammar, row: Lattice, budget: Budget) -> bool:
    """Whether it is certain that no longer sentence begins like this."""
    skeleton = skeleton_of(grammar)
    start = skeleton.categories.get(grammar.start.key)
    if start is None:
        return True
    if not reaches_end(start, Lookahead(skeleton, start, row, budget, True), budget):
        return True
    longest = grammar.compiled.shared(_longest_sentence, lambda: _longest_sentence(grammar, start, budget))
    return longest is not None and longest <= row.length


def _longest_sentence(grammar: CoreGrammar, start: int, budget: Budget) -> int | None:
    """Values may forbid a recursion that spans allow. The forest of all sentences at once then has no cycle."""
    any_word = Lattice.of_slots([vocabulary(grammar)], grammar.dialect)
    lookahead = Lookahead(skeleton_of(grammar), start, any_word, budget)
    small = budget.smaller(_MAX_SIZE)
    with suppress(TooLarge, Cycle):
        unifier = Unifier(grammar, Settings(), small)
        forest = Valuation(unifier, lookahead, _MAX_GROWTH, small)
        root = Node(None, (), [(None, (top,)) for top in forest.build(unplaced(start, lookahead))])
        if not forest.bounds:
            return fold(root, _most_words, small)[root]
    return None


def _most_words(node: Node, lengths: Mapping[Node, int]) -> int:
    below = max((sum(lengths[each] for each in daughters) for _, daughters in node.edges), default=0)
    return below + isinstance(node.label, Token)
