"""What every kind of grammar gives the session: a ground problem, and a model of it that can be decoded."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from csparse.engine.task import Task
from csparse.grammar.core import GappingRule, Rule
from csparse.ground.restrictor import Restrictor
from csparse.input.conditions import Condition, Formula, Preference
from csparse.trees import Parse
from encoders.model import Model
from encoders.objectives import Objective
from encoders.search import Check, Search


class Needs(NamedTuple):
    """What a query must be able to speak of in the model."""

    words: bool = False
    uses: bool = False
    conditions: Sequence[Condition] = ()
    values: Sequence[Preference] = ()
    """The preferences for a value at the root."""


class Use(NamedTuple):
    """`literal` holds exactly in the parses where this rule is used at one place."""

    literal: int
    rule: Rule | GappingRule


class Matches(NamedTuple):
    """The nodes that fit a condition number at least the `certain` literals that hold, and at most the `possible`."""

    certain: list[int]
    possible: list[int] | None
    """None if the model knows no such limit."""

    @property
    def is_exact(self) -> bool:
        return self.certain == self.possible


UNKNOWN = Matches([], None)


@dataclass
class Encoding:
    model: Model
    check: Check[Iterable[Parse]]
    """The parses that a solution stands for, or a nogood if it breaks something that the model leaves open."""
    is_exact: bool = False
    """Whether each solution is one parse."""
    words: list[dict[str, int]] = field(default_factory=list)
    """At each position, the literal that puts each word there."""
    uses: list[Use] = field(default_factory=list)
    matches: dict[Condition, Matches] = field(default_factory=dict)
    values: dict[Preference, Objective] = field(default_factory=dict)


class Problem(ABC):
    """A grammar grounded on one input. Apart from `encode`, its methods are short cuts that it need not have."""

    cycle: str | None = None
    """A cycle that gives infinitely many parses. Only those without a repeat are encoded."""
    is_exact = False
    """Whether every solution is a parse, even among unknown words."""
    is_weak = False
    """Whether the model leaves so much to decoding that it will rule little out."""
    restrictor = Restrictor()
    """The values that were kept out of propagation."""

    def __init__(self, task: Task) -> None:
        self.task = task

    @abstractmethod
    def encode(self, needs: Needs) -> Encoding:
        """A fresh model."""

    def encode_to_list(self, needs: Needs) -> Encoding:
        """The same, with whatever only comparing solutions can tell, such as what a cut keeps."""
        return self.encode(needs)

    def parses(self, limit: int | None = None) -> Iterator[Parse] | None:
        """Every parse, if there is a quicker way than from one model. `limit` hints at how many will be taken."""
        return None

    def count(self) -> int | None:
        """The number of parses, if no constraint is left for a solver to decide."""
        return None

    def rules_used(self) -> set[Rule | GappingRule] | None:
        """The rules that some parse uses, on the same terms."""
        return None

    def narrowed(self, formula: Formula) -> Problem | None:
        """The problem with just the parses that meet a formula, if propagation can find it."""
        return None

    def tiers(self, preferences: Sequence[Preference], most: int) -> Sequence[Problem] | None:
        """The parses of each of the best few ranks, best first, if propagation can find them."""
        return None

    def opened(self) -> Problem:
        """The same problem with every phrase spelled out, for a query that reads it directly."""
        return self

    def is_dead_end(self) -> bool:
        """Whether it is certain that no longer input that begins like this one parses."""
        return False

    def sizes(self) -> dict[str, int]:
        """Figures for `--stats`."""
        return {}

    def all_parses(self, limit: int | None = None) -> Iterator[Parse]:
        parses = self.parses(limit)
        if parses is not None:
            return parses
        encoding = self.encode_to_list(Needs())
        search = Search(encoding.model, encoding.check, self.task.solvers, self.task.budget)
        return (parse for found in search.each() for parse in found)
