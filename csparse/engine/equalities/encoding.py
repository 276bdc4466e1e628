"""The model of a forest whose edges carry their rules' equations."""

from __future__ import annotations

from typing import NamedTuple

from csparse.engine.equalities.answers import Answers
from csparse.engine.equalities.decoding import Built, Decoder
from csparse.engine.equalities.goals import Goals
from csparse.engine.equalities.probes import Probes
from csparse.engine.equalities.rules import RuleEncoder, describe, is_open
from csparse.engine.equalities.terms import Store
from csparse.engine.forest_model import edges_of, word_literals
from csparse.engine.forests import Forest
from csparse.engine.problem import Encoding, Needs, Use
from csparse.engine.task import Task
from csparse.ground.skeleton import rule_of
from encoders.backends import Purpose
from encoders.backends.base import Unsupported
from encoders.families.spans import Place, encode_spans
from encoders.model import Model
from encoders.problem.forest import Edge, Node, Token
from encoders.search import Search, as_it_is

_ROWS = 2_000
_ROWS_PER_EDGE = 10
_DEPTH = 12
_DEPTH_PER_WORD = 4


class Stated(NamedTuple):
    """A model under way: its spans are there, and `goals.finish()` ends it."""

    places: list[Place]
    store: Store
    goals: Goals


def begin_model(task: Task, root: Node) -> Stated:
    grammar, budget = task.grammar, task.budget

    def meaning(node: Node, edge: Edge | None) -> str:
        if edge is None:
            return f"{describe(node)} is in the parse"
        below, rule = " then ".join(map(describe, edge[1])) or "nothing", rule_of(edge)
        return f"{describe(node)} is built from {below}" + (
            f" by {grammar.dialect.show_rule(rule)}" if rule else ""
        )

    model = Model(antichain=True)
    places = encode_spans(model, root, meaning, budget)
    store = Store(model, budget, grammar.dialect)
    answers = Answers(grammar.program, budget, task.settings.max_goal_steps)
    max_rows = _ROWS + _ROWS_PER_EDGE * _edges(places)
    max_depth = _DEPTH + _DEPTH_PER_WORD * task.lattice.length
    return Stated(places, store, Goals(store, grammar.program, answers, max_rows, max_depth))


def _edges(places: list[Place]) -> int:
    return sum(len(place.literals) for place in places if type(place.node.label) is not Token)


def encode_equations(forest: Forest, needs: Needs) -> Encoding:
    task, figures = forest.task, forest.figures
    places, store, goals = begin_model(task, forest.root)
    rules = RuleEncoder(task.grammar, places, store, goals)
    rules.encode()
    probes = Probes(
        task.grammar.dialect, store, places, rules, needs, task.settings.solver in ("auto", "z3", "cpsat")
    )
    goals.finish()
    matches, values = probes.finish()
    model = store.model
    model.determined = store.values.is_determined and not model.numbers
    figures.clear()
    figures.update(
        nodes=len(places), edges=_edges(places), booleans=model.booleans, numbers=len(model.numbers)
    )
    figures.update(table_rows=goals.tables.rows, solutions=0, merged=0, rejected=0)

    # Decoding may ask further questions of the model as it is now.
    store.values.model = model.copy()
    built = Built(places, store.values, rules.choices)
    encoding = Encoding(
        model, Decoder(task, built, figures).check, forest.is_exact, matches=matches, values=values
    )
    if needs.words:
        encoding.words = word_literals(model, places, task.lattice.length)
    if needs.uses:
        encoding.uses = [
            Use(literal, rule) for literal, _, edge in edges_of(places) if (rule := rule_of(edge))
        ]
    return encoding


def may_use_open_node(task: Task, root: Node) -> bool:
    """If not, the solver has proved that the cycles were unrolled far enough for every parse."""
    places, store, goals = begin_model(task, root)
    RuleEncoder(task.grammar, places, store, goals).encode()
    goals.finish()
    store.model.require(*[place.literal for place in places[1:] if is_open(place.node)])
    try:
        return Search(store.model, as_it_is, task.solvers, task.budget, Purpose.QUESTIONS).find() is not None
    except Unsupported:
        return True
