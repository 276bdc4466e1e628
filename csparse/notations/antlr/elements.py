"""An ANTLR grammar as it is written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from csparse.errors import Location
from csparse.notations.antlr.characters import CharacterSet
from csparse.notations.antlr.scanner import is_token_name

EOF = "EOF"
DEFAULT_MODE = "DEFAULT_MODE"
DEFAULT_CHANNEL = ("0", "DEFAULT_TOKEN_CHANNEL")


class Reference(NamedTuple):
    """The name of a rule, a token, a mode or a grammar."""

    name: str
    location: Location


class Literal(NamedTuple):
    text: str
    location: Location


class Complement(NamedTuple):
    """One character or token that is none of these. With no members it is the wildcard."""

    members: tuple[Element, ...]
    location: Location


class Block(NamedTuple):
    rows: tuple[Row, ...]


class Loop(NamedTuple):
    part: Element
    operator: str
    """One of `?`, `*` and `+`."""
    is_greedy: bool
    location: Location


class Predicate(NamedTuple):
    location: Location


Element: TypeAlias = Reference | Literal | CharacterSet | Complement | Block | Loop | Predicate
Row: TypeAlias = tuple[Element, ...]


class Command(NamedTuple):
    name: str
    argument: str
    location: Location


class Alternative(NamedTuple):
    row: Row
    location: Location
    text: str = ""
    commands: tuple[Command, ...] = ()
    associates_right: bool = False


@dataclass
class Definition:
    """A rule of the parser or of the lexer."""

    name: str
    location: Location
    alternatives: list[Alternative]
    is_fragment: bool = False
    mode: str = DEFAULT_MODE
    options: dict[str, Reference] = field(default_factory=dict)
    has_actions: bool = False

    @property
    def is_lexical(self) -> bool:
        return is_token_name(self.name)

    def elements(self) -> Iterator[Element]:
        return elements_in(element for alternative in self.alternatives for element in alternative.row)


@dataclass
class GrammarFile:
    name: Reference
    kind: str
    """`lexer`, `parser` or `combined`."""
    options: dict[str, Reference] = field(default_factory=dict)
    imports: list[Reference] = field(default_factory=list)
    tokens: list[Reference] = field(default_factory=list)
    channels: list[Reference] = field(default_factory=list)
    modes: list[str] = field(default_factory=lambda: [DEFAULT_MODE])
    rules: dict[str, Definition] = field(default_factory=dict)


def elements_in(row: Iterable[Element]) -> Iterator[Element]:
    """Some elements and all inside them, from left to right."""
    todo = list(row)[::-1]
    while todo:
        element = todo.pop()
        yield element
        if isinstance(element, Block):
            todo += [part for inner in element.rows for part in inner][::-1]
        elif isinstance(element, Complement):
            todo += element.members[::-1]
        elif isinstance(element, Loop):
            todo.append(element.part)
