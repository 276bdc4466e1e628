"""Cuts as propagation: the forms are searched best choice first, and what a cut removes is never visited.

This needs every path to be a parse, and every symbol to find its partners ready when its turn comes. Then the
first symbol of a form either stays as a word or is the first symbol of the next step.
"""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterable, Sequence
from functools import cache
from itertools import groupby, pairwise

from csparse.ground.gapping.forms.reachability import (
    Action,
    FormGraph,
    Readings,
    State,
    Transitions,
    leading_to,
)
from csparse.ground.gapping.forms.rewriter import Application, Rewriter
from csparse.ground.gapping.shapes import Shape
from csparse.terms import Struct, variant_key

_Edges = list[tuple[Action, State]]
_Search = Generator[State, bool, _Edges]
"""Asks of states whether they lead to the input, and gives the edges that are kept."""


class _Unsettled(Exception):
    """A symbol may wait for a partner, or a form may come again."""


def explore_with_cuts(rewriter: Rewriter, words: Readings, longest: int | None) -> FormGraph | None:
    """None if the cuts must be left to the model."""
    if rewriter.alphabet.names or not all(_is_plain(shape, rewriter) for shape in rewriter.shapes):
        return None
    turns, start = _Turns(rewriter, words, longest), State(0, rewriter.start)
    goal = State(len(words), ())
    kept: Transitions = {goal: []}
    stack, begun = [(start, turns.search(start))], {start}
    answer = None
    try:
        while stack:
            state, search = stack[-1]
            try:
                asked = next(search) if answer is None else search.send(answer)
            except StopIteration as done:
                kept[state] = done.value
                answer = bool(done.value)
                stack.pop()
                continue
            if asked in kept:
                answer = asked == goal or bool(kept[asked])
            elif asked in begun:
                return None
            else:
                begun.add(asked)
                stack.append((asked, turns.search(asked)))
                answer = None
    except _Unsettled:
        return None
    if not kept[start]:
        return FormGraph({}, goal)
    return FormGraph(leading_to([goal], {start: kept[start], **kept}), goal)


def _is_plain(shape: Shape, rewriter: Rewriter) -> bool:
    """Whether it cannot fail in the replay, and reads a symbol on both sides of each gap."""
    if shape not in rewriter.in_place or shape.has_variables or shape.terms.goals or shape.groups:
        return False
    if shape.hidden and shape.rank:
        return False
    return shape.left[0] >= 0 and len(set(shape.arrangement[1]) - {len(shape.terms.reads)}) == len(
        shape.terms.gaps
    )


class _Turns:
    def __init__(self, rewriter: Rewriter, words: Readings, longest: int | None) -> None:
        self.rewriter = rewriter
        self.alphabet = rewriter.alphabet
        self.words = words
        self.longest = longest
        self._fronts = cache(self._possible_fronts)
        self._waiting = cache(self._rules_that_may_wait)

    def search(self, state: State) -> _Search:
        position, form = state
        if not form or not self._may_start(form[0], position):
            return []
        if any(self.alphabet.fits(shape, 0, form[0]) for shape in self._waiting(frozenset(form))):
            raise _Unsettled
        is_committed = self.alphabet.letters[form[0]].is_committed
        applications = self.rewriter.applications_at(form, 0)
        kept: _Edges = []
        for shape in dict.fromkeys(each.shape for each in applications):
            own = [each for each in applications if each.shape is shape]
            best = yield from self._best(state, own, is_committed)
            if best and (is_committed or shape.commitments.rule):
                like = [each for each in applications if _family(each.shape) == _family(shape)]
                return [*kept, *(yield from self._best(state, like, is_committed))]
            kept += best
        if position < len(self.words) and self.alphabet.spells(form[0], self.words[position]):
            rest = State(position + 1, form[1:])
            if (yield rest):
                kept.append((1, rest))
        return kept

    def _best(self, state: State, applications: Sequence[Application], is_committed: bool) -> _Search:
        """Of the applications of like rules, those that lead to the input and tie for the first place."""

        def place(application: Application) -> tuple[list[int], int, list[int]]:
            shape = application.shape
            before_cut = _lengths(application, shape.commitments.gaps)
            others = _lengths(application, range(len(shape.terms.gaps))) if is_committed else []
            return before_cut, self.rewriter.shapes.index(shape), others

        for _, tied in groupby(sorted(applications, key=place), key=place):
            found: _Edges = []
            for application in tied:
                after = self.rewriter.apply(application, state.form)
                if after is None or (self.longest is not None and state.position + len(after) > self.longest):
                    continue
                if (yield (target := State(state.position, after))):
                    found.append((application, target))
            if found:
                return found
        return []

    def _may_start(self, letter: int, position: int) -> bool:
        fronts = self._fronts(letter)
        if fronts is None:
            return True
        return position < len(self.words) and any(
            self.alphabet.spells(each, self.words[position]) for each in fronts
        )

    def _possible_fronts(self, letter: int) -> list[int] | None:
        """The letters that can take this one's place at the front of a form. None if it can vanish.

        So a word that rules read and write back is known to stay, like any context.
        """
        fronts = [letter]
        for front in fronts:
            for shape in self.rewriter.shapes:
                if self.alphabet.fits(shape, 0, front):
                    if not shape.right or shape.right[0] < 0:
                        return None
                    first = self.alphabet.letter_of(shape.terms.writes[0])
                    if first not in fronts:
                        fronts.append(first)
        return fronts

    def _rules_that_may_wait(self, letters: Iterable[int]) -> list[Shape]:
        """Those to which later steps may give new partners, in a form with these letters."""
        present = {_key(self.alphabet.letters[letter].symbol) for letter in letters}
        usable: list[Shape] = []
        written: set[Hashable] = set()
        while new := [
            shape
            for shape in self.rewriter.shapes
            if shape not in usable and set(map(_key, shape.terms.reads)) <= present | written
        ]:
            usable += new
            written.update(_key(symbol) for shape in new for symbol in shape.terms.writes)
        erases = any(map(_may_vanish, usable))
        return [
            shape
            for shape in usable
            if not written.isdisjoint(map(_key, shape.terms.reads[1:]))
            or (erases and len(shape.terms.reads) > len(shape.terms.gaps) + 1)
        ]


def _may_vanish(shape: Shape) -> bool:
    """Whether it writes nothing for some run of neighbours, which may bring two others together."""
    sides = [-1, *shape.right, -1]
    return any(first < 0 and second < 0 for first, second in pairwise(sides))


def _key(symbol: Struct) -> Hashable:
    return variant_key([symbol])


def _family(shape: Shape) -> Hashable:
    directions = tuple(gap in shape.longest for gap in shape.commitments.gaps)
    return directions if directions and shape.commitments.rule else shape


def _lengths(application: Application, gaps: Iterable[int]) -> list[int]:
    """Where each gap ends, signed so that less is better."""
    shape, edges = application
    ends = dict(zip(shape.left, edges[1:], strict=True))
    return [-ends[~gap] if gap in shape.longest else ends[~gap] for gap in gaps]
