"""How much memory this process has, and how much more it may take.

Python and the solvers may crash where an allocation fails, so a search stops a little before that.
"""

from __future__ import annotations

import math
import sys
from contextlib import suppress
from pathlib import Path

if sys.platform != "win32":
    import resource


def peak() -> int:
    """The most bytes that have been resident at once; 0 where that is not known."""
    if sys.platform == "win32":
        return 0
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def headroom() -> float:
    """The bytes of address space that are left under `ulimit -v`."""
    if sys.platform == "linux":
        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        with suppress(OSError):
            if limit != resource.RLIM_INFINITY:
                return limit - int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    return math.inf
