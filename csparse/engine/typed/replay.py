"""Unifying along one finished tree, with every feature."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from csparse.engine.decoding.trees import leaf_of
from csparse.engine.task import Task
from csparse.grammar.core import Rule
from csparse.grammar.typed import TypedGrammar
from csparse.grammar.typed.quickcheck import QuickCheck, Signature
from csparse.terms import Features, Trail, undo, unify_typed
from csparse.terms.definitions import Unsatisfiable
from csparse.terms.typed import current, is_cyclic
from csparse.trees import Parse, Span
from encoders.model import TRUE
from encoders.problem.forest import Token


class Tree(NamedTuple):
    rule: Rule
    span: Span
    daughters: tuple[Tree | Token, ...]
    literal: int = TRUE
    """The one that chose this edge, or the nearest above it."""

    def subtrees(self) -> Iterator[Tree]:
        """Daughters first."""
        for daughter in self.daughters:
            if isinstance(daughter, Tree):
                yield from daughter.subtrees()
        yield self

    def literals(self) -> list[int]:
        return sorted({each.literal for each in self.subtrees()})


class Failure(NamedTuple):
    """A subtree whose daughters hold, but not its own rule; or a whole tree that is no root."""

    tree: Tree
    is_local: bool
    """Whether it fails wherever it stands."""
    daughter: int | None = None
    """The one that does not unify. None if they all do, but make a cycle."""
    sides: tuple[Features, Features] | None = None
    """What the rule or the root wants, and what it is offered, as they were before the attempt."""


class Replayer:
    def __init__(self, task: Task) -> None:
        assert task.grammar.typed is not None
        self._task, self._grammar = task, task.grammar.typed
        self.roots = self._grammar.roots_for(task.grammar.start)
        self._labeller = task.grammar.compiled.recent(Labeller, lambda: Labeller(self._grammar), 2)
        self.uses: dict[int, tuple[Tree, Features]] = {}
        """After a replay: each subtree's own copy of its rule, by the subtree's `id`."""

    def parse(self, tree: Tree) -> Parse | Failure:
        return next(self.failures(tree), None) or self._parse(tree)

    def failures(self, tree: Tree) -> Iterator[Failure]:
        """From the words up. After each, the replay goes on without that daughter."""
        is_sound = True
        for failure in self._replay(tree, looks_for_cycles=False):
            is_sound = False
            yield failure
        seen: dict[Features, bool] = {}
        # A cycle counts only while it is in a mother, but one look at the end is enough to show that there is none.
        if is_sound and any(is_cyclic(use, seen) for _, use in self.uses.values()):
            for failure in self._replay(tree, looks_for_cycles=True):
                yield failure
                return
        top = self._grammar.mother(self.uses[id(tree)][1])
        if not any(_unifiable(root.fresh(), top) for root in self.roots):
            yield Failure(tree, False, 0, (self.roots[0].fresh(), top))

    def _replay(self, whole: Tree, looks_for_cycles: bool) -> Iterator[Failure]:
        grammar = self._grammar
        self.uses = {}
        for tree in whole.subtrees():
            use = grammar.templates[tree.rule].fresh()
            self.uses[id(tree)] = tree, use
            if isinstance(tree.daughters[0], Token):
                continue
            for index, wanted in enumerate(grammar.daughters(use)):
                offered = grammar.mother(self.uses[id(tree.daughters[index])][1])
                trail: Trail = []
                if not unify_typed(wanted, offered, trail):
                    undo(trail)
                    yield Failure(tree, True, index, (wanted, offered))
            if looks_for_cycles and is_cyclic(grammar.mother(use)):
                yield Failure(tree, True)

    def _parse(self, tree: Tree) -> Parse:
        children = [
            self._parse(each) if isinstance(each, Tree) else leaf_of(each.arc) for each in tree.daughters
        ]
        sign = self._grammar.mother(self.uses[id(tree)][1])
        label = self._labeller.label(sign) or str(tree.rule.name)
        return Parse(label, sign, tree.rule, self._task.grammar.dialect, (tree.span,), tuple(children))


class Labeller:
    """Finds the first of a grammar's labels whose features unify with a node's."""

    def __init__(self, grammar: TypedGrammar) -> None:
        self._check = QuickCheck()
        self._patterns: list[tuple[str, Features, Signature]] = []
        for label, template in grammar.labels:
            # No node has a label that cannot hold, and `check` reports it.
            with suppress(Unsatisfiable):
                pattern = template.fresh()
                self._patterns.append((label, pattern, self._check.signature(pattern)))

    def label(self, sign: Features) -> str | None:
        has, refuses = self._check.signature(sign, learns=False)
        for label, pattern, signature in self._patterns:
            if not (has & signature.refuses or refuses & signature.has) and _unifiable(pattern, sign):
                return label
        return None


def _unifiable(first: Features, second: Features) -> bool:
    trail: Trail = []
    try:
        return unify_typed(first, current(second), trail)
    finally:
        undo(trail)
