"""What every part of an explanation works with: the grammar, the sentence and a share of the effort."""

from __future__ import annotations

import gc
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from csparse.engine.presolve import whole_chart
from csparse.engine.session import Session
from csparse.engine.task import Task
from csparse.errors import GrammarError, LimitError
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.ground.earley.chart import Chart
from csparse.input.lattice import Lattice
from csparse.interpreter import building
from csparse.queries.reports import CitedRule
from csparse.settings import Settings
from csparse.trees import Parse, Span
from encoders.backends.base import Unsupported
from encoders.budget import Budget, Enough, TooLarge

_LONGEST_QUOTE = 8
_SHORT = 200


def effort_of(whole: Budget, seconds: float) -> Budget:
    """A share of processor time, so that a busy machine gives the same explanation."""
    return whole.share(seconds, "--effort", on_processor=True)


class Attempt:
    """How a piece of work ended."""

    finished = False
    ran_out = False


@contextmanager
def attempt() -> Iterator[Attempt]:
    """Work that the explanation can do without.

    A relaxed grammar or an edited sentence may grow too large, or bring a goal values that it cannot take.
    """
    outcome = Attempt()
    # The collector is off while grounding, and each attempt leaves a chart behind, which is full of cycles.
    gc.collect(0)
    try:
        yield outcome
        outcome.finished = True
    except Enough:
        outcome.ran_out = True
    except (TooLarge, LimitError, GrammarError, Unsupported):
        pass


@dataclass(frozen=True)
class Inquiry:
    grammar: CoreGrammar
    tokens: tuple[str, ...]
    settings: Settings
    effort: Budget
    given: Lattice | None = None
    """The input, if it says more than `tokens` do."""

    def share(self, fraction: float, most: float = math.inf) -> Inquiry:
        """The same, with part of the effort that is left."""
        return replace(self, effort=effort_of(self.effort, min(self.effort.left * fraction, most)))

    @property
    def slots(self) -> list[list[str]]:
        return [[token] for token in self.tokens]

    @property
    def is_short(self) -> bool:
        """Whether every phrase in the sentence can be sought, which takes at least quadratic time."""
        return len(self.tokens) <= _SHORT

    @property
    def lattice(self) -> Lattice:
        return self.given or Lattice.of_words(self.tokens, self.grammar.dialect)

    def session(self, grammar: CoreGrammar) -> Session:
        return Session.open(grammar, self.given or self.tokens, self.settings, self.effort)

    def first_parse(self, grammar: CoreGrammar) -> Parse | None:
        return self.session(grammar).first()

    def chart(
        self, slots: Sequence[Sequence[str]], in_full: bool = False, exact: bool = False
    ) -> Chart | None:
        """The grammar's filled chart over some words. None if it is grounded in another way, or swamped."""
        grammar = self.grammar
        if grammar.gapping_rules or grammar.has_several_spans or grammar.typed:
            return None
        is_input = [list(slot) for slot in slots] == self.slots
        lattice = self.lattice if is_input else Lattice.of_slots(slots, grammar.dialect)
        with building():
            return whole_chart(Task.of(grammar, lattice, self.settings, self.effort), in_full, exact)

    def quote(self, spans: Sequence[Span]) -> str:
        """The words over some spans, in quotes; empty if there are none."""
        join = self.grammar.dialect.separator.join
        runs: list[Span] = []
        for start, end in spans:
            is_adjacent = bool(runs) and runs[-1][1] == start
            runs.append((runs.pop()[0] if is_adjacent else start, end))
        pieces = [
            join(words if len(words) <= _LONGEST_QUOTE else [*words[:3], "…", *words[-3:]])
            for start, end in runs
            if (words := self.tokens[start:end])
        ]
        return f"“{' … '.join(pieces)}”" if pieces else ""

    def name(self, category: str) -> str:
        """A category's name as its writer knows it."""
        return self.grammar.dialect.show_category(category, None)

    def place(self, position: int) -> str:
        """A point between two words."""
        if position == len(self.tokens):
            return "at the end"
        return f"before {self.quote([(position, position + 1)])}"

    def cite(self, rule: Rule | GappingRule) -> CitedRule:
        return CitedRule(" ".join(self.grammar.dialect.show_rule(rule).split()), rule.location)


def listing(items: Sequence[str], conjunction: str, most: int = 8) -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} others"]
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
