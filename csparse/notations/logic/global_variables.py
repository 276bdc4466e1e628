"""Global variables that backtracking restores. Their values are threaded through the rules, as a stack is."""

from __future__ import annotations

from collections.abc import Mapping

from csparse.grammar.core import Category, Goal, Rule, Symbol
from csparse.notations.logic.bodies import Body
from csparse.notations.logic.stack import Stack, change
from csparse.notations.logic.syntax import equal
from csparse.prolog.goals.analysis import UNKNOWN, CallGraph
from csparse.prolog.program import GLOBAL_NAMES, WITH_GLOBALS, Program
from csparse.terms import Struct, Term, Var, make_list


class Globals(Stack):
    must_be_emptied = False
    refusal = "unordered daughters cannot use global variables"

    def __init__(self, initial: Mapping[str, Term], program: Program) -> None:
        super().__init__(make_list(equal(name, initial[name]) for name in sorted(initial)))
        self._graph = CallGraph(program)

    def filling_rules(self, rules: list[Rule]) -> list[Rule]:
        return []

    def prepare(self, body: Body) -> Body:
        symbols: list[Symbol] = []
        for symbol in body:
            if isinstance(symbol, Goal) and self._may_use(symbol.term):
                before, after = Var("Globals"), Var("Globals")
                symbols.append(Category(change(before, after)))
                symbol = Goal(Struct(WITH_GLOBALS, (before, symbol.term, after)))
            symbols.append(symbol)
        return tuple(symbols)

    def _may_use(self, goal: Term) -> bool:
        calls = self._graph.calls(goal)
        return UNKNOWN in calls or any(name in GLOBAL_NAMES or name == "phrase" for name, _ in calls)
