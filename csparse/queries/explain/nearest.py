"""The analysis that comes nearest to being a parse: one that the grammar allows once it requires less.

Dropping everything at once would make a large grammar cyclic and huge. So one group of requirements is dropped
at a time, likeliest first, and only then several together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

from csparse.engine.decoding.trees import Part, TreeDecoder
from csparse.engine.forests import Forest
from csparse.grammar.core import Category, CoreGrammar, Meta, Rule, Unordered, Word
from csparse.ground.earley.unordered import MIN_DAUGHTERS
from csparse.ground.labels import Instance
from csparse.queries.explain.inquiry import Inquiry, attempt
from csparse.queries.explain.relaxing import Relaxations
from csparse.queries.explain.requirements import Group, Kind, Requirement
from csparse.queries.explain.suspects import suspicion
from csparse.trees import Span
from encoders.backends import open_solver
from encoders.budget import Budget
from encoders.families.order import encode_order
from encoders.families.spans import encode_spans
from encoders.model import Model
from encoders.problem.forest import Edge, Node, Token

_MORE_TRIES = 8
"""How many more groups are tried after one that gave an analysis with several faults."""
_SECOND_PARSE = 1.0
"""Seconds. It takes longer only where values multiply, and then the first forest has to do."""
_FAULT = 1 << 40
_WORD = 1 << 20


@dataclass(eq=False)
class Step:
    """One use of a rule, as it was written, in an analysis."""

    rule: Rule
    spans: tuple[Span, ...]
    daughters: tuple[Step | Token, ...]
    """In the order in which the rule has them."""

    def steps(self) -> Iterator[Step]:
        """Daughters before mothers."""
        for daughter in self.daughters:
            if isinstance(daughter, Step):
                yield from daughter.steps()
        yield self


class Nearest(NamedTuple):
    groups: tuple[Group, ...]
    """What had to be dropped."""
    analysis: Step | None
    """None where the ground problem is no forest, as under gapping rules."""
    faults: int
    """How many uses of rules were relaxed."""


class NearestSearch:
    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry = inquiry
        self.relaxations = Relaxations(inquiry, inquiry.grammar)
        self.ran_out = False
        """Whether more effort might have found something."""

    def find(self) -> Nearest | None:
        found = None
        with attempt() as outcome:
            groups, scores = self.relaxations.groups, {}
            if sum(group.kind is Kind.VALUE for group in groups) > 1:
                with attempt():
                    chart = self.inquiry.share(0.5).chart(self.inquiry.slots)
                    scores = suspicion(chart) if chart else {}
            groups = sorted(groups, key=lambda g: (self.relaxations.stage(g), -scores.get(g.name, 0)))
            found = self.singly(groups, self.inquiry.share(0.85)) or self.together(groups)
        self.ran_out |= outcome.ran_out
        return found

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
            grounding = inquiry.ground(relaxations.without(dropped))
            if not isinstance(grounding, Forest):
                if next(grounding.parses(inquiry.settings.solver, 1), None):
                    return Nearest(groups, None, 1)
            # The work is worth finishing now, so it may take from the effort for the other groups.
            elif grounding.whole.edges and (
                found := _least_relaxed(grounding, relaxations, groups, self.inquiry)
            ):
                return Nearest(groups, *found)
        # If nothing parses with every group dropped, it does not matter what happened with fewer.
        is_settled = outcome.finished and len(groups) == len(self.relaxations.groups)
        self.ran_out = not is_settled and (self.ran_out or outcome.ran_out or not inquiry.effort.left)
        return None


def _least_relaxed(
    forest: Forest, relaxations: Relaxations, groups: Sequence[Group], inquiry: Inquiry
) -> tuple[Step, int] | None:
    """Parse again with each rule of a relaxed forest in both forms, and take the tree that is relaxed least."""
    origins, grammar = relaxations.origins, relaxations.grammar
    edges = [how for node in forest.nodes for how, _ in node.edges if isinstance(how, Instance)]
    used = {rule for instance in edges for rule in instance.rules}
    # A negation or a goal may call rules that are in no tree.
    relaxed = [rule for rule in forest.grammar.rules if rule in used or grammar.top_down]
    changed = [rule for rule in relaxed if rule in origins]
    # A large unordered group can be left to the solver only while its rule has one form. Without its values,
    # any phrase would do for any daughter.
    large = {r for r in changed for s in r.body if type(s) is Unordered and len(s.daughters) >= MIN_DAUGHTERS}
    is_loose = bool(large & used) and any(group.kind is Kind.VALUE for group in groups)
    both = [origins[rule] for rule in changed if is_loose or rule not in large]
    both += [rule for rule in relaxed if not is_loose or rule not in large]
    forests = [] if is_loose else [forest]
    starts = [forest.grammar.start] * (relaxations.root in origins.values()) + [grammar.start]
    for start in starts if changed else ():
        root = Rule(relaxations.root.head, (start,))
        with attempt():
            again = inquiry.share(0.5, most=_SECOND_PARSE).ground(relaxations.made_of(both, root))
            forests += [again] if isinstance(again, Forest) and again.whole.edges else []
    # On a tie, the tree that leaves the start category as it is wins.
    found = [tree for each in reversed(forests) if (tree := _cheapest_tree(each, relaxations, inquiry))]
    return min(found, key=lambda pair: pair[1], default=None)


def _rule_of(instance: Instance, origins: dict[Any, Any]) -> Rule:
    return next((rule for rule in instance.rules if rule not in origins), instance.rule)


def _is_relaxed(how: object, origins: dict[Any, Any]) -> bool:
    return isinstance(how, Instance) and _rule_of(how, origins) in origins


def _cheapest_tree(forest: Forest, relaxations: Relaxations, inquiry: Inquiry) -> tuple[Step, int] | None:
    origins = relaxations.origins
    root = forest.root if forest.has_tiles else _cheapest(forest, origins, inquiry.effort)
    model = Model(determined=True, antichain=True)
    places = encode_spans(model, root, lambda *_: "", inquiry.effort)
    encode_order(model, places)
    solver = open_solver(inquiry.settings.solver, model, inquiry.effort)[1]
    solution = solver.solve()
    if solution is None:
        return None
    if forest.has_tiles:
        # Only the solver knows which trees have an order, so it is asked to do without one relaxed rule after another.
        edges = [pair for place in places for pair in zip(place.literals, place.node.edges, strict=True)]
        barred: list[int] = []
        for literal in (literal for literal, (how, _) in edges if _is_relaxed(how, origins)):
            better = solver.solve([*barred, -literal]) if solution.holds(literal) else solution
            if better is not None:
                solution = better
                barred.append(-literal)
    decoder = _StepDecoder(forest.grammar, origins)
    (top,) = decoder.read(places[0], solution.true)
    top.rule = relaxations.root
    return top, decoder.faults


def _cheapest(forest: Forest, origins: dict[Any, Any], budget: Budget) -> Node:
    """The forest with only the best edge at each node: the fewest relaxed rules, the widest ones, the least size."""

    def cost(node: Node, edge: Edge) -> float:
        own = 1
        if _is_relaxed(edge[0], origins):
            own += _FAULT - _WORD * sum(end - start for start, end in node.spans)
        return own + sum(costs.get(daughter, float("inf")) for daughter in edge[1])

    costs: dict[Node, float] = {}
    best: dict[Node, Edge] = {}
    changed = True
    while changed:
        budget.check()
        changed = False
        for node in forest.nodes:
            for edge in node.edges:
                if (own := cost(node, edge)) < costs.get(node, float("inf")):
                    costs[node], best[node], changed = own, edge, forest.cycle is not None

    def pruned(node: Node) -> Node:
        how, daughters = best[node]
        return Node(node.label, node.spans, [(how, tuple(map(pruned, daughters)))])

    return pruned(forest.whole)


class _StepDecoder(TreeDecoder):
    def __init__(self, grammar: CoreGrammar, origins: dict[Any, Any]) -> None:
        super().__init__(grammar, lambda _: True)
        self.origins = origins
        self.faults = 0

    def join(self, node: Node, instance: Instance | None, daughters: Part) -> Part:
        if instance is None:
            return (node.label,)
        rule = _rule_of(instance, self.origins)
        self.faults += rule in self.origins
        dotted = instance.dotted
        if dotted is not None and dotted.taken:
            # Unordered daughters come in the order of the input, and the instance knows which is which.
            rule, parts = instance.rule, dotted.plan.parts
            order = [
                n for n in instance.surface_order(dotted) if isinstance(parts[n], Category | Meta | Word)
            ]
            daughters = tuple(
                each for _, each in sorted(zip(order, daughters, strict=True), key=itemgetter(0))
            )
        return (Step(self.origins.get(rule, rule), node.spans, daughters),)
