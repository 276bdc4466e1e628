"""What the models over unknown words share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from csparse.engine.problem import Encoding
from csparse.engine.session import Session
from csparse.grammar.analysis.backbone import keeps_lengths
from csparse.grammar.analysis.cfg import Cfg
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import lexicon
from csparse.settings import Settings
from csparse.trees import Parse
from encoders.backends import Purpose
from encoders.budget import Budget
from encoders.copying import include
from encoders.families.words import BinaryGrammar, Words
from encoders.model import Model, Solution
from encoders.search import Search, Solvers, as_it_is


class Parsed(NamedTuple):
    parses: list[Parse]
    session: Session

    @property
    def cycle(self) -> str | None:
        return self.session.cycle

    @property
    def bound(self) -> str | None:
        """What may have cut off other parses."""
        return next(iter(self.session.bounds), None)


def first_parses(
    grammar: CoreGrammar, tokens: Sequence[str], most: int, settings: Settings, budget: Budget
) -> Parsed:
    """A model over unknown words may allow too much, so parsing has the last word."""
    session = Session.open(grammar, tokens, settings, budget)
    return Parsed(list(islice(session.parses(most), most)), session)


def questions_about(model: Model, settings: Settings, budget: Budget) -> Search[Solution]:
    return Search(model, as_it_is, Solvers(settings.solver), budget, Purpose.QUESTIONS)


def each_sentence(words: Words, length: int, settings: Settings, budget: Budget) -> Iterator[list[str]]:
    """Each row of words that the model allows, once."""
    search = questions_about(words.model, settings, budget)
    while found := search.find():
        sentence = list(map(str, words.chosen(found[0].true, 0, length)))
        yield sentence
        words.forbid(sentence)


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
