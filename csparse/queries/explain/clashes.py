"""The faults of an analysis, in the grammar writer's terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import dropwhile

from csparse.engine.decoding.steps import Step
from csparse.grammar.core import Category, Goal, Meta, Rule, terms_of
from csparse.grammar.descriptions.formulas import name_of
from csparse.queries.explain.conditions import failed_goal, failed_order, failed_stack
from csparse.queries.explain.inquiry import Inquiry
from csparse.queries.explain.replay import Core, Demand, Replay, daughters_by_part, spans_of
from csparse.queries.explain.requirements import Kind, Path, count_mentions, parts_of, relax, value_at
from csparse.queries.explain.results import Cause, Member
from csparse.queries.explain.wording import (
    describe,
    is_of_foot,
    label_served,
    show_argument,
    show_part,
    show_path,
    show_value,
    subject,
    words_of,
)
from csparse.queries.reports import CitedRule
from csparse.terms import Features, Term, Var, deref, unifiable

_MOST_CAUSES = 3
_LONGEST_RULE = 160


def faults(inquiry: Inquiry, analysis: Step) -> Iterator[Cause]:
    """The most local fault, and then those that are left once it is mended."""
    replay = Replay(inquiry, analysis)
    demands = replay.demands
    for _ in range(_MOST_CAUSES):
        core = replay.core(demands)
        if core is None:
            return
        cause, blamed = _Fault(replay, core).cause()
        yield cause
        rests = [[each for each in demands if each != member] for member in (blamed, *core.members)]
        if any(map(replay.holds, rests)):
            return
        demands = rests[0]


class _Fault:
    def __init__(self, replay: Replay, core: Core) -> None:
        self.replay, self.inquiry, self.core = replay, replay.inquiry, core
        self.steps = {demand.step for demand in core.members}

    def cause(self) -> tuple[Cause, Demand]:
        """With the member that it blames."""
        members = self.core.members
        top = members[-1].step
        conditions = [each for each in members if each.requirement.group.kind is not Kind.VALUE]
        stacks = [each for each in conditions if each.requirement.group.kind in (Kind.UNUSED, Kind.MISSING)]
        if not stacks and not any(each.step is top for each in conditions):
            clashes = [
                (found, each) for each in members[::-1] if each.step is top and (found := self.clash(each))
            ]
            if clashes:
                (_, cause), blamed = min(clashes, key=lambda pair: pair[0][0])
                return self.with_core(cause, blamed), blamed
        blamed = (stacks or conditions or members)[-1]
        kind, rest = blamed.requirement.group.kind, self.without(blamed)
        if kind is Kind.PRECEDENCE:
            return failed_order(self.replay, blamed, rest), blamed
        if kind is Kind.VALUE:
            message = f"These requirements cannot all hold in {words_of(self.inquiry, top)}."
            cause = Cause("clash", message, spans_of(top))
        else:
            cause = (failed_goal if kind is Kind.GOAL else failed_stack)(self.replay, blamed, rest)
        return self.with_core(cause, blamed), blamed

    def without(self, member: Demand) -> list[Demand]:
        return [*self.core.given, *(each for each in self.core.members if each != member)]

    def clash(self, member: Demand) -> tuple[tuple[bool, int], Cause] | None:
        """The two values that meet at a member, if it has them, and a key that is least for the plainest account."""
        step, requirement = member
        inquiry, below = self.inquiry, daughters_by_part(step)
        daughter = below.get(requirement.part)
        if not isinstance(daughter, Step):
            return None
        rest: Sequence[Demand] = self.without(member)
        if any(map(self.is_built, self.steps)):
            rest = self.replay.fullest(member, rest)
        with self.replay.solved(rest) as rules:
            assert rules is not None
            wanted = rules[step].requirements[requirement.number].subject
            offered = value_at(parts_of(rules[step].rule)[requirement.part], requirement.path)
            if offered is None or unifiable(wanted, offered):
                return None
            inner, wanted, offered = _innermost(wanted, offered, inquiry.grammar.dialect.slash_feature)
            mine, theirs = show_value(inquiry, offered), show_value(inquiry, wanted)
        path = (*requirement.path, *inner)
        name = self.name(member, path, (wanted, offered))
        carrier = self.carrier(daughter)
        is_foot = is_of_foot(inquiry, parts_of(step.rule)[requirement.part], requirement.path)
        offer = f"{mine} on {'the foot of ' * is_foot}{words_of(inquiry, carrier)}"
        others = [each for each in self.involved(step) if each is not daughter]
        if path[-1:] == (inquiry.grammar.dialect.slash_feature,):
            has, needs = ("a slash", "none") if offered == "present" else ("no slash", "one")
            message = f"There is {has} on {words_of(inquiry, carrier)}, but {subject(step)} requires {needs}."
            spans = spans_of(carrier)
        elif others:
            other = self.carrier(others[0])
            sides = [(carrier, offer), (other, f"{theirs} on {words_of(inquiry, other)}")]
            sides.sort(key=lambda side: side[0].spans)
            message = (
                f"{name} is {sides[0][1]} and {sides[1][1]}, and {subject(step)} requires them to be equal."
            )
            spans = tuple(span for where, _ in sides for span in spans_of(where))
        else:
            message = f"{name} is {offer}, but {subject(step)} requires {theirs}."
            spans = spans_of(carrier)
        return (name.startswith("Argument"), len(path)), Cause("clash", message, spans)

    def name(self, member: Demand, path: Path, values: tuple[Term, Term]) -> str:
        """Features have names. An argument goes by the name of a variable that stands for it."""
        sources = [each.path for _, each in self.core.members if each.subject in values]
        for steps in (path, *sources):
            if features := tuple(dropwhile(lambda step: isinstance(step, int), steps)):
                return show_path(features)
        for _, requirement in (member, *self.core.members[::-1]):
            term = requirement.subject
            if isinstance(term, Var) and term.name[0].isalpha():
                return term.name
        part = parts_of(member.step.rule)[member.requirement.part]
        owner = show_part(self.inquiry, part) if isinstance(part, Category) else "the symbol"
        return show_argument(owner, () if label_served(self.inquiry, part) else path)

    def involved(self, step: Step) -> list[Step]:
        """The daughters that have a member of the core in them."""
        return [d for d in step.daughters if isinstance(d, Step) and not self.steps.isdisjoint(d.steps())]

    def carrier(self, step: Step) -> Step:
        """The smallest phrase that a value comes from, if it is only handed up from there."""
        below = self.involved(step)
        own = [each.requirement for each in self.core.members if each.step is step]
        only_hands_up = all(isinstance(each.subject, Var | Features) for each in own)
        goes_down = len(below) == 1 and only_hands_up and not self.is_built(step)
        return self.carrier(below[0]) if goes_down else step

    def is_built(self, step: Step) -> bool:
        """Whether the rule builds a list that the core has only part of, as one that joins yields does."""
        plumbing = self.inquiry.grammar.dialect.plumbing
        return self.inquiry.grammar.top_down and any(
            isinstance(part, Goal) and name_of(part.term) in plumbing for part in step.rule.body
        )

    def with_core(self, cause: Cause, blamed: Demand) -> Cause:
        ordered = sorted(self.core.members, key=lambda each: (each.step is not blamed.step, each.step.spans))
        core = tuple(
            Member(describe(self.inquiry, step.rule, requirement), self.source(step), spans_of(step))
            for step, requirement in ordered
        )
        return Cause(cause.kind, cause.message, cause.spans, core)

    def source(self, step: Step) -> CitedRule:
        """A long rule is shown with just what the core has of it."""
        cited = self.inquiry.cite(step.rule)
        if len(cited.text) <= _LONGEST_RULE or step.rule.text:
            return cited
        grammar = self.inquiry.grammar
        kept = {each.requirement.number for each in self.core.members if each.step is step}
        dropped = {each.number for each in relax(step.rule, (), grammar).requirements} - kept
        return self.inquiry.cite(_pruned(relax(step.rule, dropped, grammar).rule))


def _pruned(rule: Rule) -> Rule:
    """A fresh rule, without the feature sets that say nothing."""

    def says_something(term: Term, above: tuple[Term, ...]) -> bool:
        if not isinstance(term, Features) or term in above:
            return not isinstance(term, Var) or mentions[term] > 1
        for name, value in list(term.items.items()):
            if not says_something(value, (*above, term)):
                del term.items[name]
        return any(name[0] not in "$*" for name in term.items)

    parts = [part for part in parts_of(rule) if isinstance(part, Category | Meta)]
    mentions = count_mentions(terms_of(parts))
    for part in parts:
        says_something(part.features or "", ())
    return rule


def _innermost(wanted: Term, offered: Term, slash: str | None) -> tuple[Path, Term, Term]:
    """The features that lead to the innermost values which do not unify."""
    path: list[str] = []
    seen = set()
    while (id(wanted := deref(wanted)), id(offered := deref(offered))) not in seen:
        seen.add((id(wanted), id(offered)))
        if isinstance(wanted, Features) and isinstance(offered, Features):
            for name, value in wanted.items.items():
                if (name == slash or name[:1] != "$") and not unifiable(
                    value, offered.items.get(name, value)
                ):
                    path.append(name)
                    wanted, offered = value, offered.items[name]
                    break
    return tuple(path), wanted, offered
