"""Which values stay out of the chart: a packing restrictor (Oepen and Carroll 2000) that is found while grounding.

A *path* leads into a category's value. Its first step is a *position*: the name of a feature, or a category's key
with the index of an argument. Later steps are names of features, or a functor's key with an index.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from csparse.grammar.core import key_of
from csparse.ground.labels import Value
from csparse.terms import Features, Struct, Term, Var, deref, variant_key

Position: TypeAlias = str | tuple[str, int]
Path: TypeAlias = tuple[Position, ...]

_DEEPEST = 6
_SHARE_OF_MANY = 3
"""A path is to blame for a crowded span if it alone has this fraction of the values that crowd it."""
_ITEMS_PER_VALUE = 8


@dataclass(frozen=True)
class Restrictor:
    hidden: frozenset[Path] = frozenset()
    """The paths whose values the chart leaves out."""
    tested: frozenset[Path] = frozenset()
    """The paths whose values a rule or the query looks at, so that they cannot be put off."""
    leaves_all: bool = False
    """Whether only spans are propagated, and every value is the solver's."""

    def account(self) -> dict[str, str]:
        """For `--stats`."""
        propagated = "none" if self.leaves_all else "the rest" if self.hidden else "all"
        put_off = "" if self.leaves_all else " ".join(sorted(map(show_path, self.hidden)))
        solved = "all" if self.leaves_all else "none"
        return {"values_propagated": propagated, "values_put_off": put_off or "none", "values_solved": solved}

    def hiding(self, paths: Iterable[Path]) -> Restrictor:
        return replace(self, hidden=self.hidden.union(paths))

    def without_solver(self) -> Restrictor:
        return replace(self, leaves_all=False)

    def after_tests(self, paths: Iterable[Path]) -> Restrictor:
        """With these paths propagated after all."""
        tested = self.tested.union(paths)
        return replace(self, hidden=self.hidden - tested, tested=tested)


def show_path(path: Path) -> str:
    """As conditions write it, with the category first if it begins with an argument."""
    steps = [step if isinstance(step, str) else f"arg{step[1] + 1}" for step in path]
    if not isinstance(path[0], str):
        steps.insert(0, path[0][0].rpartition("/")[0])
    return ".".join(steps)


def steps_into(term: Term | None) -> dict[Position, Term]:
    """The features or arguments of a term."""
    term = None if term is None else deref(term)
    if isinstance(term, Features):
        return dict(term.items.items())
    if isinstance(term, Struct):
        key = key_of(term)
        return {(key, index): argument for index, argument in enumerate(term.args)}
    return {}


def positions_of(value: Value) -> dict[Position, Term]:
    return steps_into(value.term) | steps_into(value.features)


class Crowded(Exception):
    """Grounding should start again with this restrictor."""

    def __init__(self, restrictor: Restrictor) -> None:
        self.restrictor = restrictor


class Swamped(Exception):
    """Too many values are tested for propagation to go on, even with this restrictor."""

    def __init__(self, restrictor: Restrictor) -> None:
        self.restrictor = restrictor


class Watch:
    """Counts the values of each category over each span. A *cell* names one of those."""

    def __init__(
        self, restrictor: Restrictor, many: int | None, most: int | None, tested: Collection[Path] = ()
    ) -> None:
        """From `many` values in a cell, some are put off. From `most`, the chart is given up.

        `tested` grows as hidden values are looked at. The chart is of no use then.
        """
        self._tested = tested
        self.restrictor = restrictor
        self._many = many
        self._many_alone = max(2, (many or 0) // _SHARE_OF_MANY)
        self._most = most
        self._cells: dict[Hashable, dict[Value, None]] = {}
        self._items: Counter[Hashable] = Counter()

    def answer(self, cell: Hashable, value: Value) -> None:
        values = self._cells.setdefault(cell, {})
        if value in values:
            return
        values[value] = None
        if self._tested:
            raise Crowded(self.restrictor)
        if self._many is not None and len(values) in (self._many, 3 * self._many):
            self._review([values], self._many_alone)
        if self._most is not None and len(values) >= self._most:
            raise Swamped(self.restrictor)

    def items(self, cell: Hashable, count: int) -> None:
        """Some more items of rules that are under way."""
        before = self._items[cell] // _ITEMS_PER_VALUE
        self._items[cell] += count
        now = self._items[cell] // _ITEMS_PER_VALUE
        if self._many is not None and before < self._many <= now:
            # Within one long rule, a few values for each daughter are enough to multiply.
            self._review(self._cells.values(), 2)
        if self._most is not None and now >= self._most:
            raise Swamped(self.restrictor)

    def _review(self, crowded: Iterable[Collection[Value]], least: int) -> None:
        """Hide what has at least so many values in a crowded cell, if anything has."""
        if not any(count >= least for values in crowded for _, count in self._culprits(values)):
            return
        # Other categories that build values will soon be as crowded.
        paths = [path for values in self._cells.values() for path, _ in self._culprits(values)]
        raise Crowded(self.restrictor.hiding(paths))

    def _culprits(self, values: Collection[Value]) -> list[tuple[Path, int]]:
        """The paths that have many values, or compound ones, of which there may come to be any number."""
        return [
            (path, count)
            for path, terms, count in self._varying(values)
            if count >= self._many_alone or any(isinstance(term, Struct | Features) for term in terms)
        ]

    def _varying(self, values: Collection[Value]) -> Iterator[tuple[Path, list[Term], int]]:
        """The shortest paths that may be hidden and on which the values differ, with their terms and variety."""
        restrictor = self.restrictor
        columns = _columns(map(positions_of, values)) if len(values) > 1 else {}
        todo: list[tuple[Path, list[Term]]] = [((position,), terms) for position, terms in columns.items()]
        for path, terms in todo:
            count = 0 if path in restrictor.hidden else _variety(terms)
            if count < 2:
                continue
            if path not in restrictor.tested:
                yield path, terms, count
            elif len(path) < _DEEPEST:
                todo += [((*path, step), inner) for step, inner in _columns(map(steps_into, terms)).items()]


def _columns(rows: Iterable[dict[Position, Term]]) -> dict[Position, list[Term]]:
    columns: dict[Position, list[Term]] = {}
    for row in rows:
        for step, term in row.items():
            columns.setdefault(step, []).append(deref(term))
    return columns


def _variety(terms: Collection[Term]) -> int:
    known = [term for term in terms if not isinstance(term, Var)]
    return len({variant_key([term]) if isinstance(term, Struct | Features) else term for term in known})
