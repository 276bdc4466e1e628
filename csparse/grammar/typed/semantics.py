"""Where a sign keeps its meaning, and how the variables in it are to be shown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from csparse.terms.definitions import Path
from csparse.terms.hierarchy import Type

ANY, ABSENT = "*", "!"


class Correspondence(NamedTuple):
    """One line of a variable property mapping."""

    inner: Sequence[str]
    outer: Sequence[str]
    by_equality: bool

    def fits(self, values: Sequence[Type | None], sort: str) -> bool:
        return all(self._fits(wanted, value, sort) for wanted, value in zip(self.inner, values, strict=True))

    def _fits(self, wanted: str, value: Type | None, sort: str) -> bool:
        if value is None:
            return wanted in (ABSENT, f"[{sort}]")
        if wanted == ANY or wanted == (value.text or value.name).lower():
            return True
        general = value.hierarchy.types.get(wanted)
        return not self.by_equality and general is not None and general.subsumes(value)


class Block(NamedTuple):
    """The lines that turn the values at some paths into some properties. The first that fits is used."""

    paths: Sequence[Path]
    properties: Sequence[str]
    lines: list[Correspondence]


class PropertyMapping(NamedTuple):
    sorts: list[Correspondence]
    blocks: list[Block]

    def sort(self, type_: Type) -> str:
        found = next((line.outer[0] for line in self.sorts if line.fits([type_], "")), "u")
        return type_.name if found == ANY else found

    def properties(self, sort: str, values: Mapping[Path, Type | None]) -> dict[str, str]:
        found = {}
        for paths, names, lines in self.blocks:
            own = [values[path] for path in paths]
            line = next((line for line in lines if line.fits(own, sort)), None)
            for index, outer in enumerate(line.outer if line else ()):
                value = own[index] if index < len(own) else None
                if outer == ANY and value is not None:
                    found[names[index]] = value.text or value.name
                elif outer not in (ANY, ABSENT):
                    found[names[index]] = outer
        return found


@dataclass(frozen=True)
class Semantics:
    """Every path but the first starts where that ends."""

    path: Path
    top: Path
    index: Path
    relations: Path
    handle_constraints: Path
    individual_constraints: Path | None
    individual_arguments: tuple[str, str]
    deleted_roles: frozenset[str]
    invents_top: bool
    """Whether the top is a new handle, which outscopes the sign's own."""
    mapping: PropertyMapping | None
