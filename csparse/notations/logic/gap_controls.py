"""The goals that FIGG's further controls on a gap stand for, and its postfix backquote."""

from __future__ import annotations

import re

from csparse.errors import Source
from csparse.prolog import Operators, read_term
from csparse.prolog.features import is_compound
from csparse.prolog.tokens import Tokens
from csparse.terms import Term, Var, copy

# In Prolog a string in backquotes never touches the term before it.
_POSTFIX_QUOTE = r"(?<=[\w)\]'`])`"

_EACH_PASSES = "forall(member(S, Gap), call(Control, S))"
_NONE_PRECEDES = (
    r"\+ (member(S, Gap), (S = '`'('`'(Y)) -> true ; S = '`'(Y) -> true ; Y = S), lp(Y, Control))"
)
_TREES = "maplist([S, T] >> (compound(S) -> arg(1, S, T) ; T = S), Gap, Control)"


def control_goal(control: Term, contents: Term) -> Term:
    """For `gap(Trees, +, G)`, `gap(lp(X), G)` or `gap(Goal, G)`."""
    text = _EACH_PASSES
    if isinstance(control, Var):
        text = _TREES
    elif is_compound(control, "lp", 1):
        text, control = _NONE_PRECEDES, control.args[0]
    template = read_term(Source("gap", text))
    return copy(template.term, {template.variables["Control"]: control, template.variables["Gap"]: contents})


def tokens_with_quotes(source: Source, *operators: Operators) -> Tokens:
    """A file that writes np` gets the backquote as a postfix operator."""
    if "`" not in source.text or not re.search(_POSTFIX_QUOTE, source.text):
        return Tokens(source)
    tokens = Tokens(source, _POSTFIX_QUOTE)
    if "`" in tokens.texts:
        for each in operators:
            each.add(100, "yf", "`")
    return tokens
