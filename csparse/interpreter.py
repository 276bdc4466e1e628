"""The interpreter's settings that csparse's own work needs."""

from __future__ import annotations

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_RECURSION_LIMIT = 1_000_000


@contextmanager
def building() -> Iterator[None]:
    """For work that makes many long-lived objects, on which the garbage collector would waste half the time."""
    # Trees and terms are walked by recursion, which for Python functions takes no C stack.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
