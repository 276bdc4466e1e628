"""Which symbols cover which spans: Angelov's incremental algorithm for multiple context-free grammars.

It is Earley's algorithm on one span of a symbol at a time. Finding a span makes a narrower symbol, whose
only ways are those that found it there, and the symbol's next span is predicted from those ways alone:

    predict    an item waits at k for span s of B      =>  an item at k for span s of each way of B
    complete   a way of B has span s over (j, k)       =>  it is a way of B[s = (j, k)]
    combine    an item waits at j for span s of B      =>  it goes on at k, with B[s = (j, k)] in place of B

An item's daughters record its whole history, so no item is made twice and none has to be looked up.
"""

from __future__ import annotations

from typing import TypeAlias

from csparse.ground.mcfg.lookahead import Lookahead, Plan
from encoders.budget import Budget
from encoders.problem.forest import Span

_CHECK_EVERY = 2048


class Cover:
    """A symbol with some of its spans placed. A word has no ways."""

    __slots__ = ("placed", "symbol", "ways")

    def __init__(self, symbol: int, placed: tuple[tuple[int, int, int], ...]) -> None:
        self.symbol = symbol
        self.placed = placed
        """(span, start, end), in the order in which they were found."""
        self.ways: list[tuple[Plan, tuple[Cover, ...]]] = []

    @property
    def spans(self) -> tuple[Span, ...]:
        return tuple([(start, end) for _, start, end in sorted(self.placed)])


_Item: TypeAlias = tuple[Cover, int, int, Plan, tuple[Cover, ...], int]
"""What is sought, which span of it and from where; the way that is tried, its daughters, and the dot."""


def unplaced(start: int, lookahead: Lookahead) -> Cover:
    """The start symbol with all its ways, none of which has a place yet."""
    covers = {symbol: Cover(symbol, ()) for symbol in (start, *lookahead.plans, *lookahead.tokens)}
    for symbol, plans in lookahead.plans.items():
        covers[symbol].ways = [(p, tuple([covers[d] for d in p.production.daughters])) for p in plans]
    return covers[start]


def recognise(start: int, lookahead: Lookahead, budget: Budget) -> Cover | None:
    """The start symbol over the whole input. Every cover below it has all its spans placed."""
    chart = _Chart(start, lookahead, budget)
    items = chart.read_input()
    return chart.close(len(lookahead.bits) - 1, items)[1].get((chart.root, 0, 0)) if items else None


def reaches_end(start: int, lookahead: Lookahead, budget: Budget) -> bool:
    """Whether some rule reads the last word."""
    return bool(_Chart(start, lookahead, budget).read_input())


class _Chart:
    def __init__(self, start: int, lookahead: Lookahead, budget: Budget) -> None:
        self.lookahead = lookahead
        self.budget = budget
        self.root = unplaced(start, lookahead)
        self.waiting: list[dict[tuple[Cover, int], list[_Item]]] = [{(self.root, 0): []}]
        self.size = 0

    def read_input(self) -> list[_Item]:
        """The items after the last word."""
        items: list[_Item] = [(self.root, 0, 0, plan, daughters, 0) for plan, daughters in self.root.ways]
        for position in range(len(self.lookahead.bits) - 1):
            if not items:
                break
            items, _ = self.close(position, items)
            self.waiting.append({})
        return items

    def close(
        self, here: int, agenda: list[_Item]
    ) -> tuple[list[_Item], dict[tuple[Cover, int, int], Cover]]:
        """Work off the items at one position. Gives those for the next, and the spans that end here."""
        bit = self.lookahead.bits[here]
        tokens = self.lookahead.tokens
        waiting = self.waiting[here]
        scanned: list[_Item] = []
        found: dict[tuple[Cover, int, int], Cover] = {}
        predicted: dict[Cover, list[int]] = {}
        size = self.size

        def combine(item: _Item, daughter: Cover) -> None:
            sought, span, start, plan, _, dot = item
            if plan.viable[span][dot + 1] & bit:
                agenda.append((sought, span, start, plan, _with(item, daughter), dot + 1))

        while agenda:
            size += 1
            if not size % _CHECK_EVERY:
                self.budget.check(size)
            item = agenda.pop()
            sought, span, start, plan, daughters, dot = item
            if not plan.viable[span][dot] & bit:
                continue
            pieces = plan.production.layout[span]
            if dot == len(pieces):
                cover = found.get((sought, span, start))
                if cover is None:
                    cover = Cover(sought.symbol, (*sought.placed, (span, start, here)))
                    found[sought, span, start] = cover
                    for waiter in self.waiting[start][sought, span]:
                        combine(waiter, cover)
                cover.ways.append((plan, daughters))
                # Another span of this cover may already have been predicted from its earlier ways.
                for other in predicted.get(cover, ()):
                    agenda.append((cover, other, here, plan, daughters, 0))
                continue
            index, part = pieces[dot]
            daughter = daughters[index]
            if daughter.symbol in tokens:
                word = Cover(daughter.symbol, ((0, here, here + 1),))
                scanned.append((sought, span, start, plan, _with(item, word), dot + 1))
            elif (daughter, part) in waiting:
                waiting[daughter, part].append(item)
                empty = found.get((daughter, part, here))
                if empty is not None:
                    combine(item, empty)
            else:
                waiting[daughter, part] = [item]
                predicted.setdefault(daughter, []).append(part)
                for way, below in daughter.ways:
                    if way.viable[part][0] & bit:
                        agenda.append((daughter, part, here, way, below, 0))
        self.size = size
        return scanned, found


def _with(item: _Item, daughter: Cover) -> tuple[Cover, ...]:
    """An item's daughters, with the one at its dot replaced."""
    _, span, _, plan, daughters, dot = item
    if plan.production.layout[span][dot][0]:
        return (daughters[0], daughter)
    return (daughter, *daughters[1:])
