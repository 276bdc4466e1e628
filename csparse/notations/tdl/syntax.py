"""TDL's syntax. A definition comes out flat, as paths with their values and places.

PyDelphin's parser gives no place within a definition, and takes six times as long over the Matrix's core.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn, TypeAlias

from csparse.errors import GrammarError, LimitError, Location, Source
from csparse.terms.definitions import Definition, Path, Statement
from csparse.terms.hierarchy import TOP
from csparse.terms.typed import FIRST, LAST, LIST, REST

# Names that are made from words may have marks such as ' and = in them.
_NAME = r"""[^\s!"\#$%&'(),./:;<>\[\]^|][^\s!"\#&,.:;<>\[\]]*"""
_PATTERN = r"(?:[^\s\\()]|\\.)+"
_TOKEN = re.compile(
    rf'''(?: \s+ | ;[^\n]* | \#\|.*?\|\# | """(?:[^"\\]++|\\.|"(?!""))*+""" )*+
    ( “[^”"\n]*” | {_NAME} | [,&\[\]>] | \.\.\. | \. | :[=+<]
    | [\#:']{_NAME} | <!? | !> | """ | "(?:[^"\\]|\\.)*+" | \#\|
    | %(?:prefix|suffix)(?:\s*\(\s*{_PATTERN}\s+{_PATTERN}\s*\))* | %\s*\((?:[^\n\\()]|\\.|\((?:[^\n\\)]|\\.)*\))*\)
    | . | \Z )''',
    re.VERBOSE | re.DOTALL,
)
_PAIR = re.compile(rf"\(\s*({_PATTERN})\s+({_PATTERN})\s*\)")
_LETTERS = re.compile(
    r"%\s*\(\s*(?:letter-set\s*\(\s*(!.)|wild-card\s*\(\s*(\?.))\s+((?:[^\\)]|\\.)+?)\s*\)\s*\)"
)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_NOT_NAMES = frozenset("""!"#$%&'(),./:;<>[]^|""") | {""}
_UNSUPPORTED = {
    "^": "a regular expression belongs to chart mapping, which csparse does not support",
    "/": "default values are not supported",
    '"""': "this documentation string is never closed",
    '"': "this string is never closed",
    "#|": "this comment is never closed",
}


class ListTypes(NamedTuple):
    """What the brackets of lists stand for."""

    list: str = "list"
    cons: str = "cons"
    null: str = "null"
    diff_list: str = "diff-list"


class Defined(NamedTuple):
    definition: Definition
    is_addendum: bool
    affix: tuple[str, list[tuple[str, str]]] | None
    """`prefix` or `suffix`, with the patterns as they are written."""


class Directive(NamedTuple):
    """`:begin`, `:end` or `:include`, with the words up to the full stop."""

    words: list[str]
    location: Location


class Letters(NamedTuple):
    """A letter set such as `!c`, or a wild card such as `?v`."""

    name: str
    letters: str


Item: TypeAlias = Defined | Directive | Letters


def unescaped(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


class Parser:
    def __init__(self, source: Source, lists: ListTypes, max_nesting: int) -> None:
        self._source, self._lists, self._max_nesting = source, lists, max_nesting
        self._matches = list(_TOKEN.finditer(source.text))
        self._tokens: list[str] = [match[1] for match in self._matches] + ["", ""]
        self._at = 0
        self._statements: list[Statement] = []

    def items(self) -> Iterator[Item]:
        while token := self._tokens[self._at]:
            if token in (":begin", ":end", ":include"):
                yield self._directive()
            elif token[0] == "%":
                found = _LETTERS.fullmatch(token) or self._fail(
                    "a letter set, as in %(letter-set (!v aeiou))"
                )
                self._at += 1
                yield Letters(found[1] or found[2], unescaped(found[3]))
            elif token[0] in _NOT_NAMES:
                self._fail("a definition, as in name := supertype.")
            else:
                yield self._definition()

    def value(self) -> Definition:
        """The whole source as one conjunction."""
        self._conjunction((), 0)
        self._expect("", "the end")
        return Definition(self._source.text.strip(), self._source.at(0), self._statements)

    def _place(self) -> Location:
        return self._source.at(*self._matches[min(self._at, len(self._matches) - 1)].span(1))

    def _fail(self, wanted: str) -> NoReturn:
        token = self._tokens[self._at]
        found = repr(token[:40]) if token else "the end of the file"
        raise GrammarError(_UNSUPPORTED.get(token, f"expected {wanted}, but found {found}"), self._place())

    def _expect(self, token: str, wanted: str) -> None:
        if self._tokens[self._at] != token:
            self._fail(wanted)
        self._at += 1

    def _directive(self) -> Directive:
        location, start = self._place(), self._at
        while self._tokens[self._at] not in (".", "", ":=", ":+"):
            self._at += 1
        self._expect(".", "a full stop")
        return Directive(self._tokens[start : self._at - 1], location)

    def _definition(self) -> Defined:
        tokens, location = self._tokens, self._place()
        name, operator = tokens[self._at : self._at + 2]
        self._at += 1
        if operator not in (":=", ":+", ":<"):
            self._fail(f":= or :+ after {name}")
        self._at += 1
        affix = None
        if tokens[self._at].startswith(("%prefix", "%suffix")):
            affix = tokens[self._at][1:7], _PAIR.findall(tokens[self._at])
            if not affix[1]:
                self._fail("patterns, as in %suffix (* s)")
            self._at += 1
        self._statements = []
        if operator != ":+" or tokens[self._at] != ".":
            self._conjunction((), 0)
        self._expect(".", f"& or the full stop that ends {name}")
        return Defined(Definition(name, location, self._statements), operator == ":+", affix)

    def _conjunction(self, path: Path, depth: int) -> None:
        tokens = self._tokens
        if depth > self._max_nesting:
            raise LimitError(
                f"this is nested deeper than {self._max_nesting:,} (--max-nesting)", self._place()
            )
        while True:
            token = tokens[self._at]
            if token[:1] == "“" and token[-1] == "”":
                self._state(path, f'"{token[1:-1]}"')
            elif token[:1] not in _NOT_NAMES or (token[:1] == "#" and token not in ("#", "#|")):
                self._state(path, token.lower())
            elif token == "[":
                self._matrix(path, depth + 1)
            elif token == "<":
                self._list(path, depth + 1)
            elif token == "<!":
                self._difference_list(path, depth + 1)
            elif token[:1] == '"' and token not in _UNSUPPORTED:
                self._state(path, f'"{unescaped(token[1:-1])}"')
            elif token[:1] == "'" and token != "'":
                self._state(path, f'"{token[1:]}"')
            else:
                self._fail("a type, a string, a tag, [ or <")
            self._at += 1
            if tokens[self._at] != "&":
                return
            self._at += 1

    def _state(self, path: Path, value: str) -> None:
        self._statements.append((path, value, self._matches[self._at].start(1)))

    def _matrix(self, path: Path, depth: int) -> None:
        """This and the lists stop at their closing bracket."""
        tokens = self._tokens
        if tokens[self._at + 1] == "]":
            self._state(path, TOP)
            self._at += 1
        while tokens[self._at] != "]":
            inner = path
            while inner is path or tokens[self._at] == ".":
                self._at += 1
                if tokens[self._at][:1] in _NOT_NAMES:
                    self._fail("a feature")
                inner = (*inner, tokens[self._at].upper())
                self._at += 1
            self._conjunction(inner, depth)
            if tokens[self._at] != "," and tokens[self._at] != "]":
                self._fail("a comma or ]")

    def _list(self, path: Path, depth: int) -> None:
        tokens, lists = self._tokens, self._lists
        if tokens[self._at + 1] == ">":
            self._at += 1
        while tokens[self._at] != ">":
            self._at += 1
            if tokens[self._at] == "...":
                self._state(path, lists.list)
                self._at += 1
                break
            path = self._element(path, depth)
            depth += 1
            if tokens[self._at] == ".":
                self._at += 1
                self._conjunction(path, depth)
                break
            if tokens[self._at] not in (",", ">"):
                self._fail("a comma or >")
        else:
            self._state(path, lists.null)
        if tokens[self._at] != ">":
            self._fail(">")

    def _difference_list(self, path: Path, depth: int) -> None:
        tokens, end = self._tokens, f"# {self._at}"
        self._state(path, self._lists.diff_list)
        self._state((*path, LAST), end)
        path = (*path, LIST)
        if tokens[self._at + 1] == "!>":
            self._at += 1
        while tokens[self._at] != "!>":
            self._at += 1
            path = self._element(path, depth)
            depth += 1
            if tokens[self._at] not in (",", "!>"):
                self._fail("a comma or !>")
        self._state(path, end)

    def _element(self, path: Path, depth: int) -> Path:
        """Gives the path of the rest of the list."""
        self._state(path, self._lists.cons)
        self._conjunction((*path, FIRST), depth)
        return (*path, REST)
