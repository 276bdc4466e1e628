"""A parse as what there is to draw, whatever the format."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from csparse.display.escaping import one_line
from csparse.display.plain_data import as_shown, split_heading
from csparse.display.tree import show_probability
from csparse.grammar.printing import Printing
from csparse.graph_order import canonical
from csparse.terms import Features, Term
from csparse.terms.printing import shared_feature_sets
from csparse.trees import Graph, Leaf, Parse

Sentences: TypeAlias = Iterable[tuple[Sequence[str], Iterable[Parse]]]
"""Parses that have the attribute `complete`, as a `Result` does, are asked for it once they are drawn."""

# Graphviz and TeX both give up on tables nested much deeper than this.
_DEEPEST_MATRIX = 12


class Kind(Enum):
    CATEGORY = "category"
    WORD = "word"
    EMPTY = "empty"
    STEP = "step"


class Matrix(NamedTuple):
    """A feature set. One that is shared has a `tag`, and has `rows` only where it first stands."""

    tag: int | None
    heading: str
    rows: tuple[tuple[str, str | Matrix], ...] | None


class Label(NamedTuple):
    kind: Kind
    text: str
    matrix: Matrix | None = None


@dataclass(slots=True)
class Vertex:
    label: Label
    position: int | None = None
    """Of a word of the input."""
    place: object = None
    """Equal for vertices of two parses that cover the same words."""
    below: list[int] = field(default_factory=list)


@dataclass(slots=True)
class Diagram:
    """Vertex 0 is the top, and each vertex comes before those below it."""

    title: str
    vertices: list[Vertex]
    is_plain_tree: bool
    """Whether it is a tree whose branches do not cross."""

    def words(self) -> list[int]:
        """The vertices of the input's words, in the order of the input."""
        placed = [(v.position, index) for index, v in enumerate(self.vertices) if v.position is not None]
        return [index for _, index in sorted(placed)]

    def without_matrices(self) -> Diagram | None:
        """None if it has none."""
        if all(vertex.label.matrix is None for vertex in self.vertices):
            return None
        return replace(
            self, vertices=[replace(v, label=v.label._replace(matrix=None)) for v in self.vertices]
        )

    def feeds_a_step(self, index: int) -> bool:
        return any(self.vertices[below].label.kind is Kind.STEP for below in self.vertices[index].below)


def diagrams(parse: Parse) -> list[Diagram]:
    """The tree, then the derivation tree or the gapping graph if there is one."""
    # A graph in which every step rewrites one symbol is the tree over again.
    graph = parse.graph if parse.graph and any(len(s.consumed) != 1 for s in parse.graph.steps) else None
    vertices = _tree(parse, _label, marks_empty=graph is None)
    positions = [vertex.position for vertex in vertices if vertex.position is not None]
    in_order = all(left < right for left, right in pairwise(positions))
    found = [Diagram("Tree" if parse.derivation is None else "Derived tree", vertices, in_order)]
    if parse.derivation is not None:
        found.append(
            Diagram("Derivation tree", _tree(parse.derivation, _plain_label, marks_empty=False), True)
        )
    if graph is not None:
        found.append(Diagram("Graph", _graph(graph), False))
    return found


def captioned(sentences: Sentences) -> Iterator[tuple[str, Diagram | None]]:
    """Every diagram of a run under its caption. A sentence without parses has only a caption."""
    for tokens, parses in sentences:
        sentence = f"“{one_line(' '.join(tokens))}”"
        number = 0
        for number, parse in enumerate(parses, 1):
            found = diagrams(parse)
            probability = parse.probability
            weight = "" if probability is None else f", probability {show_probability(probability)}"
            yield f"Parse {number} of {sentence}{weight}", found[0]
            for diagram in found[1:]:
                yield f"{diagram.title} of parse {number}", diagram
        if may_lack_some(parses):
            yield f"Incomplete: {sentence} may have parses that are not shown", None
        elif not number:
            yield f"Nothing to show for {sentence}", None


def may_lack_some(parses: Iterable[Parse]) -> bool:
    """Whether a limit, a bound or a cycle kept some from being listed."""
    return not getattr(parses, "complete", True) or bool(getattr(parses, "cycle", None))


def _tree(root: Parse, label: Callable[[Parse], Label], marks_empty: bool) -> list[Vertex]:
    vertices: list[Vertex] = []
    todo: list[tuple[Parse | Leaf | None, list[int]]] = [(root, [])]
    while todo:
        node, sisters = todo.pop()
        sisters.append(len(vertices))
        if node is None:
            vertices.append(Vertex(Label(Kind.EMPTY, "ε")))
        elif isinstance(node, Leaf):
            vertices.append(Vertex(Label(Kind.WORD, one_line(node.word)), node.position))
        else:
            vertex = Vertex(label(node), place=node.spans)
            vertices.append(vertex)
            todo += [(child, vertex.below) for child in reversed(node.children)]
            if marks_empty and not node.children:
                todo.append((None, vertex.below))
    return vertices


def _plain_label(node: Parse) -> Label:
    return Label(Kind.CATEGORY, one_line(node.label))


def _label(node: Parse) -> Label:
    features = as_shown(node.feature_term, node.dialect)
    if not isinstance(features, Features):
        return _plain_label(node)
    heading, rows = split_heading(features, node.dialect)
    text = one_line(node.label_with(heading))
    return Label(Kind.CATEGORY, text, _matrix(features, node.dialect) if rows else None)


def _matrix(whole: Features, dialect: Printing) -> Matrix:
    shared = shared_feature_sets(whole)
    tags: dict[Features, int] = {}

    def matrix(features: Features, depth: int) -> Matrix:
        if features in tags:
            return Matrix(tags[features], "", None)
        tag = tags.setdefault(features, len(tags) + 1) if features in shared else None
        heading, rows = split_heading(features, dialect)
        text = dialect.show_value(heading) if depth and heading.items else ""
        cells = tuple([(one_line(name), cell(value, depth + 1)) for name, value in rows])
        return Matrix(tag, one_line(text.replace("[]", "").replace("{}", "")), cells)

    def cell(value: Term, depth: int) -> str | Matrix:
        if isinstance(value, Features) and depth <= _DEEPEST_MATRIX:
            return matrix(value, depth)
        if isinstance(value, bool):
            return "+" if value else "−"
        return one_line(dialect.show_value(value))

    return matrix(whole, 0)


def _graph(graph: Graph) -> list[Vertex]:
    """A vertex for each occurrence and for each step, which joins what it rewrote to what it wrote."""
    vertices: list[Vertex] = []
    drawn: dict[int, int] = {}

    def vertex_of(index: int) -> int:
        if index not in drawn:
            drawn[index] = len(vertices)
            occurrence = graph.occurrences[index]
            label = Label(Kind.WORD if occurrence.is_word else Kind.CATEGORY, one_line(occurrence.label))
            vertices.append(Vertex(label, occurrence.position))
        return drawn[index]

    vertex_of(0)
    for step in canonical(graph)[0]:
        above = [vertices[vertex_of(index)] for index in step.consumed]
        if len(above) != 1 or not step.produced:
            for vertex in above:
                vertex.below.append(len(vertices))
            # A step is named by its rule's name; the whole text of a rule would crowd the picture.
            name = one_line(step.rule) if len(step.rule) <= 12 else ""
            above = [Vertex(Label(Kind.EMPTY, "ε") if len(above) == 1 else Label(Kind.STEP, name))]
            vertices += above
        produced = [vertex_of(index) for index in step.produced]
        for vertex in above:
            vertex.below += produced
    return vertices
