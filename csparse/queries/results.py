"""Lazy results that say whether their search was exhausted."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from csparse.errors import IncompleteError, LimitError, UsageError
from csparse.interpreter import recursing
from encoders.backends.base import Unsupported
from encoders.budget import OUT_OF_MEMORY, Stopped, TooLarge

Item = TypeVar("Item")


@contextmanager
def public_errors() -> Iterator[None]:
    """Turn what the encoders raise into this package's errors."""
    try:
        with recursing():
            yield
    except Stopped as stop:
        raise IncompleteError(f"stopped by {stop}") from None
    except MemoryError:
        raise IncompleteError(f"stopped by {OUT_OF_MEMORY}") from None
    except TooLarge as error:
        raise LimitError(f"{error}; --max-model raises that limit") from None
    except Unsupported as error:
        raise UsageError(str(error)) from None


class Search(Generic[Item]):
    """Iterate it once. Whatever ends the search, what was found is kept and `reason` says what it was."""

    def __init__(self, limit: int | None = None) -> None:
        if limit is not None and limit < 0:
            raise UsageError(f"the limit must not be negative, but is {limit}")
        self.limited = False
        """Whether it stopped at `limit`, with more perhaps to come."""
        self.interrupted = False
        """Whether Ctrl-C stopped it."""
        self.notes: list[str] = []
        self._limit = limit
        self._source: Iterator[Item] = iter(())
        self._bounds: list[str] = []
        self._stop: str | None = None
        self._total: int | None = None
        self._found = 0
        self._ended = False

    @property
    def reason(self) -> str | None:
        """The bound, time limit or interrupt that left the search open, if any did."""
        reasons = list(dict.fromkeys([*self._bounds, *filter(None, [self._stop])]))
        return "; and ".join(reasons[:3]) or None

    @property
    def complete(self) -> bool:
        """Whether the search was exhausted."""
        return self._ended and not self.limited and self.reason is None

    def __iter__(self) -> Iterator[Item]:
        return self

    def __next__(self) -> Item:
        if not self._ended and self._found == self._limit:
            self.limited = self._total is None or self._total > self._found
            self._end()
        if not self._ended:
            try:
                with recursing():
                    item = next(self._source)
            except StopIteration:
                self._end()
            except BaseException as error:
                self._halt(error)
            else:
                self._found += 1
                return item
        raise StopIteration

    def _halt(self, error: BaseException) -> None:
        """Record a time-out or an interrupt, and raise anything else."""
        self._end()
        if isinstance(error, MemoryError):
            # Its traceback holds all that was built.
            error.__traceback__, error = None, Stopped(OUT_OF_MEMORY)
        self.interrupted = isinstance(error, KeyboardInterrupt)
        self._stop = (
            str(error) if isinstance(error, Stopped) else "an interrupt" if self.interrupted else "an error"
        )
        if not isinstance(error, Stopped | KeyboardInterrupt):
            with public_errors():
                raise error

    def _end(self) -> None:
        self._ended = True
        self._source = iter(())
