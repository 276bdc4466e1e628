"""The lexer of a grammar whose tokens have rules of their own. It takes the longest match.

Each rule is an automaton that may call others, as a nested comment does. The subset construction runs over stacks of
their states, as far as some text needs it.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from random import Random
from typing import NamedTuple, TypeAlias

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.analysis.graphs import reach
from csparse.input.lexer import Lexeme, Lexer, LexicalError
from csparse.notations.ebnf.alphabet import AlphabetDialect, readability
from csparse.notations.ebnf.automata import Compiler, Dfa
from csparse.notations.ebnf.expressions import Expression, Name, Terminal, names_in
from csparse.notations.options import ReadOptions
from encoders.budget import Budget

END_OF_TEXT = Terminal("<end>")
SKIPPED = ""
"""The word for what may stand between tokens."""

_Stack: TypeAlias = tuple[tuple[str, int], ...]
_MOST_STATES = 4_000
_MOST_SAMPLES = 4


class TokenRules(NamedTuple):
    bodies: Mapping[str, Expression]
    locations: Mapping[str, Location]
    words: Mapping[str, str]
    """The terminal for each rule that is a token."""
    yields_to: Mapping[str, Collection[str]]
    """For a terminal, those that win where both match the same text."""
    shortest: Collection[str]
    """The rules that end at their first match."""


class _State(NamedTuple):
    stacks: frozenset[_Stack]
    words: tuple[str, ...]


def _recurses(stack: _Stack) -> bool:
    return len({name for name, _ in stack}) < len(stack) - 1


class RuleLexer(Lexer):
    def __init__(self, rules: TokenRules, names: Collection[str], options: ReadOptions) -> None:
        self.rules, self.names = rules, names
        used = reach(
            rules.words, lambda name: filter(rules.bodies.__contains__, names_in(rules.bodies[name]))
        )
        self.alphabet = AlphabetDialect(True, [rules.bodies[name] for name in used])
        self.automata = {name: self._automaton(name, options) for name in used}
        self._moves: dict[_State, dict[str, _State]] = {}
        self._start = self._closure(((name, 0),) for name in rules.words if self.automata[name].moves)

    def _automaton(self, name: str, options: ReadOptions) -> Dfa:
        compiler = Compiler(self.rules.bodies, self.alphabet.members, options)
        return compiler.compile([self.rules.bodies[name]]).only(0)

    def _closure(self, kernel: Iterable[_Stack]) -> _State:
        todo = [(stack, len(stack)) for stack in kernel]
        seen, words = set(), set()
        for stack, base in todo:
            if stack in seen:
                continue
            seen.add(stack)
            below, (name, state) = stack[:-1], stack[-1]
            if len(stack) - base > len(self.automata):
                cause = f"the token rule {name} is left-recursive; write it with * or +"
                raise GrammarError(cause, self.rules.locations[name])
            if state in self.automata[name].accepts:
                if below:
                    todo.append((below, min(base, len(below))))
                else:
                    words.add(name)
            for label, target in self.automata[name].moves[state].items():
                if (
                    isinstance(label, Name)
                    and label.text in self.automata
                    and self.automata[label.text].moves
                ):
                    todo.append(((*below, (name, target), (label.text, 0)), base))
        ended = words.intersection(self.rules.shortest)
        return _State(frozenset(stack for stack in seen if stack[0][0] not in ended), self._winners(words))

    def _winners(self, names: Collection[str]) -> tuple[str, ...]:
        words = {self.rules.words[name] for name in names}
        kept = [word for word in words if words.isdisjoint(self.rules.yields_to.get(word, ()))]
        return tuple(sorted(kept or words))

    def _moves_from(self, state: _State) -> dict[str, _State]:
        if state not in self._moves:
            kernels: dict[str, list[_Stack]] = {}
            for stack in state.stacks:
                name, at = stack[-1]
                for label, target in self.automata[name].moves[at].items():
                    if isinstance(label, Terminal):
                        kernels.setdefault(label.word, []).append((*stack[:-1], (name, target)))
            closures = {kernel: self._closure(kernel) for kernel in set(map(tuple, kernels.values()))}
            order = sorted(kernels, key=lambda word: (readability(word), word))
            self._moves[state] = {word: closures[tuple(kernels[word])] for word in order}
        return self._moves[state]

    def lexemes(self, source: Source, budget: Budget) -> Iterator[Lexeme]:
        text, start, boundaries = source.text, 0, self.alphabet.boundaries
        letters = [chr(boundaries[bisect_right(boundaries, ord(c)) - 1]) if boundaries else c for c in text]
        letters.append(END_OF_TEXT.word)
        while start < len(text):
            budget.check()
            state, longest = self._start, None
            for at in range(start, len(letters)):
                if (following := self._moves_from(state).get(letters[at])) is None:
                    break
                state = following
                if state.words:
                    longest = min(at + 1, len(text)), state.words
            if longest is None:
                raise LexicalError.at(source, start)
            stop, words = longest
            if words != (SKIPPED,):
                yield start, stop, words
            start = stop

    def matches(self, name: str) -> tuple[bool, bool]:
        """Whether a token may be empty, if only at the end of the text; and whether it may have characters."""
        state = self._closure([((name, 0),)] if self.automata[name].moves else [])
        moves = self._moves_from(state)
        return bool(state.words or moves.get(END_OF_TEXT.word, state).words), bool(
            moves.keys() - {END_OF_TEXT.word}
        )

    @cached_property
    def samples(self) -> dict[tuple[str, ...], list[str]]:
        """Short texts, under the terminals that each is read as."""
        found: dict[tuple[str, ...], list[str]] = {}
        todo = [(self._start, "")]
        seen: set[_State] = set()
        for state, text in todo:
            for letter, target in self._moves_from(state).items():
                if target not in seen and letter != END_OF_TEXT.word and len(seen) < _MOST_STATES:
                    seen.add(target)
                    if not any(map(_recurses, target.stacks)):
                        todo.append((target, text + letter))
                    found.setdefault(target.words, []).append(text + letter)
        return {words: texts[:_MOST_SAMPLES] for words, texts in found.items() if words}

    def spell(self, terminals: Sequence[str], random: Random) -> str | None:
        choices = []
        for terminal in terminals:
            fitting = sorted((words for words in self.samples if terminal in words), key=len)
            if not fitting:
                return None
            choices.append(self.samples[fitting[0]])
        for texts in ([random.choice(each) for each in choices], [each[0] for each in choices]):
            for separator in (" ", *self.samples.get((SKIPPED,), ()), ""):
                if self._is_read_as(separator.join(texts), terminals):
                    return separator.join(texts)
        return None

    def _is_read_as(self, text: str, terminals: Sequence[str]) -> bool:
        read = self.lattice(Source("", text), Budget())
        if read.fault or read.length != len(terminals):
            return False
        return all(terminal in arc.readings for terminal, arc in zip(terminals, read, strict=True))
