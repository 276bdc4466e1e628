"""When two derivations are one parse.

The model gives most graphs one solution. What is left over is told here: rules that became identical,
equal daughters of an unordered body, and steps that no word or symbol tells apart.
"""

from __future__ import annotations

from collections.abc import Hashable

from csparse.engine.decoding.graphs.bindings import Values
from csparse.engine.decoding.graphs.derivation import Derivation, Node, Token
from csparse.terms import copy, unify, variant_key


class Identities:
    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}

    def graph(self, derivation: Derivation, blank: Values) -> tuple[Hashable, list[Token]]:
        """A key for a graph, and its symbols in an order that depends on that key only. Binds `blank`."""
        rules: dict[Node, int] = {}
        writes: dict[Node, list[Token]] = {}
        below: dict[Node, int] = {}

        def fate(token: Token) -> tuple[int, int, str]:
            if token.reader is None:
                return -1, token.position or 0, token.word
            return below[token.reader], token.item, ""

        worded = derivation.first_words() if any(node.shape.groups for node in derivation.nodes) else {}
        for node in reversed(derivation.nodes):
            terms = blank.terms[node]
            for token in node.writes:
                if token.reader is None:
                    blank.bind(token)
                elif token.item >= 0:
                    unify(
                        blank.symbol(token),
                        copy(blank.terms[token.reader].reads[token.item], {}),
                        blank.trail,
                    )
            writes[node] = own = list(node.writes)
            for group in (slice(each.start, each.stop) for each, _ in node.shape.groups):
                own[group] = sorted(own[group], key=lambda t: (0,) if t in worded else (1, fate(t)))
            listed = [symbol for gap in terms.gaps for symbol in gap.listed]
            values = variant_key([*terms.reads, *map(blank.symbol, own), *listed])
            rules[node] = self._number((node.shape.outline, values))
            below[node] = self._number((rules[node], *map(fate, own)))
        numbers: dict[Node, int] = {}

        def readers(node: Node) -> list[int]:
            return [numbers.get(token.reader, -1) for token in writes[node] if token.reader is not None]

        order: list[Node] = []
        unread = [node for node in derivation.nodes[1:] if not node.reads]
        todo = derivation.nodes[:1]
        while todo:
            node = todo.pop()
            if node not in numbers:
                numbers[node] = len(numbers)
                order.append(node)
                todo += [token.reader for token in writes[node] if token.reader is not None]
            if not todo and unread:
                todo = [min(unread, key=lambda each: (below[each], readers(each)))]
                unread.remove(todo[0])
        key = tuple(number for node in order for number in (below[node], *readers(node)))
        return key, [token for node in order for token in writes[node]]

    def values(self, tokens: list[Token], values: Values) -> int:
        return self._number(variant_key(map(values.symbol, tokens)))

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))
