"""A replayed derivation as a `Parse`: its spanning tree, and its whole graph."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from csparse.engine.decoding.graphs.bindings import Values
from csparse.engine.decoding.graphs.derivation import Form, Move, Node, Token
from csparse.engine.decoding.naming import name_variables
from csparse.engine.decoding.trees import leaf_of
from csparse.grammar.core import Rule
from csparse.ground.gapping.shapes import WORD
from csparse.terms import NIL, Renaming, Term, copy, deref, make_list
from csparse.trees import Graph, Leaf, Occurrence, Parse, Span, Step, joined


def build(values: Values, start: Form, moves: Sequence[Move]) -> Parse:
    builder = _Builder(values)
    root = builder.tree(start, [move.node for move in moves if not move.node.reads])
    if any(node.shape.has_variables for node in values.terms):
        name_variables(root)
    root.graph = builder.graph(start, moves)
    return values.grammar.dialect.present(root)


class _Builder:
    def __init__(self, values: Values) -> None:
        self.values = values
        self.derivation = values.derivation
        self.dialect = values.grammar.dialect
        self.arcs = values.guards.words.arcs
        self.renaming: Renaming = {}
        self.nodes: dict[Token, Parse] = {}
        self.position = 0
        """The end of the last word met, where a node with no words is taken to lie."""

    def tree(self, start: Form, unread: list[Node]) -> Parse:
        """Steps that read nothing hang from the root, as nodes named `[]`."""
        tops = [self._subtree(token) for token in start]
        root = tops[0] if len(tops) == 1 and isinstance(tops[0], Parse) else self._node(NIL, None, None, tops)
        if unread:
            inserted = [self._node(NIL, None, node, self._children(node.writes)) for node in unread]
            root.children = _in_input_order([*root.children, *inserted])
            root.spans = _runs(root.children) or root.spans
        return root

    def _subtree(self, token: Token) -> Parse | Leaf:
        if token.position is not None:
            self.position = token.position + 1
            return leaf_of(self.arcs[token.position][token.word])
        symbol, features = self.values.symbol(token), self.values.features(token)
        term = copy(make_list(symbol.args) if symbol.name == WORD else symbol.args[0], self.renaming)
        children = self._children(self.derivation.daughters(token))
        step = token.reader if token.item >= 0 else None
        self.nodes[token] = self._node(
            term, None if features is None else copy(features, self.renaming), step, children
        )
        return self.nodes[token]

    def _children(self, tokens: Iterable[Token]) -> list[Parse | Leaf]:
        children: list[Parse | Leaf] = []
        for token in tokens:
            if token.reader is not None and token.reader.shape.hidden:
                children += self._children(token.reader.writes)
            else:
                children.append(self._subtree(token))
        return children

    def _node(
        self, term: Term, features: Term | None, step: Node | None, children: list[Parse | Leaf]
    ) -> Parse:
        spans = _runs(children) or ((self.position, self.position),)
        rule = None if step is None else step.shape.rule
        helpers = [] if step is None else [node.shape.rule for node in step.helpers()]
        hidden = tuple(helper for helper in helpers if isinstance(helper, Rule))
        return Parse(term, features, rule, self.dialect, spans, tuple(children), hidden_rules=hidden)

    def graph(self, start: Form, moves: Sequence[Move]) -> Graph:
        numbers = {token: number for number, token in enumerate(start)}
        steps = []
        for node, _, gaps, _ in moves:
            first = len(numbers)
            numbers.update(
                (t, n) for n, t in enumerate([t for t in node.written() if isinstance(t, Token)], first)
            )
            matched = [
                [node.reads[i]] if i >= 0 else gaps[~i] if ~i in node.shape.erased else []
                for i in node.shape.left
            ]
            consumed = tuple(numbers[token] for tokens in matched for token in tokens)
            steps.append(Step(node.label, consumed, tuple(range(first, len(numbers)))))
        forms = [tuple(map(numbers.__getitem__, form)) for form in (start, *(move.after for move in moves))]
        return Graph(tuple(map(self._occurrence, numbers)), tuple(steps), tuple(forms))

    def _occurrence(self, token: Token) -> Occurrence:
        if token.position is not None:
            return Occurrence(self.arcs[token.position][token.word].word, True, token.position)
        symbol = self.values.symbol(token)
        if symbol.name == WORD:
            return Occurrence(self.dialect.spell(deref(symbol.args[0])), True)
        return Occurrence(self.nodes[token].label)


def _spans(child: Parse | Leaf) -> Sequence[Span]:
    return [(child.position, child.position + 1)] if isinstance(child, Leaf) else child.spans


def _runs(children: Iterable[Parse | Leaf]) -> tuple[Span, ...]:
    """The stretches of the input that the words under some nodes make up."""
    return joined(span for child in children for span in _spans(child))


def _in_input_order(children: list[Parse | Leaf]) -> tuple[Parse | Leaf, ...]:
    return tuple(sorted(children, key=lambda child: _spans(child)[0]))
