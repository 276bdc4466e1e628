"""Reading typed feature structures, with what their types imply."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from csparse.terms import Features, Term

if TYPE_CHECKING:
    from csparse.terms.hierarchy import Type

FIRST, REST, LIST, LAST = "FIRST", "REST", "LIST", "LAST"


def current(node: Any) -> Features:
    """What a typed node stands for now."""
    while node.ref is not None:
        node = node.ref
    return node  # type: ignore[no-any-return]


def type_of(node: Term) -> Type:
    found = current(node).type
    assert found is not None
    return found


def spelt_out(node: Term) -> Features:
    """The node, or a copy of its type's constraint if it stands for that."""
    node = current(node)
    return type_of(node).expand() if not node.items and type_of(node).duties else node


def follow(node: Term, path: Iterable[str]) -> Features | None:
    """The value at a path, if the types have those features. What is only implied comes as a fresh node."""
    for name in path:
        node = spelt_out(node)
        if name in node.items:
            node = node.items[name]
            continue
        hierarchy = type_of(node).hierarchy
        if name not in hierarchy.introducer or not hierarchy.introducer[name].subsumes(type_of(node)):
            return None
        node = Features(None, hierarchy.widest[name])
    return current(node)


def features_of(node: Term) -> list[str]:
    """All that its type has, in the order of their introduction."""
    own = type_of(node)
    return [name for name, owner in own.hierarchy.introducer.items() if owner.subsumes(own)]


def elements(node: Term | None) -> list[Features]:
    """Of a list, a difference list or an append-list, as far as it is known."""
    last = None
    if node is not None and (inner := follow(node, [LIST])) is not None:
        node, last = inner, follow(node, [LAST])
    found, seen = [], {last}
    while node is not None and (cell := spelt_out(node)) not in seen:
        seen.add(cell)
        first = follow(cell, [FIRST])
        if first is None:
            break
        found.append(first)
        node = follow(cell, [REST])
    return found


def subsumes_typed(general: Term, specific: Term, images: dict[Features, Features]) -> bool:
    """`images` has, for each node of `general` that was met, its counterpart. It begins empty."""
    general, specific = current(general), current(specific)
    if general in images:
        return images[general] is specific
    images[general] = specific
    if not type_of(general).subsumes(type_of(specific)):
        return False
    whole = spelt_out(specific) if general.items else specific
    parts = ((part, follow(whole, [name])) for name, part in general.items.items())
    return all(own is not None and subsumes_typed(part, own, images) for part, own in parts)


def walk(root: Term, hidden: Container[str] = ()) -> Iterator[tuple[tuple[str, ...], Features]]:
    """Each node that is spelt out, once, with a shortest path to it."""
    todo: list[tuple[tuple[str, ...], Features]] = [((), current(root))]
    seen = {current(root)}
    for path, node in todo:
        yield path, node
        for name, value in node.items.items():
            if name not in hidden and (below := current(value)) not in seen:
                seen.add(below)
                todo.append(((*path, name), below))


def is_cyclic(root: Any, done: dict[Features, bool] | None = None) -> bool:
    """`done` has the nodes that were met, and whether all below each has been seen."""
    done = {} if done is None else done
    for value in current(root).items.values():
        node: Any = value
        while node.ref is not None:
            node = node.ref
        if node.items and not (state := done.get(node)):
            done[node] = False
            if state is False or is_cyclic(node, done):
                return True
            done[node] = True
    return False
