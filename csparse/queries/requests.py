"""The options of `parse`, each a step around the plain search."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from csparse.engine.session import Session
from csparse.errors import UsageError
from csparse.files import clean_text
from csparse.grammar.core import CoreGrammar
from csparse.grammar.resolving import resolver_of
from csparse.grammar.vocabulary import is_known
from csparse.input.conditions import FEWEST_BROKEN, MOST_PROBABLE, Condition, Count, conjuncts
from csparse.input.lattice import Lattice
from csparse.queries.parsing import Result
from csparse.queries.results import public_errors
from csparse.settings import Settings
from encoders.budget import Budget


@dataclass(frozen=True)
class Request:
    limit: int | None = None
    where: tuple[str, ...] = ()
    best: int | None = None
    rank: tuple[tuple[str, str], ...] = ()
    """Pairs of minimize or maximize and what to apply it to. Earlier ones outrank later ones."""
    predict: bool = False
    exact: bool = True
    trace: Callable[[str], None] | None = None
    relax: int = 0
    resolve: bool = False
    fragments: bool = False

    def __post_init__(self) -> None:
        if self.resolve and self.relax:
            raise UsageError("--resolve picks among whole parses, so it does not go with --relax")
        for direction, _ in self.rank:
            if direction not in ("minimize", "maximize"):
                raise UsageError(f"a rank is minimize or maximize, not {direction}")
        if self.relax < 0:
            raise UsageError(f"--relax must not be negative, but is {self.relax}")
        if self.best is not None and self.best < 1:
            raise UsageError(f"--best must be at least 1, but is {self.best}")

    @property
    def selects(self) -> bool:
        return bool(self.where or self.rank or self.relax) or self.best is not None


def answer(
    grammar: CoreGrammar,
    sentence: str | Sequence[str] | Lattice,
    request: Request,
    settings: Settings,
    budget: Budget,
) -> Result:
    """A sentence given as text may have brackets. Tokens and lattices are taken as they are."""
    result = _forgivingly(grammar, sentence, request, settings, budget)
    if isinstance(sentence, Lattice) and sentence.doubts and result._is_rejected():
        result.notes += sentence.doubts
    if grammar.dialect.has_open_categories and not isinstance(sentence, Lattice):
        unknown = [
            word for word in dict.fromkeys(result.tokens) if not is_known(grammar, word, literally=True)
        ]
        if unknown:
            result.notes.append(f"not in the grammar, so tried in its open categories: {' '.join(unknown)}")
    if request.fragments:
        with public_errors():
            result._find_fragments()
    return result


def _forgivingly(
    grammar: CoreGrammar,
    sentence: str | Sequence[str] | Lattice,
    request: Request,
    settings: Settings,
    budget: Budget,
) -> Result:
    if isinstance(sentence, Lattice):
        return _search(grammar, sentence, [], request, settings, budget)
    tokens, brackets = _read(grammar, sentence)
    notes: list[str] = []
    only_parses = not (brackets or request.selects or request.predict)
    if not request.exact and (
        only_parses or not all(is_known(grammar, word, literally=True) for word in tokens)
    ):
        trial = request if only_parses else Request(best=None if request.rank else request.best)
        as_typed = _search(grammar, tokens, [], trial, settings, budget)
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
    sentence: list[str] | Lattice,
    brackets: list[Condition],
    request: Request,
    settings: Settings,
    budget: Budget,
) -> Result:
    entries: list[str] = []

    def prepare() -> Session:
        extended, notes, bounds = grammar, [], []
        if request.predict:
            from csparse.queries.prediction import predict

            if isinstance(sentence, Lattice):
                raise UsageError("--predict takes typed words, not a lattice or tagged input")
            prediction = predict(grammar, sentence, settings, budget)
            extended, notes, bounds = prediction.grammar, prediction.notes, prediction.bounds
            entries.extend(prediction.entries)
        if request.resolve:
            resolver = resolver_of(grammar, budget)
            session = Session.open(resolver.grammar, sentence, settings, budget, request.trace)
            session, notes = session.resolve(resolver.order), [*notes, *resolver.notes]
        else:
            best = None if brackets or request.where or request.rank or request.relax else request.best
            session = Session.open(extended, sentence, settings, budget, request.trace, best)
        session.notes += notes
        session.bounds += bounds
        return _selected(session, brackets, request) if brackets or request.selects else session

    result = Result(grammar, sentence, settings, budget, request.limit, prepare)
    result.predictions = entries
    return result


def _selected(session: Session, brackets: list[Condition], request: Request) -> Session:
    from csparse.input.condition_syntax import ConditionReader

    reader, lattice = ConditionReader(session.task.grammar), session.task.lattice
    formulas = [each for text in request.where for each in conjuncts(reader.formula(text, lattice))]
    preferences = [reader.preference(direction, text, lattice) for direction, text in request.rank]
    session = session.require([*map(Count, brackets), *formulas])
    if request.best is not None and not preferences:
        preferences = [MOST_PROBABLE]
    if request.relax and session.task.grammar.typed:
        raise UsageError("--relax is not supported for TDL grammars")
    if request.relax and not session.task.grammar.is_context_free and not session.has_parse():
        from csparse.queries.relaxed import relaxed

        session, preferences = relaxed(session, request.relax), [FEWEST_BROKEN, *preferences]
    return session.prefer(preferences, request.best) if preferences else session
