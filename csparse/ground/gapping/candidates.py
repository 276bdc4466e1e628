"""From rule instances to the ground problem: how many steps of each there may be, and what tells them apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from csparse.ground.gapping.bounds import Uses, balance, bound_reorderings, count_uses, fewest_steps
from csparse.ground.gapping.flows import tighten
from csparse.ground.gapping.propagation import Propagator
from encoders.budget import Budget
from encoders.problem.rewriting import Candidate, Pattern, members

_SEVERAL = 2


@dataclass
class Survey:
    """The patterns that may be used, by their first number, and how often. The first is the root."""

    uses: dict[int, Uses] = field(default_factory=dict)
    fewest_steps: int = 0
    candidates: list[Candidate] = field(default_factory=list)
    """Where `most` is not known, they only show that a parse is not ruled out."""

    @property
    def unbounded(self) -> list[int]:
        return [origin for origin, use in self.uses.items() if use.most is None]


def survey(
    patterns: dict[int, Pattern], slots: Sequence[Sequence[str]], budget: Budget, max_steps: int | None = None
) -> Survey:
    """Bound and propagate in turn, until no pattern drops out. With no candidates, there is no parse."""
    root = next(iter(patterns))
    uses: dict[int, Uses] = {}
    fewest = 0
    while True:
        propagator = Propagator(list(patterns.values()), slots, budget)
        candidates = propagator.run(_whole(patterns, uses, propagator))
        if candidates and uses:
            candidates = propagator.run([piece for each in candidates for piece in _split(each, propagator)])
        left = {candidate.origin for candidate in candidates}
        if root not in left or any(use.fewest and origin not in left for origin, use in uses.items()):
            return Survey()
        if uses and (len(left) == len(patterns) or all(each.most == 1 for each in candidates)):
            found = Survey({origin: uses[origin] for origin in uses if origin in left}, fewest, candidates)
            if not found.unbounded and propagator.widths.tiled:
                found.candidates = _place_swaps(_spread(candidates, propagator), propagator)
            return found
        patterns = {origin: pattern for origin, pattern in patterns.items() if origin in left}
        while True:
            listed = list(patterns.values())
            polytope = balance(listed, slots, budget, max_steps)
            if polytope is None:
                return Survey()
            uses = dict(zip(patterns, count_uses(polytope, len(listed)), strict=True))
            if any(use.most is not None and use.fewest > use.most for use in uses.values()):
                return Survey()
            if all(use.most != 0 for use in uses.values()):
                break
            patterns = {origin: pattern for origin, pattern in patterns.items() if uses[origin].most != 0}
        uses = dict(zip(patterns, bound_reorderings(listed, list(uses.values()), polytope), strict=True))
        fewest = fewest_steps(polytope, len(listed))


def _whole(patterns: dict[int, Pattern], uses: dict[int, Uses], propagator: Propagator) -> list[Candidate]:
    candidates: list[Candidate] = []
    for origin, pattern in patterns.items():
        fewest, most = uses.get(origin, Uses(0, None)) if candidates else Uses(1, 1)
        if most != 0:
            points = propagator.points(pattern, not candidates)
            candidates.append(Candidate(pattern, origin, points, fewest, _SEVERAL if most is None else most))
    return candidates


def _split(candidate: Candidate, propagator: Propagator) -> list[Candidate]:
    """Name each step by its place in the input where that is possible, since copies are harder on the solver."""
    anchor = propagator.widths.anchor(candidate.pattern) if candidate.most > 1 else None
    if anchor is None:
        return [candidate]
    pieces = [_piece(candidate, anchor, place, 1) for place in members(candidate.points[anchor])]
    propagator.budget.check(len(pieces))
    return pieces


def _spread(candidates: list[Candidate], propagator: Propagator) -> list[Candidate]:
    """Share out by place the copies that no word names, such as those of an empty rule.

    Otherwise each copy may read each symbol of its sort, and the solver has to find a matching.
    """
    while True:
        pieces = [piece for each in candidates for piece in _cheapest_pieces(each, candidates)]
        if len(pieces) == len(candidates):
            return candidates
        propagator.budget.check(len(pieces))
        candidates = propagator.run(pieces)


def _place_swaps(candidates: list[Candidate], propagator: Propagator) -> list[Candidate]:
    """Share out the copies of rules such as `c, b --> b, c` by where their symbols meet, if that saves links.

    Each place starts with all the copies, so only the balance at each place can make this pay.
    """
    if not any(map(_repeats_on_neighbours, candidates)):
        return candidates
    pieces = []
    for each in candidates:
        if _repeats_on_neighbours(each):
            pieces += [_piece(each, 1, place, each.most) for place in members(each.points[1])]
        else:
            pieces.append(replace(each, points=list(each.points)))
    propagator.budget.check(len(pieces))
    pieces = _balanced(propagator.run(pieces), propagator)
    return pieces if _links(pieces) < _links(candidates) else candidates


def _repeats_on_neighbours(candidate: Candidate) -> bool:
    """Whether it reads neighbours, and has more copies than there are places for them to meet."""
    pattern = candidate.pattern
    return len(pattern.reads) > 1 and not pattern.zones and candidate.most > candidate.points[1].bit_count()


def _links(candidates: list[Candidate]) -> int:
    return sum(
        each.most * candidates[writer].most
        for each in candidates
        for ports in each.sources
        for writer, _ in ports
    )


def _balanced(candidates: list[Candidate], propagator: Propagator) -> list[Candidate]:
    """Drop the copies that the balance at each place has no use for."""
    while any(each.most > 1 for each in candidates):
        kept = tighten(candidates, propagator.length, propagator.budget)
        if len(kept) in (0, len(candidates)):
            return kept
        candidates = propagator.run(kept)
    return candidates


def _cheapest_pieces(candidate: Candidate, candidates: list[Candidate]) -> list[Candidate]:
    """One piece for each place of one point, if that saves most of the links; otherwise the candidate itself."""
    best, most_saved = [candidate], 0
    for part in candidate.pattern.reads if candidate.most > 1 else ():
        writers = [(candidates[number], product) for number, product in candidate.sources[part]]
        links = candidate.most * sum(writer.most for writer, _ in writers)
        for end in (0, 1):
            point = 2 * part + end
            supply: Counter[int] = Counter()
            for writer, product in writers:
                places = writer.points[writer.pattern.product_point(product) + end] & candidate.points[point]
                supply.update(dict.fromkeys(members(places), writer.most))
            saved = links - 2 * sum(min(candidate.most, count) * count for count in supply.values())
            if saved > most_saved and len(supply) > 1:
                best, most_saved = [], saved
                for place, count in sorted(supply.items()):
                    best.append(_piece(candidate, point, place, min(candidate.most, count)))
    return best


def _piece(candidate: Candidate, point: int, place: int, most: int) -> Candidate:
    points = list(candidate.points)
    points[point] = 1 << place
    return Candidate(candidate.pattern, candidate.origin, points, most=most)
