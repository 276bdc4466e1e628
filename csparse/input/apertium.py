"""Apertium's stream, as its analysers and taggers write it: `^saw/see<vblex><past>/saw<n><sg>$`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import is_known
from csparse.input.analyses import Analysis, Tagset, Unit, lattice_of
from csparse.input.lattice import Lattice
from encoders.budget import Budget

_PIECE = re.compile(
    r"""\^(?P<unit>(?:[^\\^$\n]|\\.)*+)\$
    | (?P<blank>\[\[(?:[^\\\]]|\\.)*+\]\] | \[(?:[^\\\[\]^]|\\[\s\S])*+\] | \\[^\w\n] | [^\w^$\n])
    | (?P<newline>\n)
    | (?P<stray>.)""",
    re.VERBOSE,
)
_FIELD = re.compile(r"(?:^|/)((?:[^\\/]|\\.)*+)")
_TEXT = r"(?:[^\\<>{}]|\\.)*+"
# The invariable part of a lemma may follow the tags: `take<vblex><pres># out`.
_WORD = re.compile(rf"({_TEXT.format('')})((?:<[^<>$*][^<>]*>)+)(#{_TEXT.format('+')})?(?:\+(?!$)|$)")
_ESCAPE = re.compile(r"\\(.)")
_END = "sent"
_STRAY = {"^": "this unit is not closed by $", "$": "this $ closes no unit"}


def stretches(text: str) -> Iterator[tuple[int, int]]:
    """A sentence ends with its line, or with the last of a run of `<sent>` units."""
    start, stop, has_ended = None, 0, False
    for piece in _PIECE.finditer(text):
        is_newline = "\n" in piece[0]
        if piece["blank"] and not is_newline:
            continue
        ends = f"<{_END}>" in (piece["unit"] or "")
        if start is not None and (is_newline or (has_ended and not ends)):
            yield start, stop
            start = None
        if not is_newline:
            start, stop = piece.start() if start is None else start, piece.end()
        has_ended = ends
    if start is not None:
        yield start, stop


def heading(text: str) -> str:
    forms = (re.split(r"(?<!\\)[/<]", piece["unit"])[0] for piece in _PIECE.finditer(text) if piece["unit"])
    return _plain(" ".join(forms)) or text


def lattice(source: Source, grammar: CoreGrammar, budget: Budget) -> Lattice:
    units = []
    for piece in _PIECE.finditer(source.text):
        budget.check()
        place = source.at(*piece.span())
        if piece["stray"]:
            raise GrammarError(_STRAY.get(piece[0], "expected a unit such as ^dogs/dog<n><pl>$"), place)
        if piece["unit"] is not None:
            units.append(_unit(piece["unit"], place))
    # Apertium's deformatter adds a full stop of its own, which a grammar need not know.
    while units and _is_ignored_end(units[-1], grammar):
        units.pop()
    return lattice_of(units, grammar)


def _is_ignored_end(unit: Unit, grammar: CoreGrammar) -> bool:
    if not unit.readings or any(each.tags != (_END,) for reading in unit.readings for each in reading):
        return False
    return not Tagset.of(grammar).knows(_END) and not is_known(grammar, unit.form, literally=True)


def _unit(text: str, place: Location) -> Unit:
    """After a tagger, a unit may have its one analysis and no surface form."""
    fields = _FIELD.findall(text)
    surface = None if len(fields) == 1 else _plain(fields.pop(0))
    if surface == "" or "" in fields or text.startswith("/"):
        raise GrammarError("this unit has an empty part", place)
    readings = [
        _reading(field, surface, place) for field in fields if not field.startswith("*") or "<" in field
    ]
    if surface is None:
        surface = " ".join(each.word for each in readings[0]) if readings else _plain(fields[0][1:])
    return Unit(surface, readings, place)


def _reading(text: str, surface: str | None, place: Location) -> list[Analysis]:
    """Words that are joined by `+` are shown as their lemmas."""
    words: list[Analysis] = []
    position = 0
    while position < len(text):
        found = _WORD.match(text, position)
        if found is None:
            offset = place.source.text.index(text, place.offset) + position
            raise GrammarError("expected a lemma with its tags, such as dog<n><pl>", place.source.at(offset))
        lemma = _plain(re.sub(r"(?<=[^\\])#", "", found[1] + (found[3] or "")))
        tag, *flags = found[2][1:-1].split("><")
        words.append(Analysis(lemma, (tag,), lemma, flags=tuple(flags)))
        position = found.end()
    return [words[0]._replace(word=surface)] if surface is not None and len(words) == 1 else words


def _plain(text: str) -> str:
    return _ESCAPE.sub(r"\1", text)
