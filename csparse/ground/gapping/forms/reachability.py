"""Breadth-first rewriting from the start symbol, of which only what leads to the input is kept."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, TypeAlias, TypeVar

from csparse.ground.gapping.forms.alphabet import Form
from csparse.ground.gapping.forms.rewriter import Application, Rewriter
from csparse.terms import Term

Readings: TypeAlias = Sequence[tuple[Term, ...]]
"""Those of each token of the input."""
Action: TypeAlias = Application | int
"""A step, or the number of words at the front of the form that no step will touch again."""
Vertex = TypeVar("Vertex", bound=Hashable)


class State(NamedTuple):
    position: int
    """How many words of the input have been split off."""
    form: Form


Transitions: TypeAlias = dict[State, list[tuple[Action, State]]]


class FormGraph(NamedTuple):
    transitions: Transitions
    """The start comes first. Empty if the input cannot be reached."""
    goal: State
    fewest_steps: int = 0

    def has_cycle(self) -> bool:
        targets = {state: [target for _, target in own] for state, own in self.transitions.items()}
        try:
            TopologicalSorter(targets).prepare()
        except CycleError:
            return True
        return False


def explore(rewriter: Rewriter, words: Readings, longest: int | None, max_steps: int | None) -> FormGraph:
    """`longest` is a length that no form on the way to the input passes."""
    goal, spells = State(len(words), ()), rewriter.alphabet.spells
    transitions: Transitions = {}
    fewest = 0
    todo = deque([(State(0, rewriter.start), 0)])
    while todo:
        state, steps = todo.popleft()
        if state in transitions:
            continue
        if state == goal:
            fewest = steps
        own = transitions[state] = []
        position, form = state
        applications, prefix = rewriter.first_applications(form)
        rewriter.spend(4 * prefix)
        for application in applications if steps != max_steps else ():
            after = rewriter.apply(application, form)
            if after is None or (longest is not None and _length(rewriter, after) > longest - position):
                continue
            own.append((application, State(position, after)))
            todo.append((own[-1][1], steps + 1))
        if 0 < prefix <= len(words) - position and all(map(spells, form[:prefix], words[position:])):
            own.append((prefix, State(position + prefix, form[prefix:])))
            todo.appendleft((own[-1][1], steps))
    return FormGraph(leading_to([goal], transitions), goal, fewest)


def _length(rewriter: Rewriter, form: Form) -> int:
    helpers = rewriter.alphabet.helpers
    return len(form) if helpers.isdisjoint(form) else sum(letter not in helpers for letter in form)


def leading_to(
    goals: Iterable[Vertex], transitions: Mapping[Vertex, list[tuple[Action, Vertex]]]
) -> dict[Vertex, list[tuple[Action, Vertex]]]:
    """The part of a graph from which a goal can be reached."""
    sources = defaultdict(list)
    for source, own in transitions.items():
        for _, target in own:
            sources[target].append(source)
    todo = [goal for goal in goals if goal in transitions]
    live = set(todo)
    while todo:
        new = set(sources[todo.pop()]) - live
        live |= new
        todo += new
    return {
        source: [each for each in own if each[1] in live]
        for source, own in transitions.items()
        if source in live
    }
