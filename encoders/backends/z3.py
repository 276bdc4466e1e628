"""Z3: exact rationals, cores and incremental search. It gets SMT-LIB text, which is faster than z3py terms."""

from __future__ import annotations

import re
import threading
import time
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import z3

from encoders.backends.base import Solver
from encoders.budget import Budget, Stopped
from encoders.formats import smt2
from encoders.model import Model, Rational, Solution

_TRUE = re.compile(r"b(\d+)(?: \(\) Bool\s+| -> )true")
_NUMBER = re.compile(r"n(\d+)(?: \(\) (?:Int|Real)| ->)([-/()\s\d.]+)")
_DIGITS = re.compile(r"\d+(?:\.0)?")
_LONGEST_WAIT_MS = 2**32 - 2
_WORK_PER_STEP = 3e-7
_per_thread = threading.local()


class Z3Solver(Solver):
    def __init__(self, model: Model, budget: Budget) -> None:
        super().__init__(model, budget)
        if not hasattr(_per_thread, "context"):
            _per_thread.context = z3.Context()
        self._context = _per_thread.context
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._loaded = smt2.Extent()
        self._has_timeout = False
        self._literals: dict[int, Any] = {}

    def solve(self, assumptions: Sequence[int] = ()) -> Solution | None:
        for batch in self._in_batches(smt2.commands(self.model, self._loaded)):
            self._solver.from_string(batch)
        self._loaded = smt2.Extent.of(self.model)
        seconds = self.budget.remaining()
        if seconds is not None:
            # Z3 reads a time-out of 0 as none.
            self._solver.set("timeout", min(int(seconds * 1000) + 1, _LONGEST_WAIT_MS))
        elif self._has_timeout:
            self._solver.set("timeout", _LONGEST_WAIT_MS + 1)
        self._has_timeout = seconds is not None
        started, steps = time.monotonic(), 0 if seconds is None else self._steps()
        answer = self._solver.check(*[self._literal(literal) for literal in assumptions])
        if seconds is not None:
            self.budget.spend((self._steps() - steps) * _WORK_PER_STEP)
        if answer == z3.unknown:
            raise self._why_unknown(seconds is not None and time.monotonic() - started > seconds - 0.05)
        if answer == z3.unsat:
            return None
        found = self._solver.model().sexpr()
        # The model is partial. A Boolean that it leaves out may be anything, so it is false.
        true = frozenset(map(int, _TRUE.findall(found)))
        return Solution(true, _numbers(found, len(self.model.numbers)))

    def _steps(self) -> int:
        statistics = self._solver.statistics()
        return statistics.get_key_value("rlimit count") if "rlimit count" in statistics.keys() else 0  # noqa: SIM118

    def core(self, assumptions: Sequence[int]) -> list[int]:
        needed = {term.get_id() for term in self._solver.unsat_core()}
        return [literal for literal in assumptions if self._literal(literal).get_id() in needed]

    def _why_unknown(self, is_late: bool) -> BaseException:
        reason = self._solver.reason_unknown()
        if "keyboard" in reason:
            return KeyboardInterrupt()
        if reason in ("timeout", "canceled"):
            return self.budget.timed_out() if is_late else KeyboardInterrupt()
        return Stopped(f"Z3 giving up ({reason})")

    def _literal(self, literal: int) -> Any:
        if literal not in self._literals:
            variable = z3.Bool(f"b{abs(literal)}", self._context)
            self._literals[literal] = variable if literal > 0 else z3.Not(variable)
        return self._literals[literal]


def _numbers(text: str, count: int) -> list[Rational]:
    """Reading them from the model's text is much faster than asking for each. One that is left out is free."""
    values: list[Rational] = [0] * count
    for index, value in _NUMBER.findall(text):
        top, *bottom = (int(Decimal(digits)) for digits in _DIGITS.findall(value))
        values[int(index)] = (-1 if "-" in value else 1) * (Fraction(top, *bottom) if bottom else top)
    return values


BACKEND = Z3Solver
