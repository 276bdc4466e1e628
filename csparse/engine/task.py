"""What every stage of the engine is given."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from csparse.engine.floundering import Floundering
from csparse.grammar.core import CoreGrammar
from csparse.input.lattice import Lattice
from csparse.settings import Settings
from encoders.budget import Budget
from encoders.search import Solvers


@dataclass(frozen=True)
class Task:
    grammar: CoreGrammar
    lattice: Lattice
    settings: Settings
    budget: Budget
    solvers: Solvers = field(default_factory=Solvers)
    trace: Callable[[str], None] | None = None
    words_are_unknown: bool = False
    """Whether the query is after sentences and will parse each that it finds. The model may then allow too many."""
    best: int | None = None
    """If given, the query wants only so many of the most probable parses, and presolve may drop the others."""
    bounds: list[str] = field(default_factory=list)
    """Each bound that cut something off, as a phrase. Any makes the result incomplete."""
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, grammar: CoreGrammar, lattice: Lattice, settings: Settings, budget: Budget) -> Task:
        return cls(lattice.added_to(grammar), lattice, settings, budget, Solvers(settings.solver))

    @property
    def decide(self) -> Floundering:
        return Floundering(self.grammar, self.solvers)

    def reached(self, bounds: Iterable[str]) -> None:
        self.bounds.extend(bound for bound in dict.fromkeys(bounds) if bound not in self.bounds)
