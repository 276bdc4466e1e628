"""One self-contained page that steps through the parses and narrows them by the choices between them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from importlib.resources import files
from math import log10
from typing import Any

from csparse.display.bracket import bracket, opening, word_text
from csparse.display.escaping import one_line
from csparse.display.pictures.diagram import Diagram, Kind, Label, Sentences, Vertex, diagrams, may_lack_some
from csparse.display.pictures.figure import MEASURES, Drafter, Figure
from csparse.display.tree import show_probability
from csparse.grammar.dialect import Dialect
from csparse.grammar.quoting import quote_line
from csparse.queries.choices import Choice, find_choices
from csparse.queries.phrases import Packed, phrase_choices, probability_of
from csparse.trees import Leaf, Parse


def document(sentences: Sentences) -> Iterator[str]:
    assets = files("csparse.display.pictures")
    names = ("page.html", "page.css", "parses.js", "page.js")
    page, style, *scripts = (assets.joinpath(name).read_text("utf-8") for name in names)
    before, _, after = page.partition("<!-- sentences -->\n")
    yield before.replace("/* style */", style)
    for tokens, parses in sentences:
        packed = getattr(parses, "_packed", None)
        fields = _listed(tokens, parses) if packed is None else _packed(tokens, packed)
        fields |= {"tokens": list(map(one_line, tokens)), "incomplete": may_lack_some(parses)}
        data = json.dumps(fields, separators=(",", ":"))
        # Only these could end the element or open a comment inside it.
        safe = data.replace("</", "<\\/").replace("<!", "\\u003c!")
        yield f'<script type="application/json" class="sentence">{safe}</script>\n'
    yield after.replace("/* script */", "".join(scripts))


def _listed(tokens: Sequence[str], found: Iterable[Parse]) -> dict[str, Any]:
    drafter, table = Drafter(), _FigureTable()

    def views(diagram: Diagram) -> list[str | int]:
        """Its title, its figure, and its figure without feature matrices."""
        full, bare = table.number(drafter.draw(diagram)), diagram.without_matrices()
        return [diagram.title, full, full if bare is None else table.number(drafter.draw(bare))]

    entries, parses = [], []
    # Each is drawn as it arrives, so that the time limit of the search also covers the drawing.
    for parse in found:
        parses.append(parse)
        probability = parse.probability
        drawn = list(map(views, diagrams(parse)))
        entries.append(
            [drawn, None if probability is None else show_probability(probability), bracket(parse)]
        )
    choices = list(map(_choice, find_choices(tokens, parses)))
    line = _suite_sentence(tokens, parses[0].dialect) if parses else ""
    return {"figures": table.rows, "parses": entries, "choices": choices, "line": line}


def _packed(tokens: Sequence[str], packed: Packed) -> dict[str, Any]:
    """Only the labels are drawn here. `PackedParses` in parses.js describes the forest, and builds its trees."""
    phrases, roots = packed
    drafter, table = Drafter(), _FigureTable()

    def figure(kind: Kind, text: str, place: object = None) -> int:
        return table.number(
            drafter.draw(Diagram("", [Vertex(Label(kind, one_line(text)), place=place)], True))
        )

    entries: list[list[Any]] = []
    rows: list[list[Any]] = []
    for top, own in phrases:
        if isinstance(top, Leaf):
            entries.append([figure(Kind.WORD, top.word), word_text(top.word), None])
            continue
        numbers = list(range(len(rows), len(rows) + len(own)))
        entries.append([figure(Kind.CATEGORY, top.label, top.spans), opening(top), numbers])
        rows += [[row.daughters, _logarithm(probability_of(row, phrases))] for row in own]
        dialect = top.dialect
    entries.append([None, "", list(range(len(rows), len(rows) + len(roots)))])
    rows += [[[root], None] for root in roots]
    return {
        "forest": {"phrases": entries, "rows": rows, "empty": figure(Kind.EMPTY, "ε"), "measures": MEASURES},
        "figures": table.rows,
        "choices": list(map(_choice, phrase_choices(tokens, phrases))),
        "line": _suite_sentence(tokens, dialect),
    }


def _logarithm(probability: Fraction | None) -> float | str | None:
    if probability is None:
        return None
    return log10(probability.numerator) - log10(probability.denominator) if probability else "0"


def _choice(choice: Choice) -> dict[str, Any]:
    options = [[one_line(option.text), option.members] for option in choice.options]
    return {"question": one_line(choice.question), "spans": choice.spans, "options": options}


def _suite_sentence(tokens: Sequence[str], dialect: Dialect) -> str:
    return quote_line(dialect.separator.join(tokens))


class _FigureTable:
    """Each figure once, as `[width, height, markup, [[part, x, y], ...], is a category's label]`."""

    def __init__(self) -> None:
        self.rows: list[list[Any]] = []
        self._numbers: dict[Figure, int] = {}

    def number(self, whole: Figure) -> int:
        todo = [whole]
        while todo:
            figure = todo[-1]
            if missing := [part for part, _, _ in figure.parts if part not in self._numbers]:
                todo += missing
            elif self._numbers.setdefault(todo.pop(), len(self.rows)) == len(self.rows):
                parts = [[self._numbers[part], round(x, 1), round(y, 1)] for part, x, y in figure.parts]
                size = [round(figure.width, 1), round(figure.height, 1)]
                self.rows.append([*size, figure.markup, parts, int(figure.is_category)])
        return self._numbers[whole]
