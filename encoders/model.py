"""The solver-neutral model: Booleans, numbers and three kinds of constraint.

Booleans are numbered from 1, and a literal is such a number or its negation. Numbers are numbered from 0.
Meanings are for people to read; a solver never sees them.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from encoders.objectives import Objective

Rational: TypeAlias = int | Fraction
Relation: TypeAlias = Literal["==", "!=", "<=", "<"]

TRUE = 1
"""The literal that holds in every solution."""


class Number(NamedTuple):
    """A numeric variable. Only Z3 takes one that is unbounded or not whole."""

    low: int | None
    high: int | None
    whole: bool
    meaning: object


class Linear(NamedTuple):
    """If all of `when` hold, the sum of coefficient times number stands in `relation` to `bound`."""

    coefficients: Mapping[int, Rational]
    relation: Relation
    bound: Rational
    when: tuple[int, ...]


class Selection(NamedTuple):
    """Exactly one of `options` holds if `guard` does, and none otherwise."""

    guard: int
    options: tuple[int, ...]


class Solution(NamedTuple):
    true: frozenset[int]
    """The Booleans that hold."""
    numbers: Sequence[Rational] = ()

    def holds(self, literal: int) -> bool:
        return (literal > 0) == (abs(literal) in self.true)


@dataclass
class Model:
    meanings: list[object] = field(default_factory=lambda: ["", "always true"])
    """What each Boolean stands for, by its number. `str()` of it is shown in exported models."""
    numbers: list[Number] = field(default_factory=list)
    clauses: list[Sequence[int]] = field(default_factory=lambda: [(TRUE,)])
    selections: list[Selection] = field(default_factory=list)
    linears: list[Linear] = field(default_factory=list)
    decisions: list[int] = field(default_factory=list)
    """The projection: the Booleans that tell solutions apart. Enumeration gives one for each way to set them."""
    objectives: list[Objective] = field(default_factory=list)
    """What to make least, most important first."""
    determined: bool = False
    """A promise that the decisions fix every other variable, so that a solver may enumerate natively."""
    antichain: bool = False
    """A promise that no solution's true decisions include another's, so that only those need blocking."""

    @property
    def booleans(self) -> int:
        return len(self.meanings) - 1

    @property
    def size(self) -> int:
        return (
            self.booleans + len(self.numbers) + len(self.clauses) + len(self.selections) + len(self.linears)
        )

    @property
    def has_choice(self) -> bool:
        return bool(
            self.booleans > TRUE or self.numbers or self.linears or any(s.options for s in self.selections)
        )

    @property
    def has_sums(self) -> bool:
        """Whether some constraint is about more than the difference of two numbers."""
        return any(len(linear.coefficients) > 2 for linear in self.linears)

    def copy(self) -> Model:
        return Model(**{name: copy.copy(part) for name, part in vars(self).items()})

    def boolean(self, meaning: object = "") -> int:
        self.meanings.append(meaning)
        return len(self.meanings) - 1

    def decision(self, meaning: object = "") -> int:
        self.decisions.append(self.boolean(meaning))
        return self.decisions[-1]

    def integer(self, low: int | None, high: int | None, meaning: object = "") -> int:
        self.numbers.append(Number(low, high, True, meaning))
        return len(self.numbers) - 1

    def rational(self, meaning: object = "") -> int:
        self.numbers.append(Number(None, None, False, meaning))
        return len(self.numbers) - 1

    def require(self, *literals: int) -> None:
        """At least one of the literals holds."""
        self.clauses.append(literals)

    def select(self, options: Iterable[int], guard: int = TRUE) -> None:
        self.selections.append(Selection(guard, tuple(options)))

    def linear(
        self,
        coefficients: Mapping[int, Rational],
        relation: Relation,
        bound: Rational,
        when: Iterable[int] = (),
    ) -> None:
        self.linears.append(Linear(coefficients, relation, bound, tuple(when)))

    def any_of(self, literals: Sequence[int], meaning: object = "one of several holds") -> int:
        """A literal that holds exactly when one or more of these do."""
        if len(literals) <= 1:
            return literals[0] if literals else -TRUE
        either = self.boolean(meaning)
        self.require(-either, *literals)
        self.clauses.extend((-literal, either) for literal in literals)
        return either

    def all_of(self, literals: Sequence[int], meaning: object = "one of several fails") -> int:
        """A literal that holds exactly when all of these do."""
        return -self.any_of([-literal for literal in literals], meaning)
