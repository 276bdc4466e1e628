"""What can be told about goals without running them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from csparse.errors import Location
from csparse.prolog.goals.calls import arguments_of, called_goals, indicator_of
from csparse.prolog.goals.library import is_standard, library_clauses
from csparse.prolog.goals.structure import TYPE_TESTS
from csparse.prolog.program import Indicator, Program
from csparse.terms import NIL, Term, Var, split_list

_ORDER_DEPENDENT = frozenset(TYPE_TESTS) | frozenset(
    r"""! -> *-> \+ not once ignore forall limit findall bagof catch == \== \= @< @=< @> @>= =@= \=@= ?=
    compare sort msort keysort list_to_ord_set copy_term duplicate_term term_variables subsumes_term
    numbervars sub_term >> format term_to_atom term_string throw apply b_setval b_getval nb_getval
    variant subsumes_chk copy_term_nat $with_globals $observed""".split()  # noqa: SIM905
)
_MAY_BE_ENDLESS = {("length", 2), ("between", 3), ("$nth", 5)}

UNKNOWN: Indicator = ("call", 0)
"""Stands for a goal that is known only when it runs."""

_Node: TypeAlias = tuple[Indicator, bool]
"""A predicate, and whether it is the grammar's own. The library's calls pass over those."""


def reachable_goals(
    goals: Iterable[tuple[Term, Location | None]], program: Program
) -> Iterator[tuple[Term, Location | None]]:
    """The goals, and those in the grammar's clauses that they may call, each with where it stands."""
    todo = list(goals)
    seen: set[Indicator] = set()
    for body, location in todo:
        for goal in called_goals(body, program.clauses):
            yield goal, location
            indicator = indicator_of(goal)
            if indicator and indicator not in seen:
                seen.add(indicator)
                clauses = program.clauses.get(indicator, ())
                todo.extend((each.body, each.location or location) for each in clauses if each.body != "true")


class CallGraph:
    """Which predicates a goal may come to call. It remembers, so the program must not change meanwhile."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._callees: dict[_Node, set[_Node]] = {}
        self._below: dict[_Node, set[_Node]] = {}
        self._dependent: dict[_Node, bool] = {}

    def is_order_dependent(self, goal: Term) -> bool:
        """False only if the goal has the same solutions whether its variables are bound before it or after it."""
        return any(map(self._is_dependent, self._nodes(goal)))

    def depends_on_order(self, own: Indicator) -> bool:
        """The same for every call of one of the grammar's predicates."""
        return self._is_dependent((own, True))

    def may_be_put_off(self, goal: Term) -> bool:
        """Whether the goal may hold a search that would be put off, for fear that it has no end."""
        for called in called_goals(goal, self._program.clauses):
            if self._is_finite_choice(called):
                continue
            for node in self._reach(self._node(called)):
                indicator, is_own = node
                if indicator == UNKNOWN or indicator[0] == "phrase" or indicator in _MAY_BE_ENDLESS:
                    return True
                if not is_own and indicator in library_clauses():
                    return True
                if any(node in self._reach(callee) for callee in self._calls(node)):
                    return True
        return False

    def calls(self, goal: Term) -> set[Indicator]:
        """The predicates that a goal may reach, and `UNKNOWN` if it may reach any."""
        return {indicator for start in self._nodes(goal) for indicator, _ in self._reach(start)}

    def _is_finite_choice(self, goal: Term) -> bool:
        if self._node(goal) not in ((("member", 2), False), (("memberchk", 2), False)):
            return False
        return split_list(arguments_of(goal)[1])[1] == NIL

    def _is_dependent(self, start: _Node) -> bool:
        if start not in self._dependent:
            self._dependent[start] = any(map(self._is_test, self._reach(start)))
        return self._dependent[start]

    def _is_test(self, node: _Node) -> bool:
        indicator, is_own = node
        if indicator == UNKNOWN or indicator in self._program.order_dependent:
            return True
        return not is_own and indicator[0] in _ORDER_DEPENDENT and is_standard(indicator)

    def _node(self, goal: Term) -> _Node:
        if type(goal) is Var:
            return UNKNOWN, False
        indicator = indicator_of(goal) or ("fail", 0)
        return indicator, indicator in self._program.clauses or indicator in self._program.primitives

    def _nodes(self, goal: Term) -> set[_Node]:
        return set(map(self._node, called_goals(goal, self._program.clauses)))

    def _calls(self, node: _Node) -> set[_Node]:
        if node not in self._callees:
            indicator, is_own = node
            found: set[_Node] = set()
            if is_own:
                for clause in self._program.clauses.get(indicator, ()):
                    if clause.body != "true":
                        found |= self._nodes(clause.body)
            else:
                # A goal that the library is passed has been counted where it was passed.
                for clause in library_clauses().get(indicator, ()):
                    called = map(indicator_of, called_goals(clause.body))
                    found.update((each, False) for each in called if each)
            self._callees[node] = found
        return self._callees[node]

    def _reach(self, start: _Node) -> set[_Node]:
        if start not in self._below:
            found, todo = {start}, [start]
            while todo:
                new = self._calls(todo.pop()) - found
                found |= new
                todo += new
            self._below[start] = found
        return self._below[start]


def is_order_dependent(goal: Term, program: Program) -> bool:
    """False only if the goal has the same solutions whether its variables are bound before it or after it."""
    return CallGraph(program).is_order_dependent(goal)
