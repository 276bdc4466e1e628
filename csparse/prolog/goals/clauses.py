"""Finding the clauses that may match a goal, and matching their heads."""

from __future__ import annotations

from collections.abc import Hashable
from heapq import merge

from csparse.prolog.program import Clause
from csparse.terms import Features, Renaming, Struct, Term, Trail, Var, copy, deref, unify

_FEW = 3
"""So few clauses are quicker to try than to index."""
_MAX_PROBES = 64

Path = tuple[int, ...]


class Index:
    """Clauses, split on demand by what stands at any place in their heads, however deep."""

    __slots__ = ("_parts", "_tables", "clauses")

    def __init__(self, clauses: list[Clause]) -> None:
        self.clauses = clauses
        self._tables: dict[Path, dict[Hashable, list[int]]] = {}
        self._parts: dict[tuple[Path, Hashable], Index] = {}

    def select(self, args: tuple[Term, ...]) -> list[Clause]:
        """In order, at least every clause whose head unifies with a goal that has these arguments."""
        if len(self.clauses) <= _FEW:
            return self.clauses
        index = self
        probes: list[tuple[Path, Term]] = [((place,), arg) for place, arg in enumerate(args)]
        for path, term in probes:
            term = deref(term)
            if type(term) is Var or type(term) is Features:
                continue
            index = index._part(path, _key(term))
            if len(index.clauses) <= _FEW:
                break
            if type(term) is Struct and len(probes) < _MAX_PROBES:
                probes.extend(((*path, place), arg) for place, arg in enumerate(term.args))
        return index.clauses

    def _part(self, path: Path, key: Hashable) -> Index:
        table = self._tables.get(path)
        if table is None:
            table = self._tables[path] = {None: []}
            for position, clause in enumerate(self.clauses):
                table.setdefault(_key_at(clause.head, path), []).append(position)
        if key not in table:
            key = None
        part = self._parts.get((path, key))
        if part is None:
            positions = merge(table[None], () if key is None else table[key])
            part = self._parts[path, key] = Index([self.clauses[position] for position in positions])
        return part


def _key(term: Term) -> Hashable:
    """None for a term that may match anything."""
    if type(term) is Struct:
        return term.name, len(term.args)
    return None if type(term) is Var or type(term) is Features else term


def _key_at(term: Term, path: Path) -> Hashable:
    term = deref(term)
    for place in path:
        if type(term) is not Struct:
            return None
        term = deref(term.args[place])
    return _key(term)


def match(patterns: tuple[Term, ...], terms: tuple[Term, ...], renaming: Renaming, trail: Trail) -> bool:
    """Unify terms with a fresh copy of the patterns, building only the parts that the terms lack.

    A variable's first occurrence needs no occurs check, which keeps recursion down a list linear.
    """
    for pattern, term in zip(patterns, terms, strict=True):
        if type(pattern) is Var and pattern.ref is None and pattern not in renaming:
            renaming[pattern] = deref(term)
            continue
        if type(pattern) is Struct and not pattern.ground:
            term = deref(term)
            if type(term) is Struct:
                if (
                    term.name != pattern.name
                    or len(term.args) != len(pattern.args)
                    or not match(pattern.args, term.args, renaming, trail)
                ):
                    return False
                continue
        if not unify(copy(pattern, renaming), term, trail):
            return False
    return True
