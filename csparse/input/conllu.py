"""CoNLL-U, the format of Universal Dependencies. Its dependency columns are not used."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product
from math import prod

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import CoreGrammar
from csparse.input.analyses import Analysis, Unit, lattice_of
from csparse.input.lattice import Lattice
from encoders.budget import Budget

_BLOCK = re.compile(r"(?:^[^\S\n]*\S.*\n?)+", re.MULTILINE)
_LINE = re.compile(r"^(?![^\S\n]*#).*\S.*", re.MULTILINE)
_ID = re.compile(r"[0-9]{1,9}(?:(-[0-9]{1,9})|(\.[0-9]{1,9}))?")
_TEXT = re.compile(r"^#\s*text\s*=\s*(.+)", re.MULTILINE)
_COLUMNS = 10
_MOST_ANALYSES = 1000


def stretches(text: str) -> Iterator[tuple[int, int]]:
    return (block.span() for block in _BLOCK.finditer(text) if _LINE.search(block[0]))


def heading(text: str) -> str:
    if found := _TEXT.search(text):
        return found[1]
    rows = (line.split("\t") for line in _LINE.findall(text))
    return " ".join(row[1] for row in rows if row[0].isdecimal() and row[1:])


def lattice(source: Source, grammar: CoreGrammar, budget: Budget) -> Lattice:
    units: list[Unit] = []
    for line in _LINE.finditer(source.text):
        budget.check()
        place = source.at(*line.span())
        columns = [column.strip() for column in line[0].rstrip().split("\t")]
        if len(columns) != _COLUMNS:
            raise GrammarError(
                f"expected {_COLUMNS} columns with tabs between them, found {len(columns)}", place
            )
        if "" in columns:
            raise GrammarError(f"column {columns.index('') + 1} is empty; write _", place)
        number = _ID.fullmatch(columns[0])
        # A token of several words is followed by those words, and an empty node is not in the text.
        if number and (number[1] or number[2]):
            continue
        if not number or int(number[0]) != len(units) + 1:
            hint = "; a blank line ends a sentence" if columns[0] == "1" else ""
            raise GrammarError(
                f"expected the word number {len(units) + 1}, found {columns[0][:20]}{hint}", place
            )
        units.append(_unit(columns, place))
    return lattice_of(units, grammar)


def _unit(columns: list[str], place: Location) -> Unit:
    _, form, lemma, universal, specific, features = columns[:6]
    tags = tuple(dict.fromkeys(tag for tag in (universal, specific) if tag != "_"))
    known_lemma = None if lemma == "_" and form != "_" else lemma
    choices = _features(features, place)
    return Unit(form, [[Analysis(form, tags, known_lemma, chosen)] for chosen in product(*choices)], place)


def _features(text: str, place: Location) -> list[list[tuple[str, str]]]:
    """`Case=Acc,Nom` gives an analysis for each value."""
    choices = []
    for pair in [] if text == "_" else text.split("|"):
        name, _, values = pair.partition("=")
        if not name or name.startswith(("$", "*")) or "" in values.split(","):
            offset = place.source.text.index(text, place.offset)
            raise GrammarError(
                f"expected a feature such as Number=Sing, found {pair!r}", place.source.at(offset)
            )
        choices.append([(name, value) for value in values.split(",")])
    if prod(map(len, choices)) > _MOST_ANALYSES:
        raise GrammarError(f"the features of this word give more than {_MOST_ANALYSES:,} analyses", place)
    return choices
