"""The suite format: `COUNT : SENTENCE`, optionally followed by `=> CATEGORY`."""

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


class Test(NamedTuple):
    line: int
    expected: Expected | None
    """None for a bare sentence, which is waiting for its count to be written."""
    text: str
    """What follows the colon. It takes the grammar to tell whether a `=>` in it is a word."""
    offset: int
    """Where `text` starts in the suite."""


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


def read_suite(path: str | os.PathLike[str], encoding: str | None = None, *, bare: bool = False) -> Suite:
    return parse_suite(read_source(path, encoding), bare=bare)


def parse_suite(source: Source, *, bare: bool = False) -> Suite:
    """With `bare`, a line may be a sentence alone."""
    tests = []
    offset = 0
    for number, line in enumerate(source.text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith(_COMMENT_MARKS):
            found = EXPECTATION.match(line)
            if found is None and not bare:
                cause = "expected a number of parses, + or inf, then a colon and the sentence"
                raise GrammarError(cause, source.at(offset + len(line) - len(line.lstrip())))
            expected = None
            if found is not None:
                # Through Decimal, because int() refuses very long numbers.
                expected = int(Decimal(found[1])) if found[1].isdigit() else _WORDS[found[1].lower()]
            text = line[found.end() if found else 0 :].lstrip()
            tests.append(Test(number, expected, text.rstrip(), offset + len(line) - len(text)))
        offset += len(line) + 1
    if not tests:
        raise GrammarError(f"{source.name} holds no tests")
    return Suite(source, tuple(tests))


def show_count(count: int | float) -> str:
    return "inf" if count == math.inf else show_number(int(count))
