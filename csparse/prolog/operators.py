"""Operator tables."""

from __future__ import annotations

from typing import NamedTuple

from csparse.errors import GrammarError, Location
from csparse.terms import NIL, Struct, Term, deref, split_list

_STANDARD = (
    (1200, "xfx", ":- --> => ==>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent multifile"),
    (1150, "fx", "public table thread_initialization thread_local volatile"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // mod rdiv div rem << >> xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
    (1, "fx", "$"),
)
_KINDS = ("xfx", "xfy", "yfx", "fy", "fx", "xf", "yf")


class Operator(NamedTuple):
    """`left` and `right` are the highest priorities that its operands may have."""

    priority: int
    left: int
    right: int


class Operators:
    """SWI-Prolog's table, with changes given as `(priority, kind, names separated by spaces)`.

    A prefix operator in `keywords` is a plain atom before an infix one, so that `not-adverb` stays a pair.
    """

    def __init__(self, *changes: tuple[int, str, str]) -> None:
        self.prefix: dict[str, Operator] = {}
        self.infix: dict[str, Operator] = {}
        self.postfix: dict[str, Operator] = {}
        self.keywords: set[str] = set()
        for priority, kind, names in (*_STANDARD, *changes):
            for name in names.split():
                self.add(priority, kind, name)

    def add(self, priority: int, kind: str, name: str) -> None:
        """Priority 0 removes the operator."""
        table = self.infix if len(kind) == 3 else self.prefix if kind[0] == "f" else self.postfix
        self.keywords.discard(name)
        if priority:
            table[name] = Operator(priority, priority - (kind[0] == "x"), priority - (kind[-1] == "x"))
        else:
            table.pop(name, None)

    def drop_words(self) -> None:
        """For notations without goals, which need words such as `table`, `is` and `mod` as plain atoms."""
        for table in (self.prefix, self.infix):
            for name in [name for name in table if name.isidentifier()]:
                del table[name]

    def declare(self, directive: Struct, location: Location | None = None) -> None:
        """Obey `op(Priority, Kind, Names)`."""
        priority, kind, names = map(deref, directive.args)
        if not isinstance(priority, int) or not 0 <= priority <= 1200:
            raise GrammarError("an operator's priority is a whole number from 0 to 1200", location)
        if not isinstance(kind, str) or kind not in _KINDS:
            raise GrammarError(f"an operator's type is one of {', '.join(_KINDS)}", location)
        listed, tail = split_list(names)
        name: Term
        for name in listed if tail == NIL else [names]:
            if isinstance(name, Struct) and name.name == ":":
                name = name.args[-1]
            if not isinstance(name, str):
                raise GrammarError("an operator's name is an atom", location)
            if name in (",", "[]", "{}") or (name == "|" and (len(kind) != 3 or 0 < priority <= 1000)):
                raise GrammarError(f"'{name}' cannot be declared as this operator", location)
            self.add(priority, kind, name)

    def __contains__(self, name: str) -> bool:
        return name in self.infix or name in self.prefix or name in self.postfix
