"""Prolog's control constructs in a rule body, rewritten as terms until only plain choices and cuts are left."""

from __future__ import annotations

from csparse.notations.logic.syntax import braces, conjoin, equal
from csparse.prolog import operands
from csparse.prolog.features import is_compound
from csparse.terms import NIL, Struct, Term, Var, deref

CUT_WHEN = "$cut_when"
_TRANSPARENT = (",", ";", "|", "->", "*->")


def is_choice(term: Term) -> bool:
    return is_compound(term, ";", 2) or is_compound(term, "|", 2)


def conditional(term: Term) -> tuple[str, Term, Term, Term | None] | None:
    """The arrow, condition and branches of an if-then-else."""
    otherwise = None
    if is_choice(term):
        assert isinstance(term, Struct)
        otherwise, term = deref(term.args[1]), deref(term.args[0])
    if is_compound(term, "->", 2) or is_compound(term, "*->", 2):
        return term.name, deref(term.args[0]), deref(term.args[1]), otherwise
    return None


def branches(term: Term) -> list[Term]:
    """The alternatives of a disjunction. An if-then-else is one alternative."""
    found, todo = [], [term]
    while todo:
        term = deref(todo.pop())
        if isinstance(term, Struct) and is_choice(term) and conditional(term) is None:
            todo += term.args[::-1]
        else:
            found.append(term)
    return found


def disjoin(parts: list[Term]) -> Term:
    term = parts[-1]
    for part in parts[-2::-1]:
        # On the left of a semicolon, a bare if-then would turn into an if-then-else.
        term = Struct(";", (conjoin([part, NIL]) if conditional(part) else part, term))
    return term


def has_cut(term: Term) -> bool:
    """Whether a body holds a cut that reaches its rule. One in braces does, as in Prolog."""
    todo = [term]
    while todo:
        term = deref(todo.pop())
        if term == "!" or is_compound(term, CUT_WHEN, 1):
            return True
        if is_compound(term, "{}", 1):
            todo += term.args
        elif type(term) is Struct and term.name in _TRANSPARENT and len(term.args) == 2:
            todo += term.args[1:] if term.name.endswith("->") else term.args
    return False


def conjuncts(term: Term) -> list[Term]:
    """The symbols of a sequence, with any cut taken out of its braces."""
    found = []
    for part in operands(term, ","):
        if is_compound(part, "{}", 1) and has_cut(part):
            found += operands(_as_body(part.args[0]), ",")
        else:
            found.append(part)
    return found


def _as_body(goal: Term) -> Term:
    goal = deref(goal)
    if type(goal) is Struct and goal.name in _TRANSPARENT and len(goal.args) == 2:
        return Struct(goal.name, tuple([_as_body(arg) for arg in goal.args]))
    return goal if goal == "!" else braces(goal)


def as_goal(term: Term) -> Term | None:
    """The goal that a part of a body amounts to, if it has no words or categories."""
    term = deref(term)
    if term == NIL or is_compound(term, "{}", 1):
        return term.args[0] if isinstance(term, Struct) else "true"
    if type(term) is Struct and len(term.args) == (1 if term.name == "\\+" else 2):
        if term.name not in (*_TRANSPARENT, "\\+"):
            return None
        goals = []
        for arg in term.args:
            goal = as_goal(arg)
            if goal is None:
                return None
            # A conditional in braces must not pair up with an alternative outside them.
            goals.append(
                conjoin([goal, "true"]) if is_compound(deref(arg), "{}", 1) and conditional(goal) else goal
            )
        return Struct(";" if term.name == "|" else term.name, tuple(goals))
    return None


def without_conditional(term: Term) -> Term:
    """A body that means the same, provided that it is all that its category derives."""
    choices: list[Term] = []
    rest: Term | None = term
    while rest is not None and (parts := conditional(rest)):
        arrow, condition, then, rest = parts
        test = Struct("call", (condition,)) if has_cut(condition) else condition
        choices.append(conjoin([test, "!", then] if arrow == "->" else [test, then]))
        if arrow == "*->" and rest is not None:
            rest = conjoin([Struct("\\+", (condition,)), rest])
    return disjoin(choices if rest is None else [*choices, rest])


def lift_cuts(term: Term) -> list[Term]:
    """A sequence that means the same as `term`, in which no cut is inside a choice.

    A branch runs up to its cut and raises a flag. The cut follows the whole choice, and acts only if its flag
    is up. After it comes the rest of the branch, if that branch was the one taken. What no cut of its own
    branch follows goes last of all, because a cut keeps only one derivation of what precedes it.
    """
    if not has_cut(term):
        return [term]
    if term == "!":
        flag = Var()
        return [braces(equal(flag, "cut")), Struct(CUT_WHEN, (flag,))]
    parts = conjuncts(term)
    if len(parts) > 1 or parts[0] is not term:
        return [piece for part in parts for piece in lift_cuts(part)]
    test = conditional(term)
    choices = branches(term) if test is None else [branch for branch in test[2:] if branch is not None]
    taken = Var()
    starts: list[Term] = []
    later: list[Term] = []
    last: list[Term] = []
    for number, choice in enumerate(choices):
        pieces = lift_cuts(choice)
        cuts = [index for index, piece in enumerate(pieces) if is_compound(piece, CUT_WHEN, 1)]
        first, end = (cuts[0], cuts[-1] + 1) if cuts else (0, 0)
        starts.append(conjoin([*pieces[:first], braces(equal(taken, number))]))
        guard = braces(Struct("==", (taken, number)))
        for index, piece in enumerate(pieces[first:], first):
            guarded = piece if index in cuts else Struct(";", (Struct("->", (guard, piece)), NIL))
            (later if index < end else last).append(guarded)
    if test is None:
        return [disjoin(starts), *later, *last]
    start: Term = Struct(test[0], (test[1], starts[0]))
    return [Struct(";", (start, starts[1])) if starts[1:] else start, *later, *last]
