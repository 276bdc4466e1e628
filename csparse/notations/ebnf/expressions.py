"""Right sides with operators, as readers hand them to lowering."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from csparse.errors import Location


@dataclass(frozen=True, slots=True)
class Name:
    text: str


@dataclass(frozen=True, slots=True)
class Terminal:
    word: str


@dataclass(frozen=True, slots=True)
class Characters:
    """One character whose code is in one of the ranges, both ends included, or in none of them."""

    ranges: tuple[tuple[int, int], ...]
    negated: bool = False

    def holds(self, code: int) -> bool:
        return any(low <= code <= high for low, high in self.ranges) != self.negated


@dataclass(frozen=True, slots=True)
class Chain:
    parts: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Choice:
    parts: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Repeat:
    part: Expression
    least: int
    most: int | None


@dataclass(frozen=True, slots=True)
class Except:
    part: Expression
    excluded: Expression
    location: Location


Expression: TypeAlias = Name | Terminal | Characters | Chain | Choice | Repeat | Except

LAST_CODE = 0x10FFFF
ANY_CHARACTER = Characters((), negated=True)


class Alternative(NamedTuple):
    head: str
    body: Expression
    location: Location
    text: str | None


def literal(text: str, characters: bool) -> Expression:
    """Text as the words that it splits into. White space alone stays one word."""
    words = list(text) if characters or not text else text.split() or [text]
    return Chain(tuple(map(Terminal, words)))


def any_case(text: str) -> Expression:
    """The characters of a text, each in either case."""
    parts: list[Expression] = []
    for character in text:
        cases = dict.fromkeys(
            each for each in (character, character.lower(), character.upper()) if len(each) == 1
        )
        parts.append(Choice(tuple(map(Terminal, cases))) if len(cases) > 1 else Terminal(character))
    return Chain(tuple(parts))


def substitute(expression: Expression, meaning: Callable[[str], Expression]) -> Expression:
    """The expression with each name replaced by its meaning."""
    match expression:
        case Name(text):
            return meaning(text)
        case Chain(parts) | Choice(parts):
            return replace(expression, parts=tuple(substitute(part, meaning) for part in parts))
        case Repeat(part):
            return replace(expression, part=substitute(part, meaning))
        case Except(part, excluded, location):
            return Except(substitute(part, meaning), substitute(excluded, meaning), location)
    return expression


def names_in(expression: Expression) -> list[str]:
    return list(dict.fromkeys(part.text for part in parts_of(expression) if isinstance(part, Name)))


def parts_of(expression: Expression) -> Iterator[Expression]:
    """An expression and all inside it, from left to right."""
    todo = [expression]
    while todo:
        expression = todo.pop()
        yield expression
        if isinstance(expression, Chain | Choice):
            todo.extend(reversed(expression.parts))
        elif isinstance(expression, Except):
            todo += (expression.excluded, expression.part)
        elif isinstance(expression, Repeat):
            todo.append(expression.part)
