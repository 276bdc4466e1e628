"""A line of `word/TAG`, as taggers and the Brown and Penn corpora write it."""

from __future__ import annotations

import re

from csparse.errors import GrammarError, Source
from csparse.grammar.core import CoreGrammar
from csparse.input.analyses import Analysis, Tagset, Unit, lattice_of
from csparse.input.lattice import Lattice
from encoders.budget import Budget

_TOKEN = re.compile(r"\S+")
_TAGGED = re.compile(r"(.+)(?<!\\)/([^/]+)|(\\)/([^/]+)")


def lattice(source: Source, grammar: CoreGrammar, budget: Budget) -> Lattice:
    tagset = Tagset.of(grammar)
    units = []
    for token in _TOKEN.finditer(source.text):
        budget.check()
        place, found = source.at(*token.span()), _TAGGED.fullmatch(token[0])
        if found is None:
            raise GrammarError("expected word/TAG", place)
        word, written = (found[1] or found[3]).replace("\\/", "/"), found[2] or found[4]
        tags = [written] if tagset.knows(written) or "" in written.split("|") else written.split("|")
        units.append(Unit(word, [[Analysis(word, (tag,))] for tag in tags], place))
    return lattice_of(units, grammar)
