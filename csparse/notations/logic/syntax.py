"""The operators of logic grammars, and ways to take their terms apart."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from csparse.notations.prolog_dialect import FEATURE_OPERATOR
from csparse.prolog import Operators, Text
from csparse.terms import CONS, NIL, Struct, Term, deref

_KEYWORDS = ((750, "fy", "forall"), (900, "fy", "not"), (1150, "fx", "start_symbol lexicon prolog"))
_JOINERS = (",", "...", "-->", "--->", "==>", ":-")


def grammar_operators(notation: str) -> Operators:
    operators = Operators(
        FEATURE_OPERATOR,
        # Just below ==>, so that the rules in a metarule need no brackets.
        (1199, "xfx", "-->"),
        (700, "xfy", "<"),
        (700, "xfx", "==>* =: in"),
        (200, "xfy", "\\ @"),
        (200, "fy", "~"),
        (100, "xf", "!"),
        *_KEYWORDS,
    )
    operators.keywords.update(name for _, _, names in _KEYWORDS for name in names.split())
    if notation == "xg":
        operators.add(1001, "xfy", "...")
        operators.add(1199, "xfx", "--->")
    return operators


def conjoin(parts: Sequence[Term], empty: Term = NIL) -> Term:
    return reduce(lambda rest, part: Struct(",", (part, rest)), parts[-2::-1], parts[-1]) if parts else empty


def braces(goal: Term) -> Term:
    return Struct("{}", (goal,))


def equal(left: Term, right: Term) -> Term:
    return Struct("=", (left, right))


def with_arguments(term: Term, *more: Term) -> Struct:
    name, args = (term.name, term.args) if isinstance(term, Struct) else (str(term), ())
    return Struct(name, (*args, *more))


def without_lists(head: Term) -> tuple[Term, Term, Term]:
    """The category for which the head of a clause stands, its words, and the words that it leaves."""
    assert isinstance(head, Struct)
    *args, words, rest = head.args
    return Struct(head.name, tuple(args)) if args else head.name, words, rest


def is_words(term: Term) -> bool:
    """Whether a symbol is a list or a string."""
    return term == NIL or isinstance(term, Text) or (type(term) is Struct and term.name == CONS)


def first_symbol(term: Term) -> Term:
    """What a statement starts with. Rule names and `forall` bind tighter than the rest, and end up there."""
    while type(term) is Struct and term.name in _JOINERS and len(term.args) == 2:
        term = deref(term.args[0])
    return term


def replace_first(term: Term, symbol: Term | None) -> Term | None:
    """A statement with another first symbol, or without it. None if nothing is left, or no left side."""
    if type(term) is not Struct or term.name not in _JOINERS or len(term.args) != 2:
        return symbol
    left = replace_first(deref(term.args[0]), symbol)
    if left is None:
        return term.args[1] if term.name == "," else None
    return Struct(term.name, (left, term.args[1]))
