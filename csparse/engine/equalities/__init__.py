"""`--presolve spans`: propagation settles spans, and the solver decides the values.

`rules` states each edge's equalities through `terms`. `goals` does the same for goals, with `tables` for those
that have no theory and `descriptions` for the PATR notations. `decoding` turns solutions into parses,
with `replay` and `options`, and `problem` ties them together.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy

from csparse.engine.encoding import Grounding
from csparse.engine.equalities.problem import SpanProblem
from csparse.engine.forests import Forest
from csparse.grammar.core import CoreGrammar
from csparse.grammar.descriptions.formulas import EQUAL
from csparse.grammar.descriptions.primitives import description_program
from csparse.ground.skeleton import flatten, skeleton_of, unrolled
from csparse.settings import Settings
from encoders.budget import Budget, TooLarge
from encoders.problem.forest import Node

_UNROLLED_STEPS = (2, 4, 8)
_UNROLLED_SIZE = 20_000


def ground_spans_only(
    grammar: CoreGrammar,
    slots: Sequence[Sequence[str]],
    settings: Settings,
    budget: Budget,
    ground_fully: Callable[[], Grounding],
    ground_bare: Callable[[CoreGrammar], Forest],
) -> Grounding:
    """Where spans cannot be settled without values, both are, and a note says why."""
    obstacle = _obstacle(grammar)
    if obstacle is None:
        skeleton = skeleton_of(grammar)
        bare = ground_bare(skeleton.grammar)

        def problem_for(root: Node, allowance: Budget) -> SpanProblem:
            root = flatten(root, skeleton, allowance)
            problem = SpanProblem(grammar, slots, root, settings, budget, ground_fully)
            problem.bounds = bare.bounds
            return problem

        if not bare.cycle:
            return problem_for(bare.whole, budget)
        with suppress(TooLarge):
            for steps in _UNROLLED_STEPS:
                allowance = copy(budget)
                allowance.max_size = min(_UNROLLED_SIZE, settings.max_model)
                problem = problem_for(unrolled(bare.whole, steps, allowance), allowance)
                if not problem.may_use_open_node(allowance):
                    return problem
        obstacle = f"categories may repeat over the same words without end ({bare.cycle})"
    grounding = ground_fully()
    grounding.notes.append(f"values were propagated as with --presolve full, because {obstacle}")
    return grounding


def _obstacle(grammar: CoreGrammar) -> str | None:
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
