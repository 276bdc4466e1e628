"""Text to tokens, as Lark's dynamic lexer has it: each terminal that matches at a place is a reading."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from random import Random
from typing import NamedTuple

from csparse.errors import Source
from csparse.grammar.analysis.source_rules import typeable
from csparse.grammar.dialect import Dialect
from csparse.input.cuts import Cuts, Match
from csparse.input.lexer import Lexeme, Lexer, Row, Text
from csparse.memo import Memo
from csparse.notations.lark.regexes import Matcher, Regex, is_plain
from csparse.terms import Term
from encoders.budget import Budget

_TRIES = 40
_EXAMPLES = 4


class Terminal(NamedTuple):
    name: str
    regex: Regex
    string: str | None
    """Its text, if it is one string."""
    priority: int
    rank: tuple[int, int, int, str]
    word: str | None = None
    """What the rules call it. None if that depends on the text, as with a range or a string in any case."""
    is_ignored: bool = False


class Candidate(NamedTuple):
    match: Matcher
    readings: tuple[Term, ...] | None
    """Empty for what is ignored, and None if they depend on the text."""
    terminal: Terminal


class LarkLexer(Lexer):
    may_overlap = True

    def __init__(self, terminals: Sequence[Terminal], names: Collection[str], dialect: Dialect) -> None:
        self.terminals = sorted(terminals, key=lambda terminal: terminal.rank)
        self.names = names
        self.dialect = dialect
        self.keeps_returns = any(mark in each.regex.pattern for each in terminals for mark in ("\r", "\\r"))
        self._beginning: dict[str, list[int]] = {}

    def candidates(self, text: str, budget: Budget) -> Memo[str, list[Candidate]]:
        """For each character, the terminals that may begin with it."""
        plain = is_plain(text)
        every = []
        for terminal in self.terminals:
            readings = None if terminal.word is None else (terminal.word,)
            match = terminal.regex.matcher(plain, budget)
            every.append(Candidate(match, () if terminal.is_ignored else readings, terminal))

        def beginning(character: str) -> list[Candidate]:
            if character not in self._beginning:
                found = [n for n, each in enumerate(self.terminals) if each.regex.may_begin(character)]
                self._beginning[character] = found
            return [every[number] for number in self._beginning[character]]

        return Memo(beginning)

    def matches(self, candidates: list[Candidate], text: str, offset: int) -> list[tuple[Match, Terminal]]:
        found = []
        for match, readings, terminal in candidates:
            if (matched := match(text, offset)) and matched.end() > offset:
                if readings is None:
                    readings = self.readings_of(matched[0], terminal)
                found.append(((matched.end(), readings), terminal))
        return found

    def readings_of(self, text: str, terminal: Terminal) -> tuple[Term, ...]:
        return self.dialect.readings(text if terminal.string is None else typeable(text))

    def lattice(self, source: Source, budget: Budget) -> Text:
        text = source.text
        candidates = self.candidates(text, budget)
        lexemes = _while_forced(text, candidates)
        if lexemes and lexemes[-1][1] == len(text):
            return Row(source, lexemes)
        priorities: dict[Term, int] = {}

        def matches_at(offset: int) -> list[Match]:
            found = self.matches(candidates[text[offset]], text, offset)
            for (_, readings), terminal in found:
                if readings and terminal.priority:
                    priorities[readings[0]] = terminal.priority
            return [match for match, _ in found]

        lattice = Cuts(source, lexemes, matches_at, budget).lattice()
        if not lattice.has_one_path:
            lattice.priorities = priorities
        return lattice

    def spell(self, terminals: Sequence[str], random: Random) -> str | None:
        budget = Budget()
        for attempt in range(_TRIES):
            texts = [self.example(word, random) for word in terminals]
            if None in texts:
                return None
            text = self.joined([each or "" for each in texts], attempt, random)
            if self.lattice(Source("", text), budget).has_path([(word,) for word in terminals]):
                return text
        return None

    def overlapping(self, terminals: Sequence[str]) -> Iterator[str]:
        random = Random(0)
        samples = [self._samples.get(word) or [word] for word in terminals]
        plain = [each[0] for each in samples]
        rows = [[*plain[:at], text, *plain[at + 1 :]] for at, each in enumerate(samples) for text in each[1:]]
        yield from (self.joined(row, 0, random) for row in [plain, *rows])
        for at in range(1, len(plain)):
            yield self.joined([*plain[: at - 1], plain[at - 1] + plain[at], *plain[at + 1 :]], 0, random)

    @cached_property
    def _samples(self) -> dict[str, list[str]]:
        """For each terminal: a text of its own, and then those that are or begin with a text of another."""
        random = Random(0)
        own = {each.word: self.example(each.word, random) for each in self.terminals if each.word is not None}
        others = [each.regex.example(random) for each in self.terminals for _ in range(_EXAMPLES)]
        texts = [text for text in dict.fromkeys([*own.values(), *others]) if text]
        samples = {}
        for terminal in self.terminals:
            if terminal.word is not None and (first := own[terminal.word]):
                rivals = [each.regex.full.match for each in self.terminals if each is not terminal]
                fitting = filter(terminal.regex.full.fullmatch, [*texts, *(text + first for text in texts)])
                samples[terminal.word] = [
                    first,
                    *(text for text in fitting if any(match(text) for match in rivals)),
                ]
        return samples

    def joined(self, texts: list[str], attempt: int, random: Random) -> str:
        ignored = [each.regex for each in self.terminals if each.is_ignored]
        if any(regex.full.fullmatch(" ") for regex in ignored):
            # A token may take the space beside it for its own.
            return (" " if attempt < _TRIES // 2 else "").join(texts)
        if ignored and attempt % 2:
            return (random.choice(ignored).example(random) or "").join(texts)
        return "".join(texts)

    def example(self, word: str, random: Random) -> str | None:
        """A text that this terminal matches, and if possible no terminal that Lark would prefer."""
        terminal = next((each for each in self.terminals if each.word == word and not each.is_ignored), None)
        if terminal is None:
            return None if self.names and word in self.names else word
        if terminal.string is not None:
            return terminal.string
        examples = (terminal.regex.example(random) for _ in range(_TRIES))
        fallback = None
        for text in examples:
            if text and (found := terminal.regex.full.match(text)) and found.end() == len(text):
                if not any(
                    other is not terminal and other.regex.full.fullmatch(text) for other in self.terminals
                ):
                    return text
                fallback = text
        return fallback


def _while_forced(text: str, candidates: Memo[str, list[Candidate]]) -> list[Lexeme]:
    """The tokens up to the first place where more or less than one terminal matches. Most text has no such place."""
    lexemes: list[Lexeme] = []
    offset, size = 0, len(text)
    while offset < size:
        stop, kept = offset, None
        for match, readings, _ in candidates[text[offset]]:
            found = match(text, offset)
            if found is not None:
                if stop > offset:
                    return lexemes
                stop, kept = found.end(), readings
        if kept is None or stop == offset:
            break
        if kept:
            lexemes.append((offset, stop, kept))
        offset = stop
    return lexemes
