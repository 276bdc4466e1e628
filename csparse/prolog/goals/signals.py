"""The ways in which a goal stops other than by holding or failing."""

from __future__ import annotations

from csparse.prolog import write_term
from csparse.terms import Struct, Term, Var


class StepLimit(Exception):
    """A goal took too many steps, or made a number or term that is too large. The message says which."""


class Unbound(Exception):
    """The goal lacks an input, and is tried again when a variable in one of these terms is bound.

    A `constraint` is one that Prolog would also delay, so a condition may commit while it is pending.
    A `relation` is one that Prolog would propagate, so a condition has to wait for it.
    An `endless` goal is one that Prolog would run, and that may list solutions without end. It is put off only
    where nothing can tell; elsewhere it is called again, in a scope that is `in_order`.
    """

    def __init__(
        self, *terms: Term, constraint: bool = False, endless: bool = False, relation: bool = False
    ) -> None:
        self.relation = relation
        self.terms = terms
        self.constraint = constraint
        self.endless = endless


class Thrown(Exception):
    """A Prolog exception, on its way to `catch/3`."""

    def __init__(self, ball: Term, cause: str | None = None) -> None:
        self.ball = ball
        self.cause = cause
        """If given, the fault is in the grammar and not in one parse, and this is the error if nothing catches it."""


def error(kind: str, *details: Term) -> Thrown:
    return Thrown(Struct("error", (Struct(kind, details), Var())))


def mistake(cause: str, kind: str, *details: Term) -> Thrown:
    """An error in how a goal is written, such as an unknown option. It must not pass for a failure."""
    return Thrown(error(kind, *details).ball, cause)


def unknown(what: str, found: Term) -> Thrown | Unbound:
    if type(found) is Var:
        return Unbound(found)
    cause = f"the {what} {write_term(found, max_length=60)} is unknown or not supported"
    return mistake(cause, "domain_error", what.replace(" ", "_"), found)


def wrong_type(expected: str, found: Term) -> Thrown | Unbound:
    return Unbound(found) if type(found) is Var else error("type_error", expected, found)
