"""The most probable parses, and those with the least or greatest value of a feature."""

from __future__ import annotations

import heapq
import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

from csparse.engine.encoding import Encoding, Grounding
from csparse.engine.enforcing import root_view, view
from csparse.engine.forests import Forest
from csparse.engine.refining import split_by_measure
from csparse.errors import UsageError
from csparse.ground.labels import Instance
from csparse.input.conditions import value_at
from csparse.trees import Parse
from encoders.problem.forest import Edge, Node


class Ranked(Grounding):
    """Problems whose parses tie, best first. Gives the first `wanted` parses, or else all of the first tier."""

    def __init__(
        self, whole: Grounding, tiers: Iterator[tuple[Grounding, Iterator[Parse]]], wanted: int | None
    ) -> None:
        super().__init__(whole.budget)
        self._whole, self._tiers, self._wanted = whole, tiers, wanted
        self.bounds, self.notes = whole.bounds, whole.notes
        if whole.cycle:
            self.notes.append(f"parses that repeat the cycle {whole.cycle} are not ranked")

    def encode(self, *, words: bool = False, uses: bool = False) -> Encoding:
        return self._whole.encode(words=words, uses=uses)

    def parses(self, solver: str, limit: int | None = None) -> Iterator[Parse]:
        return islice(self._in_order(), self._wanted)

    def _in_order(self) -> Iterator[Parse]:
        for source, parses in self._tiers:
            found = False
            for parse in parses:
                self.solver, found = source.solver, True
                yield parse
            if found and self._wanted is None:
                return


def most_probable(grounding: Grounding, wanted: int, solver: str) -> Ranked:
    """Propagation keeps, for each node, the trees of its few best probabilities. The solver lists them in turn."""
    if not isinstance(grounding, Forest) or all(rule.probability is None for rule in grounding.grammar.rules):
        raise UsageError("--best needs rule probabilities, as in a .pcfg, or --minimize or --maximize")

    def share(_: Node, how: Any) -> Fraction:
        probability = how.rule.probability if isinstance(how, Instance) else None
        return Fraction(1) if probability is None else probability

    roots = split_by_measure(
        grounding.counts, share, operator.mul, lambda found: heapq.nlargest(wanted, found), grounding.budget
    )
    return Ranked(grounding, _solved(grounding, list(roots.values()), solver, wanted), wanted)


def extreme(
    grounding: Grounding, path: tuple[str, ...], sign: int, wanted: int | None, solver: str
) -> Ranked:
    """The parses in which `sign` times the root's feature is least."""

    def number(value: object) -> Fraction:
        if not isinstance(value, int | Fraction):
            raise UsageError(f"{'.'.join(path)} is not a number at the root of every parse")
        return Fraction(value) * sign

    def sorted_after_solving() -> Iterator[tuple[Grounding, Iterator[Parse]]]:
        ties: dict[Fraction, list[Parse]] = {}
        for parse in grounding.parses(solver):
            ties.setdefault(number(value_at(view(parse), path)), []).append(parse)
            if len(ties) > (wanted or 1):
                del ties[max(ties)]
        yield from ((grounding, iter(ties[value])) for value in sorted(ties))

    if not isinstance(grounding, Forest):
        return Ranked(grounding, sorted_after_solving(), wanted)
    root = grounding.root
    edges: dict[Fraction, list[Edge]] = {}
    for edge in root.edges:
        edges.setdefault(number(value_at(root_view(grounding, edge), path)), []).append(edge)
    roots = [Node(root.label, root.spans, edges[value]) for value in sorted(edges)]
    return Ranked(grounding, _solved(grounding, roots, solver, wanted), wanted)


def _solved(
    forest: Forest, roots: Sequence[Node], solver: str, limit: int | None
) -> Iterator[tuple[Grounding, Iterator[Parse]]]:
    for root in roots:
        tier = forest.with_root(root)
        yield tier, tier.parses(solver, limit)
