"""From a grammar and an input to the ground problem that suits them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from csparse.engine.encoding import Grounding
from csparse.engine.forests import Forest
from csparse.errors import LimitError
from csparse.grammar.core import CoreGrammar
from csparse.grammar.descriptions.formulas import EITHER
from csparse.ground.earley.automaton import Automaton, Trie
from csparse.ground.earley.census import Forecast
from csparse.ground.earley.chart import Chart
from csparse.ground.earley.positions import Positions
from csparse.ground.earley.unifying import Unifying
from csparse.ground.labels import Value
from csparse.interpreter import building
from csparse.settings import Settings
from encoders.budget import Budget
from encoders.problem.forest import Edge, Node


def ground(
    grammar: CoreGrammar,
    slots: Sequence[Sequence[str]],
    settings: Settings,
    budget: Budget,
    trace: Callable[[str], None] | None = None,
) -> Grounding:
    """`slots` holds the tokens that may stand at each position: one, or several where the word is unknown."""
    if len(slots) > settings.max_words:
        raise LimitError(f"the input has {len(slots):,} words; --max-words allows {settings.max_words:,}")
    with building():
        if settings.presolve == "spans" and not grammar.is_context_free:
            from csparse.engine.equalities import ground_spans_only

            fully = partial(ground, grammar, slots, replace(settings, presolve="full"), budget, trace)
            bare = partial(ground_forest, slots=slots, settings=settings, budget=budget, trace=trace)
            return ground_spans_only(grammar, slots, settings, budget, fully, partial(bare, tiles=False))
        if grammar.gapping_rules:
            from csparse.engine import gapping

            return gapping.ground(grammar, slots, settings, budget, trace)
        if (EITHER, 1) in grammar.program.primitives:
            from csparse.engine import disjunctions

            return disjunctions.ground(partial(ground_forest, grammar, slots, settings, budget, trace))
        return ground_forest(grammar, slots, settings, budget, trace)


def ground_forest(
    grammar: CoreGrammar,
    slots: Sequence[Sequence[str]],
    settings: Settings,
    budget: Budget,
    trace: Callable[[str], None] | None = None,
    kind: type[Unifying] = Unifying,
    tiles: bool = True,
) -> Forest:
    def forest_of(edges: list[Edge], bounds: list[str]) -> Forest:
        forest = Forest(grammar, slots, Node(Value("$root"), ((0, len(slots)),), edges), settings, budget)
        forest.bounds = list(dict.fromkeys(bounds))
        return forest

    if grammar.has_several_spans:
        from csparse.ground.mcfg import ground_spans

        made: list[Node] = []
        tops, bounds = ground_spans(grammar, slots, settings, budget, made)
        forest = forest_of([edge for top in tops for edge in top.edges], bounds)
        if trace:
            from csparse.ground.tracing import trace_nodes

            trace_nodes(made, forest.nodes, grammar.dialect, trace)
        return forest
    positions = Positions.of(slots, grammar.dialect)
    chart = Chart(automaton_for(grammar, settings, budget, kind, tiles), positions, budget, trace is not None)
    forest = forest_of(chart.fill(Forecast(chart)), chart.bounds)
    if forest.cycle and forest.has_tiles:
        # Whether any parse reaches the cycle depends on an order, so this time propagation settles the orders.
        chart = Chart(Unifying(grammar, settings, budget), positions, budget)
        forest = forest_of(chart.fill(), chart.bounds)
    forest.is_dead_end = chart.is_dead_end
    if trace:
        from csparse.ground.tracing import trace_chart

        trace_chart(chart, forest.nodes, trace)
    chart.release()
    return forest


def automaton_for(
    grammar: CoreGrammar,
    settings: Settings,
    budget: Budget,
    kind: type[Unifying] = Unifying,
    tiles: bool = True,
) -> Automaton:
    """It lasts as long as the grammar. Each thread has its own, as unification binds its terms in place."""
    own = vars(vars(grammar).setdefault("_automata", threading.local()))
    key = (kind, tiles, settings.max_goal_steps, settings.max_depth)
    if own.get("key") != key:
        plain = grammar.is_context_free and type(grammar.start.term) is str and grammar.start.features is None
        own.update(
            key=key, automaton=Trie(grammar) if plain else kind(grammar, settings, budget, tiles=tiles)
        )
    automaton: Automaton = own["automaton"]
    automaton.prepare(budget)
    return automaton
