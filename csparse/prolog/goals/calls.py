"""Which goals a goal holds: the arguments of control constructs and of predicates such as `findall/3`."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator

from csparse.prolog.program import WITH_GLOBALS, Indicator
from csparse.terms import Features, Struct, Term, Var, deref, open_parts

CONNECTIVES = frozenset({(",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2)})

GOAL_ARGUMENTS: dict[Indicator, dict[int, int]] = {
    **{indicator: {0: 0, 1: 0} for indicator in (*CONNECTIVES, ("forall", 2), ("foreach", 2))},
    **{(name, 1): {0: 0} for name in ("\\+", "not", "once", "ignore")},
    **{(name, 3): {1: 0} for name in ("findall", "bagof", "setof", "aggregate_all", "aggregate")},
    **{(name, 2): {1: 0} for name in ("^", ":", "freeze", "when", "limit")},
    **{("call", extra + 1): {0: extra} for extra in range(11)},
    **{("maplist", lists + 1): {0: lists} for lists in range(1, 6)},
    **{("foldl", lists + 3): {0: lists + 2} for lists in range(1, 4)},
    ("findall", 4): {1: 0},
    ("aggregate_all", 4): {2: 0},
    (WITH_GLOBALS, 3): {1: 0},
    ("scanl", 4): {0: 3},
    ("partition", 5): {0: 2},
    ("mapargs", 3): {0: 2},
    ("catch", 3): {0: 0, 2: 0},
    ("include", 3): {0: 1},
    ("exclude", 3): {0: 1},
    ("partition", 4): {0: 1},
    ("convlist", 3): {0: 2},
    ("map_list_to_pairs", 3): {0: 2},
    ("predsort", 3): {0: 3},
}
"""For each place that holds a goal, the number of arguments that are added to it."""


def indicator_of(goal: Term) -> Indicator | None:
    if type(goal) is Struct:
        return goal.name, len(goal.args)
    return (goal, 0) if type(goal) is str else None


def arguments_of(goal: Term) -> tuple[Term, ...]:
    return goal.args if type(goal) is Struct else ()


def extended(goal: Term, extra: tuple[Term, ...]) -> Term:
    """A goal with more arguments. Anything that is not callable is returned as it is."""
    goal = deref(goal)
    if not extra:
        return goal
    if type(goal) is Struct:
        if goal.name == ":" and len(goal.args) == 2:
            return Struct(":", (goal.args[0], extended(goal.args[1], extra)))
        return Struct(goal.name, goal.args + extra)
    return Struct(goal, extra) if type(goal) is str else goal


def called_goals(goal: Term, redefined: Container[Indicator] = ()) -> Iterator[Term]:
    """A goal and those in it, from left to right. One that is known only when it runs is a variable."""
    todo = [goal]
    while todo:
        goal = deref(todo.pop())
        yield goal
        if type(goal) is not Struct or (indicator := (goal.name, len(goal.args))) in redefined:
            continue
        if goal.name == ">>" and len(goal.args) >= 2:
            todo.append(goal.args[1])
        for place, extra in reversed(GOAL_ARGUMENTS.get(indicator, {}).items()):
            todo.append(extended(goal.args[place], tuple(Var() for _ in range(extra))))


def has_cut(body: Term) -> bool:
    """Whether a cut in this body would act on the clause that holds it."""
    todo = [body]
    while todo:
        goal = deref(todo.pop())
        if goal == "!":
            return True
        if type(goal) is Struct and (goal.name, len(goal.args)) in CONNECTIVES:
            todo.extend(goal.args[1:] if goal.name.endswith("->") else goal.args)
    return False


def linked_parts(terms: Iterable[Term], links: Iterable[Term]) -> set[Var | Features]:
    """The open parts of some terms, and of every link that shares one with them or with another such link."""
    groups: dict[Var | Features, list[list[Var | Features]]] = {}
    for link in links:
        parts = open_parts([link])
        for part in parts:
            groups.setdefault(part, []).append(parts)
    todo = open_parts(terms)
    found = set(todo)
    while todo:
        for parts in groups.pop(todo.pop(), ()):
            todo += [part for part in parts if part not in found]
            found.update(parts)
            parts.clear()
    return found
