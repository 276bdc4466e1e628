"""Control constructs, and the predicates that call goals or collect their solutions."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace

from csparse.errors import GrammarError
from csparse.prolog.goals.calls import arguments_of, extended, indicator_of
from csparse.prolog.goals.ordering import in_order
from csparse.prolog.goals.registry import Answer, as_list, built_in, control
from csparse.prolog.goals.run import Frame, Handler, Run, Scope, conjunction, equal
from csparse.prolog.goals.signals import Thrown, Unbound, unknown, wrong_type
from csparse.prolog.program import OBSERVED
from csparse.terms import (
    NIL,
    Renaming,
    Struct,
    Term,
    Var,
    copy,
    deref,
    make_list,
    variables,
    variant_key,
)

built_in("true otherwise", 0)(lambda run: True)
built_in(OBSERVED, 1)(lambda run, variables: True)
built_in("fail false", 0)(lambda run: False)


@control("=", 2)
def _unify(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame | None:
    return rest if run.unify(*arguments_of(goal)) else None


@control(",", 2)
def _both(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame:
    first, second = arguments_of(goal)
    return first, scope, (second, scope, rest)


@control("!", 0)
def _cut(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame:
    if len(run.waiting) > scope.waiting and run.is_undecided(scope):
        return run.postpone(scope)
    del run.choices[scope.height :]
    return rest


@control("; |", 2)
def _either(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame:
    first, second = arguments_of(goal)
    if type(first) is Struct and first.name in ("->", "*->") and len(first.args) == 2:
        return _branch(run, run.open(goal, scope, rest), *first.args, second, soft=first.name == "*->")
    run.offer((second, scope, rest))
    return first, scope, rest


def _branch(
    run: Run, whole: Scope, condition: Term, then: Term, otherwise: Term, soft: bool = False
) -> Frame:
    held = False

    def commit(run: Run, scope: Scope, rest: Frame) -> Frame:
        nonlocal held
        if run.is_undecided(whole):
            return run.postpone(whole)
        held = True
        if not soft:
            del run.choices[whole.height :]
        return then, scope, rest

    def fall_back(run: Run, scope: Scope, rest: Frame) -> Frame | None:
        return None if held else (otherwise, scope, rest)

    run.offer((fall_back, whole.outer, whole.rest))
    after = (commit, whole.outer, whole.rest)
    return condition, run.open(condition, whole.outer, after), after


@control("-> *->", 2)
def _if(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame:
    condition, then = arguments_of(goal)
    return _branch(run, run.open(goal, scope, rest), condition, then, "fail", indicator_of(goal) != ("->", 2))


@control("\\+ not", 1)
def _not(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame:
    return _branch(run, run.open(goal, scope, rest), arguments_of(goal)[0], "fail", "true")


built_in("once", 1)(lambda run, goal: Struct("->", (goal, "true")))
built_in("ignore", 1)(lambda run, goal: Struct(";", (Struct("->", (goal, "true")), "true")))
built_in("forall", 2)(lambda run, each, test: Struct("\\+", (conjunction([each, Struct("\\+", (test,))]),)))
built_in("^", 2)(lambda run, _, goal: goal)


@built_in("call", *range(1, 12))
def _call(run: Run, goal: Term, *extra: Term) -> Answer:
    if indicator_of(goal) is None:
        raise wrong_type("callable", goal)
    return extended(goal, extra)


@control(":", 2)
def _qualified(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame | None:
    module, inner = map(deref, arguments_of(goal))
    indicator = indicator_of(inner)
    if indicator and module in ("system", "lists", "apply", "pairs", "ordsets", "assoc", "clpfd"):
        standard = run.machine.find_standard(indicator)
        if standard:
            try:
                return standard(run, inner, scope, rest)
            except Unbound as signal:
                return run.delay(goal, scope, rest, signal)
    return inner, scope, rest


@built_in(">>", *range(2, 12))
def _lambda(run: Run, parameters: Term, body: Term, *args: Term) -> Answer:
    renaming: Renaming = {}
    if indicator_of(parameters) == ("/", 2):
        free, parameters = arguments_of(parameters)
        renaming = {variable: variable for variable in variables([free])}
    names = as_list(run, copy(parameters, renaming))
    call = Struct("call", (copy(body, renaming), *args[len(names) :]))
    return conjunction([*map(equal, names, args), call])


@control("catch", 3)
def _catch(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame:
    inner, catcher, recovery = arguments_of(goal)
    run.catches = True
    scope = run.open(goal, scope, rest)
    return inner, scope, (Handler(catcher, recovery), scope, rest)


@built_in("throw", 1)
def _throw(run: Run, ball: Term) -> Answer:
    raise Unbound(ball) if type(ball) is Var else Thrown(ball)


@built_in("$unknown", 2)
def _unknown(run: Run, what: Term, found: Term) -> Answer:
    raise unknown(str(what), found)


@built_in("$instances", 3)
def _instances(run: Run, template: Term, values: Term, goal: Term) -> Answer:
    """Run a copy of the goal for each value of the template. The copies share their other variables."""
    shared = set(variables([goal])) - set(variables([template]))
    goals = []
    for value in as_list(run, values):
        renaming: Renaming = {variable: variable for variable in shared}
        goals += [equal(copy(template, renaming), value), Struct("call", (copy(goal, renaming),))]
    return conjunction(goals)


@control("findall", 3, 4)
def _findall(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame:
    template, inner, result, *tail = arguments_of(goal)
    whole = run.open(goal, scope, rest)
    found: list[Term] = []

    def collect(run: Run, scope: Scope, rest: Frame) -> Frame | None:
        if run.is_undecided(whole):
            return run.postpone(whole)
        renaming: Renaming = {}
        found.append(copy(template, renaming))
        run.allow(len(renaming), "a term")
        return None

    run.offer((lambda run, scope, rest: (equal(result, make_list(found, *tail)), scope, rest), scope, rest))
    after = (collect, scope, rest)
    return inner, run.open(inner, scope, after), after


@control("limit", 2)
def _limit(run: Run, goal: Term, scope: Scope, rest: Frame) -> Frame | None:
    count, inner = map(deref, arguments_of(goal))
    if type(count) is not int:
        raise wrong_type("integer", count)
    left = iter(range(count - 1))
    whole = run.open(goal, scope, rest)
    after = (lambda run, scope, rest: ("!", scope, rest) if next(left, None) is None else rest, whole, rest)
    return (inner, replace(whole), after) if count > 0 else None


@built_in("bagof", 3)
def _bagof(run: Run, template: Term, goal: Term, result: Term) -> Answer:
    bound = [template]
    while indicator_of(goal) == ("^", 2):
        hidden, goal = map(deref, arguments_of(goal))
        bound.append(hidden)
    if type(goal) is Var:
        raise Unbound(goal)
    hidden_variables = set(variables(bound))
    witness = make_list(each for each in variables([goal]) if each not in hidden_variables)
    pairs = Var()
    collect = Struct("findall", (Struct("-", (witness, template)), goal, pairs))
    return conjunction([collect, Struct("$bags", (pairs, witness, result))])


@built_in("$bags", 3)
def _bags(run: Run, pairs: Term, witness: Term, result: Term) -> Iterator[Term]:
    bags: dict[Hashable, list[tuple[Term, ...]]] = {}
    for pair in in_order(run, map(arguments_of, as_list(run, pairs)), lambda pair: pair[0]):
        bags.setdefault(variant_key(pair[:1]), []).append(pair)
    return (
        conjunction([*(equal(witness, key) for key, _ in bag), equal(result, make_list(v for _, v in bag))])
        for bag in bags.values()
    )


@built_in("phrase", 2, 3)
@built_in("==>*", 2)
def _phrase(run: Run, body: Term, words: Term, rest: Term = NIL) -> Answer:
    if type(body) is Var:
        raise Unbound(body)
    words = make_list(as_list(run, words))
    if run.machine.derive is None:
        raise GrammarError("phrase/2, phrase/3 and ==>* cannot be used here")
    # The answers are collected first, since the hook's own backtracking cannot be mixed with a cut.
    call = Struct("-", (body, words, rest))
    return iter([equal(call, copy(call, {})) for _ in run.machine.derive(body, words, rest, run.trail)])
