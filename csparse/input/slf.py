"""HTK's Standard Lattice Format, with words on links or on nodes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from csparse.errors import GrammarError, Location, Source, UsageError
from csparse.grammar.core import CoreGrammar
from csparse.grammar.vocabulary import is_known
from csparse.input.empty_arcs import without_empty_arcs
from csparse.input.lattice import Lattice
from csparse.input.links import Link
from encoders.budget import Budget

_LINE = re.compile(r"^[^\S\n]*+(?!#|\.\s*$)(\S.*)", re.MULTILINE)
_FIELD = re.compile(
    r"""\s*(\w+)=(?:"((?:[^"\\]|\\.)*)"(?!\S)|'((?:[^'\\\s]|\\.)+)'(?!\S)|((?:[^\s\\]|\\.)+))"""
)
_ITEM = re.compile(r"(?:^|\s)(?:[IJ]|NODE|LINK)=")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,40}\.?[0-9]{0,400}|\.[0-9]{1,400})(?:[eE][-+]?[0-9]{1,3})?")
_SHORT = {
    "NODES": "N",
    "LINKS": "L",
    "NODE": "I",
    "LINK": "J",
    "START": "S",
    "END": "E",
    "WORD": "W",
    "acoustic": "a",
    "language": "l",
    "UTTERANCE": "U",
}
_SCALES = {"a": "acscale", "l": "lmscale", "r": "prscale"}
_NULL = "!NULL"
_MARKERS = (
    "<s>",
    "</s>",
    "!SENT_START",
    "!SENT_END",
    "!ENTER",
    "!EXIT",
    "<sil>",
    "<eps>",
    "SENT-START",
    "SENT-END",
)
_LOG_ZERO = -1e9
"""HTK writes -1e10 for the logarithm of 0."""
_LARGEST_SCORE = 1e6


def stretches(text: str) -> Iterator[tuple[int, int]]:
    """A lattice ends where a header follows its nodes and links."""
    starts: list[int] = []
    is_in_header = False
    for line in _LINE.finditer(text):
        if _ITEM.search(line[0]):
            starts = starts or [line.start()]
            is_in_header = False
        elif not starts or (not is_in_header and re.match(r"(?:V|VERSION|U|UTTERANCE|N|NODES)=", line[1])):
            starts.append(line.start())
            is_in_header = True
    return pairwise([*starts, len(text)])


def heading(text: str) -> str:
    found = re.search(r"\b(?:U|UTTERANCE)=(\S+)", text)
    return found[1] if found else "lattice"


class _Fields:
    """Those of one line, or of the whole header."""

    def __init__(self, place: Location) -> None:
        self.place = place
        self.values: dict[str, tuple[str, Location]] = {}

    def read(self, source: Source, start: int, end: int) -> None:
        while source.text[start:end].strip() and not source.text[start:end].lstrip().startswith("#"):
            found = _FIELD.match(source.text, start, end)
            if found is None:
                offset = end - len(source.text[start:end].lstrip())
                raise GrammarError("expected a field such as W=word", source.at(offset))
            value = _unescaped(found[found.lastindex or 0])
            self.values[_SHORT.get(found[1], found[1])] = value, source.at(found.start(1))
            start = found.end()

    def text(self, name: str) -> str | None:
        return self.values[name][0] if name in self.values else None

    def number(self, name: str, default: int) -> Fraction:
        text, place = self.values.get(name, (str(default), self.place))
        if not _NUMBER.fullmatch(text):
            raise GrammarError(f"{name} is a number, not {text[:40]}", place)
        return Fraction(Decimal(text))

    def index(self, name: str) -> int:
        if name not in self.values:
            raise GrammarError(f"this link has no {name}=", self.place)
        text, place = self.values[name]
        if not re.fullmatch(r"[0-9]{1,9}", text):
            raise GrammarError(f"{name} is a whole number, not {text[:40]}", place)
        return int(text)


def _unescaped(text: str) -> str:
    """HTK writes each byte outside ASCII in octal."""
    data = _ESCAPE.sub(lambda found: bytes([int(found[1], 8)]) if found[1][1:] else found[1], text.encode())
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


