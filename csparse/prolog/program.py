"""The clauses and primitives that a grammar's goals run against."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

from csparse.errors import Location
from csparse.prolog.functions import Function
from csparse.terms import Term, Trail


class Outcome(Enum):
    HOLDS = "holds"
    FAILS = "fails"
    WAITS = "waits"


Primitive: TypeAlias = Callable[[tuple[Term, ...], Trail, bool], Outcome | Term]
"""A goal written in Python by a reader: `(arguments, trail, final)`.

It may bind variables on the trail, and may return a goal to run in its place. `final` is true once nothing
outside can bind its arguments any more and every other goal has gone as far as it can.
"""

Indicator: TypeAlias = tuple[str, int]

OBSERVED = "$observed"
"""In a rule, `'$observed'(Variables)` says that a cut or a test further on can see what the goal before it does.

That goal then runs where it stands, as in Prolog, and is not put off. The mark itself always holds.
"""

GLOBAL_NAMES = frozenset({"b_setval", "b_getval", "nb_getval"})
WITH_GLOBALS = "$with_globals"
"""`'$with_globals'(Before, Goal, After)` runs a goal that may use global variables, as lists of `Name = Value`."""


@dataclass(slots=True, eq=False)
class Clause:
    head: Term
    body: Term = "true"
    location: Location | None = None


@dataclass(eq=False)
class Program:
    """A predicate that is declared but has no clauses maps to an empty list, and fails."""

    clauses: dict[Indicator, list[Clause]] = field(default_factory=dict)
    primitives: dict[Indicator, Primitive] = field(default_factory=dict)
    tabled: set[Indicator] = field(default_factory=set)
    """Predicates whose answers are collected to a fixed point, so that left recursion ends."""
    prolog: dict[Indicator, str] = field(default_factory=dict)
    """For export: Prolog clauses that do what a primitive does."""
    functions: dict[Indicator, Function] = field(default_factory=dict)
    """The primitives that are total functions, and so may be put off until decoding."""
    order_dependent: set[Indicator] = field(default_factory=set)
    """Further predicates that depend on order, as `phrase/2` does where the rules that it runs do."""
    misspelt: set[str] = field(default_factory=set)
    """Atoms that the grammar writes in arithmetic, though they have no value. Any other may be a word of the input."""
    final_order: dict[Indicator, int] = field(default_factory=dict)
    """Waiting primitives are called with `final` from the lowest number up. The default is 0."""
