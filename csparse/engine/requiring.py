"""Conditions and preferences in the model: clauses and objectives over the literals of the nodes that fit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from csparse.engine.narrowing import is_within
from csparse.engine.problem import UNKNOWN, Encoding, Needs
from csparse.grammar.provenance import Shown
from csparse.input.conditions import AllOf, Condition, Count, Formula, Preference, counts_in, is_met
from csparse.trees import Parse
from encoders.families.counting import Counter
from encoders.model import TRUE, Solution
from encoders.objectives import Objective, Tally, Unknown
from encoders.search import Nogood


def encode_with(
    encode: Callable[[Needs], Encoding],
    needs: Needs,
    formulas: Sequence[Formula],
    preferences: Sequence[Preference],
) -> Encoding:
    """What the model cannot tell of a node, such as the span of a gapping step, is checked in each parse."""
    required = [count.condition for formula in formulas for count in counts_in(formula)]
    counted = [each.counted for each in preferences if each.counted is not None]
    values = [each for each in preferences if each.path is not None]
    encoding = encode(needs._replace(conditions=list(dict.fromkeys([*required, *counted])), values=values))
    for literal in _literals(encoding, formulas):
        encoding.model.require(literal)
    encoding.model.objectives = [_objective(encoding, each) for each in preferences]
    if not all(encoding.matches.get(condition, UNKNOWN).is_exact for condition in required):
        decode = encoding.check

        def check(solution: Solution) -> Iterable[Parse] | Nogood:
            found = decode(solution)
            if isinstance(found, Nogood):
                return found
            return (parse for parse in found if all(holds(formula, parse) for formula in formulas))

        encoding.check, encoding.is_exact = check, False
    return encoding


def _literals(encoding: Encoding, formulas: Sequence[Formula]) -> list[int]:
    """For each formula, one that holds if a parse meets it."""
    model = encoding.model

    @cache
    def counter(literals: tuple[int, ...]) -> Counter:
        return Counter(model, literals)

    def literal(formula: Formula) -> int:
        if not isinstance(formula, Count):
            parts = [literal(part) for part in formula.parts]
            return model.all_of(parts) if isinstance(formula, AllOf) else model.any_of(parts)
        certain, possible = encoding.matches.get(formula.condition, UNKNOWN)
        enough = [] if possible is None else [counter(tuple(possible)).at_least(formula.least)]
        few = [] if formula.most is None else [-counter(tuple(certain)).at_least(formula.most + 1)]
        return model.all_of([each for each in (*enough, *few) if each != TRUE])

    return list(map(literal, formulas))


def _objective(encoding: Encoding, preference: Preference) -> Objective:
    if preference.counted is None:
        return encoding.values.get(preference) or Unknown()
    certain, possible = encoding.matches.get(preference.counted, UNKNOWN)
    literals = certain if preference.sign > 0 else possible
    return Unknown() if literals is None else Tally(encoding.model, literals, preference.sign)


def view(node: Parse) -> Shown:
    return Shown(node.term, node.feature_term, node.spans)


def holds(formula: Formula, parse: Parse) -> bool:
    return is_met(formula, lambda count: is_within(count, number_fitting(count.condition, parse)))


def number_fitting(condition: Condition, parse: Parse) -> int:
    if condition.at_root:
        return condition.fits(None, view(parse))
    if condition.rules is None:
        return sum(condition.fits(None, view(node)) for node in parse.nodes())
    fitting = [
        rule
        for node in parse.nodes()
        for rule in node.core_rules()
        if any(
            condition.fits(twin, view(node) if rule is node.core_rule else None)
            for twin in node.twins_of(rule)
        )
    ]
    if parse.graph is None or condition.spans is not None:
        return len(fitting)
    # A gapping rule makes a node of each symbol that it rewrites, and yet is used once.
    steps = {parse.dialect.show_rule(rule) for rule in fitting}
    return sum(step.rule in steps for step in parse.graph.steps) or len(fitting)
