"""QPATR rules and entries as core rules. Plain equations become features; the rest become goals."""

from __future__ import annotations

from csparse.errors import GrammarError
from csparse.grammar.core import Category, Goal, Rule, Symbol, Word
from csparse.grammar.descriptions.formulas import EMBEDDED, conjunction
from csparse.grammar.descriptions.paths import no_atom
from csparse.grammar.descriptions.reasoning import propagate
from csparse.notations.qpatr.categories import Categories
from csparse.notations.qpatr.macros import Scope, indicator
from csparse.notations.qpatr.syntax import Production, shown
from csparse.notations.qpatr.vacuous import without_vacuous_options
from csparse.prolog import operands
from csparse.prolog.features import is_compound
from csparse.terms import Features, Renaming, Struct, Term, Var, copy, deref, open_parts, subterms, unify


def lower(production: Production, categories: Categories, number: int = 0) -> Rule:
    """The categories of the result have their labels for names."""
    clause = production.clause
    calls = [production.mother, *production.daughters]
    scope: Scope = {}
    structures = []
    for call in calls:
        if not isinstance(call, Struct) or not call.args or not isinstance(call.args[0], Var):
            cause = f"a category is a macro with a variable first, such as np(NP), not {shown(call)}"
            raise GrammarError(cause, clause.locate(call))
        structures.append(scope.setdefault(call.args[0], Var()))
        unify(structures[-1], Features(), [])
    goals = _apply([*calls, *operands(production.description, ",")], scope, production, categories)
    if goals:
        simpler = propagate(without_vacuous_options(conjunction(goals), set(open_parts(structures))), [])
        goals = goals if simpler is None else simpler
    renaming: Renaming = {}
    mother, *daughters = (
        Category(categories.label(indicator(call), structure), copy(structure, renaming))
        for call, structure in zip(calls, structures, strict=True)
    )
    body: list[Symbol] = [*daughters] if production.word is None else [Word(production.word)]
    body += [Goal(copy(goal, renaming)) for goal in goals]
    return Rule(mother, tuple(body), clause.location, production.name, number, text=clause.text)


def _apply(formulas: list[Term], scope: Scope, production: Production, categories: Categories) -> list[Term]:
    clause = production.clause
    subject = "this entry" if production.word is not None else "this rule"
    contradiction = f"the equations of {subject} contradict each other"
    waiting: list[Term] = []
    for formula in formulas:
        left = propagate(categories.macros.expand(formula, scope, clause), [])
        if left is None:
            raise GrammarError(f"{contradiction}: {shown(formula)} cannot hold", clause.locate(formula))
        waiting += left
    goals = propagate(conjunction(waiting), [])
    if goals is None:
        raise GrammarError(contradiction, clause.location)
    for part in subterms(conjunction(goals)):
        if is_compound(part, EMBEDDED, 2) and isinstance(deref(part.args[0]), Features):
            raise no_atom(part)
    return goals
