"""Which terminals can follow a prefix of a sentence: a GLR recogniser, with no trees and no limit on the grammar."""

from __future__ import annotations

from collections.abc import Iterable

from csparse.grammar.analysis.slr import State


class Stacks:
    """All the LR stacks that have this state on top."""

    __slots__ = ("below", "state")

    def __init__(self, state: State, below: set[Stacks]) -> None:
        self.state = state
        self.below = below


def advance(tops: Iterable[Stacks], terminal: int) -> list[Stacks]:
    """The stacks after a terminal. There are none if no sentence goes on with it."""
    reduced: dict[State, Stacks] = {}
    shifted: dict[State, Stacks] = {}
    todo = list(tops)
    upon_empty: set[Stacks] = set()
    while todo:
        top = todo.pop()
        shift, reductions = top.state.actions[terminal]
        if shift is not None:
            shifted.setdefault(shift, Stacks(shift, set())).below.add(top)
        for size, head, _ in reductions:
            bases = {top}
            for _ in range(size):
                bases = {below for each in bases for below in each.below}
            for base in bases:
                state = base.state.goto[head]
                made = reduced.get(state)
                if made is None:
                    made = reduced[state] = Stacks(state, {base})
                elif base in made.below:
                    continue
                else:
                    made.below.add(base)
                    # What stands on it with no words between has new paths too.
                    todo += upon_empty
                todo.append(made)
                if reduced.get(base.state) is base:
                    upon_empty.add(made)
    return list(shifted.values())
