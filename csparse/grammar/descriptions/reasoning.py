"""Simplifying a description as the structure grows, and deciding it once the structure is finished."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from csparse.grammar.descriptions.formulas import (
    AND,
    CHOOSE,
    EITHER,
    EQUAL,
    FAIL,
    NOT,
    SAME,
    TRUE,
    arguments,
    conjunction,
    conjuncts,
    either,
    is_test,
    name_of,
    negation,
    options_of,
)
from csparse.grammar.descriptions.paths import build, equate, identical, narrow, no_atom, open_step
from csparse.prolog.goals import StepLimit
from csparse.terms import Struct, Term, Trail, undo

_MAX_BRANCHES = 50_000


def simplify(goal: Term, negated: bool = False) -> Term:
    """Drop the parts whose outcome no later value can change. The result is the same object if none is.

    Directly under a negation it matters only whether a description can hold, not what it would add.
    """
    if type(goal) is not Struct:
        return goal
    if goal.name in (EQUAL, SAME):
        return _simplify_equation(goal)
    if goal.name == AND:
        return _simplify_conjunction(goal)
    if goal.name in (EITHER, CHOOSE):
        return _simplify_disjunction(goal, negated)
    if goal.name == NOT:
        inner = simplify(goal.args[0], negated=True)
        if inner in (TRUE, FAIL):
            return FAIL if inner == TRUE else TRUE
        return goal if inner is goal.args[0] else negation(inner)
    return goal


def _simplify_equation(goal: Struct) -> Term:
    left, right = map(narrow, goal.args)
    if open_step(left, right) is None:
        if identical(left, right):
            return TRUE
        if not _compatible([(left, right)]):
            return FAIL
    return goal if left is goal.args[0] and right is goal.args[1] else Struct(goal.name, (left, right))


def _simplify_conjunction(goal: Struct) -> Term:
    before = conjuncts(goal)
    after = [simplify(part) for part in before]
    if FAIL in after:
        return FAIL
    left = [part for simplified in after for part in conjuncts(simplified)]
    equations = [arguments(part) for part in left if name_of(part) in (EQUAL, SAME)]
    if len(equations) > 1 and not _compatible(pair for pair in equations if open_step(*pair) is None):
        return FAIL
    return goal if len(left) > 1 and before == left else conjunction(left)


def _simplify_disjunction(goal: Struct, negated: bool) -> Term:
    before = options_of(goal)
    after = [option for part in before if (option := simplify(part, negated)) != FAIL]
    if not negated and len(after) > 1 and all(map(is_test, after)):
        # No branch adds anything, so there is nothing to choose.
        return simplify(negation(conjunction(map(negation, after))))
    if TRUE in after:
        if negated:
            return TRUE
        after = [TRUE, *(option for option in after if not is_test(option))]
    return goal if before == after else either(after, goal.name)


def _compatible(equations: Iterable[tuple[Term, ...]]) -> bool:
    trail: Trail = []
    try:
        return all(equate(left, right, trail) for left, right in equations)
    finally:
        undo(trail)


def propagate(goal: Term, trail: Trail) -> list[Term] | None:
    """Apply every equation that is certain. Returns what is left to decide, or None on a contradiction."""
    left = conjuncts(goal)
    while True:
        mark, others = len(trail), []
        for part in left:
            sides = [narrow(side) for side in arguments(part)] if name_of(part) == EQUAL else None
            if sides is None or open_step(*sides) is not None:
                others.append(part)
                if name_of(part) == EITHER and not _build_common_paths(options_of(part), trail):
                    return None
            elif not equate(sides[0], sides[1], trail):
                return None
        left = [part for other in others for part in conjuncts(simplify(other))]
        if FAIL in left:
            return None
        if len(trail) == mark and others == left:
            return left


def _build_common_paths(options: list[Term], trail: Trail) -> bool:
    """Make the paths that every option would make. The disjunction then mentions only their values."""

    def paths(option: Term) -> dict[tuple[Term, ...], Term]:
        sides = [side for part in conjuncts(option) if name_of(part) == EQUAL for side in arguments(part)]
        return {side.args: side for side in sides if type(side) is Struct and open_step(side) is None}

    first, *others = map(paths, options)
    common = [side for key, side in first.items() if all(key in other for other in others)]
    return all(build(side, trail) is not None for side in common)


def satisfiable(goal: Term) -> bool:
    """Whether a description can be made true of the structure as it is. Nothing stays bound."""
    trail: Trail = []
    stack: list[tuple[int, Iterator[Term]]] = [(0, iter([goal]))]
    try:
        for _ in range(_MAX_BRANCHES):
            if not stack:
                return False
            mark, branches = stack[-1]
            undo(trail, mark)
            branch = next(branches, None)
            if branch is None:
                stack.pop()
            elif (left := propagate(branch, trail)) is not None:
                choice = next((part for part in left if name_of(part) in (EITHER, CHOOSE)), None)
                if choice is not None:
                    rest = conjunction(part for part in left if part is not choice)
                    stack.append((len(trail), iter([conjunction([o, rest]) for o in options_of(choice)])))
                elif _passes(left):
                    return True
        raise StepLimit(f"a negation has more than {_MAX_BRANCHES:,} branches")
    finally:
        undo(trail)


def _passes(simplified: list[Term]) -> bool:
    """Judge what `propagate` left, once no disjunction is among it."""
    for goal in simplified:
        if name_of(goal) in (EQUAL, SAME) and (step := open_step(*arguments(goal))):
            raise no_atom(step)
    return all(name_of(goal) == NOT and not satisfiable(arguments(goal)[0]) for goal in simplified)
