"""A sentence's model, as text for another solver."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Sequence

from csparse.errors import IncompleteError
from csparse.grammar.core import CoreGrammar
from csparse.input.lattice import Lattice
from csparse.queries.requests import Request, answer
from csparse.settings import Settings
from encoders.budget import Budget


def encode(
    grammar: CoreGrammar,
    sentence: str | Sequence[str] | Lattice,
    request: Request,
    settings: Settings,
    budget: Budget,
    to: str,
    note: Callable[[str], None] | None,
) -> str:
    result = answer(grammar, sentence, request, settings, budget)
    session = result._session
    if result.interrupted:
        raise KeyboardInterrupt
    if session is None:
        raise IncompleteError(f"stopped by {result.reason}")
    if session.bounds:
        raise IncompleteError(f"the model would lack parses; grounding stopped at {session.bounds[0]}")
    encoding = session.model()
    notes = list(session.notes)
    if not encoding.model.has_choice:
        can_leave_more = (
            settings.presolve != "spans" and not grammar.is_context_free and not grammar.gapping_rules
        )
        hint = "; --presolve spans leaves the values to the model" if can_leave_more else ""
        if grammar.is_context_free:
            hint = "; with no values in the grammar, --presolve spans would leave no more"
        notes.append(f"propagation left nothing to decide{hint}")
    elif not encoding.is_exact:
        notes.append("some solutions may not be parses: decoding checks what the model leaves open")
    if session.cycle:
        notes.append(f"the model has only the parses that do not repeat the cycle {session.cycle}")
    if note is not None:
        for each in notes:
            note(each)
    text: str = importlib.import_module(f"encoders.formats.{to}").write(encoding.model)
    return text
