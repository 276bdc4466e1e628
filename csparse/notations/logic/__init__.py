"""Logic grammars: DCGs, feature sets, metanonterminals, ID/LP, metarules, gapping rules and extraposition."""

from __future__ import annotations

import re
from dataclasses import replace

from csparse.errors import Source
from csparse.grammar.core import CoreGrammar
from csparse.notations.options import ReadOptions

# The long arrow alone is no sign, since chart parsers in textbooks write `s ---> [np, vp]`.
_EXTRAPOSITION_RULE = re.compile(r"^[a-z][^.%]{0,500}\.\.\.[^.%]{0,500}--->", re.MULTILINE)


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    # Late, because every notation is imported to learn its extensions.
    from csparse.notations.logic.extraposition import Extraposition
    from csparse.notations.logic.lowering import lower
    from csparse.notations.logic.reading import read_files

    if _EXTRAPOSITION_RULE.search(source.text):
        options = replace(options, notation="xg")
    stack = Extraposition() if options.notation == "xg" else None
    return lower(read_files(source, options), source, options, stack)
