"""FIGG's `numgen/1`, which gives each use of a rule a number of its own."""

from __future__ import annotations

from collections.abc import Iterable

from csparse.grammar.core import GappingRule, Goal, Rule, Symbol
from csparse.prolog import operands
from csparse.prolog.features import is_compound
from csparse.prolog.program import Clause, Program
from csparse.terms import Struct, Var

STEP_NUMBER = "$numgen"
"""It holds of anything until a whole derivation is replayed, and the steps can be numbered."""


def number_steps(rules: Iterable[Rule | GappingRule], program: Program) -> None:
    """Mark the calls that stand directly in a rule, unless the grammar has its own predicate of that name."""
    if ("numgen", 1) in program.clauses:
        return

    def marked(symbol: Symbol, rule: Rule | GappingRule) -> list[Symbol]:
        goals = operands(symbol.term, ",") if type(symbol) is Goal else []
        if not any(is_compound(goal, "numgen", 1) for goal in goals):
            return [symbol]
        program.clauses[STEP_NUMBER, 1] = [Clause(Struct(STEP_NUMBER, (Var(),)), "true", rule.location)]
        return [Goal(Struct(STEP_NUMBER, g.args) if is_compound(g, "numgen", 1) else g) for g in goals]

    for rule in rules:
        rule.body = tuple(each for symbol in rule.body for each in marked(symbol, rule))
        if isinstance(rule, GappingRule):
            rule.left = tuple(each for symbol in rule.left for each in marked(symbol, rule))
