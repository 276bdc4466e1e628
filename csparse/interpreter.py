"""The interpreter's settings that csparse's own work needs. They are borrowed for a block, and then put back.

The settings belong to the whole process, so with several threads the last one to leave its block puts them back.
A generator must not yield inside a block.
"""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable
from functools import wraps
from threading import RLock, get_ident
from typing import ParamSpec, TypeVar

Parameters = ParamSpec("Parameters")
Value = TypeVar("Value")

# Trees and terms are walked by recursion, which for Python functions takes no C stack.
_RECURSION_LIMIT = 1_000_000

_lock = RLock()
# The threads that are inside a block, and those that are inside `building`.
_recursing: set[int] = set()
_building: set[int] = set()
# What is to be put back: the recursion limit unless it is 0, and the collector if it was on.
_host_limit = 0
_host_collects = False


class Block:
    """A context manager or a decorator. This one lies inside another, and so has nothing to do."""

    __slots__ = ("_pauses",)

    def __init__(self, pauses: bool) -> None:
        self._pauses = pauses

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        pass

    def __call__(self, function: Callable[Parameters, Value]) -> Callable[Parameters, Value]:
        block = building if self._pauses else recursing

        @wraps(function)
        def wrapped(*args: Parameters.args, **keywords: Parameters.kwargs) -> Value:
            with block():
                return function(*args, **keywords)

        return wrapped


class _Borrowing(Block):
    __slots__ = ("_is_outermost", "_thread")

    def __init__(self, pauses: bool) -> None:
        self._thread = 0
        self._pauses = pauses

    def __enter__(self) -> None:
        global _host_limit, _host_collects
        thread = get_ident()
        self._is_outermost = thread not in _recursing
        self._thread = thread
        with _lock:
            _recursing.add(thread)
            limit = sys.getrecursionlimit()
            if limit < _RECURSION_LIMIT:
                _host_limit = limit
                sys.setrecursionlimit(_RECURSION_LIMIT)
            if self._pauses:
                _building.add(thread)
                if gc.isenabled():
                    _host_collects = True
                    gc.disable()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        with _lock:
            _building.discard(self._thread)
            if self._is_outermost:
                _recursing.discard(self._thread)
            _put_back()
        self._thread = 0

    def __del__(self) -> None:
        # Ctrl-C can strike in `__enter__` or `__exit__` themselves.
        if getattr(self, "_thread", 0):
            self.__exit__(None, None, None)


_INNER_RECURSING, _INNER_BUILDING = Block(False), Block(True)


def recursing() -> Block:
    """For work that may recurse as deeply as a tree or a term is nested."""
    return _INNER_RECURSING if get_ident() in _recursing else _Borrowing(False)


def building() -> Block:
    """As `recursing`, for work that makes many long-lived objects. The collector would waste half its time."""
    return _INNER_BUILDING if get_ident() in _building else _Borrowing(True)


def _put_back() -> None:
    """Whatever no open block needs. A limit that the host has set meanwhile stays."""
    global _host_limit, _host_collects
    if _host_limit and not _recursing:
        try:
            if sys.getrecursionlimit() == _RECURSION_LIMIT:
                sys.setrecursionlimit(_host_limit)
            _host_limit = 0
        except RecursionError:
            # The caller passed its own limit while another thread had raised it. The next block puts it back.
            pass
    if _host_collects and not _building:
        gc.enable()
        _host_collects = False


def _forget_other_threads() -> None:
    """A forked process has only one thread, so the blocks of the others would never end."""
    global _lock
    _lock = RLock()
    _recursing.intersection_update([get_ident()])
    _building.intersection_update([get_ident()])
    _put_back()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)
