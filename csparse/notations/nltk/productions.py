"""What the three NLTK notations share: lines, directives, arrows, alternatives and quoted words."""

from __future__ import annotations

import re
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from sys import intern
from typing import Generic, TypeAlias, TypeVar

from csparse.errors import GrammarError, LimitError, Location, Source
from csparse.grammar.core import Notice, Word
from csparse.notations.nltk.includes import INCLUDE, gather_sources
from csparse.notations.options import ReadOptions

SPACE = r"(?:[^\S\n]|\\[^\S\n]*(?:\n|\Z))*+"
"""White space within one line, where a backslash at the end of a line joins the next one to it."""
ARROW = r"(?:->|[→⟶])"
LETTER = r"[^\x00-#%-/:-@\[-^`{-\x9f\s→⟶‘’“”]"
"""Letters, digits, `_`, `$` and most of Unicode: `\\w` would leave out the vowel signs of many scripts."""
CURLY_QUOTED = r"[‘’]([^\n]*?)[’‘'](?!\w)|[“”]([^\n]*?)[”“\"]"
HEADER = re.compile(r"^[ \t]*Grammar with \d+ productions \(start state = (.+)\)[ \t]*$", re.MULTILINE)
"""The first line of what NLTK prints for a grammar."""
EMPTY_SIGNS = ("ε", "ϵ", "λ", "epsilon")
UNKNOWN_WORD = "<unknown>"

_SPACE = re.compile(SPACE)
_ARROW = re.compile(ARROW)
_OTHER_ARROW = re.compile(r"\w+ *(-->|::=|=>|:-)")
_END = re.compile(rf"{SPACE}(?:#[^\n]*)?(?:\n|\Z)")
_DIRECTIVE = re.compile(rf"%{SPACE}(\w*){SPACE}")
_PROBABILITY = re.compile(r"\[ *((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?) *\]")
_RAW_WORD = re.compile(rf"'([^'\n]*)'|\"([^\"\n]*)\"|{CURLY_QUOTED}")
_ESCAPED_WORD = re.compile(rf"'((?:[^'\\\n]|\\.)*)'|\"((?:[^\"\\\n]|\\.)*)\"|{CURLY_QUOTED}")
_ESCAPE = re.compile(r"\\(['\"\\])")
_QUOTE_INSIDE_WORD = re.compile(r"\\['\"]\w")
_OPENING = re.compile(r"\((?!\d+\))")
_POSTFIX = re.compile(rf"[*+]|\?(?!{LETTER})")
_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_FOUND = re.compile(r"\w{1,30}|.")

CategoryT = TypeVar("CategoryT")


@dataclass(slots=True)
class Group(Generic[CategoryT]):
    """A part that is optional or repeats."""

    options: list[list[Part[CategoryT]]]
    least: int = 0
    most: int | None = 1


Part: TypeAlias = CategoryT | Word | Group[CategoryT]


@dataclass(slots=True)
class Alternative(Generic[CategoryT]):
    """One right side, with its left side."""

    head: CategoryT
    location: Location
    body: list[Part[CategoryT]] = field(default_factory=list)
    probability: Fraction | None = None
    text: str | None = None
    """As it is written, if it has a group."""


def categories_in(parts: Iterable[Part[CategoryT]]) -> Iterator[CategoryT]:
    for part in parts:
        if isinstance(part, Group):
            for option in part.options:
                inner: list[Part[CategoryT]] = option
                yield from categories_in(inner)
        elif not isinstance(part, Word):
            yield part


def skip_space(text: str, position: int) -> int:
    match = _SPACE.match(text, position)
    return match.end() if match else position


def expected(what: str, source: Source, position: int) -> GrammarError:
    position = skip_space(source.text, position)
    found = _FOUND.match(source.text, position)
    shown = repr(found.group()) if found else "the end of the line"
    return GrammarError(f"expected {what}, found {shown}", source.at(position))


