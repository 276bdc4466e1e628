"""Decoding: real unification along the one tree of rules that a solution chooses.

It takes the steps that the chart would take, so values are the most general ones, goals see what Prolog would
have bound, and of two rules that become identical only the first counts.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from copy import copy
from itertools import permutations

from csparse.engine.forests import Forest
from csparse.engine.propagation import forest_over
from csparse.engine.task import Task
from csparse.grammar.core import Rule
from csparse.ground.earley.automaton import Call, State
from csparse.ground.earley.unifying import DottedRules, Unifying
from csparse.ground.factoring import OpenInstance
from csparse.ground.labels import Instance, Value, value_of
from csparse.ground.skeleton import rule_of
from encoders.families.spans import Place
from encoders.model import Solution
from encoders.problem.forest import Node, Token, is_empty


class Replay:
    def __init__(
        self, automaton: Unifying, solution: Solution, rules: Mapping[Place, Rule] | None = None
    ) -> None:
        """`rules` stand in for the chosen ones. Any twin of one is only its copy from another place."""
        self._rules = rules or {}
        self._automaton = automaton
        self._solution = solution
        self._built: dict[tuple[Place, Call], list[Node]] = {}
        self._read: list[int] = []
        self._failed: list[int] | None = None
        self.bounds: list[str] = []
        self.hides_twin = False
        """Whether a rule may be another's twin for some options of a disjunction that is still open."""
        self.met_twin = False
        """Whether a chosen rule turned out identical to an earlier one, whose solution gives the parse."""
        self.finished: set[Place] = set()
        """The places that were built without reaching a bound."""

    def forest(self, task: Task, root: Place) -> Forest:
        """The parses with these rules. Several differ in answers to goals."""
        ((top,),) = root.below
        return forest_over(task, self._build(top, self._automaton.root()), self._automaton, self.bounds)

    def blame(self) -> list[int]:
        """If there were no edges: chosen literals that no parse has together."""
        return list(dict.fromkeys(self._failed or self._read))

    def _build(self, place: Place, call: Call) -> list[Node]:
        if (place, call) in self._built:
            return self._built[place, call]
        index = next(i for i, literal in enumerate(place.literals) if self._solution.holds(literal))
        written = rule_of(place.node.edges[index])
        assert written is not None
        rule = self._rules.get(place, written)
        spans, first, bounds = place.node.spans, len(self._read), len(self.bounds)
        self._read.append(place.literals[index])
        layer: dict[State, tuple[Node, ...]] = {self._automaton.start(call): ()}
        for below in place.below[index]:
            following: dict[State, tuple[Node, ...]] = {}
            for state, before in layer.items():
                self.bounds += state.bounds
                for after, daughter in self._steps(state, rule, below):
                    if after is not None:
                        (item,) = following.setdefault(after, (Node(None, spans, []),))
                        item.edges.append((None, (*before, daughter)))
            layer = following
            self._automaton.unifier.machine.budget.check(len(layer))
        nodes: dict[Value, Node] = {}
        for state, before in layer.items():
            self.bounds += state.bounds
            for instance in state.done:
                if instance.rule is rule or (self._rules and rule in instance.rules):
                    node = nodes.setdefault(instance.value, Node(instance.value, spans, []))
                    node.edges.append((instance if rule is written else _credited(instance, written), before))
                else:
                    self.met_twin |= rule in instance.rules
            self.hides_twin |= any(
                type(instance) is OpenInstance
                and other.value is instance.value
                and other.rule is not instance.rule
                for instance, other in permutations(state.done, 2)
            )
        if not nodes and self._failed is None and not self._automaton.grammar.top_down:
            self._failed = self._read[first:]
        if len(self.bounds) == bounds:
            self.finished.add(place)
        self._built[place, call] = list(nodes.values())
        return self._built[place, call]

    def _steps(self, state: State, rule: Rule, place: Place) -> Iterator[tuple[State | None, Node]]:
        label = place.node.label
        if type(label) is Token:
            self._read.append(place.literal)
            yield state.after_word(label.arc.readings), place.node
            return
        assert isinstance(state, DottedRules)
        for call in state.calls.get(value_of(place.node).key, ()):
            if any(dotted.plan.rule is rule for dotted, _ in state.expecting[call]):
                for node in self._build(place, call):
                    yield state.after(call, value_of(node), is_empty(node)), node


def _credited(instance: Instance, rule: Rule) -> Instance:
    """Labels and conditions know a rule only as it was written."""
    credited = copy(instance)
    credited.rule, credited.rules = rule, (rule,)
    return credited
