"""A parse for people to read in a terminal: one node a line, daughters indented."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from itertools import pairwise

from csparse.display.escaping import one_line, quoted, width
from csparse.display.matrix import matrix
from csparse.display.plain_data import split_heading, visible_items
from csparse.graph_order import canonical
from csparse.terms import Features, deref
from csparse.trees import Graph, Leaf, Parse

_LONGEST_INLINE = 48
_BOLD, _FAINT, _GREEN = "1", "2", "32"


@dataclass(frozen=True)
class TreeStyle:
    colour: bool = False
    forms: bool = False
    """Whether a gapping derivation also shows its sentential forms."""

    def lines(self, parse: Parse) -> Iterator[str]:
        yield from self._tree(parse)
        if parse.derivation is not None:
            yield "Derivation tree:"
            yield from self._tree(parse.derivation, is_derivation=True)
        if parse.graph is not None:
            yield from self._graph(parse.graph)

    def _paint(self, text: str, code: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if self.colour and text else text

    def _tree(self, root: Parse, *, is_derivation: bool = False) -> Iterator[str]:
        numbered = not is_derivation and any(visible_items(node.feature_term) for node in root.nodes())
        placed = not is_derivation and not _in_input_order(root)
        todo: list[tuple[Parse | Leaf, str, str]] = [(root, "", "")]
        while todo:
            node, branch, indent = todo.pop()
            if isinstance(node, Leaf):
                yield self._paint(branch, _FAINT) + self._word(node, placed)
                continue
            label, rows = _label(node)
            head, children = self._paint(label, _BOLD), node.children
            if children and all(isinstance(child, Leaf) for child in children) and len(children) < 9:
                head += "".join(" " + self._word(leaf, placed) for leaf in children if isinstance(leaf, Leaf))
                children = ()
            elif not children and not is_derivation:
                head += " ε"
            remark = "" if is_derivation else _remark(node, numbered)
            yield self._paint(branch, _FAINT) + head + self._paint(remark, _FAINT)
            for row in rows:
                yield self._paint(indent + ("│ " if children else "  "), _FAINT) + row
            for index, child in enumerate(reversed(children)):
                todo.append(
                    (child, indent + ("├─ " if index else "└─ "), indent + ("│  " if index else "   "))
                )

    def _word(self, leaf: Leaf, placed: bool) -> str:
        return self._paint(quoted(leaf.word), _GREEN) + (f"@{leaf.position}" if placed else "")

    def _graph(self, graph: Graph) -> Iterator[str]:
        steps, numbers = canonical(graph)

        def names(indexes: tuple[int, ...], *, placed: bool = False) -> str:
            shown = []
            for index in indexes:
                each = graph.occurrences[index]
                text = quoted(each.label) if each.is_word else one_line(each.label)
                if each.position is None:
                    text += f".{numbers[index]}"
                elif placed:
                    text += f"@{each.position}"
                shown.append(text)
            return " ".join(shown) or "ε"

        yield "Graph:"
        rows = [f"{names(step.consumed)} → {names(step.produced, placed=True)}" for step in steps]
        column = min(60, max(map(width, rows), default=0))
        for row, step in zip(rows, steps, strict=True):
            yield f"  {row}{' ' * (column - width(row))}   {self._paint(one_line(step.rule), _FAINT)}"
        if self.forms:
            yield "Forms:"
            for index, form in enumerate(graph.forms):
                yield f"  {'⇒' if index else ' '} {names(form)}"


def show_probability(probability: Fraction) -> str:
    """Six digits. Through Decimal, because a long sentence's probability is too small for a float."""
    rounded = Context(prec=6).divide(Decimal(probability.numerator), Decimal(probability.denominator))
    return f"{rounded.normalize():g}"


def _label(node: Parse) -> tuple[str, list[str]]:
    """The node's line, and the matrix below it if its features are too many for that line."""
    features = None if node.feature_term is None else deref(node.feature_term)
    if not isinstance(features, Features):
        return one_line(node.label), []
    heading, items = split_heading(features, node.dialect)
    if not any(isinstance(value, Features) for _, value in items):
        label = one_line(node.label)
        if not items or len(label) <= _LONGEST_INLINE:
            return label, []
    label = node.dialect.show_category(node.term, heading)
    return one_line(label), matrix(features, node.dialect)


def _remark(node: Parse, numbered: bool) -> str:
    remarks = []
    if len(node.spans) > 1:
        remarks.append("spans " + " ".join(f"{start}-{end}" for start, end in node.spans))
    if origin := getattr(node.core_rule, "origin", None):
        remarks.append(origin)
    elif numbered and node.core_rule is not None and (name := node.core_rule.name or node.core_rule.number):
        remarks.append(f"rule {name}")
    return f"  ({one_line('; '.join(remarks))})" if remarks else ""


def _in_input_order(root: Parse) -> bool:
    positions = []
    todo: list[Parse | Leaf] = [root]
    while todo:
        node = todo.pop()
        if isinstance(node, Leaf):
            positions.append(node.position)
        else:
            todo.extend(reversed(node.children))
    return all(left < right for left, right in pairwise(positions))
