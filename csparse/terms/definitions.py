"""What a grammar says of a type or an instance, and the structure that satisfies it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from csparse.errors import GrammarError, Location
from csparse.terms import Features, Trail, unify_typed
from csparse.terms.frozen import Frozen, freeze

if TYPE_CHECKING:
    from csparse.terms.hierarchy import Hierarchy, Type

Path: TypeAlias = tuple[str, ...]
Statement: TypeAlias = tuple[Path, str, int]
"""A path, its value, and the offset at which that is written. The value is a type, a `"string"` or a `#tag`."""

STRING = '"'
TAG = "#"
_UNDER_WAY = "$under way"


class Definition(NamedTuple):
    """Tags are local to one definition. Statements with an empty path name its supertypes."""

    name: str
    location: Location
    statements: Sequence[Statement]


class Unsatisfiable(GrammarError):
    """No structure satisfies the definition of a type or an instance."""


def build(hierarchy: Hierarchy, definitions: Sequence[Definition], type_: Type | None = None) -> Frozen:
    """The most general structure for an instance, or for `type_` from all the definitions that constrain it."""
    root = Features(None, type_ or hierarchy.top)
    if type_ is not None:
        # With an item it counts as meeting its constraint, which is what is being worked out.
        root.items = {_UNDER_WAY: Features(None, hierarchy.top)}
    subject = f"the type {type_.name}" if type_ else definitions[0].name
    trail: Trail = []
    for definition in definitions:
        tags: dict[str, Features] = {}
        for path, value, offset in definition.statements:
            if type_ is not None and not path and value[0] != TAG:
                continue
            node = _reach(root, path, hierarchy, trail)
            if node is not None:
                other = tags.setdefault(value, node) if value[0] == TAG else _leaf(hierarchy, value)
                if unify_typed(other, node, trail):
                    continue
            first, second = sorted(str(getattr(each, "type", "")) for each in trail[-2:])
            place = f"at {'.'.join(path)}, " if path else ""
            cause = f"the constraints on {subject} cannot hold: {place}{first} and {second} do not meet"
            raise Unsatisfiable(cause, definition.location.source.at(offset))
    frozen = freeze(root, {_UNDER_WAY})
    if frozen is None:
        cause = f"the constraints on {subject} cannot hold: they make a structure that contains itself"
        raise Unsatisfiable(cause, definitions[-1].location)
    return frozen


def _leaf(hierarchy: Hierarchy, name: str) -> Features:
    type_ = hierarchy.named(name)
    if type_.duties:
        # Nothing may ever look inside it, so this is where a fault in its constraint must show.
        hierarchy.constraint(type_)
    return Features(None, type_)


def _reach(node: Any, path: Path, hierarchy: Hierarchy, trail: Trail) -> Features | None:
    """The node at a path of a structure that is being built, which gets the features that it lacks."""
    for name in path:
        while node.ref is not None:
            node = node.ref
        if name not in node.items:
            owner = hierarchy.introducer[name]
            if node.type.meets[owner] is not node.type:
                if not unify_typed(Features(None, owner), node, trail):
                    return None
                while node.ref is not None:
                    node = node.ref
            if not node.items and node.type.duties:
                node.items = node.type.expand().items
            if name not in node.items:
                node.items = {**node.items, name: Features(None, hierarchy.widest[name])}
        node = node.items[name]
    return node  # type: ignore[no-any-return]
