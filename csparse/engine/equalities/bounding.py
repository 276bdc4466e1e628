"""Propagation that goes on when values are left to the solver: single values down, and bounds up.

A node gets a copy for each set of single values that its mothers give it, so what is tested and few stays out of the
solver's search. An edge goes if its bounds contradict each other. Whatever is not understood is taken to hold.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, reduce
from typing import NamedTuple, TypeAlias

from csparse.engine.equalities.answers import Answers, parts
from csparse.engine.equalities.intervals import (
    ANY_NUMBER,
    Contradiction,
    Interval,
    Known,
    both,
    either,
    known_of,
    only_value,
    weighted_sum,
)
from csparse.engine.equalities.merging import Position
from csparse.engine.task import Task
from csparse.grammar.core import Category, Goal, Rule, Unordered, Word
from csparse.ground.skeleton import daughters_of, rule_of
from csparse.prolog import operands
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.linear import linear_goal
from csparse.terms import Features, Renaming, Struct, Term, Var, copy, deref, number, variables
from encoders.model import Rational
from encoders.problem.forest import Edge, Node, Token

_ROUNDS = 4
_MOST_COPIES = 64

_Terms: TypeAlias = list[tuple[Position, Var | Known]]
_Given: TypeAlias = tuple[tuple[Position, Known], ...]
_Values: TypeAlias = dict[Var, Known]


class _Sum(NamedTuple):
    """The sum of the terms and the constant is `result`, or else lies within `bounds`."""

    terms: list[tuple[Var, Rational]]
    constant: Rational
    result: Var | None
    bounds: Interval


class _Outline(NamedTuple):
    head: _Terms
    daughters: list[_Terms]
    sums: list[_Sum]
    goals: list[tuple[Term, list[Var]]]


class _Bounded(NamedTuple):
    node: Node
    values: Mapping[Position, Known]


def bounded(task: Task, root: Node) -> Node:
    """For a forest without cycles, whose edges carry equations."""
    start = Rule(Category("$root"), (task.grammar.start,))
    found = _Bounding(task, start).node(root, ())
    return found.node if found else Node(root.label, root.spans, [])


class _Bounding:
    def __init__(self, task: Task, start: Rule) -> None:
        self._start, self._budget = start, task.budget
        self._program = task.grammar.program
        self._answers = Answers(self._program, task.budget, task.settings.max_goal_steps)
        self._outline = cache(self._outline_of)
        self._outcome = cache(self._outcome_of)
        self._known: dict[tuple[Node, _Given], _Bounded | None] = {}
        self._copies: Counter[Node] = Counter()

    def node(self, node: Node, given: _Given) -> _Bounded | None:
        if type(node.label) is Token:
            return _Bounded(node, {})
        if (node, given) not in self._known:
            if given and self._copies[node] >= _MOST_COPIES:
                return self.node(node, ())
            self._copies[node] += 1
            self._budget.check()
            ways = []
            for edge in node.edges:
                with suppress(Contradiction):
                    ways.append(self._edge(edge, dict(given)))
            values = reduce(_in_either, [values for _, values in ways]) if ways else {}
            copied = Node(node.label, node.spans, [edge for edge, _ in ways])
            self._known[node, given] = _Bounded(copied, values) if ways else None
        return self._known[node, given]

    def _edge(self, edge: Edge, given: Mapping[Position, Known]) -> tuple[Edge, Mapping[Position, Known]]:
        outline = self._outline(rule_of(edge) or self._start)
        values: _Values = {}
        _bind(outline.head, given, values)
        below: list[_Bounded | None] = [None] * len(edge[1])
        asked: list[dict[Position, Known]] = [{} for _ in below]
        self._run_goals(outline, values)
        for _ in range(_ROUNDS):
            before = dict(values)
            for index, terms in enumerate(outline.daughters):
                last = below[index]
                single = {
                    at: known for at, known in _read(terms, values).items() if only_value(known) is not None
                }
                # What the daughter said itself is no news to it.
                news = {at: known for at, known in single.items() if not last or last.values.get(at) != known}
                if last is None or not news.items() <= asked[index].items():
                    asked[index] |= news
                    found = below[index] = self.node(
                        edge[1][index], tuple(sorted(asked[index].items(), key=str))
                    )
                    if found is None:
                        raise Contradiction
                    _bind(terms, found.values, values)
            self._run_goals(outline, values)
            if values == before:
                break
        return (edge[0], tuple(each.node for each in below if each)), _read(outline.head, values)

    def _run_goals(self, outline: _Outline, values: _Values) -> None:
        for terms, constant, result, bounds in outline.sums:
            total = both(bounds, weighted_sum(terms, constant, values))
            if result is not None:
                values[result] = both(values.get(result), total)
        for goal, unknowns in outline.goals:
            outcome = self._outcome(goal, tuple([only_value(values.get(each)) for each in unknowns]))
            if outcome is None:
                raise Contradiction
            for variable, known in outcome.items():
                values[variable] = both(values.get(variable), known)

    def _outcome_of(self, goal: Term, inputs: tuple[Term | None, ...]) -> _Values | None:
        """What all the answers to a goal have in common. None if it has none."""
        given = zip(variables([goal]), inputs, strict=True)
        renaming: Renaming = {each: value for each, value in given if value is not None}
        unknowns = [each for each in variables([goal]) if each not in renaming]
        call = copy(goal, renaming)
        answers = self._answers.of(call)
        if not answers:
            return {} if answers is None else None
        places = {part: place for place, part in enumerate(parts(call))}
        found: _Values = {}
        for variable in unknowns:
            place = places[renaming[variable]]  # type: ignore[index]
            if (known := reduce(either, [known_of(answer.values[place]) for answer in answers])) is not None:
                found[variable] = known
        return found

    def _outline_of(self, rule: Rule) -> _Outline:
        is_ordered = Unordered not in map(type, rule.body)
        daughters = [_terms(each) if is_ordered else [] for each in daughters_of(rule.body)]
        outline = _Outline(_terms(rule.head), daughters, [], [])
        for goal in (each for part in rule.body if type(part) is Goal for each in operands(part.term, ",")):
            if indicator_of(goal) not in self._program.clauses and (own := _as_sum(goal)):
                outline.sums.append(own)
            elif self._answers.is_pure(goal) and all(type(part) is Var for part in parts(goal)):
                outline.goals.append((goal, list(variables([goal]))))
        return outline


def _as_sum(goal: Term) -> _Sum | None:
    linear = linear_goal(goal)
    if linear is None or linear.relation == "!=":
        return None
    assert isinstance(goal, Struct)
    terms = dict(linear.coefficients)
    result = deref(goal.args[0])
    if goal.name == "is" and isinstance(result, Var) and result not in variables(goal.args[1:]):
        del terms[result]
        return _Sum([(v, number(-c)) for v, c in terms.items()], number(linear.bound), result, ANY_NUMBER)
    bounds = Interval(0 if linear.relation == "==" else None, 0)
    return _Sum([(v, number(c)) for v, c in terms.items()], number(-linear.bound), None, bounds)


def _terms(symbol: Category | Word) -> _Terms:
    if not isinstance(symbol, Category):
        return []
    items: list[tuple[Position, Term]] = []
    items += enumerate(symbol.term.args, 1) if isinstance(symbol.term, Struct) else ()
    features = None if symbol.features is None else deref(symbol.features)
    items += features.items.items() if isinstance(features, Features) else ()
    found = [(at, own if isinstance(own := deref(term), Var) else known_of(own)) for at, term in items]
    return [(at, own) for at, own in found if own is not None]


def _read(terms: _Terms, values: _Values) -> dict[Position, Known]:
    found = ((at, values.get(term) if isinstance(term, Var) else term) for at, term in terms)
    return {at: known for at, known in found if known is not None}


def _bind(terms: _Terms, known: Mapping[Position, Known], values: _Values) -> None:
    for at, term in terms:
        if at in known and isinstance(term, Var):
            values[term] = both(values.get(term), known[at])
        elif at in known and not isinstance(term, Var):
            both(term, known[at])


def _in_either(first: Mapping[Position, Known], second: Mapping[Position, Known]) -> Mapping[Position, Known]:
    found = ((at, either(known, second.get(at))) for at, known in first.items())
    return {at: known for at, known in found if known is not None}
