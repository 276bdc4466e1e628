"""A variable property mapping, from the grammar outwards. PyDelphin's cannot match by a grammar's types."""

from __future__ import annotations

import re

from csparse.errors import GrammarError, Source
from csparse.grammar.typed.semantics import Block, Correspondence, PropertyMapping

_LINE = re.compile(r"^[ \t]*([^;\s][^;\n]*)", re.MULTILINE)
_OUTWARDS = ("<>", ">>", "==", "=>")
_OPERATORS = (*_OUTWARDS, "<<", "<=")


def read_mapping(source: Source) -> PropertyMapping:
    mapping = PropertyMapping([], [])
    lines, sizes = mapping.sorts, (1, 1)
    for line in _LINE.finditer(source.text):
        words = line[1].lower().split()
        at = next((index for index, word in enumerate(words) if word in _OPERATORS), None)
        if at is None and ":" in line[1]:
            paths, _, names = line[1].upper().partition(":")
            block = Block([tuple(path.split(".")) for path in paths.split()], names.split(), [])
            mapping.blocks.append(block)
            lines, sizes = block.lines, (len(block.paths), len(block.properties))
        elif at is None or (at, len(words) - at - 1) != sizes:
            cause = f"expected {sizes[0]} and {sizes[1]} values around an operator such as <>"
            raise GrammarError(cause, source.at(line.start(1)))
        elif words[at] in _OUTWARDS:
            lines.append(Correspondence(words[:at], words[at + 1 :], words[at][0] == "="))
    return mapping
