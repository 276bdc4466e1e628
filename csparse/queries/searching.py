"""What the searches over unknown words share: when they stop, and why."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from csparse.interpreter import building
from encoders.budget import Budget, Enough, Stopped, TooLarge

Progress = Callable[[str], None]


def allowance(budget: Budget, max_length: int | None, seconds: float) -> Budget:
    """Some seconds' work, unless the user said how long or how far to search."""
    return budget.quota(seconds if max_length is None and budget.seconds is None else None)


class Ending:
    """Why a search ended before it was done, if that leaves the user's question open."""

    def __init__(self) -> None:
        self.reason: str | None = None
        self.interrupted = False

    @contextmanager
    def watch(self, *, bounded: bool) -> Iterator[None]:
        """Unless the user `bounded` the length, a model that gets too large is just where the search stops."""
        try:
            with building():
                yield
        except Enough:
            pass
        except Stopped as stop:
            self.reason = str(stop)
        except TooLarge as excess:
            self.reason = f"--max-model: {excess}" if bounded else self.reason
        except KeyboardInterrupt:
            self.reason, self.interrupted = "an interrupt", True
