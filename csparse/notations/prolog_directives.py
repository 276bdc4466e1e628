"""The directives that every notation with Prolog syntax has."""

from __future__ import annotations

from csparse.errors import GrammarError, Location
from csparse.notations.prolog_dialect import PrologDialect
from csparse.prolog.features import is_compound
from csparse.prolog.reader import operands
from csparse.terms import Term


def obey(directive: Term, dialect: PrologDialect, location: Location) -> bool:
    """Whether this is `tokens/1`, which changes the dialect, or `op/3`, which the reader has dealt with."""
    if not is_compound(directive, "tokens", 1):
        return all(is_compound(part, "op", 3) for part in operands(directive, ","))
    unit = directive.args[0]
    if unit not in ("words", "characters", "codes"):
        raise GrammarError("tokens are words, characters or codes", location)
    dialect.characters |= unit != "words"
    dialect.codes |= unit == "codes"
    return True
