"""Lexicons and AMPLE analysis files, which are records of `\\marker value` fields."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import Notice
from csparse.notations.pcpatr.entries import Entry
from csparse.notations.pcpatr.model import Statements
from csparse.notations.pcpatr.scanner import Scanner, comment_character, straighten, without_comments
from csparse.notations.pcpatr.structures import StructureReader

_MARKER = re.compile(r"^\\(\S+)", re.MULTILINE)
_ANALYSES = re.compile(r"\A(?:\s*\\id\b.*)?\s*^\\a\s", re.MULTILINE)
_AMBIGUOUS = re.compile(r"%(\d{1,9})%(.*)%", re.DOTALL)
_ROOTS = re.compile(r"<\s(.*?)\s>")
_FINAL_PUNCTUATION = frozenset(".!?:;")
_ANALYSIS_FIELDS = ("a", "cat", "fd", "d", "u", "p")
_KEPT = {"d": "decomposition", "u": "underlyingForm", "fd": "featureDescriptors", "p": "properties"}


class _Field(NamedTuple):
    text: str
    location: Location


class AnalysedWord(NamedTuple):
    form: str
    entries: list[Entry]
    ends_sentence: bool
    error: GrammarError | None = None
    """Why its record could not be read."""


def is_analysis_file(source: Source) -> bool:
    return source.name.lower().endswith(".ana") or _ANALYSES.match(source.text) is not None


def _records(source: Source, text: str, first: str) -> Iterator[dict[str, list[_Field]]]:
    markers = list(_MARKER.finditer(text))
    if text.strip() and not any(marker[1] == first for marker in markers):
        start = len(text) - len(text.lstrip())
        raise GrammarError(
            f"expected records that each begin with \\{first} at the start of a line", source.at(start)
        )
    record: dict[str, list[_Field]] = {}
    for marker, end in zip(markers, [*(marker.start() for marker in markers[1:]), len(text)], strict=False):
        if marker[1] == first and record:
            yield record
            record = {}
        if record or marker[1] == first:
            record.setdefault(marker[1], []).append(_Field(text[marker.end() : end], source.at(marker.end())))
    if record:
        yield record


def _value(record: dict[str, list[_Field]], marker: str) -> str:
    return " ".join(record[marker][0].text.split()) if marker in record else ""


def _start(field: _Field, marker: str) -> Location:
    return field.location.source.at(field.location.offset - len(marker) - 1)


class RecordReader:
    def __init__(self, written: Statements, comment: str, max_nesting: int) -> None:
        self.written = written
        self.comment = comment
        self.max_nesting = max_nesting
        self.notices: list[Notice] = []
        self._unknown: set[str] = set()

    def lexicon(self, source: Source) -> Iterator[Entry]:
        if is_analysis_file(source):
            for analysed in self.analyses(source):
                if analysed.error is not None:
                    raise analysed.error
                yield from analysed.entries
            return
        text = without_comments(source.text, comment_character(source.text, self.comment))
        names = self.written.attributes
        for record in _records(source, text, "w"):
            location = _start(record["w"][0], "w")
            word, category = _value(record, "w"), straighten(_value(record, "c"))
            if not word or not category:
                raise GrammarError("this entry has no " + ("category (\\c)" if word else "word"), location)
            if len(record["c"]) > 1:
                cause = "this entry has a second category; begin another entry with \\w"
                raise GrammarError(cause, _start(record["c"][1], "c"))
            fields = {"lexical": word, "gloss": _value(record, "g"), "rootgloss": _value(record, "r")}
            given = {names[kind]: value for kind, value in fields.items() if value}
            features = " ".join(part for field in record.get("f", ()) for part in field.text.split())
            entry = Entry(tuple(word.split()), category, given, [], [], features, location)
            for field in record.get("f", ()):
                self._read_features(field, entry)
            yield entry

    def _read_features(self, field: _Field, entry: Entry) -> None:
        source, offset = field.location.source, field.location.offset
        scanner = Scanner(source, field.text, self.max_nesting, offset, self.notices)
        reader = StructureReader(scanner, self.written)
        while not scanner.at_end:
            location = scanner.here
            if scanner.peek():
                self._add_named(scanner.name("a template"), entry, location)
            elif not scanner.accept("."):
                entry.items.extend(reader.definition())

    def _add_named(self, name: str, entry: Entry, location: Location) -> None:
        items = self.written.templates.get(name)
        if items is not None:
            entry.items.extend(items)
        elif name in self.written.lexical_rules:
            entry.lexical_rules.append(name)
        elif name not in self._unknown:
            self._unknown.add(name)
            self.notices.append(
                Notice(f"the feature {name} is not defined by Let, so it is ignored", location)
            )

    def analyses(self, source: Source) -> Iterator[AnalysedWord]:
        for record in _records(source, source.text, "a"):
            ends = not _FINAL_PUNCTUATION.isdisjoint(_value(record, "n"))
            try:
                word = AnalysedWord(*self._word(record), ends)
            except GrammarError as error:
                word = AnalysedWord(_value(record, "w") or "?", [], ends, error)
            yield word

    def _word(self, record: dict[str, list[_Field]]) -> tuple[str, list[Entry]]:
        location = _start(record["a"][0], "a")
        count, analyses = _split(record, "a", None)
        columns = {
            marker: _split(record, marker, count)[1] for marker in _ANALYSIS_FIELDS if marker in record
        }
        form = _value(record, "w") or (columns.get("d") or analyses or ["?"])[0]
        entries = []
        for index in range(count):
            fields = {marker: column[index] for marker, column in columns.items()}
            entries.append(self._analysis(form, fields, location))
        return form, entries

    def _analysis(self, form: str, fields: dict[str, str], location: Location) -> Entry:
        if not fields.get("cat"):
            raise GrammarError(f"an analysis of {form} has no category (\\cat)", location)
        # Between < and >, categories and roots alternate.
        roots = [root for found in _ROOTS.findall(fields["a"]) for root in found.split()[1::2]]
        gloss = _ROOTS.sub(lambda found: " ".join(found[1].split()[1::2]), fields["a"])
        names = self.written.attributes
        given = {names["lexical"]: form, names["gloss"]: gloss, names["rootgloss"]: " ".join(roots)}
        given.update({name: fields.get(marker, "") for marker, name in _KEPT.items()})
        features = straighten(fields.get("fd", "")).replace("=", " ").split()
        given = {name: value for name, value in given.items() if value.strip(" =")}
        category = straighten(fields["cat"].split()[0])
        entry = Entry(tuple(form.split()), category, given, [], [], " ".join(features), location)
        for name in features:
            self._add_named(name, entry, location)
        return entry


def _split(record: dict[str, list[_Field]], marker: str, expected: int | None) -> tuple[int, list[str]]:
    """How many analyses a field has, and its value in each: `%2%one%other%`. A failure has none."""
    text = _value(record, marker)
    found = _AMBIGUOUS.fullmatch(text)
    if found is None:
        return 1, [text] * (expected or 1)
    count, values = int(found[1]), [value.strip() for value in found[2].split("%")]
    if (count and len(values) != count) or expected not in (None, count):
        cause = (
            f"expected {count if expected is None else expected} analyses in this field, found {len(values)}"
        )
        raise GrammarError(cause, _start(record[marker][0], marker))
    return count, values
