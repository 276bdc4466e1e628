"""Parses as JSON, of any depth and with exact numbers."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from csparse.display.escaping import CONTROLS
from csparse.display.plain_data import probability_of
from csparse.display.tree import show_probability
from csparse.grammar.dialect import Dialect
from csparse.terms.printing import show_number
from csparse.trees import Graph, Leaf, Parse

_MOST_KEPT = 5_000
_LONGEST_KEPT = 8_000
_encode_plain = json.JSONEncoder(ensure_ascii=False).encode


def parse_to_dict(parse: Parse) -> dict[str, Any]:
    """Data that `json.dumps` accepts. A fraction that no float spells exactly is text, such as `1r3`."""
    root = _fields(parse, is_root=True)
    todo = [(parse, root)]
    while todo:
        node, made = todo.pop()
        _replace_fractions(made)
        if node.derivation is not None:
            made["derivation"] = _fields(node.derivation)
            todo.append((node.derivation, made["derivation"]))
        children = made["children"] = []
        for child in node.children:
            if isinstance(child, Leaf):
                children.append(_leaf(child, node.dialect))
            else:
                children.append(_fields(child))
                todo.append((child, children[-1]))
    return root


def _leaf(leaf: Leaf, dialect: Dialect) -> dict[str, Any]:
    fields: dict[str, Any] = {"word": leaf.word, "position": leaf.position}
    if (arc := leaf.arc) and arc.place:
        fields["line"], fields["column"] = arc.place.source.line_and_column(arc.place.offset)
        if dialect.lexer is not None and len(arc.readings) == 1:
            fields["terminal"] = dialect.spell(arc.readings[0])
    return fields


def _fields(node: Parse, *, is_root: bool = False) -> dict[str, Any]:
    """Everything about a node but the trees below it."""
    fields: dict[str, Any] = {
        "category": node.category,
        "features": {} if node.feature_term is None else node.features,
        "rule": node.rule,
        "spans": [list(span) for span in node.spans],
    }
    if node.broken:
        fields["broken"] = list(node.broken)
    if node.faults:
        fields["faults"] = list(node.faults)
    if origin := getattr(node.core_rule, "origin", None):
        fields["origin"] = origin
    if is_root and (probability := probability_of(node)) is not None:
        fields |= {"probability": probability, **_logarithm(probability)}
    if node.graph is not None:
        fields["graph"] = _graph(node.graph)
    return fields


def _logarithm(probability: Fraction) -> dict[str, Any]:
    """For a probability that a reader of JSON would round to 0."""
    if not 0 < probability < 1e-300:
        return {}
    return {"log_probability": math.log(probability.numerator) - math.log(probability.denominator)}


def sum_fields(total: Fraction | float) -> dict[str, Any]:
    """The sum of all parses' probabilities. It is always a number, if finite, so it is rounded to 30 digits."""
    if not isinstance(total, Fraction):
        return {"probability": "infinite"}
    return {"probability": _Text(show_probability(total, digits=30)), **_logarithm(total)}


def _graph(graph: Graph) -> dict[str, Any]:
    return {
        "occurrences": [
            {"word": each.label, "position": each.position} if each.is_word else {"category": each.label}
            for each in graph.occurrences
        ],
        "steps": [
            {"rule": step.rule, "consumed": list(step.consumed), "produced": list(step.produced)}
            for step in graph.steps
        ],
    }


def _replace_fractions(data: dict[str, Any]) -> None:
    todo: list[Any] = [data]
    while todo:
        container = todo.pop()
        for key, value in container.items() if isinstance(container, dict) else enumerate(container):
            if isinstance(value, dict | list):
                todo.append(value)
            elif isinstance(value, Fraction):
                fits = abs(value) < 1e300 and Fraction(repr(float(value))) == value
                container[key] = float(value) if fits else show_number(value)


def to_json(data: Any) -> str:
    """One line. Numbers keep every digit; one with no finite decimal is text. Parses may be inside."""
    return _Writer().text(data)


