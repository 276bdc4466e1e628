"""Values as residue: propagation settles spans, and the solver decides the rest.

`rules` states each edge's equalities through `terms`. `goals` does the same for goals, with `tables` for those
that have no theory and `descriptions` for the PATR notations. `decoding` turns solutions into parses,
with `replay` and `options`, and `encoding` ties them together.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from csparse.engine.equalities.bounding import bounded
from csparse.engine.equalities.encoding import encode_equations, may_use_open_node
from csparse.engine.equalities.exactness import has_goal_without_theory, has_one_parse_for_each_solution
from csparse.engine.forests import Forest
from csparse.engine.propagation import propagate
from csparse.engine.task import Task
from csparse.grammar.core import CoreGrammar, Goal
from csparse.grammar.descriptions.formulas import EQUAL
from csparse.grammar.descriptions.primitives import description_program
from csparse.ground.restrictor import Restrictor, Swamped, Watch
from csparse.ground.skeleton import flatten, skeleton_of
from encoders.budget import Budget as Budget
from encoders.budget import TooLarge
from encoders.problem.forest import Node
from encoders.problem.unrolling import unrolled

_UNROLLED_STEPS = (2, 4, 8)
_UNROLLED_SIZE = 20_000
_VALUES_PER_WORD = 8


def spans_only(task: Task, restrictor: Restrictor | None = None, room: int | None = None) -> Forest | str:
    """A forest with all values as residue, or else why spans cannot be settled without them.

    Raises `TooLarge` if it would have more edges than `room`.
    """
    if cause := obstacle(task.grammar):
        return cause
    skeleton = skeleton_of(task.grammar)
    bare = propagate(replace(task, grammar=skeleton.grammar), tiles=False)

    def accepted(root: Node) -> Forest:
        bare.accepted()
        forest = Forest(task, root)
        forest.encode_equations = encode_equations
        forest.is_exact = has_one_parse_for_each_solution(task.grammar.start, forest.nodes)
        forest.is_weak = has_goal_without_theory(forest.nodes)
        forest.restrictor = replace(restrictor or Restrictor(), leaves_all=True)
        forest.dead_end = lambda: bare.forest.is_dead_end() or _is_dead_end(task)
        return forest

    if not bare.forest.cycle:
        budget = task.budget if room is None else task.budget.smaller(room)
        root = flatten(bare.forest.whole, skeleton, budget)
        has_goals = any(type(symbol) is Goal for rule in task.grammar.rules for symbol in rule.body)
        # Without goals the model is Boolean, and the solver propagates it faster.
        return accepted(bounded(task, root) if restrictor is not None and has_goals else root)
    small = task.budget.smaller(_UNROLLED_SIZE)
    with suppress(TooLarge):
        for steps in _UNROLLED_STEPS:
            root = flatten(unrolled(bare.forest.whole, steps, small), skeleton, small)
            if not may_use_open_node(replace(task, budget=small), root):
                return accepted(root)
    return f"categories may repeat over the same words without end ({bare.forest.cycle})"


def _is_dead_end(task: Task) -> bool:
    """It is about every longer input, which no model of this one can tell. So it is propagated, now and then."""
    length = task.lattice.length
    if task.settings.presolve == "auto" and length.bit_count() != 1:
        return False
    watch = Watch(
        Restrictor(), None, _VALUES_PER_WORD * (length + 2) if task.settings.presolve == "auto" else None
    )
    with suppress(Swamped):
        return propagate(task, watch=watch).forest.is_dead_end()
    return False


def obstacle(grammar: CoreGrammar) -> str | None:
    if grammar.gapping_rules:
        return "the grammar has gapping rules"
    if not grammar.is_declarative:
        return "a cut, a negated phrase, pushback or a variable symbol makes the spans depend on them"
    if any(rule.probability is not None for rule in grammar.rules):
        return "rules are ranked by their probabilities once their values are known"
    equality = grammar.program.primitives.get((EQUAL, 2))
    if equality not in (None, description_program().primitives[EQUAL, 2]):
        return "prediction reads the descriptions in its own way"
    if skeleton_of(grammar).confuses_empty_daughters:
        return "only they tell which daughter of an unordered group has no words"
    return None
