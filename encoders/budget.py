"""The one clock, which every stage of a search shares."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable
from typing import NamedTuple

from encoders import memory

# Solvers are given a limit on the wall clock, which on a busy machine runs ahead of the processor's.
_WALL_PER_PROCESSOR = 5
# Between two checks, grounding took 0.1 to 0.7 ms on the bundled grammars.
_WORK_PER_CHECK = 4e-4
_PROCESSOR_PER_WORK = 3
_LEAST_WORK = 2
_LOOK_AT_MEMORY = 32
_SPARE_BYTES = 48 << 20
_BYTES_PER_PART = 700
_LEAST_BYTES = 1 << 30
OUT_OF_MEMORY = "running out of memory"


class Stopped(Exception):
    """A search ended before it had an answer. The message says what ended it."""


class Enough(Stopped):
    """A search has had the share of the time that it allowed itself. The user's own limit has not passed."""


class TooLarge(Exception):
    """A problem or model passed its size limit."""


class _Meter:
    """A clock that runs on counted steps, so it reads the same on any machine. Its second is about a real one."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def __call__(self) -> float:
        return self.seconds


class _Limit(NamedTuple):
    end: float
    name: str
    is_share: bool = False
    clock: Callable[[], float] | None = None
    """None for the wall clock."""

    @property
    def left(self) -> float:
        return self.end - (self.clock or time.monotonic)()

    @property
    def wall_left(self) -> float:
        return self.left * _WALL_PER_PROCESSOR if self.clock else self.left

    def passed(self) -> Stopped:
        return Enough(self.name) if self.is_share else Stopped(self.name)


class Budget:
    """The user's limits on time and size, and any shares of them that parts of a search have taken."""

    def __init__(self, seconds: float | None = None, max_size: int | None = None) -> None:
        self.seconds = seconds
        """The user's limit."""
        self.max_size = max_size
        self._checks = 0
        self._peak_before = memory.peak()
        self.whole = self
        """The budget without any share."""
        self._meter = _Meter()
        self._limits: tuple[_Limit, ...] = ()
        if seconds is not None:
            self._limits = (_Limit(time.monotonic() + seconds, f"the time limit of {seconds:g} s"),)

    def share(self, seconds: float | None = None, name: str = "", *, on_processor: bool = False) -> Budget:
        """A budget that also ends after this long, with `Enough(name)`. Processor time ignores the machine's load."""
        part = copy.copy(self)
        if seconds is not None:
            part.end_within(seconds, name, on_processor=on_processor)
        return part

    def quota(self, seconds: float | None) -> Budget:
        """A share that ends after about so many seconds' work, at the same step however fast the machine is."""
        part = copy.copy(self)
        if seconds is not None:
            part.end_after_work(seconds)
        return part

    def end_after_work(self, seconds: float) -> None:
        """Not every solver counts its steps, so a few times as much processor time ends it too."""
        name = "its own limit of work"
        self._limits += (_Limit(self.work + seconds, name, True, self._meter),)
        self.end_within(_PROCESSOR_PER_WORK * max(seconds, _LEAST_WORK), name, on_processor=True)

    @property
    def work(self) -> float:
        return self._meter.seconds

    def spend(self, seconds: float) -> None:
        """Count work. The amount must follow from the problem, never from a clock."""
        self._meter.seconds += seconds

    def smaller(self, max_size: int) -> Budget:
        part = copy.copy(self)
        part.max_size = min(max_size, self.max_size or max_size)
        return part

    def end_within(self, seconds: float, name: str = "", *, on_processor: bool = False) -> None:
        clock = time.thread_time if on_processor else None
        name = name or f"its own limit of {seconds:g} s"
        self._limits += (_Limit((clock or time.monotonic)() + seconds, name, True, clock),)

    @property
    def left(self) -> float:
        """The seconds that are left of the smallest share."""
        shares = [limit.left for limit in self._limits if limit.is_share]
        return max(0.0, min(shares, default=math.inf))

    def remaining(self) -> float | None:
        """Seconds left, always positive; None without a limit. Raises `Stopped` when there are none."""
        least = None
        for limit in self._limits:
            left = limit.wall_left
            if left <= 0:
                raise limit.passed()
            if least is None or left < least:
                least = left
        return least

    def check(self, size: int = 0) -> None:
        """Raise if time is up, or if `size` things are more than a problem may hold."""
        self._meter.seconds += _WORK_PER_CHECK
        if self._limits:
            self.remaining()
        if self.max_size is not None and size > self.max_size:
            raise TooLarge(f"the problem has more than {self.max_size:,} parts")
        self._checks += 1
        if not self._checks % _LOOK_AT_MEMORY:
            self.need(_SPARE_BYTES)

    def need(self, size: int) -> None:
        """Raise unless there is room for this many more bytes. A part that has large values counts as several."""
        if memory.headroom() < size:
            raise Stopped(OUT_OF_MEMORY)
        parts = self.whole.max_size
        if parts is not None and memory.peak() - self._peak_before > max(
            _LEAST_BYTES, _BYTES_PER_PART * parts
        ):
            raise TooLarge(f"the problem takes the memory of more than {parts:,} parts")

    def timed_out(self) -> Stopped:
        """What to raise when a solver has used up the time that `remaining` gave it."""
        if not self._limits:
            return Stopped("the solver")
        passed = (limit for limit in self._limits if limit.left <= 0)
        return (next(passed, None) or min(self._limits, key=lambda limit: limit.wall_left)).passed()
