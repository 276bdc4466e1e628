"""Grounding for grammars with disjunctions, which leaves the many that nothing resolves to the solver."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from csparse.engine.encoding import Encoding, Grounding
from csparse.engine.forests import Forest
from csparse.grammar.core import GappingRule, Rule
from csparse.ground.earley.unifying import Unifying
from csparse.ground.factoring import CHOICE, Factoring, OpenInstance, Option
from csparse.ground.labels import Instance, Value
from csparse.trees import Parse
from encoders.problem.forest import Edge, Node


def ground(forest_by: Callable[[type[Unifying]], Forest]) -> Grounding:
    """`forest_by` grounds the input with an automaton of the given kind."""
    forest = forest_by(Factoring)
    nodes = [node for node in forest.nodes if any(isinstance(how, OpenInstance) for how, _ in node.edges)]
    if not nodes:
        return forest
    for node in nodes:
        end = node.spans[-1][1]
        node.edges = [(how, (*daughters, *_choice_nodes(how, end))) for how, daughters in node.edges]
    return _WithChoices(forest)


def _choice_nodes(instance: Instance, position: int) -> Iterator[Node]:
    nodes: dict[int, Node] = {}

    def node(options: list[Option]) -> Node:
        if id(options) not in nodes:
            edges: list[Edge] = [(each, () if each.rest is None else (node(each.rest),)) for each in options]
            nodes[id(options)] = Node(Value("a disjunction"), ((position, position),), edges)
        return nodes[id(options)]

    return map(node, instance.choices if isinstance(instance, OpenInstance) else ())


class _WithChoices(Grounding):
    """Not a `Forest`, since its nodes lack the values that the choices give them until a parse is decoded."""

    def __init__(self, forest: Forest) -> None:
        super().__init__(forest.budget)
        self._forest = forest.with_root(forest.whole)
        self.bounds, self.notes, self.cycle = forest.bounds, forest.notes, self._forest.cycle
        self.is_exact, self.is_dead_end = forest.is_exact, forest.is_dead_end

    def count(self) -> int | None:
        return self._forest.count()

    def sizes(self) -> dict[str, int]:
        return self._forest.sizes()

    def rules_used(self, solver: str = "auto") -> set[Rule | GappingRule]:
        return {rule for rule in self._forest.rules_used(solver) if not _is_option(rule)}

    def encode(self, *, words: bool = False, uses: bool = False) -> Encoding:
        inner = self._forest.encode(words=words, uses=uses)
        return replace(
            inner,
            decode=lambda solution: list(map(_without_options, inner.decode(solution))),
            uses=[use for use in inner.uses if not _is_option(use.rule)],
        )

    def parses(self, solver: str, limit: int | None = None) -> Iterator[Parse]:
        for parse in self._forest.parses(solver, limit):
            self.solver = self._forest.solver
            yield _without_options(parse)


def _is_option(rule: Rule | GappingRule) -> bool:
    return isinstance(rule, Rule) and rule.head.name == CHOICE


def _without_options(parse: Parse) -> Parse:
    for node in parse.nodes():
        node.hidden_rules = tuple(rule for rule in node.hidden_rules if not _is_option(rule))
    return parse
