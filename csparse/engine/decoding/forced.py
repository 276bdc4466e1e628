"""Subtrees that LR tables left no choice in. They go from the parser's phrases straight to a parse."""

from __future__ import annotations

from functools import cached_property
from itertools import count, repeat

from csparse.engine.decoding.trees import Spliced, TreeDecoder, leaf_of
from csparse.engine.task import Task
from csparse.grammar.core import Rule
from csparse.ground.glr import Phrase
from csparse.input.lexer import Row
from csparse.interpreter import building
from csparse.trees import Leaf, Parse
from encoders.cubes import Part
from encoders.problem.forest import Node, Way


class Forced(Way):
    """The way of an edge that has no daughters in the forest, as they are in the phrase."""

    __slots__ = ("phrase",)

    def __init__(self, phrase: Phrase) -> None:
        super().__init__()
        self.phrase = phrase


class ForcedDecoder(TreeDecoder):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._lattice = task.lattice

    @cached_property
    def _leaves(self) -> list[Leaf]:
        """By position, for the arcs that are alone at theirs."""
        lattice = self._lattice
        if isinstance(lattice, Row):
            return list(map(Leaf, lattice.words(), count(), repeat(lattice)))
        return [leaf_of(arcs[0]) if arcs else Leaf("", at) for at, arcs in enumerate(lattice.arcs)]

    def join(self, node: Node, instance: Way | None, daughters: Part) -> Part:
        if not isinstance(instance, Forced):
            return super().join(node, instance, daughters)
        children: list[Parse | Leaf] = []
        hidden: list[Rule] = []
        with building():
            self._add(instance.phrase, node.spans[0][0], children, hidden)
        return (*(Spliced(rule, rule.head.term, None) for rule in hidden), *children)

    def _add(self, phrase: Phrase, start: int, children: list[Parse | Leaf], hidden: list[Rule]) -> None:
        """Give a mother the children that a phrase makes, and the helper rules that it splices in."""
        step = phrase[0]
        if step.is_hidden:
            own, own_hidden = children, hidden
            hidden += reversed(step.rules)
        else:
            own, own_hidden = [], []
        position = start
        for daughter in phrase[2:]:
            if type(daughter) is int:
                own.append(self._leaves[daughter])
                position += 1
            elif type(daughter) is list:
                self._add(daughter, position, own, own_hidden)
                position = daughter[1]
            else:
                own.append(leaf_of(daughter))
                position = daughter.end
        if step.is_hidden:
            return
        spans, row, helpers = ((start, position),), tuple(own), tuple(own_hidden)
        for rule in step.rules:
            if rule.hidden:
                helpers = (rule, *helpers)
            else:
                row = (Parse(rule.head.term, None, rule, self._dialect, spans, row, None, None, helpers),)
                helpers = ()
        children += row
        hidden += helpers
