"""The forest of a long input, propagated by LR tables. A subtree that leaves no choice is one node of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from csparse.engine.decoding.forced import Forced, ForcedDecoder
from csparse.engine.forests import Forest
from csparse.engine.problem import Encoding, Needs, Problem
from csparse.engine.task import Task
from csparse.grammar.analysis.slr import tables_of
from csparse.grammar.core import Category, GappingRule, Rule
from csparse.ground import glr
from csparse.ground.labels import Instance, Value, leaf_for
from csparse.input.conditions import Formula, Preference
from csparse.input.lattice import Arc
from csparse.interpreter import building
from csparse.memo import Memo
from csparse.trees import Parse
from encoders.problem.forest import Edge, Node


def by_tables(task: Task) -> Tabled | None:
    """None where the chart does better."""
    tables = tables_of(task.grammar)
    if tables is None or tables.cfg.cycles:
        return None
    try:
        return Tabled(task, glr.parse(tables, task.lattice, task.budget), len(tables.states))
    except glr.Unsuited:
        return None


class _Compact(Forest):
    decoder = ForcedDecoder


class Tabled(Problem):
    """Counting and listing need not look into forced subtrees. Any other query gets the forest with them opened."""

    is_exact = True

    def __init__(self, task: Task, packed: glr.Packed, states: int) -> None:
        super().__init__(task)
        self._packed, self._states = packed, states
        self._compact = _Compact(task, _Nodes(task, packed, opens=False).root())

    @cached_property
    def _forest(self) -> Forest:
        with building():
            return Forest(self.task, _Nodes(self.task, self._packed, opens=True).root())

    def opened(self) -> Forest:
        return self._forest

    def count(self) -> int | None:
        return self._compact.count()

    def parses(self, limit: int | None = None) -> Iterator[Parse] | None:
        return self._compact.parses(limit)

    def sizes(self) -> dict[str, int]:
        return self._compact.sizes() | {"lr_states": self._states}

    def encode(self, needs: Needs) -> Encoding:
        return self._forest.encode(needs)

    def rules_used(self) -> set[Rule | GappingRule] | None:
        return self._forest.rules_used()

    def narrowed(self, formula: Formula) -> Problem | None:
        return self._forest.narrowed(formula)

    def tiers(self, preferences: Sequence[Preference], most: int) -> Sequence[Problem] | None:
        return self._forest.tiers(preferences, most)


class _Nodes:
    """From the parser's phrases to the nodes of a forest."""

    def __init__(self, task: Task, packed: glr.Packed, opens: bool) -> None:
        self._task, self._packed, self._opens = task, packed, opens
        self._values: Memo[str, Value] = Memo(Value)
        self._instances: Memo[Rule, Instance] = Memo(lambda rule: Instance(rule, self._values[rule.head.key]))
        self._made: dict[int, Node] = {}

    def root(self) -> Node:
        whole = self._instances[Rule(Category("$root"), (self._task.grammar.start,), hidden=True)]
        edges: list[Edge] = []
        if self._packed.top is not None:
            edges.append((whole, (self._node(self._packed.top, 0),)))
        return Node(whole.value, ((0, self._task.lattice.length),), edges)

    def _node(self, daughter: glr.Phrase | Arc | int, start: int) -> Node:
        key = ~daughter if isinstance(daughter, int) else id(daughter)
        if key not in self._made:
            if not len(self._made) % 4096:
                self._task.budget.check(len(self._made))
            if isinstance(daughter, list):
                self._made[key] = self._phrase(daughter, start)
            else:
                arc = self._task.lattice.arcs_at(daughter)[0] if isinstance(daughter, int) else daughter
                self._made[key] = leaf_for(arc)
        return self._made[key]

    def _phrase(self, phrase: glr.Phrase, start: int) -> Node:
        end = phrase[1]
        derivations = phrase[2:] if phrase[0] is None else [phrase]
        value = self._instances[derivations[0][0].rules[-1]].value
        if not self._opens and self._packed.latest[end] < start:
            return Node(value, ((start, end),), [(Forced(phrase), ())])
        return Node(value, ((start, end),), [self._edge(each, start) for each in derivations])

    def _edge(self, derivation: glr.Phrase, start: int) -> Edge:
        step, end, *daughters = derivation
        nodes, position = [], start
        for daughter in daughters:
            nodes.append(self._node(daughter, position))
            position = nodes[-1].spans[0][1]
        instance, below = self._instances[step.rules[0]], tuple(nodes)
        for rule in step.rules[1:]:
            below = (Node(instance.value, ((start, end),), [(instance, below)]),)
            instance = self._instances[rule]
        return instance, below
