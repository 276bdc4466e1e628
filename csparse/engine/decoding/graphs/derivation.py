"""The graph that a solution stands for, before any of it is checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from csparse.ground.gapping.shapes import Shape
from encoders.families.gaps.layout import Layout, value_in
from encoders.families.gaps.links import Occurrence, Step
from encoders.model import Solution
from encoders.problem.rewriting import ERASED


@dataclass(slots=True, eq=False)
class Token:
    """One symbol of the derivation. It is read, or erased, or stands in the input."""

    writer: Node
    index: int
    reader: Node | None = None
    item: int = 0
    """What matches it on its reader's left side: a symbol, or a gap if it is negative."""
    position: int | None = None
    word: str = ""

    @property
    def expansion(self) -> Node | None:
        """The step that it is the first symbol read of."""
        return self.reader if self.item == 0 else None


@dataclass(slots=True, eq=False)
class Node:
    """One step of the derivation."""

    label: str
    shape: Shape
    reads: list[Token] = field(default_factory=list)
    writes: list[Token] = field(default_factory=list)
    erased: list[Token] = field(default_factory=list)

    def written(self) -> list[Token | int]:
        """Its right side, with each helper replaced by what that writes. Gap `k` is `~k`."""
        found: list[Token | int] = []
        todo = [item if item < 0 else self.writes[item] for item in reversed(self.shape.right)]
        while todo:
            item = todo.pop()
            if isinstance(item, Token) and item.reader is not None and item.reader.shape.hidden:
                todo += reversed(item.reader.writes)
            else:
                found.append(item)
        return found

    def helpers(self) -> list[Node]:
        """The helper steps that are part of this one, mothers first."""
        found, todo = [], self.writes[::-1]
        while todo:
            reader = todo.pop().reader
            if reader is not None and reader.shape.hidden:
                found.append(reader)
                todo += reversed(reader.writes)
        return found


Form: TypeAlias = tuple[Token, ...]


class Move(NamedTuple):
    node: Node
    before: Form
    gaps: tuple[Form, ...]
    after: Form


@dataclass(eq=False)
class Derivation:
    nodes: list[Node]
    """In the solver's order, the root first."""

    @property
    def order(self) -> list[Move] | None:
        """The moves, if the solution stands for one order of the steps and not for the whole graph."""
        return None

    def words(self) -> list[str]:
        tokens = [token for node in self.nodes for token in node.writes if token.position is not None]
        return [token.word for token in sorted(tokens, key=lambda token: token.position or 0)]

    def place(self, token: Token, end: int) -> int | None:
        """The position at which a symbol starts (0) or ends (1), if everything is rewritten in place."""
        return None

    def daughters(self, token: Token) -> list[Token]:
        """In the spanning tree: what takes a symbol's place, and under a step's first symbol what it inserts."""
        node = token.reader
        if node is None or token.item < 0:
            return []
        if node.shape.moves:
            return [] if token.item else node.writes
        wanted = (token.item,) if token.item else (0, None)
        return [
            node.writes[each] for read, own in node.shape.arrangement[0] if read in wanted for each in own
        ]

    def first_words(self) -> dict[Token, int]:
        """For each symbol with words under it in the spanning tree, the position of the first."""
        found: dict[Token, int] = {}
        for node in reversed(self.nodes):
            for token in node.writes:
                positions = [found[each] for each in self.daughters(token) if each in found]
                if token.position is not None or positions:
                    found[token] = min(positions) if token.position is None else token.position
        return found


@dataclass(eq=False)
class Linked(Derivation):
    """From the model of steps and links."""

    layout: Layout
    solution: Solution
    steps: dict[Node, Step]
    occurrences: dict[Token, Occurrence]

    @classmethod
    def of(cls, layout: Layout, solution: Solution, shapes: Sequence[Shape]) -> Linked:
        true = solution.true
        steps = [step for step in layout.links.steps if solution.holds(step.used)]
        steps.sort(key=lambda step: value_in(solution, step.time))
        nodes = {step: Node(step.candidate.pattern.label, shapes[step.candidate.origin]) for step in steps}
        occurrences = {}
        for step, node in nodes.items():
            for occurrence in step.products:
                token = Token(node, occurrence.index)
                occurrences[token] = occurrence
                node.writes.append(token)
                for literal, position, word in occurrence.placements:
                    if literal in true:
                        token.position, token.word = position, word
                for literal, reader, place in occurrence.links:
                    if literal in true:
                        token.reader = nodes[reader]
                        erased = occurrence.product.sort == ERASED
                        token.item = ~place if erased else reader.candidate.pattern.reads.index(place)
                        (token.reader.erased if erased else token.reader.reads).append(token)
        for node in nodes.values():
            node.reads.sort(key=lambda token: token.item)
        return cls(list(nodes.values()), layout, solution, {n: s for s, n in nodes.items()}, occurrences)

    def place(self, token: Token, end: int) -> int | None:
        layout = self.layout
        if not layout.tiled:
            return None
        return value_in(self.solution, layout.born[self.occurrences[token]][end]) // layout.scale

    def rank(self, token: Token, node: Node) -> int:
        """A number that orders the symbols of the form to which a step is applied."""
        return self.layout.rank(self.solution, self.occurrences[token], self.steps[node])