class ProductionReader(ABC, Generic[CategoryT]):
    """Reads the lines of a grammar. A subclass says what a category looks like and what becomes of a rule."""

    has_operators = False
    """Whether it reads `(A)`, `A?`, `A*` and `A+`."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.notices: list[Notice] = []
        self.sources = gather_sources(source, options, self.notices)
        self.source = source
        self.text = source.text
        self.options = options
        self.start: CategoryT | None = None
        self._last_head: CategoryT | None = None
        self._words: dict[str, Word] = {}
        self.open_categories: list[Alternative[CategoryT]] = []
        self._is_printed = False
        self._remarked: set[str] = set()

    @abstractmethod
    def read_category(self, position: int, is_head: bool) -> tuple[CategoryT, int]:
        """The category at a position, and where it ends."""

    @abstractmethod
    def add(self, alternative: Alternative[CategoryT]) -> None: ...

    @abstractmethod
    def rule_count(self) -> int: ...

    def read_plain_line(self, line: str, position: int) -> CategoryT | None:
        """A short cut for ordinary lines: adds the line's rules and gives their head, or does nothing."""
        return None

    def odd_name(self, position: int) -> str | None:
        """A category here whose name would otherwise be read as something else, such as a quote or a comment."""
        return None

    def read_start(self, start: int, end: int) -> CategoryT:
        return self.read_category(start, is_head=False)[0]

    def remark(self, what: str, position: int) -> None:
        """Tells `check`, once for each kind, of something that NLTK lacks."""
        if what not in self._remarked:
            self._remarked.add(what)
            self.notices.append(Notice(f"NLTK will not read {what}", self.source.at(position), "remark"))

    def word(self, spelling: str) -> Word:
        word = self._words.get(spelling)
        if word is None:
            word = self._words[spelling] = Word(intern(spelling))
        return word

    def read_all(self) -> None:
        for source in self.sources:
            self.read_source(source)
        if not self.rule_count():
            raise GrammarError("the grammar has no rules", self.sources[0].at(0))
        # Last, so that none is taken for the start.
        for alternative in self.open_categories:
            self.add(alternative)

    def read_source(self, source: Source) -> None:
        self.source, self.text, self._last_head = source, source.text, None
        position = resume = 0
        self._is_printed = False
        for number, line in enumerate(self.text.split("\n")):
            if position >= resume and line and (line[0] != "#" or self._is_pound_rule(line, position)):
                head = self.read_plain_line(line, position)
                if head is None:
                    resume = self._read_line(position, line)
                else:
                    self._last_head = head
            position += len(line) + 1
            if not number & 255:
                self._check_limits(position - 1)
        self._check_limits(len(self.text))

    def _is_pound_rule(self, line: str, position: int) -> bool:
        return line.lstrip().startswith("# -> ") and self.odd_name(skip_space(self.text, position)) == "#"

    def _check_limits(self, position: int) -> None:
        self.options.budget.check()
        if self.rule_count() > self.options.max_rules:
            cause = (
                f"the grammar has more than {self.options.max_rules:,} rules; --max-rules raises the limit"
            )
            raise LimitError(cause, self.source.at(position))

    def _read_line(self, position: int, line: str) -> int:
        """Reads one line with those that continue it, and gives the position after them."""
        if (blank := _END.match(self.text, position)) and not self._is_pound_rule(line, position):
            return blank.end()
        if header := HEADER.match(self.text, position):
            self._is_printed = True
            self._set_start(self.read_start(*header.span(1)))
            return header.end()
        position = skip_space(self.text, position)
        if directive := _DIRECTIVE.match(self.text, position):
            return self._read_directive(directive)
        # NLTK has no escapes in words, so '\' is a backslash. They apply where that reading makes no sense.
        first, second = _RAW_WORD, _ESCAPED_WORD
        if self._is_printed or _QUOTE_INSIDE_WORD.search(line):
            first, second = second, first
        try:
            alternatives, end = self._read_production(position, first)
        except GrammarError as error:
            try:
                alternatives, end = self._read_production(position, second)
            except GrammarError:
                raise error from None
        for alternative in alternatives:
            self.add(alternative)
        self._last_head = alternatives[0].head
        return end

    def _set_start(self, start: CategoryT) -> None:
        if self.start is None or self.source is self.sources[0]:
            self.start = start

    def _read_directive(self, directive: re.Match[str]) -> int:
        if include := INCLUDE.match(self.text, directive.start()):
            position = include.end()
        elif directive[1] == "start":
            start, position = self.read_category(directive.end(), is_head=False)
            self._set_start(start)
        elif directive[1] == "open":
            self.remark("%open", directive.start())
            position = self._read_open(directive.end())
        else:
            cause = "the directives are '%start S', '%open N' and '%include FILE'; a comment begins with #"
            raise GrammarError(cause, self.source.at(directive.start()))
        if end := _END.match(self.text, position):
            return end.end()
        raise expected("the end of the line", self.source, position)

    def _read_open(self, position: int) -> int:
        """Each category becomes a rule for the unknown word."""
        while True:
            location = self.source.at(position)
            category, position = self.read_category(position, is_head=True)
            alternative = Alternative(category, location)
            alternative.body.append(self.word(UNKNOWN_WORD))
            self.open_categories.append(alternative)
            position = skip_space(self.text, position)
            if probability := _PROBABILITY.match(self.text, position):
                self._set_probability(alternative, Fraction(Decimal(probability[1])), position)
                position = skip_space(self.text, probability.end())
            if _END.match(self.text, position):
                return position

    def _read_head(self, position: int) -> tuple[CategoryT, int]:
        """The left side, and where the first right side begins."""
        if self.text[position] == "|" and self._last_head is not None:
            return self._last_head, position + 1
        head, end = self.read_category(position, is_head=True)
        if arrow := _ARROW.match(self.text, skip_space(self.text, end)):
            return head, arrow.end()
        if other := _OTHER_ARROW.match(self.text, position):
            cause = f"the arrow in NLTK's notation is '->', not '{other[1]}'"
            raise GrammarError(cause, self.source.at(other.start(1)))
        raise expected("'->'", self.source, end)

    def _read_production(
        self, position: int, word_pattern: re.Pattern[str]
    ) -> tuple[list[Alternative[CategoryT]], int]:
        text, first = self.text, position
        head, position = self._read_head(position)
        left_side = text[first:position]
        alternatives = [Alternative(head, self.source.at(first))]
        while True:
            alternative, begin = alternatives[-1], position
            position = self._read_parts(position, word_pattern, alternative.body)
            if probability := _PROBABILITY.match(text, position):
                self._set_probability(alternative, Fraction(Decimal(probability[1])), position)
                position = self._read_parts(probability.end(), word_pattern, alternative.body)
            if self.has_operators and Group in map(type, alternative.body):
                alternative.text = " ".join([*left_side.split(), *text[begin:position].split()])
            if end := _END.match(text, position):
                return alternatives, end.end()
            if text[position] != "|":
                raise expected("a category or a quoted word", self.source, position)
            position += 1
            alternatives.append(Alternative(head, self.source.at(skip_space(text, position))))

    def _read_parts(self, position: int, word_pattern: re.Pattern[str], parts: list[Part[CategoryT]]) -> int:
        """Adds to `parts` until something ends them, and gives the position of that."""
        text, last = self.text, len(parts)
        while True:
            position = skip_space(text, position)
            first, size = text[position : position + 1], len(parts)
            is_name = self.odd_name(position) is not None
            if not is_name and (first in "\n#|)" or _PROBABILITY.match(text, position)):
                return position
            if not is_name and first in "'\"‘’“”":
                position = self._read_word(position, word_pattern, parts)
            elif not is_name and _ARROW.match(text, position):
                raise GrammarError("a second arrow; write one rule a line", self.source.at(position))
            elif not is_name and _OPENING.match(text, position):
                position = self._read_group(position, word_pattern, parts)
            elif not is_name and last < size and _POSTFIX.match(text, position):
                self._allow_operator("a part with *, + or ?", position)
                parts[last:] = [_repeated(parts[last:], *_REPEATS[first])]
                position, size = position + 1, last
            else:
                category, position = self.read_category(position, is_head=False)
                parts.append(category)
            last = size

    def _allow_operator(self, what: str, position: int) -> None:
        if not self.has_operators:
            cause = f"a word needs quotes; {what} needs a .fcfg file, or --notation fcfg"
            raise GrammarError(cause, self.source.at(position))
        self.remark(what, position)

    def _read_group(self, bracket: int, word_pattern: re.Pattern[str], parts: list[Part[CategoryT]]) -> int:
        self._allow_operator("an optional part in ( )", bracket)
        group: Group[CategoryT] = Group([])
        position = bracket
        while not group.options or self.text.startswith("|", position):
            group.options.append([])
            try:
                position = self._read_parts(position + 1, word_pattern, group.options[-1])
            except RecursionError:
                raise LimitError("these brackets are nested too deeply", self.source.at(bracket)) from None
        if not self.text.startswith(")", position):
            raise GrammarError("this bracket is not closed on its line", self.source.at(bracket))
        parts.append(group)
        return position + 1

    def _read_word(self, position: int, pattern: re.Pattern[str], parts: list[Part[CategoryT]]) -> int:
        match = pattern.match(self.text, position)
        if not match:
            raise GrammarError("this quote is never closed", self.source.at(position))
        spelling = match[match.lastindex or 0]
        if pattern is _ESCAPED_WORD:
            spelling = _from_repr(match) if self._is_printed else _ESCAPE.sub(r"\1", spelling)
        if self.options.chars:
            parts.extend(map(self.word, spelling))
        elif spelling:
            parts.append(self.word(spelling))
        return match.end()

    def _set_probability(self, alternative: Alternative[CategoryT], value: Fraction, position: int) -> None:
        if value > 1:
            raise GrammarError("a probability cannot be greater than 1", self.source.at(position))
        alternative.probability = value


def _repeated(parts: list[Part[CategoryT]], least: int, most: int | None) -> Group[CategoryT]:
    """Before an operator, brackets only group: `(A B)+` is not optional."""
    if len(parts) == 1 and isinstance(group := parts[0], Group) and group.most == 1:
        return Group(group.options, least, most)
    return Group([parts], least, most)


def _from_repr(word: re.Match[str]) -> str:
    spelling = word[word.lastindex or 0]
    try:
        with warnings.catch_warnings(action="ignore"):
            return spelling.encode("latin-1", "backslashreplace").decode("unicode_escape")
    except UnicodeDecodeError:
        return spelling
