"""Filling a chart, and making a forest of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from csparse.engine.forests import Forest
from csparse.engine.task import Task
from csparse.grammar.descriptions.formulas import EITHER
from csparse.ground.earley.automaton import Automaton, Trie
from csparse.ground.earley.census import Forecast
from csparse.ground.earley.chart import Chart
from csparse.ground.earley.positions import Positions
from csparse.ground.earley.unifying import Unifying
from csparse.ground.hiding import Hiding
from csparse.ground.labels import Value, value_of
from csparse.ground.restrictor import Watch
from csparse.ground.unifier import Unifier
from encoders.families.order import Tile
from encoders.problem.forest import Edge, Node


class Propagated(NamedTuple):
    """The outcome of one try, which leaves no mark on the task unless it is accepted."""

    forest: Forest
    bounds: Sequence[str]
    trace: Sequence[str]

    def accepted(self) -> Forest:
        task = self.forest.task
        task.reached(self.bounds)
        if task.trace:
            for line in self.trace:
                task.trace(line)
        return self.forest


def propagate(
    task: Task, hiding: Hiding | None = None, watch: Watch | None = None, tiles: bool = True
) -> Propagated:
    """With `tiles`, the order of large unordered groups is left as residue."""
    if task.grammar.has_several_spans:
        found = _over_several_spans(task, hiding, watch)
    else:
        found = _by_earley(task, automaton_for(task, hiding, tiles), watch)
        if found.forest.cycle and Tile in found.forest.residue:
            # Whether any parse reaches the cycle depends on an order, so this time propagation settles the orders.
            found = _by_earley(task, automaton_for(task, hiding, tiles=False), watch)
    if watch is not None:
        found.forest.restrictor = watch.restrictor
    return found


def automaton_for(task: Task, hiding: Hiding | None = None, tiles: bool = True) -> Automaton:
    """Unless values are hidden, it lasts as long as the grammar, and serves every input."""
    grammar, settings = task.grammar, task.settings

    def make() -> Automaton:
        if grammar.is_context_free and type(grammar.start.term) is str and grammar.start.features is None:
            return Trie(grammar)
        return unifying(task)(grammar, settings, task.budget, tiles=tiles, hiding=hiding)

    key = (Automaton, tiles, settings.max_goal_steps, settings.max_depth)
    automaton = make() if hiding else grammar.compiled.recent(key, make, 1)
    automaton.prepare(task.budget)
    return automaton


def unifying(task: Task) -> type[Unifying]:
    if (EITHER, 1) not in task.grammar.program.primitives:
        return Unifying
    from csparse.ground.factoring import Factoring

    return Factoring


def forest_over(task: Task, tops: Iterable[Node], settler: Automaton | Unifier, bounds: list[str]) -> Forest:
    """The root has an edge for each way in which a value of the start category is a whole parse."""
    edges: list[Edge] = []
    for top in tops:
        instances, reached = settler.settle(value_of(top), task.decide)
        edges += [(instance, (top,)) for instance in instances]
        bounds += reached
    forest = Forest(task, Node(Value("$root"), ((0, task.lattice.length),), edges))
    if (EITHER, 1) in task.grammar.program.primitives:
        from csparse.engine.disjunctions import with_choices

        return with_choices(forest)
    return forest


def _by_earley(task: Task, automaton: Automaton, watch: Watch | None) -> Propagated:
    chart = Chart(automaton, Positions(task.lattice), task.budget, task.trace is not None, watch)
    lines: list[str] = []
    try:
        forest = forest_over(task, chart.fill(Forecast(chart)), automaton, chart.bounds)
        forest.dead_end = _constant(chart.is_dead_end)
        if task.trace:
            from csparse.ground.tracing import trace_chart

            trace_chart(chart, forest.nodes, task.decide, lines.append)
    finally:
        chart.release()
    return Propagated(forest, chart.bounds, lines)


def _over_several_spans(task: Task, hiding: Hiding | None, watch: Watch | None) -> Propagated:
    from csparse.ground.mcfg import ground_spans, is_dead_end

    unifier = Unifier(task.grammar, task.settings, task.budget, hiding=hiding)
    filled = ground_spans(unifier, task.lattice, task.settings.max_depth, task.budget, watch)
    bounds, lines = list(filled.bounds), list[str]()
    forest = forest_over(task, filled.tops, unifier, bounds)
    forest.dead_end = lambda: is_dead_end(task.grammar, task.lattice, task.budget)
    if task.trace:
        from csparse.ground.tracing import trace_nodes

        trace_nodes(filled.made, forest.nodes, task.grammar.dialect, lines.append)
    return Propagated(forest, bounds, lines)


def _constant(answer: bool) -> Callable[[], bool]:
    """It keeps nothing of the chart alive."""
    return lambda: answer
