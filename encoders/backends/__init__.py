"""The solvers. A back end is a module here with a `BACKEND` class, and is imported only when it is used."""

from __future__ import annotations

import importlib
import sys
from enum import Enum
from pathlib import Path

from encoders import memory
from encoders.backends.base import Solver, Unsupported
from encoders.budget import Budget
from encoders.model import Model

_MODULES = {"constraint": "pyconstraint"}
_TINY = 40
"""Up to this many Booleans, python-constraint has finished before another solver is imported."""
_ROOM_TO_LOAD = {"z3": 120 << 20, "cpsat": 600 << 20, "cadical": 60 << 20}
"""Address space that a solver's libraries take. Short of it, loading them may abort the process."""
_ROOM_FOR_CPSAT = 1 << 30
_BYTES_PER_PART = 500
_WIDE = 10_000
"""Z3 takes seconds for a subset sum whose numbers range this widely, and CP-SAT a tenth of that."""


class Purpose(Enum):
    LISTING = "all of a model's solutions"
    QUESTIONS = "many questions about a model, with few solutions wanted"
    SORTING = "listing, where most of the time goes on proving that interchangeable steps allow no more"


def solver_names() -> list[str]:
    names = {module: name for name, module in _MODULES.items()}
    modules = {path.stem for path in Path(__file__).parent.glob("[a-z]*.py")} - {"base"}
    return sorted(names.get(module, module) for module in modules)


def backend(name: str) -> type[Solver]:
    found: type[Solver] = importlib.import_module(f"{__name__}.{_MODULES.get(name, name)}").BACKEND
    return found


def choose(model: Model, expected: int, purpose: Purpose) -> str:
    """The only policy for `auto`: the back end that is likely to finish soonest, its start-up included."""
    if purpose is Purpose.SORTING or _has_wide_integers(model):
        return "z3" if backend("cpsat").obstacle(model) else "cpsat"
    if purpose is Purpose.QUESTIONS:
        return "z3" if model.numbers or model.linears else "cadical"
    if not model.determined:
        # Blocking clauses need a solver that keeps what it has learnt.
        return "z3"
    if max(model.booleans, expected) <= _TINY and not model.numbers:
        return "constraint"
    return "z3" if backend("cpsat").obstacle(model) else "cpsat"


def _has_wide_integers(model: Model) -> bool:
    ranges = [high - low for low, high, _, _ in model.numbers if low is not None and high is not None]
    return model.has_sums and len(ranges) == len(model.numbers) and max(ranges, default=0) > _WIDE


def open_solver(
    name: str, model: Model, budget: Budget, expected: int = 0, purpose: Purpose = Purpose.LISTING
) -> tuple[str, Solver]:
    """Load a model into the named back end, or into a suitable one for `auto`."""
    budget.check(model.size)
    if name == "auto":
        name = choose(model, expected, purpose)
        if name == "cpsat" and memory.headroom() < _ROOM_FOR_CPSAT:
            name = "z3"
    is_loaded = f"{__name__}.{_MODULES.get(name, name)}" in sys.modules
    budget.need(_BYTES_PER_PART * model.size + (0 if is_loaded else _ROOM_TO_LOAD.get(name, 0)))
    obstacle = backend(name).obstacle(model)
    if obstacle:
        raise Unsupported(f"the solver {name} cannot decide this problem: {obstacle}; use z3 or auto")
    return name, backend(name)(model, budget)
