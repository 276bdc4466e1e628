"""From the definitions of types to a hierarchy, with everything that is wrong with them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from csparse.grammar.typed import Fault
from csparse.grammar.vocabulary import did_you_mean
from csparse.terms.definitions import STRING, TAG, Definition, Path, Statement
from csparse.terms.hierarchy import TOP, Hierarchy

_MOST_HINTS = 20


def make_hierarchy(types: Mapping[str, Sequence[Definition]], faults: list[Fault]) -> Hierarchy:
    """A supertype that is undefined or closes a cycle is left out, so that the other faults can be found."""
    parents: dict[str, list[str]] = {TOP: []}
    for name, definitions in types.items():
        if name != TOP:
            stated = [value for each in definitions for path, value, _ in each.statements if not path]
            parents[name] = [value for value in stated if value in types] or [TOP]
            for value in stated:
                if value[0] == STRING:
                    cause = f"the string {value} cannot be a supertype"
                    faults.append(Fault("undefined-type", cause, definitions[0].location))
    order, cycles = _in_order(parents)
    for cycle in cycles:
        cause = f"the hierarchy has a cycle: {' is a '.join(cycle)}"
        faults.append(Fault("type-cycle", cause, types[cycle[0]][0].location))
        parents[cycle[-2]] = [parent for parent in parents[cycle[-2]] if parent != cycle[-1]] or [TOP]
    hierarchy = Hierarchy({name: parents[name] for name in order}, types)
    for feature, (first, *others) in hierarchy.introductions.items():
        for other in others:
            place = next(
                each.location.source.at(offset)
                for each in types[other]
                for path, _, offset in each.statements
                if path[:1] == (feature,)
            )
            cause = f"the feature {feature} is introduced by both {first} ({types[first][0].location}) and {other}"
            faults.append(Fault("feature-introduced-twice", cause, place))
    if not cycles:
        faults += _endless(hierarchy, parents)
    return hierarchy


def undefined(definitions: Iterable[Definition], hierarchy: Hierarchy) -> list[Fault]:
    """The first use of each type and feature that there is none of."""
    types, features = hierarchy.types, hierarchy.introducer.keys()
    faults: dict[str, Fault] = {}

    def note(kind: str, name: str, cause: str, known: Iterable[str], offset: int) -> None:
        if cause not in faults:
            hint = did_you_mean(name, known) if len(faults) < _MOST_HINTS else ""
            faults[cause] = Fault(kind, cause + hint, definition.location.source.at(offset))

    for definition in definitions:
        for path, value, offset in definition.statements:
            if value not in types and value[0] not in (STRING, TAG):
                note("undefined-type", value, f"the type {value} is not defined", types, offset)
            for name in path:
                if name not in features:
                    written = definition.location.source.text.rfind(name, definition.location.offset, offset)
                    cause = f"no type introduces the feature {name}"
                    note("undefined-feature", name, cause, features, offset if written < 0 else written)
    return list(faults.values())


def without_undefined(definitions: Iterable[Definition], hierarchy: Hierarchy) -> list[Definition]:
    def is_sound(statement: Statement) -> bool:
        path, value, _ = statement
        is_known = value in hierarchy.types or value[0] in (STRING, TAG)
        return is_known and all(name in hierarchy.introducer for name in path)

    return [each._replace(statements=list(filter(is_sound, each.statements))) for each in definitions]


def operand_features(hierarchy: Hierarchy) -> Iterator[str]:
    """Those like `APPEND` in an append-list: a type adds it to a wrapper of one feature, and computes that from it.

    They keep every operand that ever went into a value, and so record the derivation.
    """
    for feature, owner in hierarchy.introducer.items():
        tags: dict[str, set[Path]] = {}
        for definition in hierarchy.definitions[owner.name] if owner.duties else ():
            for path, value, _ in definition.statements:
                if value[0] == TAG and path:
                    tags.setdefault(value, set()).add(path)
        for paths in tags.values():
            results = [
                path[0] for path in paths if len(path) == 1 and hierarchy.introducer.get(path[0]) is not owner
            ]
            is_computed = results and any(path[0] == feature and len(path) > 1 for path in paths)
            if is_computed and sum(each.subsumes(owner) for each in hierarchy.introducer.values()) == 2:
                yield feature


def _endless(hierarchy: Hierarchy, parents: Mapping[str, list[str]]) -> list[Fault]:
    """Types whose every instance holds another."""
    owners = {name: owner.name for name, owner in hierarchy.introducer.items()}
    needs = dict(parents)
    for name, definitions in hierarchy.definitions.items():
        inner = []
        for definition in definitions:
            for path, value, _ in definition.statements:
                if path and value in parents:
                    inner.append(value)
                inner += [owners[step] for step in path[1:] if step in owners]
        if inner:
            needs[name] = list(dict.fromkeys([*parents[name], *inner]))
    faults = {}
    for cycle in _in_order(needs)[1]:
        name = next(each for each in cycle if each in hierarchy.definitions)
        cause = f"the type {name} expands without end: {' needs '.join(cycle)}"
        faults[name] = Fault("endless-type", cause, hierarchy.definitions[name][0].location)
    return list(faults.values())


def _in_order(needs: Mapping[str, Sequence[str]]) -> tuple[list[str], list[list[str]]]:
    """Each name after those that it needs, and the cycles, whose last steps that order ignores."""
    done: dict[str, None] = {}
    path: dict[str, None] = {}
    cycles = []

    def visit(name: str) -> None:
        path[name] = None
        for other in needs[name]:
            if other in path:
                steps = list(path)
                cycles.append([*steps[steps.index(other) :], other])
            elif other not in done:
                visit(other)
        del path[name]
        done[name] = None

    for name in needs:
        if name not in done:
            visit(name)
    return list(done), cycles
