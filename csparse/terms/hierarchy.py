"""Types with multiple inheritance and constraints (Carpenter 1992; Copestake 2002).

A type is coded as the set of the declared types below it (Aït-Kaci et al. 1989), so a meet is an intersection. One
that was not declared is made when it is first needed.
"""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence

from csparse.errors import GrammarError
from csparse.terms import Features
from csparse.terms.definitions import STRING, Definition, Unsatisfiable, build
from csparse.terms.frozen import Frozen, thaw

TOP = "*top*"
_DEEPEST = 2_000
"""How many constraints may each bring in the next. Copying a list takes one for each element."""


class _Meets(dict["Type", "Type | None"]):
    __slots__ = ("owner",)
    owner: Type

    def __missing__(self, other: Type) -> Type | None:
        meet = self[other] = self.owner.hierarchy.meet(self.owner, other)
        return meet


class Type:
    """A declared type, a meet of several, or a string, whose name is in quotes."""

    __slots__ = ("above", "bare", "below", "duties", "hierarchy", "meets", "name")

    def __init__(self, hierarchy: Hierarchy, name: str, above: int, below: int) -> None:
        self.hierarchy = hierarchy
        self.name = name
        self.above = above
        """A bit for each declared type that subsumes it."""
        self.below = below
        self.duties = above & hierarchy.constraining
        """Those of `above` that say more than which features they introduce."""
        self.bare = (self, ())
        """Its row in a frozen structure, where it has no features."""
        self.meets = _Meets()
        """By another type: the most general one below both, or None."""
        self.meets.owner = self

    @property
    def text(self) -> str | None:
        """What a string says."""
        return self.name[1:-1] if self.name[0] == STRING else None

    def subsumes(self, other: Type) -> bool:
        return other is self or (self.below != 0 and self.above & other.above == self.above)

    def expand(self, depth: int = 0) -> Features:
        """A copy of its constraint. `depth` counts the constraints that have led to this one."""
        if depth > _DEEPEST:
            raise self.hierarchy.endless(self)
        return thaw(self.hierarchy.constraint(self))

    def __repr__(self) -> str:
        return self.name


class Hierarchy:
    def __init__(
        self,
        parents: Mapping[str, Sequence[str]],
        definitions: Mapping[str, Sequence[Definition]],
        string_type: str = "string",
    ) -> None:
        """`parents` begins with the top, and has each type after its own. A type's definitions include addenda."""
        self.definitions = definitions
        self._names = list(parents)
        above: dict[str, int] = {}
        below = {name: 1 << number for number, name in enumerate(parents)}
        for name, own in parents.items():
            above[name] = below[name]
            for parent in own:
                above[name] |= above[parent]
        self.introductions = self._find_introductions(above, below)
        """For each feature, the most general types that have it. There should be just one."""
        self.constraining = sum(below[name] for name in parents if self._constrains(name))
        for name in reversed(self._names):
            for parent in parents[name]:
                below[parent] |= below[name]
        self.types = {name: Type(self, name, above[name], below[name]) for name in parents}
        self.top = self.types[TOP]
        self._string = self.types.get(string_type, self.top)
        self._strings: dict[str, Type] = {}
        self._by_code = {each.below: each for each in self.types.values()}
        self._constraints: dict[Type, Frozen] = {}
        self._under_way: set[tuple[int, Type]] = set()
        self.introducer = {name: self.types[owners[0]] for name, owners in self.introductions.items()}
        self.widest = {name: self._widest(name) for name in self.introducer}
        """For each feature, the value that it has where nothing more is said."""

    def _find_introductions(self, above: Mapping[str, int], own: Mapping[str, int]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        bits: dict[str, int] = {}
        for name in self._names:
            for definition in self.definitions.get(name, ()):
                for path, _, _ in definition.statements:
                    if path and not above[name] & bits.get(path[0], 0):
                        found.setdefault(path[0], []).append(name)
                        bits[path[0]] = bits.get(path[0], 0) | own[name]
        return found

    def _constrains(self, name: str) -> bool:
        for definition in self.definitions.get(name, ()):
            stated = [each for each in definition.statements if each[0]]
            if any(len(path) > 1 or value[0] == "#" for path, value, _ in stated):
                return True
            if any(self.introductions[path[0]][0] != name for path, _, _ in stated):
                return True
        values = [path for each in self.definitions.get(name, ()) for path, _, _ in each.statements if path]
        return len(set(values)) < len(values)

    def _widest(self, feature: str) -> Type:
        for definition in self.definitions[self.introducer[feature].name]:
            for path, value, _ in definition.statements:
                if path == (feature,) and (value[0] == STRING or value in self.types):
                    return self.named(value)
        return self.top

    def named(self, name: str) -> Type:
        """A declared type, or a string in quotes."""
        if name[0] != STRING:
            return self.types[name]
        found = self._strings.get(name)
        return found or self._strings.setdefault(name, Type(self, name, self._string.above, 0))

    def meet(self, first: Type, second: Type) -> Type | None:
        """`Type.meets` keeps the answers."""
        if first.subsumes(second):
            return second
        if second.subsumes(first):
            return first
        code = first.below & second.below
        if not code:
            return None
        meet = self._by_code.get(code) or self._by_code.setdefault(code, self._undeclared(code))
        if meet.duties:
            try:
                self.constraint(meet)
            except Unsatisfiable:
                if meet.name in self.types:
                    raise
                return None
        return meet

    def _undeclared(self, code: int) -> Type:
        above = -1
        for each in self.members(code):
            above &= each.above
        lowest = [each.name for each in self.members(above) if (each.below & above).bit_count() == 1]
        return Type(self, "&".join(lowest), above, code)

    def members(self, bits: int) -> Iterator[Type]:
        """The declared types in a set, general ones first."""
        while bits:
            lowest = bits & -bits
            yield self.types[self._names[lowest.bit_length() - 1]]
            bits ^= lowest

    def inherited(self, type_: Type) -> Iterable[Definition]:
        """Every definition that holds of a type."""
        return (each for owner in self.members(type_.above) for each in self.definitions.get(owner.name, ()))

    def constraint(self, type_: Type) -> Frozen:
        """All that holds of a type. It is worked out on first use, as a sentence needs few of a grammar's types."""
        found = self._constraints.get(type_)
        if found is None:
            key = (threading.get_ident(), type_)
            if key in self._under_way:
                raise self.endless(type_)
            self._under_way.add(key)
            try:
                own = [each for owner in self.members(type_.duties) for each in self.definitions[owner.name]]
                found = self._constraints[type_] = build(self, own, type_)
            finally:
                self._under_way.discard(key)
        return found

    def endless(self, type_: Type) -> GrammarError:
        *_, last = self.members(type_.duties or type_.above)
        return GrammarError(
            f"the type {type_.name} expands without end", self.definitions[last.name][0].location
        )
