"""The least relaxed tree, in a grammar that has some rules in a relaxed form too."""

from __future__ import annotations

import math
from collections.abc import Mapping
from operator import itemgetter
from typing import Any

from csparse.engine.decoding.steps import Step
from csparse.engine.decoding.trees import TreeDecoder
from csparse.engine.forest_model import edges_of
from csparse.engine.forests import Forest
from csparse.engine.session import Session
from csparse.engine.task import Task
from csparse.grammar.core import Category, Meta, Rule, Word
from csparse.ground.labels import Equations, Instance
from encoders.backends import Purpose
from encoders.budget import Budget
from encoders.cubes import Part
from encoders.families.counting import Counter
from encoders.families.order import Tile, encode_order
from encoders.families.spans import encode_spans
from encoders.model import Model
from encoders.objectives import fewest
from encoders.problem.forest import Edge, Node, Way, fold
from encoders.search import Search, as_it_is

_FAULT = 1 << 40
_WORD = 1 << 20


def rules_in_trees(session: Session) -> set[Rule] | None:
    """Those that propagation leaves. None under gapping rules, and where the solver has the values."""
    forest = session.problem.opened()
    if not isinstance(forest, Forest) or Equations in forest.residue:
        return None
    return forest.applied_rules()


def least_relaxed(session: Session, origins: Mapping[Any, Any], budget: Budget) -> tuple[Step, int] | None:
    """The tree with the fewest uses of the rules that have an origin, and their number."""
    forest = session.problem.opened()
    assert isinstance(forest, Forest)
    if not forest.whole.edges or Equations in forest.residue:
        return None
    task, decoder = forest.task, _StepDecoder(forest.task, origins)
    model = Model(determined=True, antichain=True)
    root = forest.root if Tile in forest.residue else _cheapest(forest, origins, budget)
    places = encode_spans(model, root, lambda *_: "", budget)
    encode_order(model, places)
    relaxed = [literal for literal, _, (how, _) in edges_of(places) if _is_relaxed(how, origins)]
    found = fewest(Search(model, as_it_is, task.solvers, budget, Purpose.QUESTIONS), Counter(model, relaxed))
    if found is None:
        return None
    (top,) = decoder.read(places[0], found[0].true)
    return top, decoder.faults


def _rule_of(instance: Instance, origins: Mapping[Any, Any]) -> Rule:
    return next((rule for rule in instance.rules if rule not in origins), instance.rule)


def _is_relaxed(how: Way | None, origins: Mapping[Any, Any]) -> bool:
    return isinstance(how, Instance) and _rule_of(how, origins) in origins


def _cheapest(forest: Forest, origins: Mapping[Any, Any], budget: Budget) -> Node:
    """The forest with only the best edge at each node: the fewest relaxed rules, the widest ones, the least size."""

    def cost(node: Node, edge: Edge, costs: Mapping[Node, float]) -> float:
        own = 1
        if _is_relaxed(edge[0], origins):
            own += _FAULT - _WORD * sum(end - start for start, end in node.spans)
        return own + sum(costs[daughter] for daughter in edge[1])

    def least(node: Node, costs: Mapping[Node, float]) -> float:
        return min(cost(node, edge, costs) for edge in node.edges)

    costs = fold(forest.whole, least, budget, start=math.inf)

    def pruned(node: Node) -> Node:
        how, daughters = min(node.edges, key=lambda edge: cost(node, edge, costs))
        return Node(node.label, node.spans, [(how, tuple(map(pruned, daughters)))])

    return pruned(forest.whole)


class _StepDecoder(TreeDecoder):
    def __init__(self, task: Task, origins: Mapping[Any, Any]) -> None:
        super().__init__(task)
        self.origins = origins
        self.faults = 0

    def join(self, node: Node, instance: Way | None, daughters: Part) -> Part:
        if not isinstance(instance, Instance):
            return (node.label,)
        if instance.residue is not None:
            return ()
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
