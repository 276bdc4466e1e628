"""Where a unification fails: the path, the two types, and the statements of the grammar that put them there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from csparse.engine.typed.replay import Tree
from csparse.errors import Location
from csparse.grammar.typed import Template, TypedGrammar
from csparse.terms import Features, Trail, undo, unify_typed
from csparse.terms.definitions import TAG, Definition, Path
from csparse.terms.hierarchy import Type
from csparse.terms.typed import current, follow, type_of, walk


class Origin(NamedTuple):
    type: Type
    definition: str
    location: Location
    user: Tree | None
    """The subtree whose own rule or entry brings the definition in."""


class Clash(NamedTuple):
    path: Path
    offered: Type
    wanted: Type
    origins: list[Origin]


Use = tuple[Tree | None, Template, Features]


def clash_between(wanted: Features, offered: Features, uses: Iterable[Use], grammar: TypedGrammar) -> Clash:
    """`uses` are the copies of rules and entries that the two structures were unified from.

    Of the paths to the clash, one that keeps out of the bookkeeping is preferred.
    """
    uses = list(uses)
    owners = {node: tree for tree, _, use in reversed(uses) for _, node in walk(use)}
    owners |= {current(use): tree for tree, _, use in uses}
    trail: Trail = []
    try:
        if unify_typed(wanted, offered, trail):
            raise ValueError("these structures unify")
        first, second = (current(each) for each in trail[-2:])
        nodes = {first, second}
        path = next((path for path, node in _places(offered, grammar) if node in nodes), ())
        types = type_of(first), type_of(second)
        origins = list(_origins(nodes, types, uses, owners))
    finally:
        undo(trail)
    own = follow(offered, path)
    if own is not None and type_of(own).meets[types[0]] is None:
        types = types[1], types[0]
    return Clash(path, *types, [each for one in types for each in _closest(origins, one, types)])


def _places(sign: Features, grammar: TypedGrammar) -> Iterator[tuple[Path, Features]]:
    main = grammar.semantics.path[:1]
    if (top := follow(sign, main)) is not None:
        yield from ((main + path, node) for path, node in walk(top, grammar.restrictor | grammar.bookkeeping))
    yield from walk(sign)


def _origins(
    nodes: set[Features], types: tuple[Type, Type], uses: list[Use], owners: dict[Features, Tree | None]
) -> Iterator[Origin]:
    """The statements that say of one of the nodes what only one of the types has."""
    hierarchy = types[0].hierarchy

    def telling(definitions: Iterable[Definition]) -> list[tuple[Path, Type, Definition, int]]:
        stated = [
            (path, hierarchy.named(value), each, offset)
            for each in definitions
            for path, value, offset in each.statements
            if value[0] != TAG
        ]
        return [each for each in stated if each[1].subsumes(types[0]) != each[1].subsumes(types[1])]

    inherited = cache(lambda type_: [each for each in telling(hierarchy.inherited(type_)) if each[0]])
    places = [(tree, use, telling(template.definitions)) for tree, template, use in uses]
    places += [(tree, node, inherited(type_of(node))) for node, tree in owners.items()]
    for tree, node, statements in places:
        for path, type_, definition, offset in statements:
            if follow(node, path) in nodes:
                yield Origin(type_, definition.name, definition.location.source.at(offset), tree)


def _closest(origins: list[Origin], own: Type, both: tuple[Type, Type]) -> list[Origin]:
    """One statement that is enough for the clash, or else all that add up to the type."""
    other = both[1] if own is both[0] else both[0]
    fitting = [each for each in origins if each.type.subsumes(own)]
    fitting.sort(key=lambda each: -each.type.above.bit_count())
    enough = [each for each in fitting if each.type.meets[other] is None]
    if enough or fitting:
        return enough[:1] or list({each.location: each for each in fitting}.values())
    # No statement names it, so it is where other types meet.
    *_, declared = own.hierarchy.members(own.above)
    definitions = own.hierarchy.definitions.get(declared.name, ())
    return [Origin(own, each.name, each.location, None) for each in definitions[:1]]
