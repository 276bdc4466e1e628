"""Writing terms so that they read back the same. An explicit stack lets them be as deep as they like."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from csparse.prolog.literals import Text
from csparse.prolog.operators import Operator, Operators
from csparse.prolog.tokens import NAME, SYMBOL_CHARACTERS, is_variable_name
from csparse.terms import CONS, NIL, Features, Struct, Term, Var, deref, split_list
from csparse.terms.printing import shared_feature_sets, show_number, tagged_parts

_STANDARD = Operators()
_BARE = re.compile(rf"{NAME}|(?!\.\Z|.*/\*)[{re.escape(SYMBOL_CHARACTERS)}]+|[!;]|\[\]|\{{\}}")
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_ARGUMENT = 999
_SPACED_FROM = 700

_Piece: TypeAlias = str | tuple[Term, int]
"""Finished text, or a term with the highest priority that it may have without brackets."""


@lru_cache(maxsize=4096)
def write_atom(name: str) -> str:
    return name if _BARE.fullmatch(name) and not is_variable_name(name) else _quote(name, "'")


def _quote(text: str, quote: str) -> str:
    def escape(character: str) -> str:
        if character == quote:
            return "\\" + quote
        return _ESCAPES.get(character) or (
            character if character.isprintable() else f"\\x{ord(character):x}\\"
        )

    return quote + "".join(map(escape, text)) + quote


def write_term(
    term: Term,
    quoted: bool = True,
    operators: Operators | None = None,
    *,
    priority: int = 1200,
    spaces: bool = True,
    name_of: Callable[[Var], str] | None = None,
    max_length: int | None = None,
    tags_compounds: bool = False,
) -> str:
    """One line, with `spaces` after commas and around loose operators. Text past `max_length` becomes `...`.

    A feature set is `{a = b}`. One that is shared is tagged `(1)` where it first stands, then is `->(1)`.
    With `tags_compounds`, so is a shared compound where the text would otherwise explode.
    """
    writer = _Writer(term, quoted, operators or _STANDARD, spaces)
    if tags_compounds:
        writer.compounds = {part for part in tagged_parts(term) if isinstance(part, Struct)}
    written: list[str] = []
    length, last = 0, " "
    todo: list[_Piece] = [(term, priority)]
    while todo:
        piece = todo.pop()
        if not isinstance(piece, str):
            part = deref(piece[0])
            if isinstance(part, Struct | Features):
                todo += reversed(writer.pieces(part, piece[1]))
                continue
            piece = name_of(part) if name_of and isinstance(part, Var) else writer.atomic(part, piece[1])
        if not piece:
            continue
        if _would_join(last, piece[0]):
            written.append(" ")
        written.append(piece)
        last = piece[-1]
        length += len(piece)
        if max_length is not None and length > max_length:
            return "".join(written)[:max_length] + "..."
    return "".join(written)


def _would_join(last: str, first: str) -> bool:
    if last in SYMBOL_CHARACTERS:
        return first in SYMBOL_CHARACTERS
    return (last.isalnum() or last in "_'") and (first.isalnum() or first in "_'")


class _Writer:
    def __init__(self, root: Term, quoted: bool, operators: Operators, spaces: bool) -> None:
        self.root = root
        self.quoted = quoted
        self.operators = operators
        self.spaces = spaces
        self.comma = ", " if spaces else ","
        self.shared: set[Features] | None = None
        self.compounds: set[Struct] = set()
        self.tags: dict[Struct | Features, int] = {}

    def atom(self, name: str) -> str:
        return write_atom(name) if self.quoted else name

    def atomic(self, term: Term, limit: int) -> str:
        if isinstance(term, str):
            bracketed = limit not in (_ARGUMENT, 1200) and term in self.operators
            return f"({self.atom(term)})" if bracketed else self.atom(term)
        if isinstance(term, Var):
            return term.name
        if isinstance(term, int | Fraction):
            return show_number(term)
        return _quote(term.text, '"') if self.quoted and isinstance(term, Text) else str(term)

    def pieces(self, term: Struct | Features, limit: int) -> list[_Piece]:
        if isinstance(term, Features):
            return self.feature_set(term)
        if not self.compounds or term not in self.compounds:
            return self.compound(term, limit)
        if term in self.tags:
            return [f"->({self.tags[term]})"]
        return [f"({self.tags.setdefault(term, len(self.tags) + 1)})", *self.compound(term, 0)]

    def compound(self, term: Struct, limit: int) -> list[_Piece]:
        name, args = term.name, term.args
        if name == CONS and len(args) == 2:
            items, tail = split_list(term)
            rest: list[_Piece] = [] if tail == NIL else ["|", (tail, _ARGUMENT)]
            return ["[", *self.arguments(items), *rest, "]"]
        if name == "{}" and len(args) == 1:
            return ["{", (args[0], 1200), "}"]
        pieces: list[_Piece]
        if len(args) == 2 and (operator := self.operators.infix.get(name)):
            sign = name if name in (",", "|") else self.atom(name)
            if name == ",":
                sign = self.comma
            elif sign[-1:].isalnum() or (self.spaces and operator.priority >= _SPACED_FROM):
                sign = f" {sign} "
            pieces = [(args[0], operator.left), sign, (args[1], operator.right)]
        elif len(args) == 1 and (operator := self.prefix_operator(name, args[0])):
            plain = isinstance(operand := deref(args[0]), str | Var) and operand not in self.operators.infix
            tight = plain and operand not in self.operators.prefix and operand not in self.operators.postfix
            pieces = [name if tight and not name[-1].isalnum() else name + " ", (operand, operator.right)]
        elif len(args) == 1 and (operator := self.operators.postfix.get(name)):
            pieces = [(args[0], operator.left), name if name == "`" else " " + self.atom(name)]
        else:
            return [self.atom(name) + "(", *self.arguments(list(args)), ")"]
        return pieces if operator.priority <= limit else ["(", *pieces, ")"]

    def prefix_operator(self, name: str, operand: Term) -> Operator | None:
        if isinstance(deref(operand), int | Fraction) or write_atom(name) != name:
            return None
        return self.operators.prefix.get(name)

    def arguments(self, items: list[Term]) -> list[_Piece]:
        pieces: list[_Piece] = []
        for item in items:
            pieces += (self.comma, (item, _ARGUMENT))
        return pieces[1:]

    def feature_set(self, features: Features) -> list[_Piece]:
        if features in self.tags:
            return [f"->({self.tags[features]})"]
        if self.shared is None:
            self.shared = shared_feature_sets(self.root)
        tag = f"({self.tags.setdefault(features, len(self.tags) + 1)})" if features in self.shared else ""
        pieces: list[_Piece] = []
        for name in sorted(features.items):
            if not name.startswith("$"):
                value = deref(features.items[name])
                limit = _ARGUMENT if isinstance(value, str) else _SPACED_FROM - 1
                pieces += (self.comma, self.atom(name), " = " if self.spaces else "=", (value, limit))
        return [tag + "{", *pieces[1:], "}"]
