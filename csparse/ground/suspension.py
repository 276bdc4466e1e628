"""Goals that outlive the rule that posted them."""

from __future__ import annotations

from collections.abc import Sequence

from csparse.prolog.program import Outcome
from csparse.terms import (
    Constant,
    Features,
    Renaming,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    deref,
    open_parts,
    unify,
)

DORMANT = ("$dormant", 3)


class Bundle(Constant):
    """Waiting goals, folded up so that carrying them up a tree of depth n costs n steps and not n squared.

    The goal `'$dormant'(Bundle, Inputs, Inner)` unfolds them when one of their inputs is bound.
    """

    __slots__ = ("goals", "inner", "inputs")

    def __init__(self, inputs: Term, inner: Term, goals: Sequence[Term]) -> None:
        renaming: Renaming = {}
        self.inputs = copy(inputs, renaming)
        self.inner = copy(inner, renaming)
        self.goals = [copy(goal, renaming) for goal in goals]


def wake(args: tuple[Term, ...], trail: Trail, final: bool) -> Outcome | Term:
    bundle, inputs, inner = map(deref, args)
    assert isinstance(bundle, Bundle) and isinstance(inputs, Struct)
    unbound = {value for value in map(deref, inputs.args) if isinstance(value, Var)}
    if not final and len(unbound) == len(inputs.args):
        return Outcome.WAITS
    renaming: Renaming = {}
    unify(copy(bundle.inputs, renaming), inputs, trail)
    unify(copy(bundle.inner, renaming), inner, trail)
    conjunction: Term = "true"
    for goal in reversed(bundle.goals):
        conjunction = Struct(",", (copy(goal, renaming), conjunction))
    return conjunction


def split_by_reach(goals: Sequence[Term], outside: Sequence[Term]) -> tuple[list[Term], list[Term]]:
    """The goals that binding `outside` could still affect, if only through other goals, and the rest."""
    parts = [open_parts([goal]) for goal in goals]
    users: dict[Var | Features, list[int]] = {}
    for index, own in enumerate(parts):
        for part in own:
            users.setdefault(part, []).append(index)
    reached: set[int] = set()
    todo = open_parts(outside)
    while todo:
        for index in users.pop(todo.pop(), ()):
            if index not in reached:
                reached.add(index)
                todo += parts[index]
    return (
        [goal for index, goal in enumerate(goals) if index in reached],
        [goal for index, goal in enumerate(goals) if index not in reached],
    )
