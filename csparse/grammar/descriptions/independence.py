"""Which goals of a description can affect one another. Two attributes of one structure cannot."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from math import prod
from typing import NamedTuple

from csparse.grammar.descriptions.formulas import AND, EITHER, PATH, arguments, name_of, options_of
from csparse.grammar.descriptions.paths import narrow
from csparse.terms import Features, Struct, Term, Var, deref, open_parts

_Node = Var | Features
_Place = tuple[_Node, str | None]
"""An attribute that a node lacks so far, or with None the node as a whole."""


class PlacedGoal(NamedTuple):
    term: Term
    places: list[int]
    """All that it can see or add to."""


class Group(NamedTuple):
    goals: list[PlacedGoal]
    nodes: dict[int, _Node]
    """The node of each place."""
    holders: dict[int, _Node]
    """What stands for each place in the goals: the node, or a blank one that will hold only one attribute."""


def branches(goal: Term) -> int:
    """The number of ways to take one option of each disjunction."""
    goal = deref(goal)
    if name_of(goal) == EITHER:
        return sum(map(branches, options_of(goal)))
    return prod(map(branches, arguments(goal))) if name_of(goal) == AND else 1


def independent_groups(goals: Sequence[Term]) -> list[Group]:
    """Any solution of one group goes with any solution of another. Goals keep their order."""
    places = _Places(goals)
    placed = [places.place(goal) for goal in goals]
    users: dict[int, list[int]] = {}
    for index, goal in enumerate(placed):
        for place in goal.places:
            users.setdefault(place, []).append(index)
    groups, taken = [], set()
    for first in range(len(goals)):
        members, todo = [], [first]
        while todo:
            index = todo.pop()
            if index not in taken:
                taken.add(index)
                members.append(index)
                todo += [other for place in placed[index].places for other in users.pop(place, ())]
        if members:
            own = sorted({place for index in members for place in placed[index].places})
            nodes, holders = ({n: column[n] for n in own} for column in (places.nodes, places.holders))
            groups.append(Group([placed[index] for index in sorted(members)], nodes, holders))
    return groups


def schedule(group: Group) -> list[PlacedGoal]:
    """The goals that only wait, then the disjunctions in an order that leaves few things half decided."""
    order = [goal for goal in group.goals if name_of(goal.term) != EITHER]
    choices = [goal for goal in group.goals if name_of(goal.term) == EITHER]
    # A waiting goal ties together the disjunctions that it looks at, as a shared place does.
    ties = {
        index: {*goal.places}
        | {-1 - n for n, other in enumerate(order) if not {*goal.places}.isdisjoint(other.places)}
        for index, goal in enumerate(choices)
    }
    left = Counter(tie for own in ties.values() for tie in own)
    begun: set[int] = set()

    def cost(index: int) -> tuple[int, bool]:
        opened = sum(tie not in begun and left[tie] > 1 for tie in ties[index])
        closed = sum(tie in begun and left[tie] == 1 for tie in ties[index])
        return opened - closed, begun.isdisjoint(ties[index])

    while ties:
        index = min(ties, key=cost)
        order.append(choices[index])
        begun |= ties[index]
        left.subtract(ties.pop(index))
    return order


class _Places:
    """Numbers the places that some goals mention."""

    def __init__(self, goals: Sequence[Term]) -> None:
        self.nodes: list[_Node] = []
        self.holders: list[_Node] = []
        self._numbers: dict[_Place, int] = {}
        self._whole: set[_Node] = set()
        for goal in goals:
            _replace_nodes(goal, self._note)

    def _note(self, node: _Node, attribute: str | None) -> _Node:
        if attribute is None:
            self._whole.update(open_parts([node]))
        return node

    def place(self, goal: Term) -> PlacedGoal:
        found: dict[int, None] = {}

        def holder(node: _Node, attribute: str | None) -> _Node:
            if node in self._whole:
                found.update((self._number(part, None), None) for part in open_parts([node]))
                return node
            number = self._number(node, attribute)
            found[number] = None
            return self.holders[number]

        return PlacedGoal(_replace_nodes(goal, holder), list(found))

    def _number(self, node: _Node, attribute: str | None) -> int:
        number = self._numbers.setdefault((node, attribute), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
            self.holders.append(node if attribute is None else type(node)())
        return number


def _replace_nodes(term: Term, replacement: Callable[[_Node, str | None], _Node]) -> Term:
    """`replacement` gets each node, with the attribute by which a path leaves it if that is all it needs."""
    term = deref(term)
    if name_of(term) == PATH:
        term = deref(narrow(term))
    if isinstance(term, Var | Features):
        return replacement(term, None)
    if not isinstance(term, Struct) or term.ground:
        return term
    root, *steps = term.args
    if term.name == PATH and all(isinstance(step, str) for step in steps):
        root = deref(root)
        return Struct(PATH, (replacement(root, str(steps[0])) if isinstance(root, _Node) else root, *steps))
    return Struct(term.name, tuple([_replace_nodes(part, replacement) for part in term.args]))
