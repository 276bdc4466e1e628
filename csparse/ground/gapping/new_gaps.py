"""Gaps that only a right side has. Each becomes a helper category that writes any run of symbols."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from csparse.grammar.core import Category, Gap, Goal, Meta, Symbol, Word, leaf_symbols, terms_of
from csparse.ground.gapping.conditions import Conditions
from csparse.ground.gapping.shapes import as_term, symbol_key
from csparse.ground.gapping.shaping import Plain, conjuncts, plain_symbol
from csparse.prolog.program import Program
from csparse.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Trail,
    Var,
    copy,
    deref,
    make_list,
    most_general,
    split_list,
    undo,
    unify,
    variables,
)

Helper: TypeAlias = tuple[Category, tuple[Symbol, ...]]


def spell_new_gaps(
    left: Sequence[Symbol], body: Sequence[Symbol], prefix: str, conditions: Conditions
) -> tuple[tuple[Symbol, ...], list[Helper]]:
    """The right side with a helper for each new gap, and the rules of those helpers."""
    old = {deref(symbol.contents) for symbol in leaf_symbols(left) if type(symbol) is Gap}
    erases = bool(old - {deref(symbol.contents) for symbol in body if type(symbol) is Gap})
    goals = [goal for each in (*left, *body) if type(each) is Goal for goal in conjuncts(each.term)]
    spelled, helpers = list(body), list[Helper]()
    for index, gap in enumerate(body):
        if type(gap) is not Gap or deref(gap.contents) in old:
            continue
        others = variables(terms_of([*left, *body[:index], *body[index + 1 :]]))
        members = _listed_members(gap, goals, conditions.program)
        if members is None:
            members = [Word(Var())]
            is_shared = any(each in others for each in variables([gap.contents]))
            if is_shared and (erases or _gets_categories(gap, goals, conditions)):
                members.append(Meta(Var()))
        listed = variables(terms_of([*(gap.only or ()), *gap.never]))
        name, shared = f"{prefix}.{index}", make_list(each for each in listed if each in others)
        spelled[index] = Category(Struct(name, (gap.contents, shared)))
        rules = list(_run_rules(name, shared, members, gap))
        helpers += rules if gap.direction == "+" else rules[::-1]
    return tuple(spelled), helpers


def _run_rules(name: str, shared: Term, members: list[Plain], gap: Gap) -> Iterator[Helper]:
    yield Category(Struct(name, (NIL, shared))), ()
    for member in members:
        rest, seen = Var(), as_term(plain_symbol(member))
        tests = [Goal(Struct("\\=", (seen, as_term(plain_symbol(barred))))) for barred in gap.never]
        head = Category(Struct(name, (Struct(CONS, (seen, rest)), shared)))
        yield head, (member, Category(Struct(name, (rest, shared))), *tests)


def _listed_members(gap: Gap, goals: Sequence[Term], program: Program) -> list[Plain] | None:
    """What the gap may hold, if its restriction says so, or the clauses of a goal that it is passed to."""
    if gap.only is not None:
        return list(gap.only)
    elements = _elements(gap.contents, goals, program, frozenset())
    if elements is None:
        return None
    return list({symbol_key(plain_symbol(each)): each for each in map(_like, elements)}.values())


def _elements(
    term: Term, goals: Sequence[Term], program: Program, assumed: frozenset[tuple[str, int, int]]
) -> list[Term] | None:
    """Terms of which each element of a list is an instance once the goals hold. None if that is not evident."""
    items, tail = split_list(term)
    if any(_is_open(deref(item)) for item in items):
        return None
    if tail == NIL:
        return items
    for goal in map(deref, goals):
        if type(goal) is not Struct or (goal.name, len(goal.args)) not in program.clauses:
            continue
        for place in (place for place, arg in enumerate(goal.args) if deref(arg) is tail):
            argument = goal.name, len(goal.args), place
            found = [
                _elements(clause.head.args[place], conjuncts(clause.body), program, assumed | {argument})
                for clause in (() if argument in assumed else program.clauses[argument[:2]])
                if type(clause.head) is Struct
            ]
            if None not in found:
                return [*items, *(each for own in found for each in own or ())]
    return None


def _is_open(element: Term) -> bool:
    return type(element) is Var or (type(element) is Struct and element.name == "::")


def _like(element: Term) -> Plain:
    """The most general symbol of an element's kind."""
    element = deref(element)
    if type(element) is not Struct:
        return Category(element)
    if element.name == CONS:
        return Word(Var())
    return Category(most_general(element))


def _gets_categories(gap: Gap, goals: Sequence[Term], conditions: Conditions) -> bool:
    """Whether a goal by itself puts a category into a gap."""
    for goal in goals:
        for solved in conditions.solutions(goal) or ():
            trail: Trail = []
            unify(goal, copy(solved, {}), trail)
            items = split_list(gap.contents)[0]
            undo(trail)
            if any(type(item) is not Var and not split_list(item)[0] for item in items):
                return True
    return False
