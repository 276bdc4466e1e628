"""Trees of rules as they were written, which need not be parses."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from csparse.grammar.core import Rule
from csparse.trees import Span
from encoders.problem.forest import Token


@dataclass(eq=False)
class Step:
    """One use of a rule, as it was written, in an analysis."""

    rule: Rule
    spans: tuple[Span, ...]
    daughters: tuple[Step | Token, ...]
    """In the order in which the rule has them."""

    def steps(self) -> Iterator[Step]:
        """Daughters before mothers."""
        for daughter in self.daughters:
            if isinstance(daughter, Step):
                yield from daughter.steps()
        yield self
