"""The table of input formats. Each is a module, which is imported only when it is used.

The module has `lattice(source, grammar, budget)`, which reads one record or raises a located `CsparseError`.
Unless a record is a line, it also has `stretches(text)`: the offsets at which each record begins and ends,
and `heading(text)`, a line that stands for one.
Cutting never fails, so a malformed record costs only itself.
"""

from __future__ import annotations

import importlib
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from csparse.errors import Passage, Source, UsageError
from csparse.files import read_source, read_verbatim

if TYPE_CHECKING:
    from csparse.grammar.core import CoreGrammar
    from csparse.input.lattice import Lattice
    from encoders.budget import Budget

TYPED = "the sentence"
"""The name of a source that came from no file."""


class Record(NamedTuple):
    """One input, not yet read. It is plain text, so it can be sent to a worker."""

    format: str
    source: Source
    is_file: bool = False
    """Whether it is a whole file."""

    @property
    def heading(self) -> str:
        format = format_for(self.format)
        if not format.is_by_line:
            return str(importlib.import_module(format.module).heading(self.source.text))
        return self.source.name if self.is_file else self.source.text.partition("\n")[0]

    def lattice(self, grammar: CoreGrammar, budget: Budget) -> Lattice:
        module = importlib.import_module(format_for(self.format).module)
        lattice: Lattice = module.lattice(self.source, grammar, budget)
        return lattice


class Format(NamedTuple):
    name: str
    module: str
    extensions: tuple[str, ...] = ()
    is_by_line: bool = True
    """Whether each line of a batch is one record."""

    def read(self, path: str | os.PathLike[str], encoding: str | None, max_size: int) -> Source:
        """How much of plain text is evened out depends on the grammar."""
        return (read_verbatim if self.name == "text" else read_source)(path, encoding, max_size)

    def records(self, source: Source) -> Iterator[Record]:
        text = source.text
        if self.is_by_line:
            for line, each in enumerate(text.split("\n"), 1):
                if each.strip():
                    yield Record(self.name, Passage(source.name, each, line))
            return
        line, counted = 1, 0
        for start, stop in importlib.import_module(self.module).stretches(text):
            line, counted = line + text.count("\n", counted, start), start
            yield Record(self.name, Passage(source.name, text[start:stop], line, source.at(start).column))


FORMATS = (
    Format("text", "csparse.input.text"),
    Format("tagged", "csparse.input.tagged", ("tagged", "pos")),
    Format("conllu", "csparse.input.conllu", ("conllu", "conll"), is_by_line=False),
    Format("apertium", "csparse.input.apertium", ("apertium",), is_by_line=False),
    Format("slf", "csparse.input.slf", ("slf", "lat", "htk"), is_by_line=False),
)


def format_for(name: str | None, path: str | os.PathLike[str] | None = None) -> Format:
    """The format of that name, or else the one that a file's extension tells, or else text."""
    extension = os.path.splitext(path or "")[1].lower().lstrip(".")
    for format in FORMATS:
        if format.name == name or (name is None and extension in format.extensions):
            return format
    if name is None:
        return FORMATS[0]
    raise UsageError(f"there is no input format {name}; there are {', '.join(each.name for each in FORMATS)}")
