"""Where a text that has no parse goes wrong."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from csparse.grammar.analysis.slr import tables_of
from csparse.grammar.core import CoreGrammar
from csparse.input.lexer import Text
from csparse.input.syntax_errors import TextError, error_at, furthest
from csparse.interpreter import building
from csparse.settings import Settings
from encoders.budget import Budget, Stopped, TooLarge

_EFFORT = 10.0
"""Seconds for propagating every value, which parsing may have been spared."""


def syntax_error(grammar: CoreGrammar, text: Text, settings: Settings, budget: Budget) -> TextError | None:
    """None if no one place is at fault, or if time runs out."""
    text = text.with_dead_ends()
    with building(), suppress(Stopped, TooLarge):
        tables = tables_of(grammar)
        found = furthest(tables, text, budget) if tables else _by_chart(grammar, text, settings, budget)
        if found is None:
            return None
        position, words, may_end = found
        if position < text.length or (words and not may_end):
            return error_at(text, position, words, may_end, grammar.dialect)
    return None


def _by_chart(
    grammar: CoreGrammar, text: Text, settings: Settings, budget: Budget
) -> tuple[int, list[str], bool] | None:
    from csparse.queries.explain.inquiry import Inquiry, attempt, effort_of
    from csparse.queries.explain.stuck import obstacle

    inquiry = Inquiry(
        grammar, tuple(text.words()), replace(settings, presolve="full"), effort_of(budget, _EFFORT), text
    )
    with attempt():
        chart = inquiry.chart(inquiry.slots, in_full=inquiry.is_short)
        return None if chart is None else obstacle(inquiry, chart)
    return None
