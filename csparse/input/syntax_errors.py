"""The place in a text at which no sentence can go on, and what could have stood there."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from csparse.errors import CsparseError, Location
from csparse.grammar.analysis.cfg import END
from csparse.grammar.analysis.prefixes import Stacks, advance
from csparse.grammar.analysis.slr import Tables
from csparse.grammar.dialect import Dialect
from csparse.input.lattice import Lattice
from csparse.input.lexer import Text
from encoders.budget import Budget

THE_END = "the end of the input"
_MOST_LISTED = 12
_LONGEST_SHOWN = 40


class TextError(CsparseError):
    """A syntax error. A text that has one is no sentence, so it is given with the result and not raised."""

    location: Location

    def __init__(self, cause: str, location: Location, expected: Sequence[str] = ()) -> None:
        super().__init__(cause, location)
        self.expected = list(expected)
        """Each terminal that could have stood there."""

    def to_dict(self) -> dict[str, Any]:
        place = {
            "file": self.location.source.name,
            "line": self.location.line,
            "column": self.location.column,
        }
        return {**place, "message": self.cause, "expected": self.expected}


def furthest(tables: Tables, text: Lattice, budget: Budget) -> tuple[int, list[str], bool]:
    """The last position that the beginning of a sentence reaches, the words that can follow, and if it can end."""
    ahead = {0: [Stacks(tables.start, set())]}
    position, tops = 0, ahead[0]
    for at, readings in enumerate([*text.sole_readings(), ()]):
        if not ahead:
            break
        if at not in ahead:
            continue
        budget.check()
        position, tops = at, ahead.pop(at)
        steps = [(at + 1, readings)] if readings is not None else [(a.end, a.readings) for a in text.arcs[at]]
        for end, words in steps:
            for word in words:
                if word in tables.terminals and (after := advance(tops, tables.terminals[word])):
                    ahead.setdefault(end, []).extend(after)
    following = [tables.cfg.names[number] for number in tables.terminals.values() if advance(tops, number)]
    return position, following, bool(advance(tops, END))


def error_at(text: Text, position: int, words: Iterable[str], may_end: bool, dialect: Dialect) -> TextError:
    words = [word for word in words if dialect.lexer is None or word not in dialect.lexer.unwritten]
    words.sort(key=lambda word: (not _is_name(word, dialect), word))
    shown = _ranges(words) if dialect.characters else [_terminal(word, dialect) for word in words]
    if may_end:
        words.append(THE_END)
        shown.insert(min(len(shown), _MOST_LISTED - 1), THE_END)
    if len(shown) > _MOST_LISTED + 1:
        shown[_MOST_LISTED:] = [f"{len(shown) - _MOST_LISTED} others"]
    cause, location = _unexpected(text, position)
    if shown:
        cause += "; expected " + " or ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
    return TextError(f"syntax error: {cause}", location, words)


def _unexpected(text: Text, position: int) -> tuple[str, Location]:
    if arcs := text.arcs_at(position):
        arc = max(arcs, key=lambda arc: arc.end)
        assert arc.place is not None
        is_unwritten = arc.place.offset == arc.place.stop
        return f"unexpected {arc.word if is_unwritten else _quoted(arc.word)}", arc.place
    fault = text.fault_at(position) if position < text.length else None
    if fault is not None and fault.location is not None:
        return fault.cause, fault.location
    return "unexpected end of the input", text.source.at(len(text.source.text.rstrip()))


def _is_name(word: str, dialect: Dialect) -> bool:
    lexer = dialect.lexer
    return lexer is not None and (word in lexer.names if lexer.names is not None else word[:1].isupper())


def _terminal(word: str, dialect: Dialect) -> str:
    is_quoted = len(word) > 2 and word[0] == word[-1] and word[0] in "'\""
    if is_quoted or _is_name(word, dialect):
        return word
    # A terminal has its white space as escapes already.
    return f'"{word}"' if "\\" in word else _quoted(word)


def _quoted(word: str) -> str:
    return json.dumps(word[:_LONGEST_SHOWN], ensure_ascii=False) + "..." * (len(word) > _LONGEST_SHOWN)


def _ranges(characters: Sequence[str]) -> list[str]:
    shown = []
    for _, run in groupby(enumerate(characters), lambda pair: ord(pair[1][:1] or " ") - pair[0]):
        quoted = [_quoted(character) for _, character in run]
        shown += [f"{quoted[0]} to {quoted[-1]}"] if len(quoted) > 2 else quoted
    return shown
