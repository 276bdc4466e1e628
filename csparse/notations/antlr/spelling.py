"""From tokens to a text that the lexer reads as just those.

First a rule is chosen for each token, with whatever silent rules lead to its mode. Then the text is written from
right to left, since what a rule matches depends only on what follows.
"""

from __future__ import annotations

import string
import sys
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from csparse.errors import Source
from csparse.grammar.analysis.graphs import reach
from csparse.memo import Memo
from csparse.notations.antlr.automaton import Node, Outcome, State, longest_match
from csparse.notations.antlr.characters import CharacterSet
from csparse.notations.antlr.effects import Effect, Modes
from csparse.notations.antlr.elements import DEFAULT_MODE
from encoders.budget import Budget

if TYPE_CHECKING:
    from csparse.notations.antlr.lexer import AntlrLexer

_TRIES = 8
_WALKS = 24
_LONGEST_WALK = 2_000
_MOST_STATES = 100
_MOST_STACKS = 24
_SURROGATES = range(0xD800, 0xE000)
_TIERS = (string.ascii_letters + string.digits, string.punctuation + " ", "\n\t", "\r")
"""The characters to prefer, best first."""


class _Piece(NamedTuple):
    mode: str
    effect: Effect
    following: str
    """The mode that it leaves the lexer in."""


class _Examples(NamedTuple):
    plain: list[str]
    every: list[str]
    """For where no plain one fits, as a comment without its line end only fits at the end of the text."""


_Path = tuple[_Piece, "_Path"] | None
"""The last piece, and those before it."""


class Speller:
    def __init__(self, lexer: AntlrLexer) -> None:
        self.lexer = lexer
        self.examples = {mode: self._examples(mode) for mode in lexer.modes}
        """In each mode, some texts for each effect."""
        self.giving: dict[tuple[str, str | None], list[Effect]] = {}
        """For a mode and a word, the effects that give it. Under None are those that give nothing."""
        for mode, examples in self.examples.items():
            for effect in examples:
                self.giving.setdefault((mode, None if effect.is_hidden else effect.word), []).append(effect)
        self.givable = {word for _, word in self.giving}
        self.separators: Memo[str, list[tuple[str, Effect | None]]] = Memo(self._separators)

    def spell(self, terminals: Sequence[str], random: Random) -> str | None:
        for _ in range(_TRIES):
            path = self._path(terminals, random)
            if path is None and terminals:
                return None
            text = self._written(path, random)
            if text is not None:
                read = self.lexer.lattice(Source("", text), Budget())
                if read.has_path([(word,) for word in terminals]):
                    return text
        return None

    def _path(self, terminals: Sequence[str], random: Random) -> _Path:
        reached: dict[Modes, _Path] = {(DEFAULT_MODE,): None}
        for word in terminals:
            stacks = list(reached)
            for modes in stacks:
                for after, piece in self._steps(modes, None, random):
                    if after not in reached and len(stacks) < _MOST_STACKS:
                        reached[after] = piece, reached[modes]
                        stacks.append(after)
            before, reached = reached, {}
            for modes, path in before.items():
                for after, piece in self._steps(modes, word, random):
                    reached.setdefault(after, (piece, path))
        return next(iter(reached.values()), None)

    def _steps(self, modes: Modes, word: str | None, random: Random) -> Iterator[tuple[Modes, _Piece]]:
        effects = self.giving.get((modes[-1], word), [])
        for effect in random.sample(effects, len(effects)) if len(effects) > 1 else effects:
            if (after := effect.after(modes)) is not None:
                yield after, _Piece(modes[-1], effect, after[-1])

    def _written(self, path: _Path, random: Random) -> str | None:
        text: str | None = ""
        while path is not None and text is not None:
            piece, path = path
            text = next(self._before(piece, text, random), None)
        return text

    def _before(self, piece: _Piece, rest: str, random: Random) -> Iterator[str]:
        """Texts that begin with the piece and end with the rest."""
        plain, every = self.examples[piece.mode][piece.effect]
        first = random.randrange(len(plain))
        separators = self.separators[piece.following]
        if not rest or rest[0].isspace() or piece.effect.joins_next:
            separators = [("", None), *separators]
        for examples in (plain[first:] + plain[:first], every):
            for separator, effect in separators:
                if effect is None or self._effect(piece.following, separator, rest) == effect:
                    for example in examples:
                        if self._effect(piece.mode, example, separator + rest) == piece.effect:
                            yield example + separator + rest

    def _effect(self, mode: str, text: str, rest: str = "") -> Effect | None:
        """That of the rule which matches just this text, with the rest after it."""
        outcome, stop = longest_match(self.lexer.automaton.starts[mode], text + rest, 0)
        return self.lexer.effects[outcome] if outcome is not None and stop == len(text) else None

    def _separators(self, mode: str) -> list[tuple[str, Effect | None]]:
        """A space, nothing, and then whatever else is passed over."""
        silent = [
            each for each in self.giving.get((mode, None), []) if not each.moves and not each.joins_next
        ]
        texts = [" ", "\t", "\n", *(text for effect in silent for text in self.examples[mode][effect].every)]
        found = [(text, effect) for text in texts if text and (effect := self._effect(mode, text)) in silent]
        spaces = int(bool(found) and found[0][0] == " ")
        return [*found[:spaces], ("", None), *found[spaces:]]

    def _examples(self, mode: str) -> dict[Effect, _Examples]:
        automaton, random = self.lexer.automaton, Random(0)
        texts: dict[str, None] = {}
        for entry in automaton.tokens[mode]:
            texts |= dict.fromkeys(text for _ in range(_WALKS) if (text := _walk(entry, random)) is not None)
        found: dict[Effect, list[str]] = {}
        for text in texts:
            if (effect := self._effect(mode, text)) is not None:
                found.setdefault(effect, []).append(text)
        # Chance seldom finds the texts of a rule that earlier ones mostly hide.
        for rule, entry in enumerate(automaton.tokens[mode]):
            missing = {self.lexer.effects[end] for end in _ends(entry)} - found.keys()
            for text in _shortest_texts(automaton.starts[mode], rule) if missing else ():
                if (effect := self._effect(mode, text)) in missing:
                    found.setdefault(effect, [text])
        return {effect: _Examples(_plainest(each), sorted(each, key=len)) for effect, each in found.items()}


