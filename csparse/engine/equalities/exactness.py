"""How much the equations leave to decoding. If nothing, solutions can be counted as they are."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cache
from itertools import combinations

from csparse.engine.equalities.descriptions import DESCRIPTIONS
from csparse.grammar.core import Category, Goal, Rule, Word, terms_of
from csparse.ground.skeleton import phrases_of, rule_of
from csparse.prolog import operands
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.linear import linear_goal
from csparse.terms import Features, Struct, Term, Var, copy, deref, make_list, subterms, unifiable
from encoders.problem.forest import Node

_STATED = {("=", 2), ("dif", 2), ("true", 0), *DESCRIPTIONS}


def has_one_parse_for_each_solution(start: Category, nodes: Iterable[Node]) -> bool:
    if not _is_stated_in_full(Rule(start, ())):
        return False
    is_stated_in_full, may_be_twins = cache(_is_stated_in_full), cache(_may_be_twins)
    for node in nodes:
        sisters: dict[Hashable, list[Rule]] = {}
        for edge in node.edges:
            if (rule := rule_of(edge)) is not None:
                sisters.setdefault(phrases_of(edge), []).append(rule)
        for rules in sisters.values():
            if not all(map(is_stated_in_full, rules)):
                return False
            if any(may_be_twins(*pair) for pair in combinations(rules, 2)):
                return False
    return True


def has_goal_without_theory(nodes: Iterable[Node]) -> bool:
    """Whether a rule above the words has a goal that the model could only tabulate, or leave to decoding."""
    rules = {rule for node in nodes for edge in node.edges if (rule := rule_of(edge))}
    phrasal = [rule for rule in rules if len(_categories(rule)) > 1]
    goals = [part.term for rule in phrasal for part in rule.body if isinstance(part, Goal)]
    return not all(
        linear_goal(each) or indicator_of(deref(each)) in _STATED
        for goal in goals
        for each in operands(goal, ",")
    )


def _is_stated_in_full(rule: Rule) -> bool:
    """The model has no occurs check, and may ask less than a goal does. So it takes atoms and feature sets."""
    values: list[Term] = []
    for symbol in (rule.head, *rule.body):
        if type(symbol) is Category:
            values += symbol.term.args if isinstance(symbol.term, Struct) else ()
            values += [] if symbol.features is None else [symbol.features]
        elif type(symbol) is not Word or type(deref(symbol.term)) not in (str, int):
            return False
    return all(type(part) in (str, int, Var, Features) for value in values for part in subterms(value))


def _may_be_twins(first: Rule, second: Rule) -> bool:
    """Rules that become identical are one parse. Two readings of one word are, too."""
    mine, theirs = (copy(make_list(terms_of(_categories(rule))), {}) for rule in (first, second))
    outlines = [[part.features is None for part in _categories(r)] for r in (first, second)]
    return outlines[0] != outlines[1] or unifiable(mine, theirs)


def _categories(rule: Rule) -> list[Category]:
    return [part for part in (rule.head, *rule.body) if isinstance(part, Category)]
