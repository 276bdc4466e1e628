"""Grammars with `%declare _INDENT _DEDENT`, read as by Lark's contextual lexer and its `Indenter`.

Lark's dynamic lexer cannot see indentation, so such a grammar is written for one cut: at each place, the first
terminal in Lark's order among those that the grammar allows there.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from random import Random
from typing import NamedTuple

from csparse.errors import Source
from csparse.grammar.analysis.cfg import END
from csparse.grammar.analysis.prefixes import Stacks, advance
from csparse.grammar.analysis.slr import Tables, tables_of
from csparse.grammar.core import CoreGrammar
from csparse.grammar.dialect import Dialect
from csparse.input.cuts import Match
from csparse.input.lexer import Lexeme, LexicalError, Text
from csparse.notations.lark.lexer import LarkLexer, Terminal
from csparse.terms import Term
from encoders.budget import Budget

_TAB = 8
_DEPTHS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Layout(NamedTuple):
    """The terminals that stand for line ends and indentation."""

    newline: str
    indent: str
    dedent: str


def layout_of(declared: Sequence[str], terminals: Sequence[Terminal]) -> Layout | None:
    """Lark is told these names in Python code, so here they are found by convention."""
    indent = next((name for name in declared if name.endswith("INDENT")), None)
    dedent = next((name for name in declared if name.endswith("DEDENT")), None)
    newlines = [each for each in terminals if not each.is_ignored and each.regex.full.fullmatch("\n")]
    newlines.sort(key=lambda terminal: not terminal.name.endswith(("NEWLINE", "NL")))
    newline = newlines[0].word if newlines else None
    return Layout(newline, indent, dedent) if newline and indent and dedent else None


class _Context:
    """What the grammar allows next. Past a syntax error, and without a grammar, it allows anything."""

    def __init__(self, tables: Tables | None) -> None:
        self._terminals = tables.terminals if tables else {}
        self._tops = [Stacks(tables.start, set())] if tables else []

    def take(self, word: Term) -> bool:
        if not self._tops:
            return True
        tops = advance(self._tops, self._terminals[word]) if word in self._terminals else []
        self._tops = tops or self._tops
        return bool(tops)

    def force(self, word: Term) -> None:
        if not self.take(word):
            self._tops = []

    @property
    def may_end(self) -> bool:
        return bool(advance(self._tops, END))


class IndentingLexer(LarkLexer):
    may_overlap = False

    def __init__(
        self, terminals: Sequence[Terminal], names: Collection[str], dialect: Dialect, layout: Layout
    ) -> None:
        super().__init__(terminals, names, dialect)
        self.layout = layout

    def lattice(self, source: Source, budget: Budget) -> Text:
        return Text.of_lexemes(source, self._lexemes(source, _Context(None), budget))

    def in_context(self, source: Source, grammar: CoreGrammar, budget: Budget) -> Text:
        return Text.of_lexemes(source, self._lexemes(source, _Context(tables_of(grammar)), budget))

    def _lexemes(self, source: Source, context: _Context, budget: Budget) -> Iterator[Lexeme]:
        text, (newline, indent, dedent) = source.text, self.layout
        candidates = self.candidates(text, budget)
        offset = depth = 0
        levels, last = [0], None
        while offset < len(text):
            budget.check()
            matches = _in_order(self.matches(candidates[text[offset]], text, offset))
            if not matches:
                raise LexicalError.at(source, offset)
            start, (offset, readings) = offset, self._chosen(matches, context, depth)
            if not readings:
                continue
            yield start, offset, readings
            last = readings[0]
            depth = max(0, depth + _DEPTHS.get(text[start:offset], 0))
            if last != newline or offset == len(text):
                continue
            margin = text[start:offset].rpartition("\n")[2]
            width = margin.count(" ") + margin.count("\t") * _TAB
            if width < levels[-1] and width not in levels:
                raise LexicalError("this line is indented as no enclosing block is", source.at(offset))
            while width != levels[-1]:
                word = indent if width > levels[-1] else dedent
                levels = [*levels, width] if word == indent else levels[:-1]
                context.force(word)
                yield offset, offset, (word,)
        # The last line need not have a line end.
        is_open = last not in (None, newline) and not depth and (len(levels) > 1 or not context.may_end)
        if is_open and context.take(newline):
            yield offset, offset, (newline,)
        for _ in levels[1:]:
            yield offset, offset, (dedent,)

    def _chosen(self, matches: list[Match], context: _Context, depth: int) -> Match:
        for stop, readings in matches:
            if not readings or (depth and readings[0] == self.layout.newline):
                return stop, ()
            if context.take(readings[0]):
                return stop, readings
            if readings[0] == self.layout.newline:
                break
        context.force(matches[0][1][0])
        return matches[0]

    def spell(self, terminals: Sequence[str], random: Random) -> str | None:
        lines: list[str] = []
        level, is_fresh = 0, True
        for word in terminals:
            if word in (self.layout.indent, self.layout.dedent):
                level += 1 if word == self.layout.indent else -1
            elif word == self.layout.newline:
                lines.append("\n")
                is_fresh = True
            elif (text := self.example(word, random)) is None:
                return None
            else:
                lines += ["    " * level if is_fresh else " ", text]
                is_fresh = False
        return "".join(lines)


def _in_order(found: list[tuple[Match, Terminal]]) -> list[Match]:
    """Lark's order, in which a string goes before a pattern of its priority that matches the same text."""
    ordered: list[Match] = []
    for match, terminal in found:
        if terminal.string is None:
            ordered += [
                other
                for other, rival in found
                if rival.string is not None and other[0] == match[0] and rival.priority == terminal.priority
            ]
        ordered.append(match)
    return list(dict.fromkeys(ordered))
