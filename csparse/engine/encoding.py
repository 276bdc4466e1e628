"""What every kind of grammar gives the queries: a ground problem, and a model that can be decoded."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from csparse.grammar.core import GappingRule, Rule
from csparse.trees import Parse, Span
from encoders.backends import open_solver
from encoders.budget import Budget
from encoders.model import Model, Solution


class Use(NamedTuple):
    """`literal` holds exactly in the parses where this rule builds a category of this name over these spans."""

    literal: int
    name: str
    spans: tuple[Span, ...] | None
    """None where the words under it are not known before solving."""
    rule: Rule | GappingRule


@dataclass
class Encoding:
    model: Model
    decode: Callable[[Solution], list[Parse]]
    """The parses that a solution stands for: one, unless decoding checks what the model leaves open."""
    words: list[dict[str, int]] = field(default_factory=list)
    """If asked for: at each position, the literal that puts each word there."""
    uses: list[Use] = field(default_factory=list)
    """If asked for: every use of a rule."""


class Grounding(ABC):
    """A grammar grounded on one input."""

    is_dead_end = False
    """Whether it is certain that no longer input that begins like this one parses."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.bounds: list[str] = []
        """Each bound that cut something off, as a phrase. Any makes the result incomplete."""
        self.cycle: str | None = None
        """A cycle that gives infinitely many parses. Only those without a repeat are encoded."""
        self.notes: list[str] = []
        self.solver: str | None = None
        """The back end that was used."""
        self.is_exact = False
        """Whether every solution is a parse, even among unknown words."""

    @abstractmethod
    def encode(self, *, words: bool = False, uses: bool = False) -> Encoding:
        """A fresh model, with the indexes that are asked for."""

    def count(self) -> int | None:
        """The number of parses, if no constraint is left for a solver to decide."""
        return None

    def parses(self, solver: str, limit: int | None = None) -> Iterator[Parse]:
        """Every parse, lazily. `limit` is only a hint of how many will be taken."""
        return self.solve(self.encode(), solver)

    def sizes(self) -> dict[str, int]:
        """Figures for `--stats`."""
        return {}

    def rules_used(self, solver: str = "auto") -> set[Rule | GappingRule]:
        """The rules that some parse uses."""
        used = (rule for parse in self.parses(solver) for node in parse.nodes() for rule in node.core_rules())
        return set(used)

    def solve(self, encoding: Encoding, solver: str) -> Iterator[Parse]:
        self.solver, loaded = open_solver(solver, encoding.model, self.budget)
        for solution in loaded.solutions():
            yield from encoding.decode(solution)
