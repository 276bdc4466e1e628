"""The grammar writer's requirements, as the model of the nearest analyses needs them."""

from __future__ import annotations

from collections.abc import Sequence

from csparse.engine.decoding.steps import Step
from csparse.engine.decoding.trees import TreeDecoder
from csparse.engine.equalities.guards import Analysis, Guarded
from csparse.engine.nearest import Requirements
from csparse.engine.task import Task
from csparse.grammar.core import Rule
from csparse.queries.explain.clashes import faults
from csparse.queries.explain.inquiry import Inquiry, attempt
from csparse.queries.explain.relaxing import root_rule
from csparse.queries.explain.replay import Demand, Replay
from csparse.queries.explain.requirements import guarded
from csparse.queries.explain.wording import describe
from csparse.trees import Parse, Span


class Written(Requirements):
    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self.root = root_rule(inquiry.grammar)

    def guarded(self, rule: Rule) -> Guarded:
        return guarded(rule, self._inquiry.grammar)

    def conflict(self, analysis: Analysis) -> Sequence[tuple[Step, int]] | None:
        replay = Replay(self._inquiry, analysis.top)
        kept = _kept(replay, analysis)
        if replay.holds(kept):
            return None
        core = replay.core(kept)
        # A test may fail for lack of a value, so only a core without one rules out more than this solution.
        if core is None or core.given or any(replay.is_test(each.requirement) for each in core.members):
            return ()
        return [(step, requirement.number) for step, requirement in core.members]

    def parse(self, analysis: Analysis, task: Task) -> Parse:
        inquiry, replay = self._inquiry, Replay(self._inquiry, analysis.top)
        kept = _kept(replay, analysis)
        with replay.solved(kept) as rules:
            assert rules is not None
            parse = TreeDecoder(task).of_steps(analysis.top, lambda step: rules[step].rule.head)
        for step, requirement in (each for each in replay.demands if each not in kept):
            cited = inquiry.cite(step.rule).text
            _node_of(step, parse).broken += (f"{describe(inquiry, step.rule, requirement)}, in {cited}",)
        with attempt():
            parse.faults = tuple(cause.message for cause in faults(inquiry, analysis.top))
        return parse


def _kept(replay: Replay, analysis: Analysis) -> list[Demand]:
    broken = set(analysis.broken)
    return [each for each in replay.demands if (each.step, each.requirement.number) not in broken]


def _node_of(step: Step, parse: Parse) -> Parse:
    """The node that a step built, or else the smallest that has its words."""
    start, end = _hull(step.spans)
    around = [node for node in parse.nodes() if _hull(node.spans)[0] <= start and end <= _hull(node.spans)[1]]
    own = [node for node in around if step.rule in node.core_rules()]
    return parse if step.rule.head.term == "$root" else (own or around or [parse])[-1]


def _hull(spans: Sequence[Span]) -> Span:
    return min(start for start, _ in spans), max(end for _, end in spans)
