"""The suite format: `[xfail:] [COUNT : | *] SENTENCE [=> CATEGORY]`, and below it any stored analyses."""

from __future__ import annotations

import math
import os
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from csparse.errors import CsparseError, GrammarError, Source
from csparse.files import read_source
from csparse.grammar.core import Category, CoreGrammar
from csparse.grammar.vocabulary import vocabulary
from csparse.terms.printing import show_number

Expected: TypeAlias = int | float | Literal["+"]
"""A number of parses, `math.inf`, or `+` for at least one."""

# NLTK's sentence files also have `true` and `false`, and comments after `%` and `;`.
_WORDS: dict[str, Expected] = {"+": "+", "inf": math.inf, "infinite": math.inf, "true": "+", "false": 0}
_COMMENT_MARKS = ("#", "%", ";")
EXPECTATION = re.compile(r"\s*([0-9]+|\+|inf|infinite|true|false)\s*:", re.IGNORECASE)
ARROW = re.compile(r"(?<!\S)(?:=>|⇒)(?!\S)")
KNOWN_FAILURE = re.compile(r"\s*(xfail\s*:\s*)", re.IGNORECASE)
_STAR = re.compile(r"\s*\*(?!\S)")
_STORED = re.compile(r"\s+(tree|value|includes):(.*)")


class Analysis(NamedTuple):
    kind: str
    """`tree` for a whole parse in brackets, or `value` for the category at its root."""
    text: str
    """Empty in a line that is waiting for an update."""


class Test(NamedTuple):
    line: int
    expected: Expected | None
    """None for a bare sentence, which must parse, and gets its count in an update."""
    text: str
    """What follows the colon. It takes the grammar to tell whether a `=>` in it is a word."""
    offset: int
    """Where `text` starts in the suite."""
    is_starred: bool = False
    is_known_failure: bool = False
    stored: tuple[tuple[int, Analysis], ...] = ()
    """Each with the number of its line."""
    included: tuple[str, ...] = ()
    """Trees in brackets that must be among its parses."""

    @property
    def title(self) -> str:
        return f"* {self.text}" if self.is_starred else self.text


@dataclass(frozen=True)
class Suite:
    source: Source
    tests: tuple[Test, ...]

    def split(self, test: Test, grammar: CoreGrammar) -> tuple[str, Category | None]:
        """The sentence, and the category that must subsume a root."""
        for arrow in ARROW.finditer(test.text):
            may_be_word = set(grammar.dialect.split(arrow[0])) <= set(vocabulary(grammar))
            sentence, written = test.text[: arrow.start()].strip(), test.text[arrow.end() :]
            try:
                if not written:
                    raise GrammarError("expected a category after =>")
                category = grammar.dialect.read_category(Source(self.source.name, written))
            except CsparseError as error:
                if may_be_word:
                    continue
                inside = 0 if error.location is None else error.location.offset
                raise GrammarError(error.cause, self.source.at(test.offset + arrow.end() + inside)) from None
            if category.name == grammar.start.name or not may_be_word:
                return sentence, category
        return test.text, None


def read_suite(path: str | os.PathLike[str], encoding: str | None = None) -> Suite:
    return parse_suite(read_source(path, encoding))


def parse_suite(source: Source) -> Suite:
    tests: list[Test] = []
    offset = 0
    for number, line in enumerate(source.text.split("\n"), 1):
        if stored := _STORED.match(line):
            if not tests or tests[-1].expected == 0:
                cause = f"a stored {'value' if stored[1] == 'value' else 'tree'} belongs below a sentence that parses"
                raise GrammarError(cause, source.at(offset + stored.start(1)))
            analysis = Analysis(stored[1], stored[2].strip())
            if analysis.kind != "includes":
                tests[-1] = tests[-1]._replace(stored=(*tests[-1].stored, (number, analysis)))
            elif analysis.text:
                tests[-1] = tests[-1]._replace(included=(*tests[-1].included, analysis.text))
            else:
                raise GrammarError("expected a tree after includes:", source.at(offset + stored.end()))
        elif line.strip() and not line.lstrip().startswith(_COMMENT_MARKS):
            tests.append(_test(line, number, offset))
        offset += len(line) + 1
    if not tests:
        raise GrammarError(f"{source.name} holds no tests")
    return Suite(source, tuple(tests))


def _test(line: str, number: int, offset: int) -> Test:
    """After a count, a star is a word."""
    known = KNOWN_FAILURE.match(line)
    start = known.end() if known else 0
    expected: Expected | None = None
    if star := _STAR.match(line, start):
        expected, start = 0, star.end()
    elif count := EXPECTATION.match(line, start):
        # Through Decimal, because int() refuses very long numbers.
        expected = int(Decimal(count[1])) if count[1].isdigit() else _WORDS[count[1].lower()]
        start = count.end()
    text = line[start:].lstrip()
    return Test(number, expected, text.rstrip(), offset + len(line) - len(text), bool(star), bool(known))


def show_count(count: int | float) -> str:
    return "inf" if count == math.inf else show_number(int(count))
