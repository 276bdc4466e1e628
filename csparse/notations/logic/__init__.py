"""Logic grammars: DCGs, feature sets, metanonterminals, ID/LP, metarules, gapping rules and extraposition."""

from __future__ import annotations

from csparse.errors import Source
from csparse.grammar.core import CoreGrammar
from csparse.notations.options import ReadOptions


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    # Late, because every notation is imported to learn its extensions.
    from csparse.notations.logic.extraposition import Extraposition
    from csparse.notations.logic.lowering import lower
    from csparse.notations.logic.reading import read_files

    stack = Extraposition() if options.notation == "xg" else None
    return lower(read_files(source, options), source, options, stack)
