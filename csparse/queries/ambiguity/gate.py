"""The verdict as a user gets it: with witnesses as text, what it leaves out, and a baseline applied."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice

from csparse.errors import UsageError
from csparse.grammar.analysis.undefined import listed, undefined
from csparse.grammar.core import CoreGrammar
from csparse.queries.ambiguity.baseline import Baseline, in_standard_order
from csparse.queries.ambiguity.overlaps import overlaps
from csparse.queries.ambiguity.verdict import EMPTY_LANGUAGE, find_ambiguity
from csparse.queries.caveats import omission_notes
from csparse.queries.reports import AmbiguityReport, Witness
from csparse.queries.searching import Progress
from csparse.queries.texts import text_of
from csparse.settings import Settings
from encoders.budget import Budget, Stopped

_CAUSES_FOR_TEXT = 8
_SECONDS_FOR_TEXT = 2


def judge_ambiguity(
    grammar: CoreGrammar,
    settings: Settings,
    budget: Budget,
    *,
    max_length: int | None = None,
    all_causes: bool = False,
    limit: int | None = None,
    baseline: str | os.PathLike[str] | None = None,
    update: bool = False,
    progress: Progress | None = None,
    on_witness: Callable[[Witness], None] | None = None,
) -> AmbiguityReport:
    if update and baseline is None:
        raise UsageError("--update needs --baseline FILE, which it writes")
    if baseline is not None and limit is not None:
        raise UsageError("give either --baseline or --limit: a baseline is held against all causes")
    accepted = None if baseline is None else Baseline(baseline, may_be_new=update)
    spelled = cache(lambda sentence: text_of(grammar, sentence))

    def with_text(witness: Witness) -> Witness:
        return replace(witness, text=spelled(witness.sentence))

    def announce(witness: Witness) -> None:
        if on_witness and not update and not (accepted and accepted.accepts(witness)):
            on_witness(with_text(witness))

    report = find_ambiguity(
        grammar if accepted is None else in_standard_order(grammar),
        settings,
        budget,
        max_length=max_length,
        all_causes=all_causes or accepted is not None,
        limit=limit,
        thorough=accepted is not None,
        progress=progress,
        on_witness=announce,
    )
    report = replace(report, witnesses=tuple(map(with_text, report.witnesses)))
    wants_one = not (all_causes or limit or accepted)
    if (
        wants_one
        and grammar.dialect.lexer is not None
        and report.witnesses
        and report.witnesses[0].text is None
    ):
        # A token may be one that the lexer never gives, or not there. Another cause may need no such token.
        quota = budget.quota(_SECONDS_FOR_TEXT)
        more = find_ambiguity(grammar, settings, quota, max_length=max_length, limit=_CAUSES_FOR_TEXT)
        if typed := [each for each in map(with_text, more.witnesses) if each.text is not None]:
            report = replace(report, witnesses=(typed[0],), shortest=False)
    most = 1 if wants_one else limit
    for witness in _from_overlaps(grammar, settings, budget, max_length, report, most):
        if on_witness and not update and not (accepted and accepted.accepts(witness)):
            on_witness(witness)
        found = (*report.witnesses, witness)
        report = replace(report, verdict="ambiguous", proof=None, witnesses=found, shortest=False)
    if accepted is not None:
        if update:
            accepted.update(_qualified(report, grammar) if undefined(grammar) else report)
        report = accepted.applied_to(report)
    return _with_text_notes(report, grammar) if report.witnesses else _qualified(report, grammar)


def _from_overlaps(
    grammar: CoreGrammar,
    settings: Settings,
    budget: Budget,
    max_length: int | None,
    report: AmbiguityReport,
    most: int | None,
) -> Iterator[Witness]:
    """Further witnesses, up to `most` in all, whose cause is in the terminals and not in the rules."""
    known = {witness.cause for witness in report.witnesses}
    found = (
        overlaps(grammar, settings, budget.quota(_SECONDS_FOR_TEXT), max_length) if report.complete else ()
    )
    with suppress(Stopped):
        new = (witness for witness in found if witness.cause not in known)
        yield from islice(new, None if most is None else max(most - len(report.witnesses), 0))


def _with_text_notes(report: AmbiguityReport, grammar: CoreGrammar) -> AmbiguityReport:
    """A predicate that was taken for true, or a token that no text gives, may rule a witness out."""
    notes = [*report.notes, *omission_notes([grammar], sentences_only=True)]
    if grammar.dialect.lexer is not None and any(witness.text is None for witness in report.witnesses):
        notes.append("where a witness has no text, none was found that the lexer turns into its tokens")
    return replace(report, notes=tuple(notes))


def _qualified(report: AmbiguityReport, grammar: CoreGrammar) -> AmbiguityReport:
    """A misspelt symbol hides the rules that use it, so the question stays open."""
    report = replace(report, notes=(*report.notes, *omission_notes([grammar], sentences_only=False)))
    if not (missing := undefined(grammar)):
        return report
    report = replace(report, reason=report.reason or f"the lack of rules for {listed(list(missing))}")
    if report.proof == EMPTY_LANGUAGE:
        return replace(report, verdict="none-up-to", proof=None)
    return replace(
        report, proof=report.proof and f"{report.proof}, without the rules that cannot be completed"
    )
