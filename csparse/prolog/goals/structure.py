"""Type tests, and predicates that take terms apart or build them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count

from csparse.prolog import Text
from csparse.prolog.goals.calls import arguments_of
from csparse.prolog.goals.registry import Answer, as_atom, as_compound, as_integer, as_list, built_in
from csparse.prolog.goals.run import Run, conjunction, equal
from csparse.prolog.goals.signals import Unbound, error, wrong_type
from csparse.terms import (
    NIL,
    Features,
    Renaming,
    Struct,
    Term,
    Var,
    copy,
    deref,
    make_list,
    split_list,
    undo,
    unifiable,
    variables,
    variant_key,
)

TYPE_TESTS: dict[str, Callable[[Term], bool]] = {
    "var": lambda term: type(term) is Var,
    "nonvar": lambda term: type(term) is not Var,
    "atom": lambda term: type(term) is str and term != NIL,
    "integer": lambda term: type(term) is int,
    "float": lambda term: type(term) is Fraction,
    "number": lambda term: isinstance(term, int | Fraction),
    "rational": lambda term: isinstance(term, int | Fraction),
    "string": lambda term: type(term) is Text,
    "atomic": lambda term: not isinstance(term, Var | Struct | Features),
    "compound": lambda term: isinstance(term, Struct | Features),
    "callable": lambda term: isinstance(term, str | Struct) and term != NIL,
    "is_list": lambda term: split_list(term)[1] == NIL,
    "ground": lambda term: not variables([term]),
}

for _name, _test in TYPE_TESTS.items():
    built_in(_name, 1)(partial(lambda test, run, term: test(term), _test))

built_in("\\=", 2)(lambda run, left, right: not unifiable(left, right))
built_in("unify_with_occurs_check", 2)(Run.unify)
built_in("=@= variant", 2)(lambda run, left, right: variant_key([left]) == variant_key([right]))
built_in("\\=@=", 2)(lambda run, left, right: variant_key([left]) != variant_key([right]))
built_in("term_variables", 2)(lambda run, term, found: run.unify(found, make_list(variables([term]))))


@built_in("subsumes_term subsumes_chk", 2)
def _subsumes(run: Run, general: Term, specific: Term) -> Answer:
    before, mark = variant_key([specific]), len(run.trail)
    holds = run.unify(general, specific) and variant_key([specific]) == before
    undo(run.trail, mark)
    return holds


@built_in("copy_term duplicate_term copy_term_nat", 2)
def _copy_term(run: Run, term: Term, result: Term) -> Answer:
    renaming: Renaming = {}
    made = copy(term, renaming)
    run.allow(len(renaming), "a term")
    return run.unify(result, made)


def _fresh(run: Run, size: int) -> tuple[Term, ...]:
    if size < 0:
        raise error("domain_error", "not_less_than_zero", size)
    run.allow(size, "a term")
    run.spend(size >> 2)
    return tuple(Var() for _ in range(size))


def _parts(term: Term) -> tuple[Term, tuple[Term, ...]]:
    return (term.name, term.args) if type(term) is Struct else (term, ())


@built_in("functor", 3)
def _functor(run: Run, term: Term, name: Term, arity: Term) -> Answer:
    if type(term) is not Var:
        functor, args = _parts(term)
        return run.unify(name, functor) and run.unify(arity, len(args))
    if type(name) is Var or type(arity) is Var:
        raise Unbound(term, name, arity)
    return run.unify(term, Struct(as_atom(name), _fresh(run, as_integer(arity))) if arity else name)


@built_in("arg", 3)
def _arg(run: Run, place: Term, term: Term, value: Term) -> Answer:
    args = as_compound(term).args
    if type(place) is Var:
        return (conjunction([equal(place, index), equal(value, arg)]) for index, arg in enumerate(args, 1))
    index = as_integer(place)
    return 0 < index <= len(args) and run.unify(value, args[index - 1])


@built_in("=..", 2)
def _univ(run: Run, term: Term, listed: Term) -> Answer:
    if type(term) is not Var:
        name, args = _parts(term)
        return run.unify(listed, make_list((name, *args)))
    items, tail = split_list(listed)
    if type(tail) is Var or (items and type(items[0]) is Var):
        raise Unbound(term, tail, *items[:1])
    if tail != NIL or not items:
        raise wrong_type("list", listed)
    return run.unify(term, Struct(as_atom(items[0]), tuple(items[1:])) if items[1:] else items[0])


@built_in("length", 2)
def _length(run: Run, items: Term, size: Term) -> Answer:
    known, tail = split_list(items)
    run.allow(len(known), "a list")
    if type(tail) is not Var:
        return run.unify(size, len(as_list(run, items) if tail != NIL else known))
    if type(size) is not Var:
        missing = as_integer(size) - len(known)
        return missing >= 0 and run.unify(tail, make_list(_fresh(run, missing)))
    if not run.may_search(Struct("length", (tail, size)), run.scope):
        raise Unbound(tail, size, endless=True)
    return (
        conjunction([equal(tail, make_list(_fresh(run, more))), equal(size, len(known) + more)])
        for more in count()
    )


@built_in("$nth", 5)
def _nth(run: Run, index: Term, first: Term, items: Term, item: Term, others: Term) -> Answer:
    """`item` is at `index` in `items`, counted from `first`, and `others` is the list without it."""
    known, tail = split_list(items)
    run.allow(len(known), "a list")
    base = as_integer(first)

    def at(place: int) -> Term:
        before, after = _fresh(run, place), Var()
        found = equal(items, make_list([*before, item], after))
        return conjunction([found, equal(index, base + place), equal(others, make_list(before, after))])

    if type(index) is not Var:
        place = as_integer(index) - base
        return place >= 0 and (place < len(known) or type(tail) is Var) and at(place)
    if type(tail) is not Var:
        return (at(place) for place, each in enumerate(known) if unifiable(each, item))
    if not run.may_search(Struct("nth", (index, tail)), run.scope):
        raise Unbound(index, tail, endless=True)
    return map(at, count())


@built_in("numbervars", 3)
def _numbervars(run: Run, term: Term, start: Term, end: Term) -> Answer:
    first, found = as_integer(start), variables([term])
    names = [Struct("$VAR", (first + offset,)) for offset in range(len(found))]
    return run.unify(make_list(found), make_list(names)) and run.unify(end, first + len(found))


@built_in("sub_term", 2)
def _sub_term(run: Run, part: Term, whole: Term) -> Answer:
    def parts() -> Iterator[Term]:
        todo = [whole]
        while todo:
            term = deref(todo.pop())
            todo.extend(reversed(arguments_of(term)))
            yield equal(part, term)

    return parts()
