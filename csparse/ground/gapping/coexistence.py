"""Which occurrences can be alive together, found by going forward from the start.

A step needs all that it reads and erases at once, which is what pairs the symbols on the two sides of a gap.
Sets of occurrences are bit sets.
"""

from __future__ import annotations

from collections import defaultdict
from math import prod

from encoders.budget import Budget
from encoders.problem.rewriting import ERASED, FINAL, Candidate, Port, members

_FEW_TUPLES = 100


def find_sources(candidates: list[Candidate], budget: Budget) -> None:
    """Fill in what each part may read. A candidate whose symbols cannot be erased as planned loses its places."""
    ports: list[Port] = []
    spans: defaultdict[int | None, defaultdict[tuple[int, int], int]] = defaultdict(lambda: defaultdict(int))
    owned = []
    for number, candidate in enumerate(candidates):
        first = len(ports)
        for index, product in enumerate(candidate.pattern.products):
            if product.sort != FINAL:
                point = candidate.pattern.product_point(index)
                spans[product.sort][candidate.points[point], candidate.points[point + 1]] |= 1 << len(ports)
                ports.append((number, index))
        owned.append((1 << len(ports)) - (1 << first))
    fitting = []
    for candidate, own in zip(candidates, owned, strict=True):
        budget.check()
        masks = []
        for index in candidate.pattern.reads:
            left, right = candidate.points[2 * index : 2 * index + 2]
            written = spans[candidate.pattern.parts[index].sort].items()
            mask = sum(bits for (start, end), bits in written if start & left and end & right)
            masks.append(mask if candidate.most > 1 else mask & ~own)
        fitting.append(masks)
    doomed = sum(spans[ERASED].values())
    paired = bool(doomed) or any(len(masks) > 1 for masks in fitting)
    usable, together = _alive_together(candidates, owned, fitting, paired, budget)
    erasers = []
    for candidate, masks in zip(candidates, usable, strict=True):
        candidate.sources = [[] for _ in candidate.pattern.parts]
        for index, mask in zip(candidate.pattern.reads, masks, strict=False):
            candidate.sources[index] = [ports[each] for each in members(mask)]
        if len(masks) == len(candidate.pattern.reads) and any(
            zone.erases for zone in candidate.pattern.zones
        ):
            erasers.append(masks)
    for occurrence in members(doomed):
        if not any(all(together[occurrence] & mask for mask in masks) for masks in erasers):
            points = candidates[ports[occurrence][0]].points
            points[:] = [0] * len(points)


def _alive_together(
    candidates: list[Candidate], owned: list[int], fitting: list[list[int]], paired: bool, budget: Budget
) -> tuple[list[list[int]], list[int]]:
    """What each part of a usable candidate can read and, if `paired`, what each occurrence can be alive with."""
    together = [0] * sum(owned).bit_length()
    usable: list[list[int]] = [[] for _ in candidates]
    reached, order = 0, list(range(len(candidates)))
    changed = -1
    while changed:
        recent, changed = changed, 0
        for number in order:
            if fitting[number] and not any(mask & (recent | changed) for mask in fitting[number]):
                continue
            budget.check()
            options = _supported([mask & reached for mask in fitting[number]], together)
            if not all(options):
                continue
            usable[number], own = options, owned[number]
            beside = (reached if candidates[number].most > 1 else reached & ~own) if number else 0
            changed |= own & ~reached
            reached |= own
            if paired and own:
                changed |= _join(own, beside, options, together)
        # Chains run either way along the input, and a sweep follows one in its own direction at once.
        order.reverse()
    return usable, together


def _supported(options: list[int], together: list[int]) -> list[int]:
    """Those of each part's options that can be alive with some option of every other part."""
    if len(options) > 1 and all(options):
        for index in sorted(range(len(options)), key=lambda each: -options[each].bit_count()):
            others = options[:index] + options[index + 1 :]
            options[index] = sum(
                1 << o for o in members(options[index]) if all(together[o] & bits for bits in others)
            )
    return options


def _join(own: int, beside: int, options: list[int], together: list[int]) -> int:
    """Record that a step's products are alive with all that can outlive it. Returns the occurrences that gained."""
    beside &= _beside_all(options, together)
    gained = 0
    for occurrence in members(own):
        bit = 1 << occurrence
        if new := (beside | own & ~bit) & ~together[occurrence]:
            together[occurrence] |= new
            for other in members(new):
                together[other] |= bit
            gained |= new | bit
    return gained


def _beside_all(options: list[int], together: list[int]) -> int:
    """What can be alive with one option of each part. Where they are few, those options must also go together."""
    if not options:
        return -1
    first, *rest = options
    exact = prod(bits.bit_count() for bits in options) <= _FEW_TUPLES
    alive = 0
    for occurrence in members(first):
        beside = together[occurrence]
        alive |= beside & _beside_all([bits & beside for bits in rest], together) if exact else beside
    return alive if exact else alive & _beside_all(rest, together)
