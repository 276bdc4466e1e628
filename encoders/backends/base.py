"""What every back end offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import islice

from encoders.budget import Budget
from encoders.model import Model, Solution

_LINES_PER_BATCH = 10_000


class Unsupported(Exception):
    """A back end was given a model that it cannot decide. The message says why."""


class Solver(ABC):
    """A model loaded into one solver. A search that cannot finish raises `Stopped`.

    The model may gain variables and constraints between calls; they take effect at the next one.
    """

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model = model
        self.budget = budget

    @classmethod
    def obstacle(cls, model: Model) -> str | None:
        """Why this back end cannot take the model, or None if it can."""
        return None

    @abstractmethod
    def solve(self, assumptions: Sequence[int] = ()) -> Solution | None:
        """A solution in which the assumed literals hold, or None if there is none."""

    def core(self, assumptions: Sequence[int]) -> list[int]:
        """After `solve` found none: some of its assumptions that suffice for that. Not minimal."""
        return list(assumptions)

    def _in_batches(self, lines: Iterator[str]) -> Iterator[str]:
        """A large model takes seconds to load, and the clock and Ctrl-C must get their turn."""
        while batch := "\n".join(islice(lines, _LINES_PER_BATCH)):
            self.budget.check()
            yield batch

    def solutions(self) -> Iterator[Solution]:
        """One solution for each way to set the decisions. This may add blocking clauses to the model."""
        while (solution := self.solve()) is not None:
            yield solution
            clause = blocking_clause(self.model, solution)
            if not clause:
                return
            self.model.require(*clause)


def blocking_clause(model: Model, solution: Solution) -> list[int]:
    """Literals of which one holds unless the decisions are set as in this solution."""
    decisions = frozenset(model.decisions)
    clause = [-decision for decision in solution.true & decisions]
    if not model.antichain:
        clause += decisions - solution.true
    return sorted(clause)
