"""QPATR formulas as descriptions, with their macros expanded."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from csparse.errors import GrammarError, LimitError
from csparse.grammar.descriptions import formulas
from csparse.grammar.descriptions.formulas import (
    EMBEDDED,
    EQUAL,
    SAME,
    Site,
    conjunction,
    either,
    equal,
    path,
)
from csparse.grammar.descriptions.paths import attribute_name, facts
from csparse.grammar.descriptions.reasoning import propagate
from csparse.notations.qpatr.syntax import Macro, atom, shown
from csparse.prolog import ReadTerm, operands, write_term
from csparse.prolog.features import is_compound
from csparse.prolog.program import Indicator
from csparse.terms import Features, Struct, Term, Var, variables

Scope = dict[Var, Term]
"""The designator that each variable of a clause stands for."""

_NEGATIONS = ("not", "\\+")
_CONNECTIVES = (",", ";", "|", "@", *_NEGATIONS)
_EQUATIONS = {"*=": EQUAL, "*==": SAME}
_MAX_PARTS = 100_000


class Macros:
    def __init__(self, definitions: Iterable[Macro]) -> None:
        self.definitions: dict[Indicator, list[Macro]] = {}
        for macro in definitions:
            self.definitions.setdefault(indicator(macro.head), []).append(macro)
        self._parts = 0
        self._check_calls()

    def expand(self, formula: Term, scope: Scope, clause: ReadTerm) -> Term:
        self._parts = 0
        return self._formula(formula, scope, clause)

    def call(self, macro: Indicator, arguments: list[Term]) -> Term:
        """What a macro says of some designators. Several clauses are alternatives."""
        options = []
        for head, body, clause in self.definitions[macro]:
            scope: Scope = {}
            goals = []
            for parameter, argument in zip(formulas.arguments(head), arguments, strict=True):
                if isinstance(parameter, Var) and parameter not in scope:
                    scope[parameter] = argument
                else:
                    goals.append(equal(designator(parameter, scope, clause), argument))
            options.append(conjunction([*goals, self._formula(body, scope, clause)]))
        return either(options)

    def blank_call(self, macro: Indicator, structure: Term) -> Term:
        self._parts = 0
        return self.call(macro, [structure, *[Var() for _ in range(macro[1] - 1)]])

    def _formula(self, formula: Term, scope: Scope, clause: ReadTerm) -> Term:
        self._parts += 1
        if self._parts > _MAX_PARTS:
            raise LimitError(f"macros expand to more than {_MAX_PARTS:,} parts in one rule", clause.location)
        if formula in (formulas.TRUE, formulas.FAIL):
            return formula
        name, parts = formulas.name_of(formula), formulas.arguments(formula)
        if len(parts) == 2 and name in _EQUATIONS:
            return Struct(_EQUATIONS[name], tuple([designator(side, scope, clause) for side in parts]))
        if len(parts) == 2 and name == ",":
            return conjunction([self._formula(part, scope, clause) for part in operands(formula, ",")])
        if len(parts) == 2 and name in (";", "|"):
            return either([self._formula(part, scope, clause) for part in operands(formula, ";", "|")])
        if parts and name in _NEGATIONS:
            return formulas.negation(conjunction([self._formula(part, scope, clause) for part in parts]))
        if len(parts) == 1 and name == "@":
            return self._constraining(parts[0], scope, clause)
        return self.call(self._defined(formula, clause), [designator(part, scope, clause) for part in parts])

    def _constraining(self, formula: Term, scope: Scope, clause: ReadTerm) -> Term:
        """`@ formula` holds if the finished structure already has all that the formula says."""
        outer = {variable: designator(variable, scope, clause) for variable in variables([formula])}
        fresh: Scope = {name: value if atom(value) is not None else Var() for name, value in outer.items()}
        goal = self._formula(formula, fresh, clause)
        if set(variables([goal])) <= set(variables(fresh.values())):
            return _as_test(self._formula(formula, scope, clause))
        # A macro's own variables only link paths, so ask for the links and atoms that result.
        left = propagate(goal, [])
        roots = Features({str(index): value for index, value in enumerate(fresh.values())})
        places = list(outer.values())
        if left is None:
            return formulas.FAIL
        if left:
            cause = "@ cannot test a macro that has variables of its own as well as a disjunction or a test"
            raise GrammarError(cause, clause.locate(formula))

        def side(value: Term | tuple[str, ...]) -> Term:
            return path(places[int(value[0])], value[1:]) if isinstance(value, tuple) else value

        return conjunction(formulas.same(side(place), side(value)) for place, value in facts(roots))

    def _defined(self, call: Term, clause: ReadTerm) -> Indicator:
        key = indicator(call)
        if key in self.definitions:
            return key
        if not isinstance(call, str | Struct) or not key[0][:1].isalpha():
            cause = f"expected an equation with *= or *==, or a macro, but found {shown(call)}"
            raise GrammarError(cause, clause.locate(call))
        known = [f"{name}/{arity}" for name, arity in self.definitions]
        near = get_close_matches(f"{key[0]}/{key[1]}", known, 1, 0.7)
        hint = f"; did you mean {near[0]}?" if near else ""
        raise GrammarError(f"the macro {key[0]}/{key[1]} is not defined{hint}", clause.locate(call))

    def _calls(self, macro: Indicator) -> Iterator[tuple[Term, ReadTerm]]:
        for _, body, clause in self.definitions[macro]:
            todo = [body]
            while todo:
                formula = todo.pop()
                if isinstance(formula, Struct) and formula.name in _CONNECTIVES:
                    todo += formula.args[::-1]
                elif isinstance(formula, Struct) and formula.name in _EQUATIONS and len(formula.args) == 2:
                    for side in formula.args:
                        designator(side, {}, clause)
                elif formula not in (formulas.TRUE, formulas.FAIL):
                    yield formula, clause

    def _check_calls(self) -> None:
        """Refuse undefined and recursive macros, even if no rule uses them."""
        done: set[Indicator] = set()
        for first in self.definitions:
            chain = {} if first in done else {first: self._calls(first)}
            while chain:
                step = next(next(reversed(chain.values())), None)
                if step is None:
                    done.add(chain.popitem()[0])
                    continue
                call, clause = step
                called = self._defined(call, clause)
                if called in chain:
                    cycle = [name for name, _ in [*chain, called][list(chain).index(called) :]]
                    cause = f"the macro {called[0]}/{called[1]} is recursive: {' -> '.join(cycle)}"
                    raise GrammarError(cause, clause.locate(call))
                if called not in done:
                    chain[called] = self._calls(called)


def indicator(call: Term) -> Indicator:
    return formulas.name_of(call), len(formulas.arguments(call))


def designator(term: Term, scope: Scope, clause: ReadTerm) -> Term:
    if isinstance(term, Var):
        return scope.setdefault(term, Var())
    if (value := atom(term)) is not None:
        return value
    if not is_compound(term, "/", 2):
        cause = f"expected an atom, a variable or a path, but found {shown(term)}; an atom may need quotes"
        raise GrammarError(cause, clause.locate(term))
    root: Term = term
    steps = []
    while is_compound(root, "/", 2):
        steps.append(_step(root.args[1], scope, clause))
        root = root.args[0]
    if not isinstance(root, Var):
        raise GrammarError(f"a path starts with a variable, not with {shown(root)}", clause.locate(term))
    return path(designator(root, scope, clause), steps[::-1])


def _step(term: Term, scope: Scope, clause: ReadTerm) -> Term:
    value = designator(term, scope, clause)
    name = attribute_name(value)
    if name is None:
        return Struct(EMBEDDED, (value, Site(write_term(term, spaces=False), clause.locate(term))))
    if name.startswith("$"):
        raise GrammarError("attributes that start with $ are reserved", clause.locate(term))
    return name


def _as_test(goal: Term) -> Term:
    name = formulas.name_of(goal)
    if name == formulas.AND:
        return conjunction(map(_as_test, formulas.conjuncts(goal)))
    if name == formulas.EITHER:
        return either([_as_test(option) for option in formulas.options_of(goal)])
    return formulas.same(*formulas.arguments(goal)) if name == EQUAL else goal
