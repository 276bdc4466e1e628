"""Feature sets as attribute-value matrices for the terminal."""

from __future__ import annotations

from csparse.display.escaping import one_line, width
from csparse.display.plain_data import split_heading
from csparse.grammar.printing import Printing
from csparse.terms import Features, Term
from csparse.terms.printing import shared_feature_sets

# Below this depth a value goes on one line, since every level widens all the lines inside it.
_DEEPEST = 24


def matrix(features: Features, dialect: Printing) -> list[str]:
    """A set that several paths share is tagged `#1` where it first stands, and is only `#1` afterwards."""
    shared = shared_feature_sets(features)
    tags: dict[Features, str] = {}

    def lines(value: Term, depth: int) -> list[str]:
        if not isinstance(value, Features) or depth > _DEEPEST:
            return [one_line(dialect.show_value(value))]
        if value in tags:
            return [tags[value]]
        tag = tags.setdefault(value, f"#{len(tags) + 1}") + " " if value in shared else ""
        heading, pairs = split_heading(value, dialect)
        if depth and heading.items:
            tag += one_line(dialect.show_value(heading)).replace("[]", "").replace("{}", "")
            if tag and not pairs:
                return [tag]
        items = [(one_line(name), item) for name, item in pairs]
        column = max((width(name) for name, _ in items), default=0) + 2
        rows = [row for name, item in items for row in _beside(_pad(name, column), lines(item, depth + 1))]
        return _beside(tag, _bracketed(rows))

    return lines(features, 0)


def _pad(text: str, columns: int) -> str:
    return text + " " * (columns - width(text))


def _beside(heading: str, rows: list[str]) -> list[str]:
    indent = " " * width(heading)
    return [heading + rows[0], *(indent + row for row in rows[1:])]


def _bracketed(rows: list[str]) -> list[str]:
    if len(rows) < 2:
        return [f"[{''.join(rows)}]"]
    columns = max(map(width, rows))
    sides = ["⎡⎤", *["⎢⎥"] * (len(rows) - 2), "⎣⎦"]
    return [side[0] + _pad(row, columns) + side[1] for row, side in zip(rows, sides, strict=True)]
