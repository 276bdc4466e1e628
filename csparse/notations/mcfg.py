"""Multiple context-free grammars, one rule a line: `A --> B C [0,0;1,0][0,1]` or `A --> "word"`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from csparse.errors import GrammarError, LimitError, Location, Source, UsageError
from csparse.grammar.core import Category, CoreGrammar, Layout, Notice, Rule, Word
from csparse.grammar.dialect import Dialect
from csparse.notations.options import ReadOptions

_TOKEN = re.compile(
    r"""[^\S\n]+ | \(\*.*?\*\)
    | (?P<end>\n|\Z)
    | (?P<arrow>-->|->|→)
    | (?P<words>"(?:[^"\\\n]|\\[^\n])*" | [“„][^“”\n]*[”“])
    | (?P<span>\[[^\[\]\n]*\])
    | (?P<name>(?:(?!-->|->|\(\*)[^\s"“”„\[\]→])+)
    | (?P<stray>.)""",
    re.VERBOSE | re.DOTALL,
)
_PIECE = re.compile(r"\s*([0-9]{1,6})\s*,\s*([0-9]{1,6})\s*")
_NUMBER = r"((?:[0-9]{1,40}\.?[0-9]{0,400}|\.[0-9]{1,400})(?:[eE][-+]?[0-9]{1,3})?)"
_WEIGHT = re.compile(rf"{_NUMBER}(?: ?/ ?{_NUMBER})?")
_UNCLOSED = {"(": "comment", "[": "span", '"': "word", "“": "word", "„": "word"}


class _Token(NamedTuple):
    kind: str
    text: str
    location: Location


class _Written(NamedTuple):
    head: _Token
    daughters: list[_Token]
    spans: list[_Token]
    weight: Fraction | None = None

    @property
    def fan_out(self) -> int:
        return len(self.spans) or 1


class McfgDialect(Dialect):
    def __init__(self, fan_outs: dict[str, int], characters: bool) -> None:
        self.fan_outs = fan_outs
        self.characters = characters

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        spans = self.fan_outs.get(category.name, 1)
        if spans != 1:
            raise UsageError(f"{category.name} covers {spans} spans, so it cannot be the start")
        return category


def read(source: Source, options: ReadOptions) -> CoreGrammar:
    written: list[_Written] = []
    fan_outs: dict[str, int] = {}
    for line in _lines(source):
        options.budget.check()
        rule = _read_rule(line)
        known = fan_outs.setdefault(rule.head.text, rule.fan_out)
        if known != rule.fan_out:
            cause = f"{rule.head.text} has {_spans(rule.fan_out)} here but {known} in its first rule"
            raise GrammarError(cause, rule.head.location)
        written.append(rule)
        if len(written) > options.max_rules:
            cause = f"the grammar has more than {options.max_rules:,} rules; raise --max-rules"
            raise LimitError(cause, rule.head.location)
    if not written:
        raise GrammarError("the grammar has no rules", source.at(0))
    first = written[0].head
    start = first.text if fan_outs[first.text] == 1 else "S"
    if fan_outs.get(start) != 1:
        raise GrammarError(f"the start category {first.text} must have one span", first.location)
    rules = [_lower(rule, number, fan_outs) for number, rule in enumerate(written, 1)]
    notices = list(_foreign_habits(written))
    unweighted = [rule for rule in rules if rule.probability is None]
    if 0 < len(unweighted) < len(rules):
        notices.append(
            Notice("this rule has no weight, though others do; each such rule gets 1", unweighted[0].location)
        )
        for each in unweighted:
            each.probability = Fraction(1)
    return CoreGrammar(rules, Category(start), McfgDialect(fan_outs, options.chars), notices=notices)


def _foreign_habits(written: list[_Written]) -> Iterator[Notice]:
    """What other notations mean by `|` and `'word'`, which here are names. Each is noted once."""
    seen = {rule.head.text for rule in written}
    for token in (token for rule in written for token in rule.daughters if token.kind == "name"):
        if token.text not in seen and (token.text == "|" or token.text[0] in "'‘"):
            advice = "write one rule a line" if token.text == "|" else "a word takes double quotes"
            yield Notice(f"{token.text} is a category with no rules; {advice}", token.location)
            seen.add(token.text)


def _spans(count: int) -> str:
    return "1 span" if count == 1 else f"{count} spans"


def _lines(source: Source) -> Iterator[list[_Token]]:
    """The tokens of each rule, ending with its `end`."""
    line: list[_Token] = []
    for match in _TOKEN.finditer(source.text):
        if match.lastgroup is None:
            continue
        token = _Token(match.lastgroup, match.group(), source.at(match.start()))
        if token.kind == "stray":
            what = _UNCLOSED.get(token.text)
            raise GrammarError(
                f"this {what} is not closed" if what else f"unexpected {token.text}", token.location
            )
        line.append(token)
        if token.kind == "end":
            if len(line) > 1:
                yield line
            line = []


def _weight(text: str, location: Location) -> Fraction | None:
    found = _WEIGHT.fullmatch(text)
    if found is None:
        return None
    above, below = (Fraction(Decimal(number or 1)) for number in found.groups())
    if not below:
        raise GrammarError("this weight divides by zero", location)
    return above / below


def _read_rule(line: list[_Token]) -> _Written:
    """A weight stands before the rule, as `1 / 3` or `0.5`, or after it, as `[0.5]` or after the spans as `0.5`."""
    kinds = [token.kind for token in line]
    head = kinds.index("arrow") - 1 if "arrow" in kinds else 0
    after = max((index + 1 for index, kind in enumerate(kinds) if kind == "span"), default=0)
    places = [(0, max(head, 0))]
    if after:
        places += [(after, len(line) - 1), (after - 1, len(line) - 1)]
    for start, stop in places:
        text = " ".join(token.text.strip("[] ") for token in line[start:stop])
        if (weight := _weight(text, line[start].location)) is not None:
            return _read_unweighted(line[:start] + line[stop:])._replace(weight=weight)
    return _read_unweighted(line)


def _read_unweighted(line: list[_Token]) -> _Written:
    if line[0].kind != "name":
        raise GrammarError("a rule starts with a category", line[0].location)
    if line[1].kind != "arrow":
        raise GrammarError(f"expected --> after {line[0].text}", line[1].location)
    rule = _Written(line[0], [], [])
    for token in line[2:-1]:
        if token.kind == "span":
            rule.spans.append(token)
        elif token.kind == "arrow" or rule.spans:
            raise GrammarError(f"unexpected {token.text}: each rule has a line of its own", token.location)
        else:
            rule.daughters.append(token)
    return rule


def _lower(rule: _Written, number: int, fan_outs: dict[str, int]) -> Rule:
    body: list[Category | Word] = []
    places: list[range] = []
    for token in rule.daughters:
        start = len(body)
        if token.kind == "name":
            body.append(Category(token.text))
        else:
            body.extend(Word(word) for word in re.sub(r"\\(.)", r"\1", token.text[1:-1]).split())
        places.append(range(start, len(body)))
    layout: Layout = tuple(
        tuple((index, span) for daughter, span in pieces for index in places[daughter])
        for pieces in _read_layout(rule, fan_outs)
    )
    plain = layout == (tuple((index, 0) for index in range(len(body))),)
    parts = [rule.head.text, "-->", *(token.text for token in rule.daughters)]
    return Rule(
        Category(rule.head.text),
        tuple(body),
        rule.head.location,
        number=number,
        probability=rule.weight,
        layout=None if plain else layout,
        text=" ".join([*parts, "".join(token.text for token in rule.spans)]).rstrip(),
    )


def _read_layout(rule: _Written, fan_outs: dict[str, int]) -> list[list[tuple[int, int]]]:
    """Each span's pieces, as (daughter, its span). Every span of every daughter is in exactly one."""
    layout = [_read_span(token) for token in rule.spans] or [[(i, 0) for i in range(len(rule.daughters))]]
    used: list[set[int]] = [set() for _ in rule.daughters]
    for token, pieces in zip(rule.spans or [rule.head], layout, strict=True):
        for daughter, span in pieces:
            if daughter >= len(used):
                raise GrammarError(f"the rule has no daughter {daughter}; they count from 0", token.location)
            if span in used[daughter]:
                raise GrammarError(
                    f"{daughter},{span} is used twice; copying is not supported", token.location
                )
            used[daughter].add(span)
    for daughter, (token, spans) in enumerate(zip(rule.daughters, used, strict=True)):
        count = fan_outs.setdefault(token.text, len(spans) or 1) if token.kind == "name" else 1
        if max(spans, default=0) >= count:
            raise GrammarError(f"{token.text} has {_spans(count)}, so no span {max(spans)}", token.location)
        if len(spans) < count:
            missing = min(set(range(count)) - spans)
            cause = (
                f"span {missing} of {token.text} is not used; add {daughter},{missing} to a span of the rule"
            )
            raise GrammarError(cause, token.location)
    return layout


def _read_span(token: _Token) -> list[tuple[int, int]]:
    inside = token.text[1:-1]
    if not inside.strip():
        return []
    pieces = []
    for text in inside.split(";"):
        match = _PIECE.fullmatch(text)
        if match is None:
            raise GrammarError("a span is pairs of daughter and span, such as [0,0;1,0]", token.location)
        pieces.append((int(match[1]), int(match[2])))
    return pieces
