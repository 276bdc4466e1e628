"""The table of the predicates that are written in Python, and checks on their arguments."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias, TypeVar

from csparse.prolog.goals.calls import arguments_of
from csparse.prolog.goals.run import Frame, Procedure, Run, Scope
from csparse.prolog.goals.signals import wrong_type
from csparse.prolog.program import Indicator
from csparse.terms import NIL, Struct, Term, deref, split_list

Answer: TypeAlias = bool | Term | Iterator[Term]
"""Whether a built-in holds, or a goal to run in its place, or several such goals as alternatives."""

BUILT_IN: dict[Indicator, Procedure] = {}

Function = TypeVar("Function", bound=Callable[..., Answer])


def control(names: str, *arities: int) -> Callable[[Procedure], Procedure]:
    """Define predicates that decide for themselves which frame comes next."""

    def define(procedure: Procedure) -> Procedure:
        BUILT_IN.update({(name, arity): procedure for name in names.split() for arity in arities})
        return procedure

    return define


def built_in(names: str, *arities: int) -> Callable[[Function], Function]:
    """Define predicates by a function of the run and the dereferenced arguments, which gives an `Answer`."""

    def define(function: Function) -> Function:
        @control(names, *arities)
        def procedure(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame | None:
            run.scope = scope
            answer = function(run, *map(deref, arguments_of(goal)))
            if type(answer) is bool:
                return rest if answer else None
            if isinstance(answer, Iterator):
                return run.try_goals(answer, scope, rest)
            return answer, run.open(goal, scope, rest), rest

        return function

    return define


def as_list(run: Run, term: Term) -> list[Term]:
    items, tail = split_list(term)
    run.allow(len(items), "a list")
    if tail != NIL:
        raise wrong_type("list", tail)
    return items


def as_integer(term: Term) -> int:
    if type(term) is not int:
        raise wrong_type("integer", term)
    return term


def as_atom(term: Term) -> str:
    if type(term) is not str:
        raise wrong_type("atom", term)
    return term


def as_compound(term: Term) -> Struct:
    if type(term) is not Struct:
        raise wrong_type("compound", term)
    return term
