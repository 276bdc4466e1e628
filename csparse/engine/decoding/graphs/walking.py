"""The derivation that a path through the sentential forms stands for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from csparse.engine.decoding.graphs.derivation import Derivation, Form, Move, Node, Token
from csparse.ground.gapping.forms.reachability import Action
from csparse.ground.gapping.shapes import Shape


@dataclass(eq=False)
class Walked(Derivation):
    moves: list[Move]

    @property
    def order(self) -> list[Move]:
        return self.moves


def walk(
    root: Shape, actions: Iterable[Action], words: Sequence[str], label: Callable[[Shape], str]
) -> Walked:
    def new_node(shape: Shape) -> Node:
        node = Node(label(shape), shape)
        node.writes = [Token(node, index) for index in range(len(shape.terms.writes))]
        return node

    nodes = [new_node(root)]
    form: Form = tuple(nodes[0].writes)
    shown: list[tuple[Node, Form, tuple[Form, ...]]] = []
    settled = 0
    for action in actions:
        if isinstance(action, int):
            settled += action
            continue
        shape, node = action.shape, new_node(action.shape)
        edges = [settled + edge for edge in action.edges]
        runs = {item: form[start:end] for item, (start, end) in zip(shape.left, pairwise(edges), strict=True)}
        for item, run in runs.items():
            if item >= 0 or ~item in shape.erased:
                (node.reads if item >= 0 else node.erased).extend(run)
                for token in run:
                    token.reader, token.item = node, item
        if not shape.hidden:
            shown.append((node, form, tuple(run for item, run in runs.items() if item < 0)))
        middle = [
            token for item in shape.right for token in (runs[item] if item < 0 else [node.writes[item]])
        ]
        form = (*form[: edges[0]], *middle, *form[edges[-1] :])
        nodes.append(node)
    for position, (token, word) in enumerate(zip(form, words, strict=True)):
        token.position, token.word = position, word
    # A step ends only when its helpers have been rewritten too.
    afters = [*(before for _, before, _ in shown[1:]), form]
    return Walked(nodes, [Move(*step, after) for step, after in zip(shown, afters, strict=False)])
