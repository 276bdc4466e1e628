"""Where sentences come from: the command line, a file or standard input."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

import click

from csparse.cli.common.exits import describe, note
from csparse.cli.common.loader import Loader
from csparse.cli.common.options import FILE, TEXT, Function, option_group
from csparse.errors import GrammarError, Source, UsageError
from csparse.files import Line, open_binary, read_lines

if TYPE_CHECKING:
    from csparse import Grammar


class Sentence(NamedTuple):
    words: str | list[str]
    place: str | None = None
    """The file and line, for a sentence of a batch."""
    failure: tuple[str, int] | None = None
    """A message and exit code, if it is already known that it gets no answer."""
    grammar: Grammar | None = None
    """For a sentence whose words came with their own lexical entries."""

    @property
    def analyses(self) -> Source | None:
        """The input that holds those entries."""
        return self.grammar.origin[0] if self.grammar and self.grammar.origin else None

    @property
    def text(self) -> str:
        return self.words if isinstance(self.words, str) else " ".join(self.words)


@dataclass(frozen=True)
class Input:
    sentence: tuple[str, ...] = ()
    path: str | None = None
    keep_blank: bool = False

    def __post_init__(self) -> None:
        if self.sentence and self.path:
            raise UsageError("give either a sentence or --input, not both")

    @property
    def is_batch(self) -> bool:
        return not self.sentence

    @property
    def is_typed(self) -> bool:
        return self.is_batch and self.path in (None, "-") and sys.stdin is not None and sys.stdin.isatty()

    def sentences(self, grammar: Grammar, loader: Loader) -> Iterator[Sentence]:
        if self.sentence:
            yield Sentence(" ".join(self.sentence))
            return
        if self.is_typed:
            note("Type one sentence a line, and Ctrl-D to end.")
        found = False
        for sentence in self._read(grammar, loader):
            found = True
            yield sentence
        if not found:
            note("note: the input has no sentences; with --keep-blank a blank line is the empty sentence")

    def total(self, loader: Loader) -> int | None:
        """How many sentences there are, if a progress bar needs it and reading twice does no harm."""
        if self.path is None or not sys.stderr.isatty() or not os.path.isfile(self.path):
            return None
        return sum(map(self._is_sentence, self._lines(loader)))

    @property
    def _name(self) -> str:
        return "<stdin>" if self.path in (None, "-") else str(self.path)

    def _lines(self, loader: Loader) -> Iterator[Line]:
        with open_binary(self.path or "-") as stream:
            yield from read_lines(stream, self._name, loader.encoding, loader.max_file_size)

    def _is_sentence(self, line: Line) -> bool:
        return bool(line.error or self.keep_blank or line.text.strip())

    def _read(self, grammar: Grammar, loader: Loader) -> Iterator[Sentence]:
        """The first lines tell whether the input is in a format of the notation's own."""
        lines = self._lines(loader)
        # Waiting for more would hold up the answer to a line that was just sent.
        head = list(islice(lines, 1)) if self.is_typed or self.keep_blank else _head(lines)
        if grammar.read_input(Source(self._name, "".join(line.text + "\n" for line in head))) is not None:
            yield from self._analysed(grammar, chain(head, lines))
            return
        for line in filter(self._is_sentence, chain(head, lines)):
            failure = describe(line.error) if line.error else None
            yield Sentence(line.text, f"{self._name}:{line.number}", failure)

    def _analysed(self, grammar: Grammar, lines: Iterable[Line]) -> Iterator[Sentence]:
        texts = []
        for line in lines:
            if line.error:
                raise GrammarError(f"{self._name}:{line.number}: {line.error}")
            texts.append(line.text + "\n")
        analysed = grammar.read_input(Source(self._name, "".join(texts)))
        for number, (own, tokens) in enumerate(analysed or (), 1):
            for warning in own.warnings:
                if warning not in grammar.warnings:
                    note(f"warning: {warning}")
            place = f"{self._name}, sentence {number}"
            if isinstance(tokens, GrammarError):
                yield Sentence([], place, describe(tokens), own)
            else:
                yield Sentence(list(tokens), place, grammar=own)


def _head(lines: Iterator[Line]) -> list[Line]:
    """As far as the first line with text; or the second, if the first is a `\\marker` and may be a heading."""
    head: list[Line] = []
    markers = 0
    for line in lines:
        head.append(line)
        markers += line.text.startswith("\\")
        if line.error or markers == 2 or (line.text.strip() and not line.text.startswith("\\")):
            break
    return head


def input_options(function: Function) -> Function:
    """SENTENCE and the options for a batch, as the value `source`."""
    return option_group(
        "source",
        Input,
        click.argument("sentence", nargs=-1, type=TEXT, metavar="[SENTENCE]"),
        click.option("--input", "-i", "path", type=FILE, help="Read one sentence a line from this file."),
        click.option("--keep-blank", is_flag=True, help="Take a blank line as the empty sentence."),
    )(function)
