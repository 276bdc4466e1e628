"""A lattice for a grammar that must be grounded on one row of words. The model picks the path."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from csparse.engine.decoding.trees import leaf_of
from csparse.engine.problem import Encoding, Needs, Problem
from csparse.engine.task import Task
from csparse.input.lattice import Arc, Lattice
from csparse.trees import Leaf, Parse
from encoders.model import Model, Solution


class Paths(Problem):
    def __init__(self, task: Task, ground: Callable[[Task], Problem]) -> None:
        super().__init__(task)
        self._paths: list[tuple[Sequence[Arc], Problem]] = []
        for number, arcs in enumerate(_paths(task.lattice)):
            task.budget.check(number)
            row = Lattice(len(arcs), (arc._replace(start=at, end=at + 1) for at, arc in enumerate(arcs)))
            problem = ground(replace(task, lattice=row))
            if problem.count() != 0:
                self._paths.append((arcs, problem))
                self.cycle = self.cycle or problem.cycle

    def encode(self, needs: Needs) -> Encoding:
        model = Model(determined=True, antichain=True)
        taken = [model.decision(f"the words are {' '.join(a.word for a in arcs)}") for arcs, _ in self._paths]
        model.select(taken)

        def check(solution: Solution) -> Iterator[Parse]:
            arcs, problem = next(
                path for path, own in zip(self._paths, taken, strict=True) if solution.holds(own)
            )
            return (_along(parse, arcs) for parse in problem.all_parses())

        return Encoding(model, check)

    def count(self) -> int | None:
        counts = [problem.count() for _, problem in self._paths]
        return None if None in counts else sum(filter(None, counts))

    def sizes(self) -> dict[str, int]:
        return {"paths": len(self._paths)}


def _paths(lattice: Lattice) -> Iterator[tuple[Arc, ...]]:
    leads_on = {lattice.length}
    for arc in reversed(list(lattice)):
        if arc.end in leads_on:
            leads_on.add(arc.start)
    todo: list[tuple[int, tuple[Arc, ...]]] = [(0, ())]
    while todo:
        position, arcs = todo.pop()
        if position == lattice.length:
            yield arcs
        todo += [(arc.end, (*arcs, arc)) for arc in reversed(lattice.arcs[position]) if arc.end in leads_on]


def _along(parse: Parse, arcs: Sequence[Arc]) -> Parse:
    """With the lattice's positions in place of the row's."""
    positions = [0, *(arc.end for arc in arcs)]
    return replace(
        parse,
        spans=tuple((positions[start], positions[end]) for start, end in parse.spans),
        children=tuple(
            leaf_of(arcs[child.position]) if isinstance(child, Leaf) else _along(child, arcs)
            for child in parse.children
        ),
    )
