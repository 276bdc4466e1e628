"""Precedence statements, as the table that the runtime searches for chains."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from csparse.export.prolog.goals import Goals
from csparse.export.prolog.syntax import term, write_clause
from csparse.grammar.core import CoreGrammar
from csparse.terms import Term, subterms

_CELLS_PER_TERM = 8
"""Enough for any one term of a statement, as `term_size/2` measures it."""


class Link(NamedTuple):
    """`earlier` precedes `later` where the condition holds. The key of a precedence statement has these fields."""

    earlier: Term
    later: Term
    condition: Term


def links_of(grammar: CoreGrammar) -> Sequence[Link]:
    keys = [statement.key for statement in grammar.dialect.precedence_statements()]
    return [Link(key.earlier, key.later, key.condition) for key in keys]


def table(links: Sequence[Link], goals: Goals) -> Iterator[str]:
    for link in links:
        yield write_clause(term("$link", link.earlier, link.later, goals.translate(link.condition)), ":-", [])
    size = sum(1 for link in links for side in (link.earlier, link.later) for _ in subterms(side))
    yield write_clause(term("$links_size", _CELLS_PER_TERM * size), ":-", [])
