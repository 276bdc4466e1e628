"""A parse for people to read in a terminal: one node a line, daughters indented."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import TypeAlias

from csparse.display.escaping import one_line, quoted, width
from csparse.display.matrix import matrix
from csparse.display.plain_data import as_shown, split_heading, visible_items
from csparse.graph_order import canonical
from csparse.memo import Memo
from csparse.terms import Features
from csparse.trees import Graph, Leaf, Parse

_LONGEST_INLINE = 48
_BOLD, _FAINT, _GREEN = "1", "2", "32"
_MOST_INLINE = 8
_DEEPEST_KEPT = 36

_Branches: TypeAlias = tuple[tuple[str, str], tuple[str, str]]
"""For the last daughter and for the others: what begins its line, and the lines below it."""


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
        numbered, placed = (False, False) if is_derivation else _survey(root)
        by_place = numbered and _has_several_files(root)
        # A long text has few different labels, words and branches, so each is written out once.
        plain: dict[tuple[str, object], tuple[str, list[str], str]] = {}
        words = Memo[str, str](lambda word: self._paint(quoted(word), _GREEN))
        faint = Memo[str, str](lambda text: self._paint(text, _FAINT))
        below = Memo[str, _Branches](self._branches)

        def word(leaf: Leaf) -> str:
            return f"{words[leaf.word]}@{leaf.position}" if placed else words[leaf.word]

        def heading(node: Parse) -> tuple[str, list[str], str]:
            label, rows = _label(node)
            remark = "" if is_derivation else _remark(node, numbered, by_place)
            return self._paint(label, _BOLD), rows, faint[remark]

        todo: list[tuple[Parse | Leaf, tuple[str, str]]] = [(root, ("", ""))]
        while todo:
            node, (branch, indent) = todo.pop()
            if isinstance(node, Leaf):
                yield branch + word(node)
                continue
            if (
                node.feature_term is None
                and type(node.term) is str
                and len(node.spans) == 1
                and not node.broken
            ):
                key = node.term, node.core_rule
                head, rows, remark = plain.get(key) or plain.setdefault(key, heading(node))
            else:
                head, rows, remark = heading(node)
            children, inline = node.children, ""
            for child in children if len(children) <= _MOST_INLINE else ():
                if not isinstance(child, Leaf):
                    break
                inline += " " + word(child)
            else:
                if inline:
                    head, children = head + inline, ()
                elif not children and not is_derivation:
                    head += " ε"
            yield f"{branch}{head}{remark}"
            for row in rows:
                yield faint[indent + ("│ " if children else "  ")] + row
            if children:
                last, other = below[indent] if len(indent) < _DEEPEST_KEPT else self._branches(indent)
                for child in reversed(children):
                    todo.append((child, last))
                    last = other

    def _branches(self, indent: str) -> _Branches:
        last = self._paint(indent + "└─ ", _FAINT), indent + "   "
        return last, (self._paint(indent + "├─ ", _FAINT), indent + "│  ")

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


def show_probability(probability: Fraction, digits: int = 6) -> str:
    """Through Decimal, because a long sentence's probability is too small for a float."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = context.divide(Decimal(probability.numerator), Decimal(probability.denominator))
    return f"{context.normalize(rounded):g}"


def _label(node: Parse) -> tuple[str, list[str]]:
    """The node's line, and the matrix below it if its features are too many for that line."""
    features = as_shown(node.feature_term, node.dialect)
    if not isinstance(features, Features):
        return one_line(node.label), []
    heading, items = split_heading(features, node.dialect)
    if not node.dialect.typed and not any(isinstance(value, Features) for _, value in items):
        label = one_line(node.label)
        if not items or len(label) <= _LONGEST_INLINE:
            return label, []
    label = node.label_with(heading)
    return one_line(label), matrix(features, node.dialect)


def _remark(node: Parse, numbered: bool, by_place: bool) -> str:
    remarks = []
    if len(node.spans) > 1:
        remarks.append("spans " + " ".join(f"{start}-{end}" for start, end in node.spans))
    if origin := getattr(node.core_rule, "origin", None):
        remarks.append(origin)
    elif by_place and node.core_rule is not None and node.core_rule.location and not node.core_rule.name:
        location = node.core_rule.location
        remarks.append(f"{os.path.basename(location.source.name)}:{location.line}")
    elif numbered and node.core_rule is not None and (name := node.core_rule.name or node.core_rule.number):
        remarks.append(f"rule {name}")
    return f"  ({one_line('; '.join(remarks))})" if remarks else ""


def _has_several_files(root: Parse) -> bool:
    """A rule's number then does not tell where it is."""
    rules = (node.core_rule for node in root.nodes())
    return len({rule.location.source.name for rule in rules if rule and rule.location}) > 1


def _survey(root: Parse) -> tuple[bool, bool]:
    """Whether a node has features, and whether the words are out of the input's order."""
    has_features = is_reordered = False
    following = math.inf
    todo: list[Parse | Leaf] = [root]
    while todo:
        node = todo.pop()
        if isinstance(node, Leaf):
            is_reordered |= node.position >= following
            following = node.position
        else:
            todo += node.children
            if node.feature_term is not None and not has_features:
                has_features = bool(visible_items(node.feature_term))
    return has_features, is_reordered
