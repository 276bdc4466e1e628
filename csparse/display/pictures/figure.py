"""A diagram drawn in SVG, in pieces that the parses of one sentence can share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from csparse.display.pictures.diagram import Diagram, Vertex
from csparse.display.pictures.layout import Point, layered
from csparse.display.pictures.lettering import LINE, label_box, moved

_GAP = (18.0, 30.0)
_BRANCH, _LEVEL, _FAR = 25, 44, 420
_PEN = f'fill="none" stroke="{LINE}" stroke-width="1.2" stroke-linejoin="round"'
MEASURES = {"gap": _GAP[0], "branch": _BRANCH, "level": _LEVEL, "far": _FAR, "pen": _PEN}
"""For the page, which lays out the trees of a packed forest itself."""


@dataclass(frozen=True, slots=True, eq=False)
class Figure:
    """Its own markup, and other figures at offsets from its top left corner."""

    width: float
    height: float
    markup: str
    parts: tuple[tuple[Figure, float, float], ...] = ()
    anchor: float = 0
    """Where a branch from above meets its top edge."""
    is_category: bool = False
    """Whether it is a category's label, which two parses share if they have it over the same words."""

    def flattened(self, x: float, y: float) -> Iterator[str]:
        """Without nesting, since readers of XML limit its depth."""
        todo = [(self, x, y)]
        while todo:
            figure, x, y = todo.pop()
            if figure.markup:
                yield moved(figure.markup, x, y)
            todo += [(part, x + dx, y + dy) for part, dx, dy in reversed(figure.parts)]


class Drafter:
    """Draws diagrams. Equal subtrees of all that it draws are one figure."""

    def __init__(self) -> None:
        self._made: dict[object, Figure] = {}

    def draw(self, diagram: Diagram) -> Figure:
        if not diagram.is_plain_tree:
            return self._layered(diagram)
        figures: dict[int, Figure] = {}
        for index in reversed(range(len(diagram.vertices))):
            vertex = diagram.vertices[index]
            figure = self._label(vertex)
            if vertex.below:
                key = (figure, *[figures[each] for each in vertex.below])
                figure = self._made.get(key) or self._made.setdefault(key, _subtree(*key))
            figures[index] = figure
        return figures[0]

    def _label(self, vertex: Vertex) -> Figure:
        key = (vertex.label, vertex.place)
        figure = self._made.get(key)
        if figure is None:
            box = label_box(vertex.label)
            is_category = vertex.place is not None
            figure = self._made[key] = Figure(
                box.width, box.height, box.markup, (), box.width / 2, is_category
            )
        return figure

    def _layered(self, diagram: Diagram) -> Figure:
        labels = [self._label(vertex) for vertex in diagram.vertices]
        layout = layered(diagram, [(label.width, label.height) for label in labels], _GAP)
        branches = []
        for above, below, corners in layout.branches:
            (x, y), (end_x, end_y) = layout.tops[above], layout.tops[below]
            branches.append(_line([(x, y + labels[above].height + 1), *corners, (end_x, end_y - 1)]))
        parts = tuple((label, x - label.anchor, y) for label, (x, y) in zip(labels, layout.tops, strict=True))
        return Figure(layout.width, layout.height, _stroke(branches), parts)


def _subtree(label: Figure, *daughters: Figure) -> Figure:
    lefts, right = [], 0.0
    for daughter in daughters:
        lefts.append(right)
        right += daughter.width + _GAP[0]
    reach = lefts[-1] + daughters[-1].anchor - daughters[0].anchor
    anchor = daughters[0].anchor + reach / 2
    shift = max(0.0, label.anchor - anchor)
    anchor += shift
    # Branches that reach far drop a whole level more, so that they are not nearly flat and rows still line up.
    top = label.height + _BRANCH + (_LEVEL if reach > _FAR else 0)
    parts = [(daughter, left + shift, top) for daughter, left in zip(daughters, lefts, strict=True)]
    branches = [
        _line([(anchor, label.height + 1), (x + daughter.anchor, top - 1)]) for daughter, x, _ in parts
    ]
    width = max(right - _GAP[0] + shift, anchor + label.anchor)
    height = top + max(daughter.height for daughter in daughters)
    return Figure(width, height, _stroke(branches), ((label, anchor - label.anchor, 0), *parts), anchor)


def _line(points: list[Point]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


def _stroke(branches: list[str]) -> str:
    if not branches:
        return ""
    return f'<path d="{"".join(branches)}" {_PEN}/>'
