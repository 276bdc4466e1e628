"""Rules that are typed at the prompt and files that are consulted there, as in FIGG. They add up to one grammar."""

from __future__ import annotations

import os
import re
from collections.abc import Container
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from csparse import Grammar, load
from csparse.errors import GrammarError, UsageError
from csparse.grammar.core import Category
from csparse.loading import find_grammar
from csparse.prolog import write_term
from csparse.terms import most_general

_CONSULT = re.compile(r"(?:(prolog|lexicon)\s*)?\[([^\[\]]+)\]\s*\.")
_ARROW = re.compile(r"-->|==>|:-")
_DECLARATION = re.compile(
    r"(?:start_symbol|forall)\s.*\.|sentence\s+\S+\.|[a-z]\w*\(.*\)\s*\.|\S+\s+<\s+\S.*\."
)
_START = re.compile(r"start_symbol\s|:-\s*start\b")
_SUFFIXES = (".pl", ".dcg")


def takes_rules(name: str | None) -> bool:
    return name is None or find_grammar(name).suffix in _SUFFIXES


def is_statement(line: str, words: Container[str]) -> bool:
    """Whether a line is a rule, a clause or a declaration, and not a sentence of these words."""
    if arrow := _ARROW.search(line):
        return arrow[0] not in words
    return bool(_DECLARATION.fullmatch(line)) and not any(word in words for word in (line.split()[0], "<"))


def consulted(line: str) -> tuple[str, list[Path]] | None:
    """For `[a, b].`, `prolog [a].` or `lexicon [a].`: the word before the list, and the files."""
    if (match := _CONSULT.fullmatch(line)) is None:
        return None
    names = [name.strip().removeprefix("-").strip("'\"") for name in match[2].split(",")]
    return match[1] or "", [_find(os.path.expanduser(name)) for name in names if name != "user"]


def _find(name: str) -> Path:
    path = (
        Path(f"{name}.pl")
        if not os.path.isfile(name) and os.path.isfile(f"{name}.pl")
        else find_grammar(name)
    )
    if not path.is_file():
        raise UsageError(f"cannot read {name}: there is no such file")
    return path


def consulting(keyword: str, paths: list[Path]) -> str:
    listed = ", ".join(write_term(str(path.absolute())) for path in paths)
    return f"{keyword} [{listed}].".lstrip()


class Typed:
    """A file that consults the grammar which was current, and goes on with what has been typed since."""

    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="csparse-")
        self.path = os.path.join(self._folder.name, "typed.pl")
        self.lines: list[str] = []
        self.grammar: Grammar | None = None
        """The last that could be read."""

    def add(self, statement: str, current: str | None) -> None:
        """A statement with a mistake is not kept. One that names a rule which is still to come is."""
        if not statement.endswith("."):
            raise UsageError("a rule stands on one line, and ends with a full stop")
        if current != self.path:
            self._begin(current)
        before, former = self.lines, self.grammar
        declares_start = bool(_START.match(statement))
        kept = [line for line in before if not (declares_start and _START.match(line))]
        try:
            self._read([*kept, statement])
            if former and self.grammar and not any(map(_START.match, self.lines)):
                self._keep_start(former.core.start, self.grammar.core.start)
        except GrammarError as error:
            if not error.cause.startswith(("no rule ", "the grammar has no rules")):
                self._write(before)
                raise

    def _begin(self, current: str | None) -> None:
        self.lines, self.grammar = [], None
        if current is not None:
            self.lines = [consulting("", [find_grammar(current)])]
            with suppress(GrammarError):
                self.grammar = load(current)

    def _keep_start(self, former: Category, new: Category) -> None:
        """A file's own first rule would take the start from the files that it consults."""
        if former.key != new.key:
            self._read([*self.lines, f"start_symbol {write_term(most_general(former.term), priority=999)}."])

    def _read(self, lines: list[str]) -> None:
        self._write(lines)
        self.grammar = load(self.path)

    def _write(self, lines: list[str]) -> None:
        self.lines = lines
        Path(self.path).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
