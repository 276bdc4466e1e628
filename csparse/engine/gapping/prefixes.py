"""Literals that say of any solution that it shares steps with one given derivation.

A step of a derivation may be any of several steps of the model. It is recognised by what it reads, which
leads back to the root, and by the positions of the words that it inserts.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from csparse.engine.decoding.graphs.derivation import Node, Token
from csparse.ground.gapping.shapes import Shape
from encoders.families.gaps.layout import Layout
from encoders.families.gaps.links import Step
from encoders.families.gaps.moves import MovingLayout
from encoders.model import TRUE
from encoders.problem.rewriting import FINAL

Steps: TypeAlias = dict[Step, int]
"""The literal that makes each of the model's steps the one that is meant."""


class Prefix:
    """`matched` must hold the writer of every symbol that is asked about."""

    def __init__(self, layout: Layout, shapes: Sequence[Shape]) -> None:
        self.layout = layout
        self.model = layout.links.model
        self.shapes = shapes
        self._order = {shape: (shape.rank, index) for index, shape in enumerate(dict.fromkeys(shapes))}
        self.moves = isinstance(layout, MovingLayout)
        self.matched: dict[Node, Steps] = {}

    def recognise(self, node: Node) -> Steps:
        steps = {}
        for step in self.layout.links.steps:
            if self.shapes[step.candidate.origin] is node.shape:
                literals = [self.reads(step, index, token) for index, token in enumerate(node.reads)]
                literals += [self.stands(step, token.index, token.position) for token in inserted_words(node)]
                if (literal := self.all_of(literals or [step.used])) != -TRUE:
                    steps[step] = literal
        return steps

    def expansions(self, token: Token) -> dict[Shape, Steps]:
        """The steps that may have a symbol as the first that they read, in the order of their rules."""
        found: defaultdict[Shape, Steps] = defaultdict(dict)
        links = [link for writer in self.matched[token.writer] for link in writer.products[token.index].links]
        for step in dict.fromkeys(link.reader for link in links):
            if step.candidate.pattern.reads and (literal := self.reads(step, 0, token)) != -TRUE:
                found[self.shapes[step.candidate.origin]][step] = literal
        return {shape: found[shape] for shape in sorted(found, key=self._order.__getitem__)}

    def stays(self, token: Token) -> int:
        """The symbol is a word that nothing rewrites."""
        writers = self.matched[token.writer].items()
        return self.any_of(lit for step, lit in writers if step.products[token.index].product.sort == FINAL)

    def reads(self, step: Step, read: int, token: Token) -> int:
        sources = step.sources[step.candidate.pattern.reads[read]]
        return self.any_of(
            self.all_of([literal, sources.get(writer.products[token.index], -TRUE)])
            for writer, literal in self.matched[token.writer].items()
        )

    def reads_within(self, step: Step, read: int, token: Token) -> int:
        """The step reads this symbol, or one that comes to stand in its place."""
        ways = [self.reads(step, read, token)]
        place = self.layout.parts[step][step.candidate.pattern.reads[read]][0]
        holds = self.layout.numbers.exactly_if
        for writer, literal in self.matched[token.writer].items():
            occurrence = writer.products[token.index]
            if not self.moves and any(
                link.reader.products[index].product.sort >= 0
                for link in (occurrence.links if occurrence.product.sort >= 0 else ())
                for index in link.reader.candidate.pattern.parts[link.place].products
            ):
                left, right = self.layout.born[occurrence]
                ways.append(self.all_of([literal, holds(left, place), -holds(right, place)]))
        return self.any_of(ways)

    def stands(self, step: Step, product: int, position: int | None) -> int:
        placements = step.products[product].placements
        return self.any_of(each.literal for each in placements if each.position == position)

    def any_of(self, literals: Iterable[int]) -> int:
        open_literals = [literal for literal in dict.fromkeys(literals) if literal != -TRUE]
        if TRUE in open_literals:
            return TRUE
        return self.model.any_of(open_literals, "a derivation makes a choice")

    def all_of(self, literals: Iterable[int]) -> int:
        opposites = [-literal for literal in literals]
        return -TRUE if TRUE in opposites else -self.any_of(opposites)


def inserted_words(node: Node) -> list[Token]:
    """The words whose place in the input is part of this step's choice."""
    inserted = [node.writes[each] for read, own in node.shape.arrangement[0] if read is None for each in own]
    return [token for token in inserted if token.position is not None]
