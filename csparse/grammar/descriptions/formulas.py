"""Building and taking apart the terms of a description."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from csparse.errors import Location
from csparse.terms import Constant, Struct, Term, deref, make_list, split_list

TRUE = "true"
FAIL = "fail"
AND = ","
PATH = "$path"
EMBEDDED = "$embedded"
EQUAL = "$equal"
EITHER = "$either"
CHOOSE = "$choose"
DEFAULT = "$default"
SAME = "$same"
NOT = "$not"
OVERRIDE = "$override"
SET = "$set"
SATISFIES = "$satisfies"


@dataclass(frozen=True, slots=True)
class Site(Constant):
    """An embedded path as it is written, for the message if it gives no atom."""

    text: str
    location: Location

    def __str__(self) -> str:
        return self.text


def path(root: Term, steps: Sequence[Term]) -> Term:
    if not steps:
        return root
    return Struct(PATH, (*root.args, *steps) if type(root) is Struct else (root, *steps))


def equal(left: Term, right: Term) -> Term:
    return Struct(EQUAL, (left, right))


def same(left: Term, right: Term) -> Term:
    return Struct(SAME, (left, right))


def negation(goal: Term) -> Term:
    return Struct(NOT, (goal,))


def conjunction(goals: Iterable[Term]) -> Term:
    return _balanced(AND, list(goals), TRUE)


def alternatives(goals: Iterable[Term]) -> Term:
    """Prolog's disjunction, which tries each goal in turn."""
    return _balanced(";", list(goals), FAIL)


def _balanced(operator: str, goals: list[Term], empty: str) -> Term:
    """Balanced, so that a long list is not a deep term."""
    if len(goals) < 2:
        return goals[0] if goals else empty
    half = len(goals) // 2
    return Struct(
        operator, (_balanced(operator, goals[:half], empty), _balanced(operator, goals[half:], empty))
    )


def either(options: Sequence[Term], name: str = EITHER) -> Term:
    if len(options) < 2:
        return options[0] if options else FAIL
    return Struct(name, (make_list(options),))


def name_of(goal: Term) -> str:
    return goal.name if type(goal) is Struct else str(goal)


def arguments(goal: Term) -> tuple[Term, ...]:
    return goal.args if type(goal) is Struct else ()


def conjuncts(goal: Term) -> list[Term]:
    found, todo = [], [goal]
    while todo:
        goal = deref(todo.pop())
        if type(goal) is Struct and goal.name == AND:
            todo += goal.args[::-1]
        elif goal != TRUE:
            found.append(goal)
    return found


def options_of(goal: Term) -> list[Term]:
    return split_list(arguments(goal)[0])[0]


def is_test(goal: Term) -> bool:
    """Whether a description adds nothing to the structure."""
    return all(
        name_of(part) in (SAME, NOT, FAIL)
        or (name_of(part) == EITHER and all(map(is_test, options_of(part))))
        for part in conjuncts(goal)
    )
