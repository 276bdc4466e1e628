"""The analysis that comes nearest to being a parse: one that the grammar allows once it requires less.

The solver finds it, in a model with a guard on each requirement. Where there is no such model, as under cuts or
gapping rules or where it would be huge, the grammar is parsed without one group of requirements at a time,
likeliest first, and only then without several together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from csparse.engine.analyses import least_relaxed, rules_in_trees
from csparse.engine.decoding.steps import Step
from csparse.engine.equalities import obstacle
from csparse.engine.equalities.guards import Analysis
from csparse.engine.nearest import NearestAnalyses
from csparse.engine.session import Session
from csparse.engine.task import Task
from csparse.grammar.core import Rule, Unordered
from csparse.ground.earley.unordered import MIN_DAUGHTERS
from csparse.queries.explain.breaches import Written
from csparse.queries.explain.inquiry import Inquiry, attempt
from csparse.queries.explain.relaxing import Relaxations
from csparse.queries.explain.replay import REPLAYED
from csparse.queries.explain.requirements import Group, Kind, Requirement
from csparse.queries.explain.suspects import suspicion

_LARGEST_MODEL = 100_000
_EDGES_PER_SECOND = 2_000
"""A model with more edges than the effort allows would not even be built in time."""
_MOST_ANALYSES = 8
_MORE_TRIES = 8
"""How many more groups are tried after one that gave an analysis with several faults."""
_SECOND_PARSE = 1.0
"""Seconds. It takes longer only where values multiply, and then the first forest has to do."""


class Nearest(NamedTuple):
    groups: tuple[Group, ...]
    """What had to be dropped."""
    analysis: Step | None
    """None where the ground problem is no forest, as under gapping rules."""
    faults: int
    """How many requirements were dropped, or uses of rules relaxed."""


class NearestSearch:
    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry = inquiry
        self.relaxations = Relaxations(inquiry, inquiry.grammar)
        self._is_settled = False
        self._as_near: list[Nearest] = []
        self.ran_out = False
        """Whether more effort might have found something."""

    def find(self) -> Nearest | None:
        found = None
        with attempt() as outcome:
            groups, scores = self.relaxations.groups, {}
            compiled = [group for group in groups if group.kind not in REPLAYED]
            if groups and not obstacle(self.inquiry.grammar):
                found = self.singly(compiled, self.inquiry.share(0.4)) or self.by_model()
                if found or (self._is_settled and not compiled):
                    return found
            if sum(group.kind is Kind.VALUE for group in groups) > 1:
                with attempt():
                    chart = self.inquiry.share(0.5).chart(self.inquiry.slots)
                    scores = suspicion(chart) if chart else {}
            groups = sorted(groups, key=lambda g: (self.relaxations.stage(g), -scores.get(g.name, 0)))
            found = self.singly(groups, self.inquiry.share(0.85)) or self.together(groups)
        self.ran_out |= outcome.ran_out
        return found

    def by_model(self) -> Nearest | None:
        inquiry, analyses = self.inquiry.share(0.6), list[Analysis]()
        budget = inquiry.effort.smaller(_LARGEST_MODEL)
        with attempt():
            rules = inquiry.grammar.rules if inquiry.given else self.relaxations.rules
            task = Task.of(
                replace(inquiry.grammar, rules=rules),
                inquiry.lattice,
                inquiry.settings,
                budget,
            )
            problem = NearestAnalyses(
                task, Written(inquiry), room=int(_EDGES_PER_SECOND * inquiry.effort.left)
            )
            for analysis in islice(problem.analyses(), _MOST_ANALYSES):
                analyses.append(analysis)
            self._is_settled = problem.cut_cycle is None
        distinct = {tuple(each.edges.values()): each for each in analyses}.values()
        ordered = sorted(
            distinct, key=lambda each: [(step.rule.number, step.spans) for step in each.top.steps()]
        )
        nearest = [Nearest((), each.top, len(each.broken)) for each in ordered]
        self._as_near = nearest[1:]
        return next(iter(nearest), None)

    def others(self, nearest: Nearest) -> Iterator[Nearest]:
        """Analyses that are as near as the one that was found."""
        yield from self._as_near
        if nearest.analysis is None and [group.kind for group in nearest.groups] == [Kind.VALUE]:
            inquiry = self.inquiry.share(0.4)
            for group in self.relaxations.groups:
                is_other = group.kind is Kind.VALUE and group not in nearest.groups
                if is_other and inquiry.effort.left and (found := self.without((group,), inquiry.share(0.5))):
                    yield found

    def singly(self, groups: Sequence[Group], inquiry: Inquiry) -> Nearest | None:
        best, tries = None, _MORE_TRIES
        for group in groups:
            if not inquiry.effort.left or not tries or (best and best.faults <= 1):
                break
            tries -= best is not None
            found = self.without((group,), inquiry.share(0.7 if len(groups) > 1 else 1))
            if found and (best is None or found.faults < best.faults):
                best = found
        return best

    def together(self, groups: Sequence[Group]) -> Nearest | None:
        """Twice as many groups each time, and then as few of those as will do."""
        found, size = None, 1
        while found is None and size < len(groups) and self.inquiry.effort.left:
            size *= 2
            found = self.without(tuple(groups[:size]), self.inquiry.share(0.5))
        for group in reversed(found.groups if found else ()):
            assert found is not None
            fewer = tuple(each for each in found.groups if each != group)
            if len(fewer) > 1 and self.inquiry.effort.left:
                found = self.without(fewer, self.inquiry.share(0.3)) or found
        return found

    def without(self, groups: tuple[Group, ...], inquiry: Inquiry) -> Nearest | None:
        def dropped(_: object, requirement: Requirement) -> bool:
            return requirement.group in chosen

        chosen = set(groups)
        with attempt() as outcome:
            relaxations = self.relaxations.lowered_without(chosen)
            session = inquiry.session(relaxations.without(dropped))
            used = rules_in_trees(session)
            if used is None:
                if session.has_parse():
                    return Nearest(groups, None, 1)
            # The work is worth finishing now, so it may take from the effort for the other groups.
            elif used and (found := _least_relaxed(session, used, relaxations, groups, self.inquiry)):
                return Nearest(groups, *found)
        # If nothing parses with every group dropped, it does not matter what happened with fewer.
        is_settled = outcome.finished and len(groups) == len(self.relaxations.groups)
        self.ran_out = not is_settled and (self.ran_out or outcome.ran_out or not inquiry.effort.left)
        return None


def _least_relaxed(
    session: Session, used: set[Rule], relaxations: Relaxations, groups: Sequence[Group], inquiry: Inquiry
) -> tuple[Step, int] | None:
    """Parse again with each rule of a relaxed forest in both forms, and take the tree that is relaxed least."""
    origins, grammar = relaxations.origins, relaxations.grammar
    # A negation or a goal may call rules that are in no tree.
    relaxed = [rule for rule in session.task.grammar.rules if rule in used or grammar.top_down]
    changed = [rule for rule in relaxed if rule in origins]
    # A large unordered group can be left to the solver only while its rule has one form. Without its values,
    # any phrase would do for any daughter.
    large = {r for r in changed for s in r.body if type(s) is Unordered and len(s.daughters) >= MIN_DAUGHTERS}
    is_loose = bool(large & used) and any(group.kind is Kind.VALUE for group in groups)
    both = [origins[rule] for rule in changed if is_loose or rule not in large]
    both += [rule for rule in relaxed if not is_loose or rule not in large]
    sessions = [] if is_loose else [session]
    starts = [session.task.grammar.start] * (relaxations.root in origins.values()) + [grammar.start]
    for start in starts if changed else ():
        root = Rule(relaxations.root.head, (start,))
        with attempt():
            again = inquiry.share(0.5, most=_SECOND_PARSE).session(relaxations.made_of(both, root))
            sessions.append(again)
    # On a tie, the tree that leaves the start category as it is wins.
    found = [tree for each in reversed(sessions) if (tree := least_relaxed(each, origins, inquiry.effort))]
    for top, _ in found:
        top.rule = relaxations.root
    return min(found, key=lambda pair: pair[1], default=None)
