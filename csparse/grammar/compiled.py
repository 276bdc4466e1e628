"""What is worked out from a grammar and kept. The grammar owns all of it, so it is freed with the grammar."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Made = TypeVar("Made")


class Compiled:
    """The caches of one grammar."""

    def __init__(self) -> None:
        self._shared: dict[Hashable, Any] = {}
        self._local = threading.local()

    def shared(self, key: Hashable, make: Callable[[], Made]) -> Made:
        """Something that is never changed once it is made."""
        if key not in self._shared:
            self._shared[key] = make()
        made: Made = self._shared[key]
        return made

    def recent(self, key: Hashable, make: Callable[[], Made], most: int) -> Made:
        """Something that changes as it is used. Each thread has its own, and keeps the `most` that it used last."""
        kept: dict[Hashable, Any] = vars(self._local).setdefault("kept", {})
        made: Made = kept.pop(key) if key in kept else make()
        kept[key] = made
        while len(kept) > most:
            del kept[next(iter(kept))]
        return made

    def __reduce__(self) -> tuple[type[Compiled], tuple[()]]:
        return Compiled, ()
