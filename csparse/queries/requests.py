"""The options of `parse`, each a step around the plain search."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from csparse.engine.encoding import Grounding
from csparse.engine.pipeline import ground
from csparse.errors import Source, UsageError
from csparse.files import clean_text
from csparse.grammar.core import CoreGrammar
from csparse.interpreter import building
from csparse.queries.parsing import Result
from csparse.settings import Settings
from encoders.budget import Budget

if TYPE_CHECKING:
    from csparse.input.conditions import Condition


@dataclass(frozen=True)
class Request:
    limit: int | None = None
    where: tuple[str, ...] = ()
    best: int | None = None
    minimize: str | None = None
    maximize: str | None = None
    predict: bool = False
    exact: bool = True
    trace: Callable[[str], None] | None = None

    def __post_init__(self) -> None:
        if self.minimize is not None and self.maximize is not None:
            raise UsageError("give --minimize or --maximize, not both")
        if self.best is not None and self.best < 1:
            raise UsageError(f"--best must be at least 1, but is {self.best}")

    @property
    def selects(self) -> bool:
        return bool(self.where) or (self.best, self.minimize, self.maximize) != (None, None, None)


def answer(
    grammar: CoreGrammar, sentence: str | Sequence[str], request: Request, settings: Settings, budget: Budget
) -> Result:
    """A sentence given as text may have brackets. Tokens are taken as they are."""
    tokens, brackets = _read(grammar, sentence)
    notes: list[str] = []
    if not request.exact:
        only_parses = not (brackets or request.selects or request.predict)
        as_typed = _search(grammar, tokens, [], request if only_parses else Request(), settings, budget)
        respelled = tokens
        if as_typed._unmentioned_words() and not as_typed.interrupted:
            from csparse.input.normalisation import forgive

            respelled, notes = forgive(grammar, tokens)
        if only_parses and respelled == tokens:
            return as_typed
        if brackets and len(respelled) != len(tokens):
            # Brackets count words, so they move with the words that are split or dropped.
            brackets = [b.moved(lambda at: len(forgive(grammar, tokens[:at])[0])) for b in brackets]
        tokens = respelled
    result = _search(grammar, tokens, brackets, request, settings, budget)
    result.notes[:0] = notes
    return result


def _read(grammar: CoreGrammar, sentence: str | Sequence[str]) -> tuple[list[str], list[Condition]]:
    if not isinstance(sentence, str):
        return [str(token) for token in sentence], []
    text = clean_text(sentence)
    if "[" in text and not grammar.dialect.characters:
        from csparse.input.brackets import read_brackets

        if bracketed := read_brackets(grammar, text):
            return bracketed
    return grammar.dialect.split(text), []


def _search(
    grammar: CoreGrammar,
    tokens: list[str],
    brackets: list[Condition],
    request: Request,
    settings: Settings,
    budget: Budget,
) -> Result:
    entries: list[str] = []

    def prepare() -> Grounding:
        extended, notes, bounds = grammar, [], []
        if request.predict:
            from csparse.queries.prediction import predict

            prediction = predict(grammar, tokens, settings, budget)
            extended, notes, bounds = prediction.grammar, prediction.notes, prediction.bounds
            entries.extend(prediction.entries)
        grounding = ground(extended, [[token] for token in tokens], settings, budget, request.trace)
        grounding.notes += notes
        grounding.bounds += bounds
        if not (brackets or request.selects):
            return grounding
        with building():
            return _selected(grammar, grounding, tokens, brackets, request, settings.solver)

    result = Result(grammar, tokens, settings, budget, request.limit, prepare)
    result.predictions = entries
    return result


def _selected(
    grammar: CoreGrammar,
    grounding: Grounding,
    tokens: list[str],
    brackets: list[Condition],
    request: Request,
    solver: str,
) -> Grounding:
    from csparse.engine.enforcing import enforce
    from csparse.engine.ranking import extreme, most_probable
    from csparse.input.condition_syntax import ConditionReader

    reader = ConditionReader(grammar)
    grounding = enforce(grounding, [*brackets, *(reader.condition(text, tokens) for text in request.where)])
    for option, feature, sign in (("--minimize", request.minimize, 1), ("--maximize", request.maximize, -1)):
        if feature is not None:
            return extreme(
                grounding, reader.path(feature, Source(option, feature)), sign, request.best, solver
            )
    return grounding if request.best is None else most_probable(grounding, request.best, solver)
