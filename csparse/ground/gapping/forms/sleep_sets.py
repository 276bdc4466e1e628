"""One path for all the orders in which independent steps can be taken, by sleep sets (Godefroid, 1996).

A step that was passed over sleeps until a step that it depends on has been taken.
"""

from __future__ import annotations

from collections.abc import Iterable
from graphlib import TopologicalSorter
from typing import NamedTuple

from csparse.ground.gapping.forms.reachability import Action, FormGraph, State, leading_to
from csparse.ground.gapping.forms.rewriter import Application, Rewriter
from encoders.problem.rewriting import PathProblem


class Paths(NamedTuple):
    problem: PathProblem
    actions: list[list[Action]]
    """For each vertex, what each of its edges does."""


class _Vertex(NamedTuple):
    state: State
    asleep: frozenset[Application]
    steps: int
    """Counted only under a bound."""


def canonical_paths(graph: FormGraph, rewriter: Rewriter, max_steps: int | None) -> Paths:
    """Without `max_steps` the graph must have no cycle. With it, the ends are in the order of their steps."""
    edges: dict[_Vertex, list[tuple[Action, _Vertex]]] = {}
    todo = [_Vertex(state, frozenset(), 0) for state in list(graph.transitions)[:1]]
    while todo:
        vertex = todo.pop()
        if vertex not in edges:
            edges[vertex] = _successors(vertex, graph, rewriter, max_steps)
            todo += [target for _, target in edges[vertex]]
    ends = sorted((each for each in edges if each.state == graph.goal), key=lambda each: each.steps)
    edges = leading_to(ends, edges)
    targets = {vertex: [target for _, target in own] for vertex, own in edges.items()}
    order = list(TopologicalSorter(targets).static_order())[::-1]
    numbers = {vertex: number for number, vertex in enumerate(order)}
    successors = [[numbers[target] for target in targets[vertex]] for vertex in order]
    actions = [[action for action, _ in edges[vertex]] for vertex in order]
    return Paths(PathProblem(successors, [numbers[end] for end in ends]), actions)


def _successors(
    vertex: _Vertex, graph: FormGraph, rewriter: Rewriter, max_steps: int | None
) -> list[tuple[Action, _Vertex]]:
    found: list[tuple[Action, _Vertex]] = []
    passed = {each: _footprint(each, rewriter) for each in vertex.asleep}
    for action, target in graph.transitions[vertex.state]:
        rewriter.spend(8 * len(passed))
        if isinstance(action, int):
            rest = [each for each in passed if each.edges[0] >= action]
            found.append((action, _Vertex(target, _shifted(rest, [(0, -action)]), vertex.steps)))
        elif action not in passed and vertex.steps != max_steps:
            own = _footprint(action, rewriter)
            independent = [each for each, footprint in passed.items() if not footprint & own]
            growth = _growth(action, len(target.form) - len(vertex.state.form), rewriter)
            steps = 0 if max_steps is None else vertex.steps + 1
            found.append((action, _Vertex(target, _shifted(independent, growth), steps)))
            passed[action] = own
    return found


def _footprint(application: Application, rewriter: Rewriter) -> int:
    """A bit for each symbol that a step depends on or changes. Symbol `i` is bit `i + 1`."""
    shape, edges = application
    if shape in rewriter.in_place:
        return sum(2 << edge for item, edge in zip(shape.left, edges, strict=False) if item >= 0)
    # With a neighbour at each end, since an edge may be no more than the place between two symbols.
    return (4 << edges[-1]) - (1 << edges[0])


def _growth(application: Application, total: int, rewriter: Rewriter) -> list[tuple[int, int]]:
    """Indexes of the form, each with how far a step moves all that lies from there on."""
    shape, edges = application
    if shape not in rewriter.in_place:
        return [(edges[-1], total)]
    ends = [end for item, end in zip(shape.left, edges[1:], strict=True) if item >= 0]
    return [(end, len(part.products) - 1) for end, part in zip(ends, shape.arrangement[0], strict=True)]


def _shifted(applications: Iterable[Application], growth: list[tuple[int, int]]) -> frozenset[Application]:
    def moved(edge: int) -> int:
        return edge + sum(amount for start, amount in growth if start <= edge)

    return frozenset(Application(shape, tuple(map(moved, edges))) for shape, edges in applications)
