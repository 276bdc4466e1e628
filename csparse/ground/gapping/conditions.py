"""Goals and gap restrictions, judged while some values are still unknown.

An answer given here holds however the unknown values turn out. All else is left to the replay.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable
from itertools import islice

from csparse.errors import GrammarError
from csparse.ground.gapping.shapes import GapTerms
from csparse.prolog.goals import Machine, StepLimit, is_order_dependent
from csparse.prolog.goals.calls import indicator_of
from csparse.prolog.program import Indicator, Program
from csparse.terms import Struct, Term, Var, copy, deref, open_parts, subsumes, unifiable, variant_key
from encoders.budget import Budget

_MOST_SOLUTIONS = 500
_MOST_STEPS = 20_000


class Conditions:
    def __init__(self, program: Program, budget: Budget) -> None:
        self.program = program
        self._machine = Machine(program, budget, _MOST_STEPS)
        self._solved: dict[Hashable, list[Term] | None] = {}
        self._purity: dict[Indicator | None, bool] = {}

    def solutions(self, goal: Term, unbound: Collection[object] = ()) -> list[Term] | None:
        """Copies of the goal, one for each solution, or None if it cannot be run yet.

        `unbound` are the variables that are known to have no value when the goal's turn comes.
        """
        if not (all(part in unbound for part in open_parts([goal])) or self._is_pure(goal)):
            return None
        key = variant_key([goal])
        if key not in self._solved:
            self._solved[key] = self._run(copy(goal, {}))
        return self._solved[key]

    def pure_solutions(self, goal: Term) -> list[Term] | None:
        """The same for a goal whose turn has passed, which only a pure one does not mind."""
        return self.solutions(goal) if self._is_pure(goal) else None

    def _run(self, goal: Term) -> list[Term] | None:
        found: dict[Hashable, Term] = {}
        try:
            for count, waiting in enumerate(islice(self._machine.solve([goal], []), _MOST_SOLUTIONS), 1):
                if waiting or count == _MOST_SOLUTIONS:
                    return None
                found.setdefault(variant_key([goal]), copy(goal, {}))
        except (StepLimit, GrammarError):
            # The replay reports it, if a derivation gets that far.
            return None
        return list(found.values())

    def _is_pure(self, goal: Term) -> bool:
        """Whether a goal can only lose solutions as its variables are bound."""
        indicator = indicator_of(deref(goal))
        if indicator not in self.program.clauses:
            return not is_order_dependent(goal, self.program)
        if indicator not in self._purity:
            self._purity[indicator] = not is_order_dependent(goal, self.program)
        return self._purity[indicator]


def admits(gap: GapTerms, symbol: Struct) -> bool:
    """Whether a gap may hold a symbol, once all values are known."""
    listed = all(any(unifiable(each, symbol) for each in symbols) for symbols in gap.only)
    return listed and not any(unifiable(each, symbol) for each in gap.never)


def surely_bars(gap: GapTerms, symbol: Struct, shared: Collection[Var]) -> bool:
    """Whether a gap cannot hold a symbol, whatever the symbol's variables and the rule's `shared` ones become."""
    if not all(any(unifiable(each, symbol) for each in symbols) for symbols in gap.only):
        return True
    return any(
        subsumes(each, symbol) and not any(part in shared for part in open_parts([each]))
        for each in gap.never
    )
