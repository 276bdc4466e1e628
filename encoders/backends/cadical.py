"""CaDiCaL, through PySAT: for Boolean models that are asked many hard questions, as in the search for ambiguity."""

from __future__ import annotations

from collections.abc import Sequence

from pysat.solvers import Cadical195, pysolvers

from encoders.backends.base import Solver
from encoders.budget import Budget
from encoders.formats.dimacs import in_clauses
from encoders.model import Model, Solution

# PySAT cannot stop CaDiCaL at a time, so it runs in short stretches with a look at the clock between them.
# A conflict costs more in a larger model.
_CONFLICTS_PER_STRETCH = 1_000
_FEWEST_CONFLICTS = 100
_SIZE_FOR_FULL_STRETCH = 50_000
_WORK_PER_CLAUSE = 5e-6
_WORK_PER_PROPAGATION = 2.5e-7


class CadicalSolver(Solver):
    def __init__(self, model: Model, budget: Budget) -> None:
        super().__init__(model, budget)
        self._solver = Cadical195()
        # Most variables stand for phrases that a solution does not need.
        self._solver.configure({"phase": 0})
        self._clauses = self._selections = self._propagations = 0

    @classmethod
    def obstacle(cls, model: Model) -> str | None:
        return "it has arithmetic" if model.numbers or model.linears else None

    def solve(self, assumptions: Sequence[int] = ()) -> Solution | None:
        self._load()
        share = min(1, _SIZE_FOR_FULL_STRETCH / self.model.size)
        conflicts, answer = max(_FEWEST_CONFLICTS, int(share * _CONFLICTS_PER_STRETCH)), None
        while answer is None:
            self.budget.check()
            self._solver.conf_budget(conflicts)
            answer = self._stretch(list(assumptions))
            before, self._propagations = self._propagations, self._solver.accum_stats()["propagations"]
            self.budget.spend((self._propagations - before) * _WORK_PER_PROPAGATION)
        return Solution(frozenset(v for v in self._solver.get_model() if v > 0)) if answer else None

    def core(self, assumptions: Sequence[int]) -> list[int]:
        needed = set(self._solver.get_core() or ())
        return [literal for literal in assumptions if literal in needed]

    def _stretch(self, assumptions: list[int]) -> bool | None:
        """`solve_limited`, but PySAT is not told that this is the main thread, so Ctrl-C waits for the stretch.

        It would take over SIGINT and leave its handler by `longjmp`, after which the signal stays blocked.
        """
        solver = self._solver
        status = pysolvers.cadical195_solve_lim(solver.cadical, assumptions, 0)
        answer = None if status == 0 else bool(status > 0)
        solver.status, solver.prev_assumps = answer, assumptions
        return answer

    def _load(self) -> None:
        model = self.model
        clauses = model.clauses[self._clauses :]
        if self._selections < len(model.selections):
            ladders = in_clauses(Model(model.meanings, selections=model.selections[self._selections :]))
            # The ladders' variables join the model, so that later ones get other numbers.
            model.meanings += ladders.meanings[len(model.meanings) :]
            clauses += ladders.clauses
        self._clauses, self._selections = len(model.clauses), len(model.selections)
        self.budget.spend(len(clauses) * _WORK_PER_CLAUSE)
        for number, clause in enumerate(clauses):
            if not number % _SIZE_FOR_FULL_STRETCH:
                self.budget.check()
            self._solver.add_clause(clause)


BACKEND = CadicalSolver