class _Reader:
    def __init__(self, source: Source, grammar: CoreGrammar, budget: Budget) -> None:
        self.header = _Fields(source.at(0))
        self.nodes: dict[int, _Fields] = {}
        self.links: dict[int, _Fields] = {}
        self.silent = {_NULL, *(word for word in _MARKERS if not is_known(grammar, word, literally=True))}
        for line in _LINE.finditer(source.text):
            budget.check()
            fields = _Fields(source.at(*line.span(1)))
            fields.read(source, *line.span(1))
            self._add(fields)
        for name, what, items in (("N", "nodes", self.nodes), ("L", "links", self.links)):
            if (
                name in self.header.values
                and self.header.index(name) != len(items)
                and (items or name == "L")
            ):
                cause = f"the header says {self.header.index(name)} {what}, but there are {len(items)}"
                raise GrammarError(cause, self.header.values[name][1])
        if not self.links and len(self.nodes) != 1:
            raise GrammarError("this lattice has no links, such as J=0 S=0 E=1 W=word", self.header.place)
        self.has_scores = any(name in link.values for link in self.links.values() for name in _SCALES)

    def _add(self, fields: _Fields) -> None:
        if "SUBLAT" in fields.values or {"I", "L"} <= fields.values.keys():
            raise GrammarError("a sub-lattice is not supported", fields.place)
        for name, items in (("J", self.links), ("I", self.nodes)):
            if name in fields.values:
                if items.setdefault(fields.index(name), fields) is not fields:
                    raise GrammarError(f"{name}={fields.index(name)} is given twice", fields.place)
                return
        self.header.values.update(fields.values)

    def lattice(self, budget: Budget) -> Lattice:
        links = [self._link(fields) for fields in self.links.values()]
        start = self._terminus("start", {link[1] for link in links}, links)
        end = self._terminus("end", {link[0] for link in links}, links)
        # No link enters the first node, so one is added for its word.
        links.append(("before", start, self._word(self.nodes.get(start)), None))
        try:
            return without_empty_arcs(Lattice.of_links(links, "before", end), budget)
        except UsageError as error:
            raise GrammarError(error.cause, self.header.place) from None

    def _terminus(self, role: str, others: set[object], links: list[Link]) -> int:
        if role in self.header.values:
            return self.header.index(role)
        linked = {node for link in links for node in link[:2] if isinstance(node, int)} or set(self.nodes)
        found = sorted(linked - others)
        if len(found) > 1:
            cause = f"the lattice could {role} at node {found[0]} or {found[1]}; give {role}= in the header"
            raise GrammarError(cause, self.header.place)
        # With none there is a cycle, which is told by its nodes.
        return found[0] if found else min(linked)

    def _word(self, fields: _Fields | None) -> str:
        word = fields.text("W") if fields else None
        return "" if word is None or word in self.silent else word

    def _link(self, fields: _Fields) -> Link:
        source, target = fields.index("S"), fields.index("E")
        for name, node in (("S", source), ("E", target)):
            if self.nodes and node not in self.nodes:
                raise GrammarError(f"there is no node {node}", fields.values[name][1])
        word = self._word(self.nodes.get(target) if fields.text("W") in (None, _NULL) else fields)
        return source, target, word, self._weight(fields, bool(word)) if self.has_scores else None

    def _weight(self, fields: _Fields, has_word: bool) -> Fraction:
        header = self.header
        base = header.number("base", 0) if "base" in header.values else math.e
        if base < 0 or base == 1:
            raise GrammarError("base is 0, or the base of a logarithm", header.values["base"][1])
        scored = [
            (fields.number(name, 0), header.number(_SCALES[name], 1)) for name in _SCALES if fields.text(name)
        ]
        if has_word and header.number("wdpenalty", 0):
            scored.append((header.number("wdpenalty", 0), Fraction(1)))
        if base:
            return _power(base, sum((score * scale for score, scale in scored), Fraction(0)), fields.place)
        if any(score < 0 for score, _ in scored):
            raise GrammarError("with base=0 a score is a probability, and cannot be negative", fields.place)
        return math.prod((_power(score, scale, fields.place) for score, scale in scored), start=Fraction(1))


def _power(base: Fraction | float, exponent: Fraction, place: Location) -> Fraction:
    """Exact if it can be. Acoustic scores are far too small for a float."""
    if not base or exponent < _LOG_ZERO:
        return Fraction(0)
    if isinstance(base, Fraction) and exponent.denominator == 1 and abs(exponent) <= 1000:
        return base ** int(exponent)
    above, below = base.as_integer_ratio()
    tens = Fraction(math.log10(above) - math.log10(below)) * exponent
    if abs(tens) > _LARGEST_SCORE / math.log(10):
        raise GrammarError(f"this link's score is beyond {_LARGEST_SCORE:,.0f} in natural logarithms", place)
    return Fraction(repr(10 ** float(tens % 1))) * Fraction(10) ** math.floor(tens)


def lattice(source: Source, grammar: CoreGrammar, budget: Budget) -> Lattice:
    found = _Reader(source, grammar, budget).lattice(budget)
    readings = grammar.dialect.readings
    matched = Lattice(found.length, (arc._replace(readings=readings(arc.word)) for arc in found))
    matched.doubts = found.doubts
    return matched
