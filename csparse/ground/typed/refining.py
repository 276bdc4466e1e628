"""Coarse to fine: from a forest whose signs lack the elements of their lists, the one whose signs have them."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

from csparse.grammar.typed.signs import Combiner, Sign
from csparse.ground.labels import Instance
from encoders.budget import Budget
from encoders.problem.forest import Node, Token, fold


def refined(root: Node, combiner: Combiner, budget: Budget) -> list[tuple[Sign, Node]]:
    """The nodes over the whole input, with their signs. Only what some coarse tree uses is ever built."""
    grammar, phrase_rules = combiner.grammar, set(combiner.grammar.phrase_rules)
    words: set[Node] = set()

    def offered(node: Node, below: Mapping[Node, dict[Sign, Node]]) -> list[tuple[Sign, Node]]:
        return [
            (combiner.as_daughter(sign) if node in words else sign, own) for sign, own in below[node].items()
        ]

    def split(node: Node, below: Mapping[Node, dict[Sign, Node]]) -> dict[Sign, Node]:
        parts: dict[Sign, Node] = {}
        for how, daughters in node.edges if node is not root else ():
            if not isinstance(how, Instance):
                continue
            built: list[tuple[Sign | None, tuple[Node, ...]]] = []
            if how.rule in phrase_rules:
                for row in product(*[offered(each, below) for each in daughters]):
                    budget.check(len(built))
                    signs, nodes = zip(*row, strict=True)
                    built.append((combiner.applied(how.rule, signs), nodes))
            elif isinstance(daughters[0].label, Token):
                words.add(node)
                built = [(combiner.sign_of(grammar.templates[how.rule]), daughters)]
            else:
                words.add(node)
                built = [
                    (combiner.derived(how.rule, sign), (own,)) for sign, own in below[daughters[0]].items()
                ]
            for sign, nodes in built:
                if sign is not None:
                    parts.setdefault(sign, Node(node.label, node.spans, [])).edges.append((how, nodes))
        return parts

    try:
        below = fold(root, split, budget)
        return [each for _, (top,) in root.edges for each in offered(top, below)]
    finally:
        combiner.rest()
