"""Sparing the garbage collector a search that can take longer than the work did, and pass the time limit."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from csparse.interpreter import building


@contextmanager
def never_collected(is_last: bool) -> Iterator[None]:
    """If the block is the last work of the process, the cycles that it makes are left to the process's end."""
    if not is_last:
        yield
        return
    with building():
        try:
            yield
        finally:
            gc.freeze()
