"""The one loop that talks to a solver: solve, check, and add a nogood.

A model may ask less than the truth. A *check* looks at each solution, as a propagator's `check` does in clingo. It
gives what the solution stands for, or a nogood that rules it out together with others like it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from encoders.backends import Purpose, open_solver
from encoders.backends.base import Solver, blocking_clause
from encoders.budget import Budget
from encoders.cores import minimal_core
from encoders.model import TRUE, Model, Solution

Found = TypeVar("Found")


class Nogood(NamedTuple):
    literals: Sequence[int] | None = None
    """They cannot all hold. None rules out only the solution that was checked."""


Check: TypeAlias = Callable[[Solution], Found | Nogood]


class Solvers:
    """The back end that the user wants, and the one that a query has used."""

    def __init__(self, wanted: str = "auto") -> None:
        self.wanted = wanted
        self.used: str | None = None


def as_it_is(solution: Solution) -> Solution:
    """The check for a model that leaves nothing open."""
    return solution


class Search(Generic[Found]):
    """Questions about one model, which may grow between them. Its decisions are the projection."""

    def __init__(
        self,
        model: Model,
        check: Check[Found],
        solvers: Solvers,
        budget: Budget,
        purpose: Purpose = Purpose.LISTING,
        expected: int = 0,
    ) -> None:
        """`expected` is the number of answers that this model and others like it are to give, if that is known."""
        self.model = model
        self.budget = budget
        self._check = check
        self._solvers = solvers
        self._purpose = purpose
        self._expected = expected
        self._solver: Solver | None = None
        self._cores: list[set[int]] = []

    def find(
        self, assumptions: Sequence[int] = (), check: Check[Found] | None = None
    ) -> tuple[Solution, Found] | None:
        """A solution that passes the check, with what it stands for. Those that fail are ruled out for good."""
        while (solution := self._solve(assumptions)) is not None:
            verdict = (check or self._check)(solution)
            if not isinstance(verdict, Nogood):
                return solution, verdict
            self._learn(verdict, solution)
        return None

    def each(self, assumptions: Sequence[int] = ()) -> Iterator[Found]:
        """What each way to set the decisions stands for. Under assumptions, each is blocked before it is given."""
        if assumptions or not self._needs_solver():
            while found := self.find(assumptions):
                self.block(found[0])
                yield found[1]
            return
        for solution in self._opened().solutions():
            verdict = self._check(solution)
            if not isinstance(verdict, Nogood):
                yield verdict
            elif verdict.literals is not None:
                self._learn(verdict, solution)

    def block(self, solution: Solution) -> None:
        """Rule out every solution that sets the decisions as this one does."""
        self.model.require(-TRUE, *blocking_clause(self.model, solution))

    def holds(self, assumptions: Sequence[int]) -> bool:
        """Whether some solution passes under the assumptions. The cores that the solver gives spare later calls."""
        assumed = set(assumptions)
        if any(core <= assumed for core in self._cores):
            return False
        if self.find(assumptions) is not None:
            return True
        self._cores.append(set(self._solver.core(assumptions)) if self._solver else assumed)
        return False

    def core(self, assumptions: Sequence[int], given: Sequence[int] = ()) -> list[int] | None:
        """A minimal set of the assumptions that cannot hold beside those that are given. None if all can."""
        if self.holds([*given, *assumptions]):
            return None
        return minimal_core(assumptions, lambda kept: self.holds([*given, *kept]))

    def _learn(self, nogood: Nogood, solution: Solution) -> None:
        if nogood.literals is None:
            self.block(solution)
        else:
            self.model.require(-TRUE, *[-literal for literal in nogood.literals])

    def _solve(self, assumptions: Sequence[int]) -> Solution | None:
        if self._needs_solver():
            return self._opened().solve(assumptions)
        only = Solution(frozenset([TRUE]))
        clauses = [*self.model.clauses, *([-guard] for guard, _ in self.model.selections)]
        if all(map(only.holds, assumptions)) and all(any(map(only.holds, clause)) for clause in clauses):
            return only
        return None

    def _needs_solver(self) -> bool:
        """Under `auto`, a model with no choice left is given to none."""
        return self.model.has_choice or self._solvers.wanted != "auto"

    def _opened(self) -> Solver:
        if self._solver is None:
            wanted = self._solvers.wanted
            name, self._solver = open_solver(wanted, self.model, self.budget, self._expected, self._purpose)
            self._solvers.used = name
        return self._solver