def stream_array(items: Iterable[Any]) -> Iterator[str]:
    """The inside of an array, an item at a time."""
    writer = _Writer()
    for index, item in enumerate(items):
        yield (", " if index else "") + writer.text(item)


class _Text(str):
    """JSON that is ready to be written."""


_COMMA, _END_OBJECT, _END_ARRAY = _Text(", "), _Text("}"), _Text("]")


class _Writer:
    """Remembers the text of recent nodes, since one parse shares most of them with the next."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[str, Parse]] = {}
        """By id. The node is kept so that no other gets its id."""
        self._before_spans: dict[tuple[object, object], str] = {}
        """By category and rule: how a node begins that has nothing else to show."""

    def text(self, data: Any) -> str:
        parts: list[str] = []
        todo = [data]
        while todo:
            value = todo.pop()
            if isinstance(value, _Text):
                parts.append(value)
            elif isinstance(value, Parse):
                parts.append(self._tree(value))
            elif isinstance(value, dict):
                parts.append("{")
                todo.append(_END_OBJECT)
                for index, (key, item) in reversed(list(enumerate(value.items()))):
                    todo += (item, _Text(f"{', ' if index else ''}{_scalar(str(key))}: "))
            elif isinstance(value, list | tuple):
                parts.append("[")
                todo.append(_END_ARRAY)
                todo += [part for item in reversed(value) for part in (_COMMA, item)][1:]
            else:
                parts.append(_scalar(value))
        return "".join(parts)

    def _tree(self, root: Parse) -> str:
        if len(self._known) > _MOST_KEPT:
            self._known.clear()
        parts = [self._opening(root, is_root=True)]
        stack = [(root, enumerate(root.children), 0)]
        while stack:
            node, children, start = stack[-1]
            for index, child in children:
                parts.append(", " if index else "")
                if isinstance(child, Leaf) and child.origin is not None:
                    fields = _leaf(child, node.dialect).items()
                    pairs = [f'"{k}": {v if type(v) is int else _safe(_encode_plain(v))}' for k, v in fields]
                    parts.append(f"{{{', '.join(pairs)}}}")
                elif isinstance(child, Leaf):
                    parts.append(f'{{"word": {_scalar(child.word)}, "position": {child.position}}}')
                elif id(child) in self._known:
                    parts.append(self._known[id(child)][0])
                else:
                    stack.append((child, enumerate(child.children), len(parts)))
                    parts.append(self._opening(child))
                    break
            else:
                stack.pop()
                parts.append("]}")
                if stack and len(parts) - start == 2 * len(node.children) + 2:
                    text = "".join(parts[start:])
                    if len(text) <= _LONGEST_KEPT:
                        self._known[id(node)] = text, node
                        parts[start:] = (text,)
        return "".join(parts)

    def _opening(self, node: Parse, *, is_root: bool = False) -> str:
        is_bare = node.feature_term is None and type(node.term) is str and len(node.spans) == 1
        if is_root or not is_bare or node.graph or node.derivation or getattr(node.core_rule, "origin", None):
            return self._full_opening(node, is_root)
        key = node.term, node.core_rule
        if key not in self._before_spans:
            self._before_spans[key] = self._full_opening(node, False).rpartition("[[")[0]
        ((start, end),) = node.spans
        return f'{self._before_spans[key]}[[{start}, {end}]], "children": ['

    def _full_opening(self, node: Parse, is_root: bool) -> str:
        fields = _fields(node, is_root=is_root)
        if node.derivation is not None:
            fields["derivation"] = node.derivation
        is_plain = len(fields) == 4 and not fields["features"]
        return (_safe(_encode_plain(fields)) if is_plain else self.text(fields))[:-1] + ', "children": ['


def _scalar(value: Any) -> str:
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        digits = show_number(value)
        return f'"{digits}"' if "r" in digits else digits
    return _safe(_encode_plain(value))


def _safe(text: str) -> str:
    """JSON allows some control characters as they are; a terminal should not get them."""
    if text.isprintable():
        return text
    return re.sub(f"[{CONTROLS}]", lambda found: f"\\u{ord(found[0]):04x}", text)
