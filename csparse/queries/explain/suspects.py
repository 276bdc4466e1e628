"""Which features are likeliest to be at fault, judged by what the chart refused."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from csparse.grammar.core import Category, Key, Word
from csparse.ground.earley.chart import Chart
from csparse.ground.earley.unifying import DottedRules
from csparse.ground.labels import DottedRule, Value
from csparse.ground.plans import Plan
from csparse.queries.explain.requirements import Path
from csparse.terms import Features, Struct, Term, Var, deref

_DEEPEST = 5
_AGREEMENT = 6
_NEEDLESS = 6


def suspicion(chart: Chart) -> dict[object, float]:
    """A score for the name of each group of values that is suspect.

    A feature is suspect where it alone kept a rule from building a phrase, and the more so the wider that is.
    It counts for more if the other value came from a sister, and for less if another rule built such a phrase.
    """
    return _Refusals(chart).scores()


def _constants(term: Term | None, path: Path = ()) -> Iterator[tuple[Path, Term]]:
    term = Var() if term is None else deref(term)
    if type(term) is Features:
        for name, value in term.items.items() if len(path) < _DEEPEST else ():
            if isinstance(value, str | int):
                yield (*path, name), value
            else:
                yield from _constants(value, (*path, name))
    elif type(term) is not Var and (type(term) is not Struct or term.ground):
        yield path, term


def facts(category: Category | Value) -> list[tuple[Path, Term]]:
    """The constants in a category, with their paths."""
    term = deref(category.term)
    arguments = term.args if isinstance(term, Struct) else ()
    inside = [fact for n, argument in enumerate(arguments) for fact in _constants(argument, (n,))]
    return [*inside, *_constants(category.features)]


class _Refusals:
    """Each constant at each path has a bit, so that comparing two categories takes one operation."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.bits: dict[tuple[Path, Term], int] = {}
        self.at_path: dict[Path, int] = {}
        self.offers: dict[Value, int] = {}
        self.phrases: dict[tuple[Key, int], set[tuple[int, int]]] = {}
        """By category and start: the offer and the end of each phrase."""
        for table in chart.tables.values():
            for value, end in table.answers:
                if value not in self.offers:
                    self.offers[value] = sum({self.bit(fact) for fact in facts(value)})
                self.phrases.setdefault((value.key, table.start), set()).add((self.offers[value], end))
        self.paths = {bit: path for (path, _), bit in self.bits.items()}
        self.written = cache(self.forbidden)
        self.demand = cache(self._demand)

        self.furthest = cache(self._furthest)

    def bit(self, fact: tuple[Path, Term]) -> int:
        bit = self.bits.setdefault(fact, 1 << len(self.bits))
        self.at_path[fact[0]] = self.at_path.get(fact[0], 0) | bit
        return bit

    def forbidden(self, part: Category) -> int:
        return sum(self.at_path.get(fact[0], 0) & ~self.bits.get(fact, 0) for fact in facts(part))

    def _demand(self, dotted: DottedRule, index: int) -> int:
        """What a rule forbids of a daughter, given the daughters before it."""
        part = dotted.plan.parts[index]
        with dotted.bound():
            return self.forbidden(part) if isinstance(part, Category) else 0

    def _furthest(self, plan: Plan, index: int, position: int) -> int:
        """Where a rule could end if only its constants mattered for the rest of it; -1 if nowhere."""
        if index == len(plan.parts):
            return position
        part, ends = plan.parts[index], {position}
        if isinstance(part, Category):
            phrases = self.phrases.get((part.key, position), ())
            ends = {end for offer, end in phrases if not offer & self.written(part)}
        elif isinstance(part, Word):
            ends = {arc.end for arc in self.chart.positions.arcs[position]}
        return max((self.furthest(plan, index + 1, end) for end in ends), default=-1)

    def scores(self) -> dict[object, float]:
        scores: dict[object, float] = {}
        for table in self.chart.tables.values():
            answers = [(value, end) for value, end in table.answers if end > table.start]
            for mother, state, call, _ in table.waiting if answers else ():
                self.chart.budget.check()
                for dotted, index in state.expecting[call] if isinstance(state, DottedRules) else ():
                    for value, end in answers:
                        last = self.furthest(dotted.plan, index + 1, end)
                        clash = self.offers[value] & self.demand(dotted, index) if last >= 0 else 0
                        if clash.bit_count() == 1:
                            path = self.paths[clash]
                            names = [step for step in path if isinstance(step, str)]
                            name = names[-1] if names else (value.key, path[0] if path else None)
                            score = self.score(dotted.plan, index, clash, mother.start, last)
                            scores[name] = max(scores.get(name, 0), score)
        return scores

    def score(self, plan: Plan, index: int, clash: int, start: int, end: int) -> float:
        is_agreement = not clash & self.written(plan.parts[index])
        rivals = self.phrases.get((plan.head.key, start), ())
        is_needless = any(stop == end and not offer & self.written(plan.head) for offer, stop in rivals)
        return (end - start) * (_AGREEMENT if is_agreement else 1) / (_NEEDLESS if is_needless else 1)
