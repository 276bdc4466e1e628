"""`b_setval/2` and `b_getval/2`. A grammar that uses them passes their values from rule to rule as a term."""

from __future__ import annotations

from csparse.errors import GrammarError
from csparse.prolog import write_atom
from csparse.prolog.goals.calls import arguments_of
from csparse.prolog.goals.registry import Answer, as_atom, as_list, built_in, control
from csparse.prolog.goals.run import Frame, Run, Scope, equal
from csparse.prolog.goals.signals import mistake
from csparse.prolog.program import WITH_GLOBALS
from csparse.terms import CONS, Struct, Term, Var, deref, make_list, split_list

_CLOSED = "closed"


def _current(run: Run, user: str) -> dict[Term, Term]:
    states, _ = split_list(run.globals)
    run.allow(len(states), "a list")
    if not states or states[-1] == _CLOSED:
        raise GrammarError(
            f"{user}/2 is not supported here: global variables work only in the goals of ordered DCG rules,"
            " and not in a goal that has had to wait"
        )
    return {deref(name): value for name, value in map(arguments_of, split_list(states[-1])[0])}


def _record(run: Run, state: Term) -> bool:
    return run.unify(split_list(run.globals)[1], Struct(CONS, (state, Var())))


@control(WITH_GLOBALS, 3)
def _with_globals(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame:
    before, inner, after = arguments_of(goal)
    state = make_list(as_list(run, before))
    whole = run.open(goal, scope, rest)
    _record(run, state)

    def close(run: Run, scope: Scope, rest: Frame) -> Frame:
        if run.is_undecided(whole):
            return run.postpone(whole)
        last = split_list(run.globals)[0][-1]
        _record(run, _CLOSED)
        return equal(after, last), scope, rest

    end = (close, scope, rest)
    inside = run.open(inner, scope, end)
    inside.in_order = True
    return inner, inside, end


@built_in("b_setval", 2)
def _set(run: Run, name: Term, value: Term) -> Answer:
    values = _current(run, "b_setval") | {as_atom(name): value}
    return _record(run, make_list(equal(key, values[key]) for key in sorted(values, key=str)))


@built_in("b_getval nb_getval", 2)
def _get(run: Run, name: Term, value: Term) -> Answer:
    values = _current(run, "b_getval")
    if as_atom(name) not in values:
        shown = write_atom(as_atom(name))
        cause = (
            f"the global variable {shown} has no value; set it in a rule, or by :- nb_setval({shown}, Value)."
        )
        raise mistake(cause, "existence_error", "variable", name)
    return run.unify(value, values[name])
