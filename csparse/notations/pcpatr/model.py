"""A PC-PATR grammar as it is written, with templates expanded and brackets turned into path equations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from csparse.errors import Location
from csparse.grammar.core import Notice
from csparse.grammar.descriptions.defaults import MARKED, mark
from csparse.grammar.descriptions.formulas import DEFAULT, conjunction, either, equal, path
from csparse.notations.pcpatr.daughters import Daughters
from csparse.terms import Features, Struct, Term, Var

Path: TypeAlias = tuple[str, ...]
ANY_CATEGORY = "X"


class Equation(NamedTuple):
    """The value is a path, an atom, or None for `[]`."""

    path: Path
    value: Path | str | None
    location: Location
    is_default: bool = False

    @property
    def paths(self) -> tuple[Path, ...]:
        return (self.path, self.value) if isinstance(self.value, tuple) else (self.path,)


class Choice(NamedTuple):
    options: list[list[Item]]
    location: Location


Item: TypeAlias = Equation | Choice


class Constraint(NamedTuple):
    path: Path
    test: Term
    location: Location


@dataclass(eq=False)
class PhraseRule:
    mother: str
    daughters: Daughters
    name: str | None
    number: int
    location: Location
    items: list[Item] = field(default_factory=list)
    unions: list[Equation] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)

    @cached_property
    def mentions(self) -> dict[str, Location]:
        """The symbols that its conditions name."""
        found = {p[0]: each.location for each in equations([*self.items, *self.unions]) for p in each.paths}
        return found | {constraint.path[0]: constraint.location for constraint in self.constraints}


@dataclass
class Statements:
    rules: list[PhraseRule] = field(default_factory=list)
    templates: dict[str, list[Item]] = field(default_factory=dict)
    lexical_rules: dict[str, list[Equation]] = field(default_factory=dict)
    tests: dict[str, Term] = field(default_factory=dict)
    start: tuple[str, Location] | None = None
    attribute_order: list[str] = field(default_factory=list)
    attributes: dict[str, str] = field(
        default_factory=lambda: {
            "category": "cat",
            "lexical": "lex",
            "gloss": "gloss",
            "rootgloss": "rootgloss",
        }
    )
    """The attributes that hold what every word has, by the name of their parameter."""
    notices: list[Notice] = field(default_factory=list)


def category_of(symbol: str) -> str:
    """Without the index that tells two daughters apart."""
    return symbol.partition("_")[0] or symbol


def equations(items: Iterable[Item]) -> Iterator[Equation]:
    for item in items:
        if isinstance(item, Choice):
            for option in item.options:
                yield from equations(option)
        else:
            yield item


def present(items: list[Item], local: Features) -> list[Item]:
    """Without the equations that mention a symbol that this expansion lacks."""
    return [
        Choice([present(option, local) for option in item.options], item.location)
        if isinstance(item, Choice)
        else item
        for item in items
        if isinstance(item, Choice) or all(p[0] in local.items for p in item.paths)
    ]


def describe(item: Item, root: Term, disjunction: str, marks_defaults: bool = False) -> Term:
    """What an item says of a structure, as a goal. `disjunction` is the name of the goal for a choice."""
    if isinstance(item, Choice):
        options = [
            conjunction(describe(part, root, disjunction, marks_defaults) for part in option)
            for option in item.options
        ]
        return either(options, disjunction)
    place = path(root, item.path)
    if isinstance(item.value, tuple):
        return equal(place, path(root, item.value))
    if item.value is None:
        return equal(place, Var())
    if not item.is_default:
        return equal(place, item.value)
    default = Struct(DEFAULT, (place, item.value))
    if not marks_defaults:
        return default
    beside = path(root, (*item.path[:-1], mark(item.path[-1], item.value)))
    return conjunction([equal(place, Var()), equal(beside, MARKED), default])


# What version 1 called it, in the parses that it pickled.
Written = Statements
