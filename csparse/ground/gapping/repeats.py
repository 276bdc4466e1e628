"""Rules that can repeat without adding a word, found without any input."""

from __future__ import annotations

from collections.abc import Iterable

from csparse.grammar.core import CoreGrammar, GappingRule, Notice, Rule
from csparse.grammar.vocabulary import vocabulary
from csparse.ground.gapping.bounds import balance, bound_reorderings, count_uses
from csparse.ground.gapping.conditions import Conditions
from csparse.ground.gapping.flattening import Shapes
from csparse.ground.gapping.instances import ground_instances
from csparse.ground.gapping.sequences import hand_down
from csparse.ground.gapping.shapes import Shape
from encoders.budget import Budget
from encoders.problem.rewriting import FINAL, Pattern

_NAMED = 6


def repeating_rules(grammar: CoreGrammar, budget: Budget) -> list[Notice]:
    """One warning, if the grammar has gapping rules and the number of its steps may have no bound."""
    if not grammar.gapping_rules:
        return []
    shapes = Shapes(grammar, Conditions(grammar.program, budget), budget)
    hand_down(shapes)
    readings = {token: grammar.dialect.readings(token) for token in vocabulary(grammar)}
    instances = ground_instances(shapes, readings)[1:]
    wordless = [each for each in instances if all(product.sort != FINAL for product in each[1].products)]
    # With no start symbol and no input, only what can go round and round balances.
    patterns = [Pattern("", (), (), ()), *(pattern for _, pattern in wordless)]
    polytope = balance(patterns, [], budget)
    assert polytope is not None
    uses = bound_reorderings(patterns, count_uses(polytope, len(patterns)), polytope)
    repeating = [shape for (shape, _), use in zip(wordless, uses[1:], strict=True) if use.most is None]
    return [warning(repeating, grammar)] if repeating else []


def warning(repeating: Iterable[Shape], grammar: CoreGrammar) -> Notice:
    """A helper is reported as the rule that it was written in."""
    every: list[Rule | GappingRule] = [
        *(rule for rule in grammar.rules if not rule.hidden),
        *grammar.gapping_rules,
    ]
    written = {rule.number: rule for rule in every}
    found = [
        written.get(shape.rule.number, shape.rule) if shape.hidden else shape.rule
        for shape in repeating
        if shape.rule
    ]
    rules = list(dict.fromkeys(found))
    names = [
        f"`{grammar.dialect.show_rule(rule)}`" + (f" (line {rule.location.line})" if rule.location else "")
        for rule in rules
    ]
    names = list(dict.fromkeys(names))
    listed = ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else "")
    subject = "these rules" if len(names) > 1 else "this rule"
    message = f"{subject} can repeat without adding a word, and will be searched up to --max-steps: {listed}"
    return Notice(message, rules[0].location)
