"""How often each candidate is used, from the balance of symbols at each place.

Links join products and parts into groups, and in each group as many symbols are read as are written. Once
copies are shared out by place, the groups are small, and they say how many symbols pass each place.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from encoders.budget import Budget
from encoders.problem.rewriting import ERASED, FINAL, Candidate, members


def tighten(candidates: list[Candidate], length: int, budget: Budget) -> list[Candidate]:
    """Narrow `fewest` and `most`. Returns the candidates that may still be used; none if nothing balances."""
    equations = list(_equations(candidates, length))
    changed = True
    while changed:
        budget.check()
        changed = False
        for terms, total in equations:
            ranges = [sorted((factor * each.fewest, factor * each.most)) for each, factor in terms]
            can_rise = total - sum(low for low, _ in ranges)
            can_fall = sum(high for _, high in ranges) - total
            if can_rise < 0 or can_fall < 0:
                return []
            for each, factor in terms:
                up, down = (can_rise, can_fall) if factor > 0 else (can_fall, can_rise)
                fewest = max(each.fewest, each.most - down // abs(factor))
                most = min(each.most, each.fewest + up // abs(factor))
                if fewest > most:
                    return []
                changed |= (fewest, most) != (each.fewest, each.most)
                each.fewest, each.most = fewest, most
        equations.reverse()
    return [each for each in candidates if each.most]


def _equations(candidates: list[Candidate], length: int) -> Iterator[tuple[list[tuple[Candidate, int]], int]]:
    """For each group, the factors of the candidates' uses and their sum. A position reads one word."""
    leaders: dict[Hashable, Hashable] = {}

    def group(end: Hashable) -> Hashable:
        while (leader := leaders.setdefault(end, end)) != end:
            leaders[end] = leaders[leader]
            end = leaders[end]
        return end

    ends: list[tuple[Hashable, int, int]] = []
    for number, candidate in enumerate(candidates):
        pattern = candidate.pattern
        for part in pattern.reads:
            ends.append((("part", number, part), number, -1))
            for port in candidate.sources[part]:
                leaders[group(port)] = group(("part", number, part))
        for index, product in enumerate(pattern.products):
            if product.sort != ERASED:
                ends.append(((number, index), number, 1))
            if product.sort == FINAL:
                for position in members(candidate.points[pattern.product_point(index)]):
                    leaders[group((number, index))] = group(position)
    factors: defaultdict[Hashable, Counter[int]] = defaultdict(Counter)
    for end, number, factor in ends:
        factors[group(end)][number] += factor
    words = Counter(map(group, range(length)))
    for name, row in factors.items():
        yield [(candidates[number], factor) for number, factor in row.items() if factor], words[name]
