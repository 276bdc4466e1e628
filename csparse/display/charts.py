"""A chart as text: the phrases under a heading for each span."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from csparse.display.escaping import one_line, width
from csparse.queries.explain.chart import Chart, ChartPhrase
from csparse.trees import Span

_WIDEST_COLUMN = 40
_MOST_WORDS = 12


def show_chart(chart: Chart) -> Iterator[str]:
    if not chart.phrases:
        yield "Nothing was found." if chart.complete else "Nothing was found before the search was cut short."
    column = min(max((width(phrase.label) for phrase in chart.phrases), default=0), _WIDEST_COLUMN)
    for spans, phrases in groupby(chart.phrases, key=lambda phrase: phrase.spans):
        yield one_line(_heading(chart, spans))
        for phrase in phrases:
            label = phrase.label + " " * (column - width(phrase.label)) + "  " if spans else ""
            yield one_line(f"  {label}{_source(phrase)}")


def _heading(chart: Chart, spans: tuple[Span, ...]) -> str:
    if not spans:
        return "Rules that mention it"
    places = ",".join(f"{start}-{end}" for start, end in spans)
    pieces = []
    for start, end in spans if chart.is_row else ():
        words = chart.tokens[start:end]
        if len(words) > _MOST_WORDS:
            words = (*words[:4], "…", *words[-4:])
        pieces.append(chart.separator.join(words) or "ε")
    return f"{places} {' … '.join(pieces)}".rstrip()


def _source(phrase: ChartPhrase) -> str:
    location = phrase.rule.location
    text = phrase.rule.text if location is None else f"{location.file_and_line}: {phrase.rule.text}"
    if phrase.is_used is False:
        text += "  (in no parse)"
    if phrase.is_pending:
        text += "  (a goal still waits)"
    return text
