"""Conditions as part of the problem that the solver is given."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from typing import Any

from csparse.engine.encoding import Encoding, Grounding
from csparse.engine.forests import Forest
from csparse.engine.refining import EndlessValues, meet, split_by_measure, with_final_values
from csparse.grammar.provenance import Shown
from csparse.ground.labels import Instance, Member
from csparse.input.conditions import Condition
from csparse.trees import Parse
from encoders.model import Solution
from encoders.problem.forest import Node


def enforce(grounding: Grounding, conditions: Sequence[Condition]) -> Grounding:
    if not conditions:
        return grounding
    if isinstance(grounding, Forest):
        return _narrowed(grounding, conditions)
    return _Constrained(grounding, conditions)


def root_view(forest: Forest, edge: tuple[Instance, tuple[Node, ...]]) -> Shown:
    """The start category under one edge of the root, with its final values."""
    instance, (top,) = edge
    start, builder = Member(top.label.term, top.label.features, None), top.edges[0][0]
    if instance.dotted is not None:
        start = meet(start.copy({}), instance.members()[1].copy({}), builder, [])
    shown = forest.grammar.dialect.shown(builder.rule, start.term, start.features, top.spans)
    return shown or Shown(start.term, start.features, top.spans)


def _narrowed(forest: Forest, conditions: Sequence[Condition]) -> Forest:
    """In a forest the conditions propagate completely: what is left has exactly the trees that meet them."""
    if any(condition.reads_values and not condition.at_root for condition in conditions):
        forest = _with_final_values(forest)
    dialect = forest.grammar.dialect
    at_root = [condition for condition in conditions if condition.at_root]
    below = [condition for condition in conditions if not condition.at_root]
    edges = [
        e for e in forest.whole.edges if all(c.fits(None, root_view(forest, e)) == c.wanted for c in at_root)
    ]
    root = Node(forest.whole.label, forest.whole.spans, edges)

    def met(node: Node, how: Any) -> int | None:
        """A bit for each wanted condition that an edge meets, or None if it breaks another."""
        if not isinstance(how, Instance) or node is root:
            return 0
        shown = dialect.shown(how.rule, node.label.term, node.label.features, node.spans)
        bits = 0
        for index, condition in enumerate(below):
            if any(condition.fits(rule, shown) for rule in how.rules):
                if not condition.wanted:
                    return None
                bits |= 1 << index
        return bits

    wanted = sum(1 << index for index, condition in enumerate(below) if condition.wanted)
    source = forest.with_root(root)
    copies = split_by_measure(source.nodes, met, operator.or_, list, forest.budget, bool(source.cycle))
    return forest.with_root(copies.get(wanted) or Node(root.label, root.spans, []))


def _with_final_values(forest: Forest) -> Forest:
    try:
        return forest.with_root(with_final_values(forest.whole, forest.budget))
    except EndlessValues:
        forest.bounds.append(f"the cycle {forest.cycle}: only parses without a repeat were tested")
        return forest.with_root(with_final_values(forest.root, forest.budget))


class _Constrained(Grounding):
    """Clauses over the uses of rules. Spans and values that a model leaves to decoding are tested there."""

    def __init__(self, inner: Grounding, conditions: Sequence[Condition]) -> None:
        super().__init__(inner.budget)
        self._inner, self._conditions = inner, conditions
        self.bounds, self.notes = inner.bounds, inner.notes

    def encode(self, *, words: bool = False, uses: bool = False) -> Encoding:
        encoding = self._inner.encode(words=words, uses=True)
        for condition in self._conditions:
            certain, possible = [], []
            for use in encoding.uses:
                hidden = getattr(use.rule, "hidden", False)
                spans = use.spans or tuple(sorted(condition.spans or ()))[:1]
                if condition.may_fit(use.rule, None if hidden else Shown(use.name, None, spans)):
                    possible.append(use.literal)
                    if not condition.reads_values and (use.spans or condition.spans is None):
                        certain.append(use.literal)
            if not condition.wanted:
                encoding.model.clauses += [(-literal,) for literal in certain]
            elif possible:
                encoding.model.require(*possible)
        decode = encoding.decode

        def decode_if_met(solution: Solution) -> list[Parse]:
            return [parse for parse in decode(solution) if all(holds(c, parse) for c in self._conditions)]

        encoding.decode = decode_if_met
        return encoding

    def parses(self, solver: str, limit: int | None = None) -> Iterator[Parse]:
        for parse in self._inner.solve(self.encode(), solver):
            self.solver = self._inner.solver
            yield parse


def view(node: Parse) -> Shown:
    return Shown(node.term, node.feature_term, node.spans)


def holds(condition: Condition, parse: Parse) -> bool:
    nodes = [parse] if condition.at_root else parse.nodes()
    fits = any(condition.fits(rule, view(node)) for node in nodes for rule in node.core_rules() or [None])
    return fits == condition.wanted
