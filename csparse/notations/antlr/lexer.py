"""Text to tokens, as ANTLR has it: the longest match, and among those the first rule of the current mode."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from random import Random

from csparse.errors import GrammarError, Source
from csparse.grammar.vocabulary import did_you_mean
from csparse.input.lexer import Lexeme, Lexer, LexicalError
from csparse.notations.antlr.automaton import Automaton, Outcome, longest_match
from csparse.notations.antlr.effects import Effect, Modes
from csparse.notations.antlr.elements import DEFAULT_CHANNEL, DEFAULT_MODE, Command, GrammarFile
from csparse.notations.antlr.spelling import Speller
from csparse.notations.antlr.tokens import END, Tokens
from encoders.budget import Budget

_MOST_EMPTY = 100
"""So many matches of no text in a row, beyond one for each mode on the stack, mean that the lexer is stuck."""


class AntlrLexer(Lexer):
    def __init__(self, file: GrammarFile, tokens: Tokens) -> None:
        option = file.options.get("caseInsensitive")
        self.modes = list(dict.fromkeys(file.modes))
        self.automaton = Automaton(
            tokens.lexer_rules, self.modes, option is not None and option.name == "true"
        )
        self._made_of, self._words = (file, tokens), tokens.words
        self._channels = ["HIDDEN", *DEFAULT_CHANNEL, *(channel.name for channel in file.channels)]
        outcomes = [
            Outcome(rule.name, alternative.commands)
            for rule in tokens.lexer_rules
            if not rule.is_fragment
            for alternative in rule.alternatives
        ]
        self.effects = {outcome: self._effect(outcome) for outcome in outcomes}

    def __reduce__(self) -> tuple[type[AntlrLexer], tuple[GrammarFile, Tokens]]:
        """The automaton is too deep for pickle, and quick to make again."""
        return AntlrLexer, self._made_of

    def _effect(self, outcome: Outcome) -> Effect:
        effect = Effect(self._words[outcome.rule])
        for command in outcome.commands:
            name, argument, _ = command
            if name in ("skip", "more"):
                effect = effect._replace(word=None, joins_next=name == "more")
            elif name == "type":
                word = self._words[_known(command, list(self._words), "token")]
                effect = effect._replace(word=word, joins_next=False)
            elif name == "channel":
                if not argument.isdigit():
                    _known(command, self._channels, "channel")
                effect = effect._replace(is_hidden=argument not in DEFAULT_CHANNEL)
            else:
                numbered = {str(number): mode for number, mode in enumerate(self.modes)}
                mode = numbered.get(argument) or (argument and _known(command, self.modes, "mode"))
                effect = effect._replace(moves=(*effect.moves, (name, mode)))
        return effect

    def lexemes(self, source: Source, budget: Budget) -> Iterator[Lexeme]:
        text, starts = source.text, self.automaton.starts
        modes: Modes | None = (DEFAULT_MODE,)
        start = offset = empty = 0
        is_hidden = False
        while modes is not None:
            budget.check()
            outcome, stop = longest_match(starts[modes[-1]], text, offset)
            if offset == len(text) and (outcome is None or empty > _MOST_EMPTY):
                return
            if stop > offset:
                empty = -len(modes)
            empty += 1
            if outcome is None or (empty > _MOST_EMPTY and offset < len(text)):
                raise LexicalError.at(source, offset)
            effect = self.effects[outcome]
            modes, offset = effect.after(modes), stop
            if modes is None:
                raise LexicalError(f"{outcome.rule} pops a mode, but none was pushed", source.at(start, stop))
            if effect.is_hidden is not None:
                is_hidden = effect.is_hidden
            if effect.joins_next:
                continue
            if effect.word == END:
                return
            if effect.word is not None and not is_hidden:
                yield start, stop, (effect.word,)
            if stop == len(text):
                return
            start, is_hidden = stop, False

    @cached_property
    def unwritten(self) -> set[str]:  # type: ignore[override]
        return set(self._words.values()) - self._speller.givable - {END}

    def spell(self, terminals: Sequence[str], random: Random) -> str | None:
        return self._speller.spell(terminals, random)

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self)


def _known(command: Command, names: Sequence[str], kind: str) -> str:
    if command.argument not in names:
        hint = did_you_mean(command.argument, names)
        raise GrammarError(f"there is no {kind} called {command.argument}{hint}", command.location)
    return command.argument
