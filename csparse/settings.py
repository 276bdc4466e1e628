"""What a search may be told: which solver to use and where to stop."""

from __future__ import annotations

from dataclasses import dataclass

from csparse.errors import UsageError
from encoders.backends import solver_names


@dataclass(frozen=True, slots=True)
class Settings:
    """Reaching a bound makes a result incomplete; passing a limit raises `LimitError`."""

    solver: str = "auto"
    presolve: str = "auto"
    max_steps: int | None = None
    """Bound on the steps of a gapping derivation, where the grammar and input imply none."""
    max_depth: int = 200
    """Bound on how often a category may recur with new values while no word is added."""
    max_goal_steps: int = 200_000
    """Bound on the steps that one goal may take."""
    max_words: int = 2_000_000
    """Limit on the length of the input."""
    max_model: int = 5_000_000
    """Limit on the size of the ground problem and of the model."""

    def __post_init__(self) -> None:
        if self.solver != "auto" and self.solver not in solver_names():
            raise UsageError(f"there is no solver {self.solver}; there are auto, {', '.join(solver_names())}")
        if self.presolve not in ("auto", "full", "spans"):
            raise UsageError(f"presolve is auto, full or spans, not {self.presolve}")
        for name in ("max_steps", "max_depth", "max_goal_steps", "max_words", "max_model"):
            if (getattr(self, name) or 0) < 0:
                raise UsageError(f"{name} must not be negative, but is {getattr(self, name)}")
