"""The clauses and the start directive of a file."""

from __future__ import annotations

from typing import NamedTuple

from csparse.errors import GrammarError, Location, Source
from csparse.notations.lepda.positions import HornClause, indicator
from csparse.notations.options import ReadOptions
from csparse.notations.prolog_dialect import PrologDialect
from csparse.notations.prolog_directives import obey
from csparse.prolog import ReadTerm, operands, read_terms
from csparse.prolog.features import is_compound
from csparse.prolog.program import Clause
from csparse.terms import CONS, NIL, Renaming, Struct, Term, Trail, Var, copy, split_list, undo, unify

OPERATORS = ((700, "xfx", "<- ←"),)
_START = "start(Goal, Input, End)"


class WrittenClause(NamedTuple):
    clause: Clause
    horn: HornClause | None
    """A copy with its equations solved; None if they have no solution."""
    text: str


class Start(NamedTuple):
    goal: Struct
    input: int
    end: int
    location: Location


def read_clauses(
    source: Source, dialect: PrologDialect, options: ReadOptions
) -> tuple[list[WrittenClause], Start]:
    written: list[WrittenClause] = []
    start = None
    for clause in read_terms(source, dialect.operators, options.max_nesting):
        options.budget.check()
        term = clause.term
        if not is_compound(term, ":-", 1):
            written.append(_clause(clause))
        elif is_compound(directive := term.args[0], "start", 3):
            if start is not None:
                cause = f"the start is already declared on line {start.location.line}"
                raise GrammarError(cause, clause.location)
            start = _declared_start(directive, clause.location)
        elif not obey(directive, dialect, clause.location):
            raise GrammarError(f"the directives are {_START}, op/3 and tokens/1", clause.location)
    if not written:
        raise GrammarError("the grammar has no clauses", source.at(0))
    if start is None:
        chosen = options.start and dialect.read_category(Source("--start", options.start)).name
        clauses = [each.clause for each in written]
        start = _default_start(next((c for c in clauses if indicator(c.head)[0] == chosen), clauses[0]))
    return written, start


def _declared_start(directive: Struct, location: Location) -> Start:
    goal, first, last = directive.args
    arguments = goal.args if isinstance(goal, Struct) else ()
    inputs, ends = ([i for i, argument in enumerate(arguments) if argument == end] for end in (first, last))
    if not isinstance(goal, Struct) or len(inputs) != 1 or len(ends) != 1 or inputs == ends:
        raise GrammarError(f"in {_START}, Input and End must each be one argument of Goal", location)
    return Start(goal, inputs[0], ends[0], location)


def _default_start(first: Clause) -> Start:
    """As in Johnson's paper: the input runs from the first argument to the second."""
    assert first.location is not None
    if not isinstance(first.head, Struct) or len(first.head.args) < 2:
        raise GrammarError(f"the start needs two positions; declare :- {_START}", first.location)
    return Start(Struct(first.head.name, tuple(Var() for _ in first.head.args)), 0, 1, first.location)


def _clause(clause: ReadTerm) -> WrittenClause:
    head = clause.term
    body: list[Term] = []
    if isinstance(head, Struct) and indicator(head) == (":-", 2):
        body = operands(head.args[1], ",")
        head = head.args[0]
    elif isinstance(head, Struct) and indicator(head) in (("<-", 2), ("←", 2)):
        lists = [split_list(part) for part in operands(head.args[1], "-")]
        if len(lists) != 3 or any(tail != NIL for _, tail in lists):
            raise GrammarError("expected three lists, as in [a]-[b]-[]", clause.locate(head.args[1]))
        head, body = head.args[0], [literal for literals, _ in lists for literal in literals]
    elif is_compound(head, "-->", 2):
        raise GrammarError(
            "a clause is Head <- Before-Current-After; --> belongs in a .pl file", clause.location
        )
    for literal in (head, *body):
        if not isinstance(literal, str | Struct) or is_compound(literal, CONS, 2):
            raise GrammarError("a literal is an atom or a compound term", clause.locate(literal))
    conjunction = body[-1] if body else "true"
    for literal in reversed(body[:-1]):
        conjunction = Struct(",", (literal, conjunction))
    return WrittenClause(
        Clause(head, conjunction, clause.location), _solved(head, body, clause.location), clause.text
    )


def _solved(head: Term, body: list[Term], location: Location) -> HornClause | None:
    """An equation may be how a clause reads a word or joins two positions."""
    trail: Trail = []
    try:
        if not all(unify(goal.args[0], goal.args[1], trail) for goal in body if is_compound(goal, "=", 2)):
            return None
        renaming: Renaming = {}
        kept = [head, *(goal for goal in body if not is_compound(goal, "=", 2))]
        return HornClause([copy(literal, renaming) for literal in kept], location)
    finally:
        undo(trail)
