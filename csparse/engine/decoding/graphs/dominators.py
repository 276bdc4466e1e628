"""The rule that dominates each symbol of a form: the last to have it on its right side, if only inside a gap."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from csparse.engine.decoding.graphs.derivation import Move, Node, Token

Carried: TypeAlias = frozenset[tuple[Token, str | None]]
"""The symbols that a gap has carried, each with the name of the last rule to do so."""


class Dominators:
    def __init__(self, nodes: Sequence[Node], input_writers: frozenset[str] | None) -> None:
        self._input_writers = input_writers
        self._matter = input_writers is not None or any(node.shape.dominators for node in nodes)

    def after(self, move: Move, carried: Carried) -> Carried | None:
        """None if a dominator refuses the move."""
        if not self._matter:
            return carried
        shape, names = move.node.shape, dict(carried)
        for item, name in shape.dominators:
            matched = move.gaps[~item] if item < 0 else [move.node.reads[item]]
            if any(names.get(token, token.writer.shape.owner) != name for token in matched):
                return None
        names.update((token, shape.owner) for gap in move.gaps for token in gap)
        return frozenset((token, names[token]) for token in move.after if token in names)

    def allow_input(self, form: Sequence[Token], carried: Carried) -> bool:
        if self._input_writers is None:
            return True
        names = dict(carried)
        return all(names.get(token, token.writer.shape.owner) in self._input_writers for token in form)
