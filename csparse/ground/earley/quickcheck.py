"""A test, in three integer operations, that rules out most unifications of feature sets that would fail."""

from __future__ import annotations

from csparse.terms import Features, Term, deref

_WIDTH = 6
_ONES = 2**_WIDTH - 1
_MAX_PATHS = 400


class QuickCheck:
    """A signature is `(known, codes)`, with a few bits for each short path. Equal values get equal codes."""

    def __init__(self) -> None:
        self._paths: dict[tuple[str, str], int] = {}
        self._marks: dict[tuple[str, str, object], tuple[int, int]] = {}
        self._counts: dict[int, int] = {}

    def signature(self, features: Term | None) -> tuple[int, int]:
        known = codes = 0
        top = None if features is None else deref(features)
        todo = [("", top)] if type(top) is Features else []
        for outer, node in todo:
            for name, value in node.items.items():
                if type(value) is not str:
                    value = deref(value)
                    if type(value) is Features and not outer:
                        todo.append((name, value))
                    if not isinstance(value, str | int | Features):
                        continue
                key = (outer, name, None if type(value) is Features else value)
                mask, code = self._marks.get(key) or self._mark(key)
                known |= mask
                codes |= code
        return known, codes

    def _mark(self, key: tuple[str, str, object]) -> tuple[int, int]:
        path = self._paths.setdefault(key[:2], len(self._paths))
        self._counts[path] = count = self._counts.get(path, 0) + 1
        mark = (_ONES << path * _WIDTH, (count & _ONES) << path * _WIDTH) if path < _MAX_PATHS else (0, 0)
        self._marks[key] = mark
        return mark
