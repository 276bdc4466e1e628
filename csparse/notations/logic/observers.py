"""Marking the goals that have to run where they stand, because a cut or a test further on can see them.

The evaluator puts off a search that may have no end, such as `append(A, B, C)` with no list known. It looks only as
far as the end of the goal for something that could tell. What comes later, in this rule or in another, is found here.
The analysis errs towards marking, which at worst makes a result incomplete where Prolog would not end.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from csparse.grammar.core import (
    Absent,
    Category,
    Cut,
    Goal,
    Key,
    Meta,
    Rule,
    Symbol,
    Unordered,
    Word,
    leaf_symbols,
    terms_of,
)
from csparse.notations.logic.bodies import with_mark
from csparse.prolog import operands
from csparse.prolog.goals.analysis import CallGraph, reachable_goals
from csparse.prolog.goals.calls import indicator_of, linked_parts
from csparse.prolog.program import Program
from csparse.terms import Features, Term, Var, make_list, open_parts

_PARSING = {("phrase", 2), ("phrase", 3), ("==>*", 2)}
_COROUTINES = {("freeze", 2), ("when", 2)}

_Parts = set[Var | Features]


def mark_observed_goals(rules: list[Rule], program: Program) -> list[Rule]:
    graph = CallGraph(program)
    symbols = [symbol for rule in rules for symbol in rule.body]
    goals = [symbol for symbol in symbols if type(symbol) is Goal]
    has_control = any(isinstance(symbol, Cut | Absent) for symbol in symbols)
    if has_control or any(graph.is_order_dependent(goal.term) for goal in goals):
        program.order_dependent |= _PARSING - program.clauses.keys()
        graph = CallGraph(program)
    searches = {goal for goal in goals if graph.may_be_put_off(goal.term)}
    if not searches:
        return rules
    observed = _Observers(rules, program, graph).observed(searches)
    marked = []
    for rule in rules:
        if not observed.isdisjoint(rule.body):
            parts = [with_mark(symbol) if symbol in observed else (symbol,) for symbol in rule.body]
            rule = replace(rule, body=tuple(symbol for part in parts for symbol in part))
        marked.append(rule)
    return marked


class _Observers:
    def __init__(self, rules: Sequence[Rule], program: Program, graph: CallGraph) -> None:
        self.rules = [rule for rule in rules if rule.pushback or any(type(s) is not Word for s in rule.body)]
        self.program = program
        self.graph = graph
        self.by_key: dict[Key, list[Rule]] = {}
        self.callers: dict[Key, list[Rule]] = {}
        for rule in self.rules:
            self.by_key.setdefault(rule.head.key, []).append(rule)
            for symbol in leaf_symbols(rule.body):
                if isinstance(symbol, Category):
                    self.callers.setdefault(symbol.key, []).append(rule)
        self.testing: set[Key] = set()
        """The categories that may test how far their values are known."""
        self.tested_later: set[Key] = set()
        """Those whose values may be tested after they end."""
        self.committed: set[Key] = set()
        """Those that a cut or a negation may follow."""

    def observed(self, searches: set[Goal]) -> set[Symbol]:
        self._find_testing()
        found: set[Symbol] = set()
        if self._sees_everything():
            return set(searches)
        todo = list(self.rules)
        while todo:
            rule = todo.pop()
            for place, symbol in enumerate(rule.body):
                if isinstance(symbol, Word | Cut) or (isinstance(symbol, Goal) and symbol not in searches):
                    continue
                if self._is_committed(rule, place):
                    keys = self.committed
                elif self._is_tested_later(rule, place):
                    keys = self.tested_later
                else:
                    continue
                found.add(symbol)
                for key in self._keys(symbol) - keys:
                    keys.add(key)
                    todo += self.by_key.get(key, ())
        return found & searches

    def _sees_everything(self) -> bool:
        """A test that is frozen can be woken anywhere, and a goal that parses can commit to any rule."""
        goals = [(s.term, None) for rule in self.rules for s in rule.body if isinstance(s, Goal)]
        return any(
            indicator_of(goal) in _PARSING | _COROUTINES and self.graph.is_order_dependent(goal)
            for goal, _ in reachable_goals(goals, self.program)
        )

    def _keys(self, symbol: Symbol) -> set[Key]:
        leaves = list(leaf_symbols([symbol]))
        if any(isinstance(leaf, Meta) for leaf in leaves):
            return set(self.by_key)
        return {leaf.key for leaf in leaves if isinstance(leaf, Category)}

    def _find_testing(self) -> None:
        todo = list(self.rules)
        while todo:
            rule = todo.pop()
            key = rule.head.key
            if key in self.testing:
                continue
            # Whether a cut is reached depends on what the head matches, even if the head has no variable.
            cuts = any(isinstance(symbol, Cut) for symbol in rule.body)
            if cuts or self._are_linked(rule, [rule.head], self._tested(rule, 0)):
                self.testing.add(key)
                todo += self.callers.get(key, ())

    def _is_committed(self, rule: Rule, place: int) -> bool:
        if rule.head.key in self.committed or isinstance(rule.body[place], Absent):
            return True
        return any(isinstance(symbol, Cut) for symbol in rule.body[place:])

    def _is_tested_later(self, rule: Rule, place: int) -> bool:
        symbol = rule.body[place]
        # Unordered daughters may follow each other.
        tested = self._tested(rule, place if isinstance(symbol, Unordered) else place + 1)
        if rule.head.key in self.tested_later:
            tested.update(open_parts(terms_of([rule.head])))
        return self._are_linked(rule, [symbol], tested)

    def _tested(self, rule: Rule, first: int) -> _Parts:
        """What the symbols from some place on may test, other than the words that were read before."""
        words: _Parts = set()
        tested: _Parts = set()
        for place, symbol in enumerate(rule.body):
            if isinstance(symbol, Word):
                words.update(open_parts([symbol.term]))
            elif place >= first:
                tested.update(part for part in open_parts(self._tests(symbol)) if part not in words)
        tested.update(part for part in open_parts(terms_of(rule.pushback)) if part not in words)
        return tested

    def _tests(self, symbol: Symbol) -> list[Term]:
        if isinstance(symbol, Goal):
            return [goal for goal in operands(symbol.term, ",") if self.graph.is_order_dependent(goal)]
        if isinstance(symbol, Absent):
            return terms_of([symbol])
        leaves = leaf_symbols([symbol])
        return terms_of(
            leaf
            for leaf in leaves
            if isinstance(leaf, Meta) or (isinstance(leaf, Category) and leaf.key in self.testing)
        )

    def _are_linked(self, rule: Rule, symbols: Iterable[Symbol], tested: _Parts) -> bool:
        if not tested:
            return False
        links = [make_list(terms_of([symbol])) for symbol in (rule.head, *rule.body)]
        return not tested.isdisjoint(linked_parts(terms_of(symbols), links))
