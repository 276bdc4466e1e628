"""A grammar's properties and likely mistakes."""

from __future__ import annotations

from csparse.errors import GrammarError, LimitError, UsageError
from csparse.grammar.analysis.goals import unknown_predicates
from csparse.grammar.core import CoreGrammar, Notice
from csparse.queries.check import categories, determinism, features, language, recursion
from csparse.queries.check.survey import Survey
from csparse.queries.reports import CheckReport, Finding
from csparse.queries.searching import Ending
from csparse.settings import Settings
from encoders.budget import Budget

_SEVERITIES = ("error", "warning", "info")


def check(
    grammar: CoreGrammar,
    settings: Settings,
    budget: Budget,
    *,
    universal: bool = False,
    max_length: int | None = None,
) -> CheckReport:
    """`max_length` bounds the searches: for universality, and for a shortest sentence where rules have values."""
    survey, ending = Survey(grammar, settings, budget), Ending()
    for notice in grammar.notices:
        if notice.kind == "remark":
            survey.notes.append(str(notice))
        else:
            survey.note("notation", "warning", notice)
    if grammar.typed:
        from csparse.queries.check import typed

        if universal:
            raise UsageError("--universal is not supported for typed feature structures")
        with ending.watch(bounded=True):
            typed.examine(survey, grammar.typed)
        return _report(survey, ending)
    with ending.watch(bounded=True):
        for notice in unknown_predicates(grammar):
            survey.note("undefined-predicate", "error", notice)
        for examine in (categories.examine, recursion.examine, features.examine, determinism.examine):
            examine(survey)
            budget.check()
        try:
            language.examine(survey, max_length)
            if universal:
                language.examine_universality(survey, max_length)
        except LimitError as error:
            survey.bound = error.cause
        except GrammarError as error:
            # These searches run the goals. What goes wrong there is a finding, and costs no other.
            if not any(
                each.location == error.location and each.severity == "error" for each in survey.findings
            ):
                survey.note(
                    "goal-error", "error", Notice(error.cause, error.location or survey.rules[0].location)
                )
    return _report(survey, ending)


def _report(survey: Survey, ending: Ending) -> CheckReport:
    return CheckReport(
        tuple(sorted(dict.fromkeys(survey.findings), key=_order)),
        survey.properties,
        reason=ending.reason or survey.bound,
        interrupted=ending.interrupted,
        notes=tuple(survey.notes),
        separator=survey.separator,
    )


def _order(finding: Finding) -> tuple[int, str, int]:
    severity = _SEVERITIES.index(finding.severity)
    if finding.location is None:
        return severity, "", 0
    return severity, finding.location.source.name, finding.location.offset
