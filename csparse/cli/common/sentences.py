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
from csparse.cli.common.options import FILE, VERBATIM, Function, option_group
from csparse.errors import CsparseError, GrammarError, Passage, Source, UsageError
from csparse.files import Line, clean_text, open_binary, read_lines, read_source
from csparse.grammar.analysis.undefined import all_notices
from csparse.input.formats import FORMATS, TYPED, Record, format_for

if TYPE_CHECKING:
    from csparse import Grammar


class Sentence(NamedTuple):
    words: str | list[str] | Record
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
    def has_entries(self) -> bool:
        """Whether its words come with their analyses."""
        if isinstance(self.words, Record):
            return self.words.format not in ("text", "slf")
        return self.grammar is not None

    @property
    def text(self) -> str:
        """What stands for it in a heading."""
        if isinstance(self.words, Record):
            return self.words.heading
        return self.words if isinstance(self.words, str) else " ".join(self.words)

    @property
    def arguments(self) -> list[str]:
        """How to give it to another command."""
        words, text, options = self.words, self.text, []
        if isinstance(words, Record):
            text = words.source.text
            if words.format != "text":
                options += ["--input-format", words.format]
            if words.is_file:
                return [*options, "--file", words.source.name]
        if text.startswith("-"):
            options.append("--")
        return [*options, text]


@dataclass(frozen=True)
class Input:
    sentence: tuple[str, ...] = ()
    path: str | None = None
    keep_blank: bool = False
    files: tuple[str, ...] = ()
    input_format: str | None = None

    def __post_init__(self) -> None:
        if self.sentence and self.path:
            raise UsageError("give either a sentence or --input, not both")
        if self.files and (self.sentence or self.path):
            raise UsageError(f"give either {'--input' if self.path else 'a sentence'} or --file, not both")

    @property
    def is_batch(self) -> bool:
        if len(self.files) == 1:
            return not format_for(self.input_format, self.files[0]).is_by_line
        return not self.sentence

    @property
    def is_typed(self) -> bool:
        reads_stdin = not (self.sentence or self.files) and self.path in (None, "-")
        return reads_stdin and sys.stdin is not None and sys.stdin.isatty()

    def sentences(self, grammar: Grammar, loader: Loader) -> Iterator[Sentence]:
        """A missing lexicon is told at the first sentence that needs one."""
        untold = [notice for notice in all_notices(grammar.core) if notice.kind == "no-lexicon"]
        for sentence in self._sentences(grammar, loader):
            if untold and not sentence.has_entries:
                note(f"warning: {untold.pop()}")
            yield sentence

    def _sentences(self, grammar: Grammar, loader: Loader) -> Iterator[Sentence]:
        if self.sentence:
            text, format = " ".join(self.sentence), format_for(self.input_format)
            yield Sentence(
                text if format.name == "text" else Record(format.name, Source(TYPED, clean_text(text)))
            )
            return
        if self.is_typed:
            note("Type one sentence a line, and Ctrl-D to end.")
        found = False
        for sentence in self._read_files(loader) if self.files else self._read(grammar, loader):
            found = True
            yield sentence
        if not found:
            note("note: the input has no sentences; with --keep-blank a blank line is the empty sentence")

    def total(self, loader: Loader) -> int | None:
        """How many sentences there are, if a progress bar needs it and reading twice does no harm."""
        if self.path is None or not sys.stderr.isatty() or not os.path.isfile(self.path):
            return None
        if not format_for(self.input_format, self.path).is_by_line:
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

    def _read_files(self, loader: Loader) -> Iterator[Sentence]:
        for path in self.files:
            format = format_for(self.input_format, path)
            try:
                source = format.read(path, loader.encoding, loader.max_file_size)
            except CsparseError as error:
                if len(self.files) == 1:
                    raise
                yield Sentence([], path, describe(error))
                continue
            if format.is_by_line:
                whole = Record(format.name, source, is_file=True)
                yield Sentence(whole, source.name if self.is_batch else None)
            else:
                yield from map(_placed, format.records(source))

    def _read(self, grammar: Grammar, loader: Loader) -> Iterator[Sentence]:
        """The first lines tell whether the input is in a format of the notation's own."""
        format = format_for(self.input_format, self.path)
        if not format.is_by_line:
            source = read_source(self.path or "-", loader.encoding, loader.max_file_size)
            yield from map(_placed, format.records(source))
            return
        lines = self._lines(loader)
        # Waiting for more would hold up the answer to a line that was just sent.
        head = list(islice(lines, 1)) if self.is_typed or self.keep_blank else _head(lines)
        if grammar.read_input(Source(self._name, "".join(line.text + "\n" for line in head))) is not None:
            yield from self._analysed(grammar, chain(head, lines))
            return
        for line in filter(self._is_sentence, chain(head, lines)):
            failure = describe(line.error) if line.error else None
            record = Record(format.name, Passage(self._name, line.text, line.number))
            yield _placed(record)._replace(failure=failure)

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


def _placed(record: Record) -> Sentence:
    return Sentence(record, f"{record.source.name}:{record.source.origin[0]}")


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


input_format_option = click.option(
    "--input-format",
    type=click.Choice([format.name for format in FORMATS]),
    help="How the input is written.  [default: by the file's extension, or text]",
)


def input_options(function: Function) -> Function:
    """SENTENCE and the options for a batch, as the value `source`."""
    return option_group(
        "source",
        Input,
        click.argument("sentence", nargs=-1, type=VERBATIM, metavar="[SENTENCE]"),
        click.option("--input", "-i", "path", type=FILE, help="Read one sentence a line from this file."),
        click.option("--keep-blank", is_flag=True, help="Take a blank line as the empty sentence."),
        click.option(
            "--file",
            "files",
            type=FILE,
            multiple=True,
            help="Take this whole file as one input. May be repeated.",
        ),
        input_format_option,
    )(function)
