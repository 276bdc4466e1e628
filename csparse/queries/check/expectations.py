"""A yacc grammar's conflicts, counted as Bison counts them and held against its `%expect`."""

from __future__ import annotations

from csparse.grammar.analysis.lalr import Automaton, count_conflicts
from csparse.grammar.analysis.source_rules import written_of
from csparse.grammar.core import Notice
from csparse.queries.check.survey import Survey
from csparse.wording import plural

_KINDS = {"%expect": "shift/reduce", "%expect-rr": "reduce/reduce"}


def are_conflicts_expected(survey: Survey, automaton: Automaton | None) -> bool:
    """Reports the counts. Where only one of the two is announced, the other must be 0."""
    written = written_of(survey.grammar)
    if written is None or written.expected is None:
        return False
    counts = written.conflicts
    if counts is None and automaton is not None:
        counts = count_conflicts(automaton, automaton.shifts, automaton.reductions)
    if counts is None:
        return False
    survey.properties.update(counts._asdict())
    if not written.expected:
        return False
    is_met = True
    for (directive, kind), found in zip(_KINDS.items(), counts, strict=True):
        first = next(iter(written.expected.values()))
        wanted, location = written.expected.get(directive, (0, first[1]))
        if found != wanted:
            message = f"{plural(found, f'{kind} conflict')} found, {wanted} expected"
            survey.note("expect", "error", Notice(message, location))
            is_met = False
    return is_met
