"""One reader for each notation, and the table that lists them.

A reader is a module with `read(source: Source, options: ReadOptions) -> CoreGrammar`. Another package adds one with an
entry point in the group `csparse.notations`, which is named as the file extension is and points to the module.
"""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from csparse.errors import UsageError

if TYPE_CHECKING:
    from csparse.errors import Source
    from csparse.grammar.core import CoreGrammar
    from csparse.notations.options import ReadOptions

ENTRY_POINTS = "csparse.notations"


class Reader(NamedTuple):
    module: str
    notations: tuple[str, ...]
    """File extensions, without the dot."""
    takes_lexicons: bool = False

    def read(self, source: Source, options: ReadOptions) -> CoreGrammar:
        try:
            module = importlib.import_module(self.module)
        except ImportError as error:
            raise UsageError(f"the reader for .{options.notation} cannot be imported: {error}") from None
        grammar: CoreGrammar = module.read(source, options)
        return grammar


BUILT_IN = (
    Reader("csparse.notations.abnf", ("abnf",)),
    Reader("csparse.notations.antlr", ("g4",), takes_lexicons=True),
    Reader("csparse.notations.ebnf", ("ebnf", "bnf")),
    Reader("csparse.notations.gbnf", ("gbnf",)),
    Reader("csparse.notations.hold", ("hold",), takes_lexicons=True),
    Reader("csparse.notations.lark", ("lark",)),
    Reader("csparse.notations.lepda", ("lepda",)),
    Reader("csparse.notations.logic", ("pl", "dcg", "xg"), takes_lexicons=True),
    Reader("csparse.notations.mcfg", ("mcfg", "wmcfg")),
    Reader("csparse.notations.nltk", ("cfg", "pcfg", "fcfg"), takes_lexicons=True),
    Reader("csparse.notations.pcpatr", ("grm",), takes_lexicons=True),
    Reader("csparse.notations.qpatr", ("qpatr",), takes_lexicons=True),
    Reader("csparse.notations.tag", ("tag",)),
    Reader("csparse.notations.tdl", ("tdl",)),
    Reader("csparse.notations.xmg", ("xml",), takes_lexicons=True),
    Reader("csparse.notations.yacc", ("y", "yy"), takes_lexicons=True),
)


def readers() -> Iterator[Reader]:
    """The built-in ones come first, so that the slow search for entry points is seldom made."""
    yield from BUILT_IN
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS):
        yield Reader(entry.module, (entry.name.lower(),), takes_lexicons=True)


def notation_names() -> list[str]:
    return sorted({notation for reader in readers() for notation in reader.notations})


def reader_for(name: str) -> tuple[Reader, str] | None:
    """The reader and the notation for an extension. A reader's own name stands for its first extension."""
    for reader in readers():
        if name in reader.notations:
            return reader, name
        if reader.module.endswith(f".{name}"):
            return reader, reader.notations[0]
    return None
