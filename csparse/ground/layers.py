"""The solutions of goals that depend on one another, as the paths through a graph in layers.

The goals are applied one at a time. A state keeps only the places that are still undecided, so solutions that
differ in the others meet again, and a chain of n disjunctions takes about n states and not 2^n.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from csparse.grammar.descriptions.formulas import EITHER, alternatives, name_of, options_of
from csparse.grammar.descriptions.independence import Group, schedule
from csparse.ground.suspension import split_by_reach
from csparse.prolog.goals import Machine, StepLimit
from csparse.terms import Constant, Renaming, Term, Trail, copy, open_parts, undo, unify, variant_key

_STEPS_FOR_A_STATE = 10
"""What each state of a layer counts towards the limit on the steps of a goal."""


class Move(NamedTuple):
    values: list[Term]
    """One for each place of its layer. They share nothing with the values of other layers."""
    target: int


class Layer(NamedTuple):
    places: list[int]
    """The places of the group that are decided here."""
    moves: list[list[Move]]
    """For each state. Their targets are the states of the next layer."""


class Solutions(Constant):
    """Each path from state 0 of the first layer through all of them gives every place its value."""

    def __init__(self, layers: list[Layer]) -> None:
        self.layers = layers
        self.places = [place for layer in layers for place in layer.places]

    def restricted_to(self, places: Collection[int]) -> Solutions:
        """With only these places, and only one path for each way to fill them."""
        layers: list[Layer] = []
        subsets = [frozenset([0])]
        for layer in self.layers:
            columns = [column for column, place in enumerate(layer.places) if place in places]
            numbers: dict[frozenset[int], int] = {}
            moves = []
            for subset in subsets:
                alike: dict[Hashable, tuple[list[Term], set[int]]] = {}
                for move in (move for state in sorted(subset) for move in layer.moves[state]):
                    values = [move.values[column] for column in columns]
                    alike.setdefault(variant_key(values), (values, set()))[1].add(move.target)
                moves.append(
                    [Move(v, numbers.setdefault(frozenset(to), len(numbers))) for v, to in alike.values()]
                )
            layers.append(Layer([layer.places[column] for column in columns], moves))
            subsets = list(numbers)
        return Solutions(layers)


class _State(NamedTuple):
    values: dict[int, Term]
    """For each place that is not yet decided."""
    waiting: list[Term]

    def frozen(self) -> _State:
        renaming: Renaming = {}
        values = {place: copy(value, renaming) for place, value in self.values.items()}
        return _State(values, [copy(goal, renaming) for goal in self.waiting])

    def key(self) -> Hashable:
        return variant_key([*self.values.values(), *self.waiting])


def solve(group: Group, machine: Machine) -> Solutions | None:
    """None if the goals have no solution."""
    goals = schedule(group)
    last = {place: step for step, (_, places) in enumerate(goals) for place in places}
    states = [_State({}, [])]
    layers = []
    for step, (goal, places) in enumerate(goals):
        needed = {place for place in (*states[0].values, *places) if last[place] > step}
        blank = _State({place: group.holders[place] for place in places}, [goal]).frozen()
        outcomes: list[tuple[int, _State]] = []
        for number, state in enumerate(states):
            machine.budget.check(len(outcomes))
            outcomes += [(number, after) for after in _apply(blank, state, needed, machine)]
            if len(outcomes) > machine.max_steps // _STEPS_FOR_A_STATE:
                raise StepLimit("too many disjunctions depend on one another")
        if not outcomes:
            return None
        decided = _decided([after for _, after in outcomes], needed)
        layers.append(Layer(decided, [[] for _ in states]))
        numbers: dict[Hashable, int] = {}
        states = []
        for number, after in outcomes:
            values = [after.values.pop(place) for place in decided]
            target = numbers.setdefault(after.key(), len(states))
            if target == len(states):
                states.append(after)
            layers[-1].moves[number].append(Move(values, target))
    return Solutions(_without_dead_ends(layers))


def _apply(step: _State, state: _State, needed: Collection[int], machine: Machine) -> Iterator[_State]:
    """Each way for the step's goal to hold. Goals that the `needed` places cannot affect are decided."""
    trail: Trail = []
    (goal,) = step.waiting
    values = step.values | state.values
    values = {place: values[place] for place in sorted(values)}
    try:
        for place, holder in step.values.items():
            unify(holder, values[place], trail)
        chosen = alternatives(options_of(goal)) if name_of(goal) == EITHER else goal
        for waiting in machine.solve([chosen, *state.waiting], trail):
            reached, closed = split_by_reach(waiting, [values[place] for place in needed])
            for _ in machine.solve(closed, trail, final=True):
                yield _State(values, reached).frozen()
    finally:
        undo(trail)


def _decided(states: Sequence[_State], needed: Collection[int]) -> list[int]:
    """The places that nothing can change in any state. Equal solutions then give their values in equal layers."""
    decided = [place for place in states[0].values if place not in needed]
    before = None
    while decided and decided != before:
        before = decided
        for values, waiting in states:
            kept = [value for place, value in values.items() if place not in decided]
            changing = set(open_parts([*kept, *waiting]))
            decided = [place for place in decided if changing.isdisjoint(open_parts([values[place]]))]
    return decided


def _without_dead_ends(layers: list[Layer]) -> list[Layer]:
    for layer, following in reversed(list(pairwise(layers))):
        for moves in layer.moves:
            moves[:] = [move for move in moves if following.moves[move.target]]
    return layers
