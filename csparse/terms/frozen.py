"""Typed feature structures at rest: a flat, canonical form that is both a key and a pattern for copies."""

from __future__ import annotations

from collections.abc import Set
from typing import TYPE_CHECKING, Any, TypeAlias

from csparse.terms import Features, Term
from csparse.terms.typed import FIRST

if TYPE_CHECKING:
    from csparse.terms.hierarchy import Type

Frozen: TypeAlias = tuple[tuple["Type", tuple[tuple[str, int], ...]], ...]
"""Each node's type and its features, which lead to earlier nodes. The root is last."""

_NO_ITEMS: dict[str, Term] = {}
_LEFT_OUT = -1


class _Cyclic(Exception):
    pass


def freeze(root: Any, hidden: Set[str] = frozenset(), blind: Set[str] = frozenset()) -> Frozen | None:
    """Without the `hidden` features, nor those that say nothing. None if the structure has a cycle.

    A list that is reached by one of the `blind` features loses its first element.
    """
    while root.ref is not None:
        root = root.ref
    widest = root.type.hierarchy.widest
    shared, blinded = _survey(root, hidden, blind)
    rows: list[Any] = []
    numbers: dict[Features, int | None] = {}

    def visit(node: Any) -> tuple[tuple[str, int], ...]:
        arcs = []
        items = node.items
        for name in sorted(items):
            if name in hidden or (name == FIRST and node in blinded):
                continue
            value = items[name]
            while value.ref is not None:
                value = value.ref
            if value not in shared:
                if value.items and (below := visit(value)):
                    arcs.append((name, len(rows)))
                    rows.append((value.type, below))
                elif value.type is not widest[name]:
                    arcs.append((name, len(rows)))
                    rows.append(value.type.bare)
                continue
            number = numbers.get(value, _LEFT_OUT)
            if number is None:
                raise _Cyclic
            if number == _LEFT_OUT:
                numbers[value] = None
                rows.append((value.type, visit(value) if value.items else ()))
                number = numbers[value] = len(rows) - 1
            arcs.append((name, number))
        return tuple(arcs)

    try:
        rows.append((root.type, visit(root)))
    except _Cyclic:
        return None
    finally:
        # The function refers to itself, which unless undone leaves a cycle for the garbage collector.
        visit = None  # type: ignore[assignment]
    return tuple(rows)


def _survey(root: Features, hidden: Set[str], blind: Set[str]) -> tuple[set[Features], set[Features]]:
    """The nodes that several paths lead to, and those that a blind feature leads to first."""
    seen, shared, blinded = {root}, set(), set[Features]()
    todo: list[Any] = [root]
    for node in todo:
        for name, value in node.items.items():
            if name in hidden or (name == FIRST and node in blinded):
                continue
            while value.ref is not None:
                value = value.ref
            if value in seen:
                shared.add(value)
            else:
                seen.add(value)
                if value.items:
                    todo.append(value)
                    if name in blind:
                        blinded.add(value)
    return shared, blinded


def thaw(frozen: Frozen) -> Features:
    """A fresh copy."""
    nodes: list[Features] = []
    new = object.__new__
    for type_, arcs in frozen:
        # Calling the class would take half as long again, and a parse spends a third of its time here.
        node = new(Features)
        node.type, node.ref = type_, None
        if arcs:
            node.items = items = {}
            for name, number in arcs:
                items[name] = nodes[number]
        else:
            node.items = _NO_ITEMS
        nodes.append(node)
    return nodes[-1]
