"""How the values of a .fcfg file are kept as terms, and how those with variables inside are computed.

| WrittenCategory | Term |
|---|---|
| `+f`, `-f` | `True`, `False`, which equal 1 and 0 as they do in NLTK |
| `NP[...]/X` as a value | `Features`, with the name under `TYPE` and `X` under `SLASH` |
| `[a, b]` | a list, unified element by element |
| `(a, b)`, `{a, b}`, `<f(a)>` | a `TUPLE`, a `SET` or a `Formula`, which unify only with an equal value |
| the same with variables inside | a variable, and the goal `COMPUTE(recipe, variable)` |
"""

from __future__ import annotations

from dataclasses import dataclass

from csparse.errors import GrammarError
from csparse.notations.nltk.formulas import Formula
from csparse.prolog.program import Outcome
from csparse.terms import Constant, Struct, Term, Trail, Var, deref, unify, variables
from csparse.terms.printing import show_term

TYPE = "*type*"
SLASH = "*slash*"
HAS_SLASH = "$slash"
"""In a grammar with slashes every structure has this, so that `NP` does not unify with `NP/NP`."""

TUPLE, SET = "tuple", "set"
TUPLE_OF, SET_OF, CONCATENATION, UNION, FORMULA_OF = (
    "tuple_of",
    "set_of",
    "concatenation",
    "union",
    "formula_of",
)
RECIPES = (TUPLE_OF, SET_OF, CONCATENATION, UNION, FORMULA_OF)
COMPUTE = "$compute"


@dataclass(frozen=True, slots=True)
class NoneValue(Constant):
    def __str__(self) -> str:
        return "None"


@dataclass(frozen=True, slots=True)
class Uncomputed(Constant):
    """A recipe in the start category. As in NLTK it is never filled in, so no computed value equals it."""

    text: str

    def __str__(self) -> str:
        return self.text


def is_recipe(term: Term) -> bool:
    return type(term) is Struct and term.name in RECIPES


def evaluate(term: Term) -> Term:
    """A recipe worked out as far as its variables allow. Any other term is left as it is."""
    term = deref(term)
    if type(term) is not Struct or term.name not in RECIPES:
        return term
    parts = [evaluate(part) for part in term.args]
    if term.name == FORMULA_OF:
        return _reduce(parts)
    ordered = term.name in (TUPLE_OF, CONCATENATION)
    if term.name in (CONCATENATION, UNION):
        parts = _splice(parts, term.name)
        if any(type(part) is Var for part in parts):
            return Struct(term.name, tuple(parts))
        parts = _splice(parts, TUPLE if ordered else SET)
    if ordered:
        return Struct(TUPLE, tuple(parts))
    return Struct(SET, tuple(sorted(dict.fromkeys(parts), key=lambda part: (show_term(part), repr(part)))))


def _splice(parts: list[Term], name: str) -> list[Term]:
    spliced: list[Term] = []
    for part in parts:
        spliced.extend(map(deref, part.args) if type(part) is Struct and part.name == name else [part])
    return spliced


def _reduce(parts: list[Term]) -> Formula:
    template, *values = parts
    assert isinstance(template, Formula)
    fillers: list[Formula | str] = []
    for value in values:
        if not isinstance(value, Formula | Var):
            shown = show_term(value)
            raise GrammarError(f"a variable inside <...> has the value {shown}, which is not itself in <...>")
        fillers.append(value.name if isinstance(value, Var) else value)
    return template.filled(tuple(fillers))


def compute(arguments: tuple[Term, ...], trail: Trail, final: bool) -> Outcome:
    """The primitive `COMPUTE`. It waits, since a mother may yet bind a variable in the recipe.

    A recipe whose variables nothing binds is its own value, and is worked out when it is printed.
    """
    recipe, result = arguments
    if not variables([recipe]):
        recipe = evaluate(recipe)
    elif final:
        evaluate(recipe)  # Any error is raised here, where the rule is still known.
    else:
        return Outcome.WAITS
    return Outcome.HOLDS if unify(result, recipe, trail) else Outcome.FAILS
