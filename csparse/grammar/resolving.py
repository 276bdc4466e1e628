"""What a notation's own parser does where a grammar is ambiguous, as `--resolve` needs to know it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from csparse.errors import UsageError
from csparse.grammar.core import CoreGrammar, Rule
from csparse.interpreter import building
from encoders.budget import Budget

Order: TypeAlias = Literal["decisions", "priorities"]
"""By `decisions`, the tree whose decisions come first when they are read from left to right, as in a dictionary.
By `priorities`, the highest sum of them at each phrase, then the lowest decision, then the shortest last daughter."""


@dataclass(slots=True, eq=False)
class RankedRule(Rule):
    before: int | None = None
    """The decision that the parser takes before it reads the daughters. It prefers a lower one."""
    after: int | None = None
    """The decision that it takes after them, such as to leave a loop."""
    priority: int = 0


class Resolver(NamedTuple):
    grammar: CoreGrammar
    """Rules shaped as that parser sees them. Each of their trees is a tree of the grammar as it was read."""
    order: Order = "decisions"
    notes: Sequence[str] = ()
    """Where the parser may yet differ."""


def resolver_of(grammar: CoreGrammar, budget: Budget) -> Resolver:
    make = grammar.dialect.resolver
    if make is None:
        raise UsageError(
            "--resolve takes the parse that ANTLR, Bison or Lark would, so it needs a grammar for one of them; "
            "--limit 1 takes any one parse"
        )
    with building():
        return grammar.compiled.shared(Resolver, lambda: make(grammar, budget))
