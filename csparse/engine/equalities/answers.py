"""The answers to a pure goal, as far as its arguments are known."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import islice
from typing import NamedTuple

from csparse.engine.equalities.terms import repeated_parts
from csparse.errors import GrammarError
from csparse.prolog.goals import Machine, StepLimit, is_order_dependent
from csparse.prolog.program import Program
from csparse.terms import Features, Renaming, Struct, Term, Var, copy, variant_key
from encoders.budget import Budget

_MAX_ANSWERS = 200
_MAX_STEPS = 20_000


class Answer(NamedTuple):
    values: list[Term]
    """For each of the goal's `parts`."""
    waiting: list[Term]
    repeated: frozenset[Var | Features]


def parts(goal: Term) -> list[Var | Features]:
    """The goal's variables and feature sets, in an order that is the same for its variants."""
    found: dict[Var | Features, None] = {}
    todo = [goal]
    while todo:
        term = todo.pop()
        if isinstance(term, Struct) and not term.ground:
            todo += reversed(term.args)
        elif isinstance(term, Var | Features) and term not in found:
            found[term] = None
            if isinstance(term, Features):
                todo += [term.items[name] for name in sorted(term.items, reverse=True)]
    return list(found)


class Answers:
    def __init__(self, program: Program, budget: Budget, max_steps: int) -> None:
        self._machine = Machine(program, budget, min(max_steps, _MAX_STEPS))
        self._known: dict[Hashable, list[Answer] | None] = {}
        self._pure: dict[Hashable, bool] = {}

    def is_pure(self, goal: Term) -> bool:
        key = variant_key([goal])
        if key not in self._pure:
            self._pure[key] = not is_order_dependent(goal, self._machine.program)
        return self._pure[key]

    def of(self, goal: Term) -> list[Answer] | None:
        """None if the goal only waits, has too many answers, or ends in an error that decoding will meet."""
        key = variant_key([goal])
        if key not in self._known:
            try:
                self._known[key] = self._solve(copy(goal, {}))
            except (StepLimit, GrammarError):
                self._known[key] = None
        return self._known[key]

    def _solve(self, goal: Term) -> list[Answer] | None:
        unknowns = parts(goal)
        unchanged = variant_key([*unknowns, goal])
        found: dict[Hashable, Answer] = {}
        for count, waiting in enumerate(islice(self._machine.solve([goal], []), _MAX_ANSWERS + 1)):
            key = variant_key([*unknowns, *waiting])
            if key == unchanged or count == _MAX_ANSWERS:
                return None
            renaming: Renaming = {}
            values = [copy(unknown, renaming) for unknown in unknowns]
            goals = [copy(each, renaming) for each in waiting]
            found[key] = Answer(values, goals, repeated_parts(values, goals))
        return list(found.values())
