"""A derivation as a path through a graph of sentential forms.

Variables
    edge(v, i)   the path leaves vertex v by its edge i
    end(v)       the path ends at vertex v

Constraints
    The path is at the first vertex, and at each vertex to which one of its edges leads.
    Where it is, it takes exactly one edge or ends; elsewhere it does neither.

A vertex with one way on needs no variable, so a grammar that leaves no choice leaves the solver none.
"""

from __future__ import annotations

from typing import NamedTuple

from encoders.budget import Budget
from encoders.model import TRUE, Model, Solution
from encoders.problem.rewriting import PathProblem


class PathModel(NamedTuple):
    problem: PathProblem
    model: Model
    edges: list[list[int]]
    """For each vertex, the literal of each edge."""
    ends: dict[int, int]

    def path(self, solution: Solution) -> list[tuple[int, int]]:
        """Each vertex that the path leaves, with the number of its edge."""
        found, vertex = [], 0
        while not solution.holds(self.ends.get(vertex, -TRUE)):
            edge = next(index for index, literal in enumerate(self.edges[vertex]) if solution.holds(literal))
            found.append((vertex, edge))
            vertex = self.problem.successors[vertex][edge]
        return found


def encode_paths(problem: PathProblem, budget: Budget) -> PathModel:
    model = Model(determined=True, antichain=True)
    encoded = PathModel(problem, model, [], dict.fromkeys(problem.ends, -TRUE))
    if not problem.successors:
        model.require(-TRUE)
    arrivals: list[list[int]] = [[] for _ in problem.successors]
    for vertex, targets in enumerate(problem.successors):
        here = model.any_of(arrivals[vertex], f"form {vertex} is reached") if vertex else TRUE
        meanings = [f"form {vertex} is followed by form {target}" for target in targets]
        if vertex in encoded.ends:
            meanings.append(f"form {vertex} is the last")
        ways = [here]
        if len(meanings) > 1:
            ways = list(map(model.decision, meanings))
            model.select(ways, here)
        if vertex in encoded.ends:
            encoded.ends[vertex] = ways.pop()
        encoded.edges.append(ways)
        for literal, target in zip(ways, targets, strict=True):
            arrivals[target].append(literal)
        budget.check(model.size)
    return encoded
