"""Applying the rules to a form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from csparse.ground.gapping.forms.alphabet import Alphabet, Form
from csparse.ground.gapping.shapes import Shape
from encoders.budget import Budget, TooLarge

_WORK_PER_FORM = 30
"""What a form costs besides its symbols."""


class Application(NamedTuple):
    shape: Shape
    edges: tuple[int, ...]
    """The index in the form at which each item of the left side starts, and last the end."""


class Rewriter:
    """Raises `TooLarge` once it has made or looked at more symbols than `allow` says."""

    def __init__(self, alphabet: Alphabet, shapes: Sequence[Shape], budget: Budget) -> None:
        self.alphabet = alphabet
        self.budget = budget
        root, *self.shapes = dict.fromkeys(shapes)
        self.root = root
        self.start = alphabet.written(root, (), ()) or ()
        self.in_place = {shape for shape in self.shapes if self._is_in_place(shape)}
        """The rules that replace what they read, and to which it does not matter what their gaps hold."""
        self._starters = cache(self._starting_with)
        self._left = 0
        self._reach = 0

    def allow(self, work: int) -> None:
        self._left = work

    def spend(self, symbols: int) -> None:
        self._left -= symbols + _WORK_PER_FORM
        if self._left < 0:
            raise TooLarge("there are too many sentential forms")
        self.budget.check()

    def first_applications(self, form: Form) -> tuple[list[Application], int]:
        """Those in the shortest prefix out of which no match leads, and the length of that prefix.

        Whatever is done to the rest of the form, the first step to touch the prefix is one of these. They are a
        persistent set (Godefroid, 1996), so no graph is lost if one of them is always taken first.
        """
        helpers = self.alphabet.helpers
        if not helpers.isdisjoint(form):
            # A helper is part of the step that wrote it.
            at = next(index for index, letter in enumerate(form) if letter in helpers)
            shapes = [shape for shape in self._starters(form[at]) if shape.hidden]
            return [Application(shape, (at, at + 1)) for shape in shapes], len(form)
        found: list[Application] = []
        start, self._reach = 0, 1
        while start < self._reach:
            found += self.applications_at(form, start)
            start += 1
        return found, min(start, len(form))

    def applications_at(self, form: Form, start: int) -> list[Application]:
        shapes = self._starters(form[start] if start < len(form) else None)
        return [Application(shape, edges) for shape in shapes for edges in self._match(shape, form, (start,))]

    def apply(self, application: Application, form: Form) -> Form | None:
        shape, edges = application
        alphabet = self.alphabet
        self.spend(len(form))
        runs = {item: form[start:end] for item, (start, end) in zip(shape.left, pairwise(edges), strict=True)}
        reads = tuple(runs[item][0] for item in shape.left if item >= 0)
        written = alphabet.written(shape, reads, tuple(runs[~gap] for gap in sorted(shape.inspected)))
        if written is None:
            return None
        middle: list[int] = []
        for item in shape.right:
            if item >= 0:
                middle.append(written[item])
            elif alphabet.names:
                middle += [alphabet.carried(letter, shape.owner) for letter in runs[item]]
            else:
                middle += runs[item]
        return (*form[: edges[0]], *middle, *form[edges[-1] :])

    def _is_in_place(self, shape: Shape) -> bool:
        gaps = shape.terms.gaps
        if not shape.terms.reads or shape.inserts or shape.moves or shape.erased or shape.inspected:
            return False
        return not gaps or not (self.alphabet.names or any(gap.only or gap.never for gap in gaps))

    def _starting_with(self, letter: int | None) -> list[Shape]:
        """The rules whose left side may start at a letter, or at the end of a form."""
        found = []
        for shape in self.shapes:
            if (
                not shape.left
                or shape.left[0] < 0
                or (letter is not None and self.alphabet.fits(shape, 0, letter))
            ):
                found.append(shape)
        return found

    def _match(self, shape: Shape, form: Form, edges: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        """The ways to carry on a match. `_reach` comes to lie past each symbol that is looked at."""
        index, at = len(edges) - 1, edges[-1]
        if index == len(shape.left):
            yield edges
            return
        item, fits = shape.left[index], self.alphabet.fits
        if item >= 0:
            self._reach = max(self._reach, at + 1)
            if at < len(form) and fits(shape, item, form[at]):
                yield from self._match(shape, form, (*edges, at + 1))
            return
        end = at
        if shape not in self.in_place or _is_between_symbols(shape, index):
            while end < len(form) and fits(shape, item, form[end]):
                end += 1
            self._reach = max(self._reach, end + 1)
            self.spend(4 * (end - at))
        for edge in range(at, end + 1):
            yield from self._match(shape, form, (*edges, edge))


def _is_between_symbols(shape: Shape, index: int) -> bool:
    """Any other gap of a rule that rewrites in place may as well be empty."""
    left = shape.left
    return index + 1 < len(left) and left[index + 1] >= 0 and any(item >= 0 for item in left[:index])
