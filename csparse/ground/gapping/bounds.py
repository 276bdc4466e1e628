"""How often each rule can be used, from the balance of symbols.

Every symbol written is read once or stands in the input, so the numbers of uses satisfy one linear equation
for each sort and for each word. Maximising a number under these equations bounds it; where they have no
solution, there is no parse. Rules that only reorder symbols escape the equations, and are bounded by the
number of pairs that they can put in order.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from graphlib import CycleError, TopologicalSorter
from math import ceil, floor
from typing import NamedTuple

from csparse.ground.gapping.shapes import ANY, WORD, Shape, symbol_key
from csparse.ground.gapping.simplex import Polytope
from encoders.budget import Budget
from encoders.problem.rewriting import ERASED, FINAL, Pattern


class Uses(NamedTuple):
    fewest: int
    most: int | None


def balance(
    patterns: Sequence[Pattern], slots: Sequence[Sequence[str]], budget: Budget, max_steps: int | None = None
) -> Polytope | None:
    """The balance equations, whose first variables count the uses of each pattern; None if they have no solution."""
    rows: defaultdict[Hashable, Counter[int]] = defaultdict(Counter)
    totals: Counter[Hashable] = Counter(["root"])
    rows["root"][0] = 1
    for column, pattern in enumerate(patterns):
        for part in pattern.parts:
            if part.sort is not None:
                rows[part.sort][column] -= 1
        for product in pattern.products:
            if product.sort != ERASED:
                rows[product.words if product.sort == FINAL else product.sort][column] += 1
    column = len(patterns)
    classes = [row for row in rows if isinstance(row, frozenset)]
    for slot, count in Counter(map(frozenset, slots)).items():
        totals["slot", slot] = count
        fillers = rows["slot", slot]
        for words in classes:
            if words & slot:
                rows[words][column] = -1
                fillers[column] = 1
                column += 1
    if max_steps is not None:
        rows["steps"].update([*range(1, len(patterns)), column])
        totals["steps"] = max_steps
    return Polytope.of([(row, totals[name]) for name, row in rows.items()], budget)


def count_uses(polytope: Polytope, count: int) -> list[Uses]:
    """The bounds on each of the first variables."""
    found = []
    for column in range(count):
        most = polytope.maximum({column: 1})
        fewest = 0 if column in polytope.seen_at_zero else ceil(-(polytope.maximum({column: -1}) or 0))
        found.append(Uses(fewest, None if most is None else floor(most)))
    return found


def fewest_steps(polytope: Polytope, count: int) -> int:
    return ceil(-(polytope.maximum(dict.fromkeys(range(1, count), -1)) or 0))


def longest_form(patterns: Sequence[Pattern], slots: Sequence[Sequence[str]], budget: Budget) -> int | None:
    """A length that no form of a derivation passes: the input's, and all that its steps can take off a form."""
    losses = {}
    for column, pattern in enumerate(patterns):
        erased = sum(product.sort == ERASED for product in pattern.products)
        if loss := erased + max(0, len(pattern.reads) - len(pattern.products)):
            losses[column] = loss
    polytope = balance(patterns, slots, budget)
    if polytope is None:
        return 0
    slack = polytope.maximum(losses)
    return None if slack is None else len(slots) + floor(slack)


def most_words(shapes: Sequence[Shape], budget: Budget) -> int | None:
    """A length that no sentence passes, if the balance of the bare categories gives one."""
    columns: dict[Hashable, Counter[str]] = {}
    for shape in shapes:
        change = Counter(map(symbol_key, shape.terms.writes))
        change.subtract(map(symbol_key, shape.terms.reads))
        if ANY in change:
            return None
        columns.setdefault(frozenset(change.items()), change)
    rows: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for column, change in enumerate(columns.values()):
        for key, amount in change.items():
            rows[key][column] = amount
    words = rows.pop(WORD, {})
    if any(shape.erased for shape in shapes):
        for column, row in enumerate(rows.values(), len(columns)):
            row[column] = -1
    polytope = Polytope.of([({0: 1}, 1), *((row, 0) for row in rows.values())], budget)
    most = -1 if polytope is None else polytope.maximum(words)
    return None if most is None else floor(most)


def sorts_in_one_direction(reorderings: Sequence[tuple[Sequence[Hashable], Sequence[Hashable]]]) -> bool:
    """Whether some order of the symbols makes each rule, given as its two sides, put symbols into that order.

    Such rules only ever undo inversions, so they cannot repeat without end.
    """
    order: TopologicalSorter[Hashable] = TopologicalSorter()
    for left, right in reorderings:
        swapped = swapped_pairs(left, right)
        if not swapped:
            return False
        for earlier, later in swapped:
            order.add(earlier, later)
    try:
        order.prepare()
    except CycleError:
        return False
    return True


def swapped_pairs(left: Sequence[Hashable], right: Sequence[Hashable]) -> set[tuple[Hashable, Hashable]]:
    """The pairs whose order differs between two sides; none unless one side is a permutation of the other."""
    if Counter(left) != Counter(right):
        return set()
    places: defaultdict[Hashable, list[int]] = defaultdict(list)
    for place, symbol in enumerate(right):
        places[symbol].append(place)
    targets = [places[symbol].pop(0) for symbol in left]
    return {(left[i], left[j]) for j in range(len(left)) for i in range(j) if targets[i] > targets[j]}


def bound_reorderings(patterns: Sequence[Pattern], uses: list[Uses], polytope: Polytope) -> list[Uses]:
    """Bounds for the unbounded patterns too, if all of those are gapless rules that sort symbols in one direction."""
    loose = [index for index, use in enumerate(uses) if use.most is None]
    if not loose or any(patterns[index].zones for index in loose):
        return uses
    sides = {
        i: ([part.sort for part in patterns[i].parts], [each.sort for each in patterns[i].products])
        for i in loose
    }
    if not sorts_in_one_direction(list(sides.values())):
        return uses

    def written(sort: Hashable) -> int:
        counts = {
            i: sum(each.sort == sort for each in p.products) for i, p in enumerate(patterns) if i not in sides
        }
        return floor(polytope.maximum(counts) or 0)

    # Two symbols pass each other at most once, unless a step that moves gaps puts them back.
    rounds = 1 + sum(
        use.most or 0 for use, pattern in zip(uses, patterns, strict=True) if pattern.moved is not None
    )
    bounded = list(uses)
    for index, (left, right) in sides.items():
        most = rounds * min(written(first) * written(second) for first, second in swapped_pairs(left, right))
        bounded[index] = Uses(uses[index].fewest, most)
    return bounded
