"""Objectives, and the search for solutions in their order.

An objective only has to bound the true cost from below, as the model may ask less than the truth. So each solution
is costed exactly once it is decoded, and it is given out when the solver has shown that nothing can be better.
"""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeAlias, TypeVar

from encoders.families.counting import Counter
from encoders.model import TRUE, Model, Rational, Solution
from encoders.search import Search

Item = TypeVar("Item")
Cost: TypeAlias = tuple[Rational, ...]
"""One number for each objective. Earlier ones outrank later ones, and less is better."""


class Objective(ABC):
    @abstractmethod
    def within(self, bound: Rational, strictly: bool) -> int:
        """A literal that can hold for each solution whose true cost is at most the bound, or less than it."""


class Unknown(Objective):
    """A cost that only decoding can tell."""

    def within(self, bound: Rational, strictly: bool) -> int:
        return TRUE


class Tally(Objective):
    """`sign` times the number of some literals that hold."""

    def __init__(self, model: Model, literals: Sequence[int], sign: int) -> None:
        self._counter = Counter(model, literals)
        self._sign = sign

    def within(self, bound: Rational, strictly: bool) -> int:
        most = int(bound) - strictly
        if self._sign > 0:
            return -self._counter.at_least(most + 1)
        return self._counter.at_least(-most)


class Levels(Objective):
    """The cost that goes with the one literal that holds."""

    def __init__(self, model: Model, levels: Sequence[tuple[int, Rational]]) -> None:
        self._model = model
        self._levels = levels

    def within(self, bound: Rational, strictly: bool) -> int:
        good = [literal for literal, cost in self._levels if cost < bound or (cost == bound and not strictly)]
        return self._model.any_of(good, "the cost is within a bound")


class Amount(Objective):
    """`sign` times a number, where the literal `known` says that the model has it."""

    def __init__(self, model: Model, number: int, known: int, sign: int) -> None:
        self._model = model
        self._number = number
        self._known = known
        self._sign = sign

    def within(self, bound: Rational, strictly: bool) -> int:
        literal = self._model.boolean("the cost is within a bound")
        self._model.linear(
            {self._number: self._sign}, "<" if strictly else "<=", bound, [literal, self._known]
        )
        return literal


def _within(model: Model, cost: Cost, strictly: bool) -> int:
    """The same for all the model's objectives, in their order."""
    *earlier, (last, bound) = zip(model.objectives, cost, strict=False)
    literal = last.within(bound, strictly)
    for objective, bound in reversed(earlier):
        ties = model.all_of([objective.within(bound, False), literal])
        literal = model.any_of([objective.within(bound, True), ties])
    return literal


class BestFirst(Generic[Item]):
    """Branch and bound. `find` gives the items of each solution under some assumptions, and blocks it."""

    def __init__(
        self,
        model: Model,
        find: Callable[[Sequence[int]], Iterator[Iterable[Item]]],
        cost_of: Callable[[Item], Cost],
        tiers: int,
    ) -> None:
        """`tiers` is the most costs whose items will be asked for."""
        self._model = model
        self._find = find
        self._cost_of = cost_of
        self._tiers = tiers
        self._found: dict[Cost, list[Item]] = {}

    def __iter__(self) -> Iterator[Item]:
        while self._tiers:
            while not self._found:
                if not self._take_one(TRUE):
                    return
            best = self._descend()
            self._tiers -= 1
            yield from self._found.pop(best)
            for items in self._find([_within(self._model, best, strictly=False)]):
                for item in items:
                    if self._cost_of(item) == best:
                        yield item
                    else:
                        self._keep(item)

    def _descend(self) -> Cost:
        """The least cost. Strides double while they succeed, so that a wide range takes few questions."""
        stride = 0
        while True:
            best = min(self._found)
            aim = (best[0] - stride,) if stride else best
            if self._take_one(_within(self._model, aim, strictly=True)):
                has_moved = min(self._found)[0] < aim[0]
                stride = 2 * stride + 1 if has_moved else 0
            elif stride:
                stride //= 4
            else:
                return best

    def _take_one(self, assumption: int) -> bool:
        items = next(self._find([assumption]), None)
        for item in items or ():
            self._keep(item)
        return items is not None

    def _keep(self, item: Item) -> None:
        self._found.setdefault(self._cost_of(item), []).append(item)
        if len(self._found) > self._tiers:
            del self._found[max(self._found)]


def fewest(
    search: Search[Item], counter: Counter, assumptions: Sequence[int] = ()
) -> tuple[Solution, Item] | None:
    """A solution in which as few of a counter's literals hold as can. Small numbers are cheap, so they come first."""
    for most in itertools.count():
        too_many = counter.at_least(most + 1)
        if found := search.find([*assumptions, -too_many]):
            return found
        if too_many == -TRUE or (most == 1 and search.find(assumptions) is None):
            break
    return None
