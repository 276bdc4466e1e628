"""Defaults that a priority union or a logical constraint can see before they get their values.

Such a place holds a variable. Beside it, its feature set has a hidden attribute, `$!attribute atom`.
These marks always unify, and mean nothing once the variable is bound.
"""

from __future__ import annotations

from collections.abc import Iterator

from csparse.terms import Features, Term, Trail, Var, deref, open_parts, unify

SPREAD = "$spread"
MARKED = "+"


def mark(attribute: str, atom: str) -> str:
    return f"$!{attribute} {atom}"


def marks_of(items: dict[str, Term], attribute: str) -> dict[str, str]:
    """Each mark of an attribute, with its atom."""
    prefix = mark(attribute, "")
    return {name: name.removeprefix(prefix) for name in items if name.startswith(prefix)}


def seen(items: dict[str, Term], attribute: str) -> Term:
    """An attribute's value, or its default while it has none. Two different defaults cancel each other."""
    value = deref(items[attribute])
    atoms = list(marks_of(items, attribute).values()) if type(value) is Var else []
    return atoms[0] if len(atoms) == 1 else value


def open_places(root: Term) -> Iterator[tuple[Features, str, Var]]:
    for node in open_parts([root]):
        if type(node) is Features:
            for name, value in node.items.items():
                if type(value := deref(value)) is Var:
                    yield node, name, value


def spread(root: Term, trail: Trail) -> None:
    """Mark every place that shares a variable with a marked one."""
    places = list(open_places(root))
    atoms: dict[Var, set[str]] = {}
    for node, name, variable in places:
        atoms.setdefault(variable, set()).update(marks_of(node.items, name).values())
    for node, name, variable in places:
        if atoms[variable]:
            unify(Features({mark(name, atom): MARKED for atom in atoms[variable]}), node, trail)
