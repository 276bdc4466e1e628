"""What the searches over unknown words share: their clock, their solver and the parsing that confirms a find."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from csparse.engine.encoding import Encoding, Grounding
from csparse.engine.pipeline import ground
from csparse.grammar.analysis.backbone import keeps_lengths
from csparse.grammar.analysis.cfg import Cfg
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import lexicon
from csparse.interpreter import building
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.backends import open_solver
from encoders.backends.base import Solver
from encoders.budget import Budget, Stopped, TooLarge
from encoders.copying import include
from encoders.families.words import BinaryGrammar, Words
from encoders.model import Model

Progress = Callable[[str], None]


class Enough(Stopped):
    """A search that the user did not bound has had the time that it allowed itself."""


class Allowance(Budget):
    """A budget that may end before the user's does."""

    def __init__(self, whole: Budget, settings: Settings, seconds: float | None = None) -> None:
        super().__init__(whole.seconds, settings.max_model)
        self._deadline = whole._deadline
        self._is_own: bool = isinstance(whole, Allowance) and whole._is_own
        if seconds is not None:
            self.end_within(seconds)

    @classmethod
    def unless_bounded(
        cls, whole: Budget, settings: Settings, max_length: int | None, seconds: float
    ) -> Allowance:
        """Some seconds, unless the user said how long or how far to search."""
        return cls(whole, settings, seconds if max_length is None and whole.seconds is None else None)

    def end_within(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        if self._deadline is None or deadline < self._deadline:
            self.seconds, self._deadline, self._is_own = seconds, deadline, True

    def timed_out(self) -> Stopped:
        return Enough(f"its own limit of {self.seconds:g} s") if self._is_own else super().timed_out()


class Ending:
    """Why a search ended before it was done, if that leaves the user's question open."""

    def __init__(self) -> None:
        self.reason: str | None = None
        self.interrupted = False

    @contextmanager
    def watch(self, *, bounded: bool) -> Iterator[None]:
        """Unless the user `bounded` the length, a model that gets too large is just where the search stops."""
        try:
            with building():
                yield
        except Enough:
            pass
        except Stopped as stop:
            self.reason = str(stop)
        except TooLarge as excess:
            self.reason = f"--max-model: {excess}" if bounded else self.reason
        except KeyboardInterrupt:
            self.reason, self.interrupted = "an interrupt", True


class Parsed(NamedTuple):
    parses: list[Parse]
    grounding: Grounding

    @property
    def cycle(self) -> str | None:
        return self.grounding.cycle

    @property
    def bound(self) -> str | None:
        """What may have cut off other parses."""
        return next(iter(self.grounding.bounds), None)


def first_parses(
    grammar: CoreGrammar, tokens: Sequence[str], most: int, settings: Settings, budget: Budget
) -> Parsed:
    grounding = ground(grammar, [[token] for token in tokens], settings, budget)
    parses = list(islice(grounding.parses(settings.solver, most), most))
    return Parsed(parses, grounding)


def solver_for(model: Model, settings: Settings, budget: Budget) -> Solver:
    """These models are asked many questions, and few of their solutions are wanted."""
    automatic = "z3" if model.numbers or model.linears else "cadical"
    return open_solver(automatic if settings.solver == "auto" else settings.solver, model, budget)[1]


def binary_form(cfg: Cfg) -> BinaryGrammar:
    return BinaryGrammar(len(cfg.names), [(head, body) for head, body, _ in cfg.productions], cfg.nullable)


def include_over(words: Words, encoding: Encoding) -> Callable[[int], int]:
    """Add a copy of an encoding whose words are these. Returns the map from its literals to the copy's."""
    moved = include(words.model, encoding.model)
    for position, slot in enumerate(encoding.words):
        words.model.require(*map(moved, slot.values()))
        words.model.clauses += [
            (-moved(literal), words.literal(position, word)) for word, literal in slot.items()
        ]
    return moved


def longest_sentence(grammar: CoreGrammar, cfg: Cfg) -> int | None:
    """A length that no sentence passes, if the backbone has one and the words can all be tried."""
    return cfg.reduced.longest if keeps_lengths(grammar, cfg) and not lexicon(grammar).is_open else None