def _plainest(texts: list[str]) -> list[str]:
    """Those that are printable and on one line, if any are. Of spellings that differ in case, two are enough."""
    if blank := [text for text in texts if text.isspace()]:
        return [min(blank, key=lambda text: (len(text), text != " ", text != "\n"))]
    for tests in (str.isascii, str.isprintable):
        texts = list(filter(tests, texts)) or texts
    if len({text.lower() for text in texts}) == 1:
        return [text for text in texts if text in (text.lower(), text.upper())] or texts
    return texts


def _ends(entry: Node) -> list[Outcome]:
    return [node.ends for node in reach([entry], lambda node: node.after) if node.ends]


def _walk(node: Node, random: Random) -> str | None:
    """A random text of a rule. Its letters keep one case where they can."""
    text = ""
    stack: list[Node] = []
    case = random.choice((str.lower, str.upper))
    for _ in range(_LONGEST_WALK):
        if node.ends and not stack:
            return text
        if node.ends:
            node = stack.pop()
        elif node.calls:
            stack.append(node.after[0])
            node = node.calls
        else:
            if node.reads:
                if not (members := _members(node.reads)):
                    return None
                character = random.choice(members)
                text += case(character) if len(members) == 2 and case(character) in members else character
            node = random.choice(node.after)
    return None


def _shortest_texts(start: State, rule: int) -> Iterator[str]:
    """One for each state in which a rule is still alive, up to a limit."""
    texts = {start: ""}
    states = [start]
    for state in states:
        sets = dict.fromkeys(node.reads for node, own, _, _ in state.threads if own == rule and node.reads)
        for character in dict.fromkeys(member for each in sets for member in _members(each, widely=True)):
            following = state.moves[character]
            if following is not None and following not in texts and len(states) < _MOST_STATES:
                texts[following] = texts[state] + character
                states.append(following)
                yield texts[following]


@lru_cache(maxsize=4096)
def _members(characters: CharacterSet, widely: bool = False) -> list[str]:
    """Some members of a set: those of the best tier that has any, or else of all tiers."""
    edges = [code + step for span in characters.ranges for code in span for step in (-1, 0, 1)]
    others = [chr(code) for code in (0xE9, *edges) if 0 < code <= sys.maxunicode and code not in _SURROGATES]
    found: list[str] = []
    for tier in (*_TIERS, others):
        if widely or not found:
            found += filter(characters.holds, tier)
    if not found and characters.properties:
        found += islice(filter(characters.holds, map(chr, range(1, sys.maxunicode))), 1)
    return found
