"""Text to tokens, as flex has it: the longest match, and among those the first rule."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate
from random import Random

from csparse.errors import GrammarError, Source
from csparse.grammar.matching import Matching
from csparse.input.lexer import Lexeme, Lexer, LexicalError
from csparse.notations.flex.actions import Action, character_word
from csparse.notations.flex.automaton import Automaton, State, lengths
from csparse.notations.flex.patterns import Row
from csparse.notations.flex.syntax import INITIAL, FlexFile, Rule
from csparse.terms import Term
from encoders.budget import Budget

_TRIES = 10


class FlexLexer(Lexer):
    unwritten = ("error",)

    def __init__(
        self, file: FlexFile, actions: Sequence[Action], names: Collection[str], dialect: Matching
    ) -> None:
        self.names, self.dialect = names, dialect
        pairs = list(zip(file.rules, actions, strict=True))
        self.rules = [(rule, action) for rule, action in pairs if rule.pattern is not None]
        # A rule for the end that names no start condition serves all that have none of their own.
        self.at_end = {
            condition: (rule, action)
            for rule, action in sorted(pairs, key=lambda pair: bool(pair[0].conditions))
            if rule.pattern is None
            for condition in rule.conditions or file.conditions
        }
        self.keeps_returns = "\\r" in file.rules[0].location.source.text
        parts = [
            [part for part in (rule.pattern, rule.following) if part is not None] for rule, _ in self.rules
        ]
        self.automaton = Automaton(Row(tuple(each)) for each in parts)
        self.with_context = {number: Automaton(each) for number, each in enumerate(parts) if len(each) == 2}
        self.starts = {
            condition: (self._start(condition, False), self._start(condition, True))
            for condition in file.conditions
        }

    def _start(self, condition: str, begins_line: bool) -> State:
        return self.automaton.start(
            number
            for number, (rule, _) in enumerate(self.rules)
            if condition in rule.conditions and (begins_line or not rule.begins_line)
        )

    def lexemes(self, source: Source, budget: Budget) -> Iterator[Lexeme]:
        data = source.text.encode(errors="surrogatepass")
        place = _offsets_of(data)
        stack = [INITIAL]
        start = offset = 0
        idle: set[str] = set()
        """The start conditions in which a rule has read nothing at this offset."""
        while offset < len(data):
            budget.check()
            number, stop = self._longest(data, offset, stack[-1])
            if number is None:
                raise LexicalError.at(source, place[offset + 1] - 1)
            rule, action = self.rules[number]
            if action.kept is not None:
                stop = start + len(data[start:stop][action.kept])
            if stop > offset:
                idle.clear()
            elif stack[-1] in idle:
                raise GrammarError(
                    f"at {source.at(place[offset])} this rule reads nothing without end", rule.location
                )
            else:
                idle.add(stack[-1])
            self._apply(rule, action, stack, source, place[start])
            if action.ends:
                return
            if action.returns_token:
                yield place[start], place[stop], action.words or self._character(data[start])
            offset = stop
            if not action.joins_next:
                start = stop
        yield from self._ending(stack, source)

    def _longest(self, data: bytes, offset: int, condition: str) -> tuple[int | None, int]:
        """The rule that wins, and the end of its match."""
        state: State | None = self.starts[condition][offset == 0 or data[offset - 1] == ord("\n")]
        number, stop, at = None, offset, offset
        while at < len(data) and state is not None:
            state = state.moves[data[at]]
            at += 1
            if state is not None and state.rule is not None:
                number, stop = state.rule, at
        if number is not None and number in self.with_context:
            automaton, matched = self.with_context[number], data[offset:stop]
            for length in reversed(list(lengths(automaton.start([0]), matched))):
                if len(matched) - length in lengths(automaton.start([1]), matched[length:]):
                    return number, offset + length
        return number, stop

    def _character(self, byte: int) -> tuple[Term, ...]:
        return character_word(chr(byte), self.dialect)

    def _apply(self, rule: Rule, action: Action, stack: list[str], source: Source, offset: int) -> None:
        if action.obstacle is not None:
            cause = f"this cannot be read without running C: the action at {rule.location} {action.obstacle}"
            raise GrammarError(cause, source.at(offset))
        if action.rejects:
            raise LexicalError(f"the action at {rule.location} reports an error", source.at(offset))
        for move, condition in action.moves:
            if move == "push":
                stack.append(condition)
            elif move == "begin":
                stack[-1] = condition
            elif len(stack) == 1:
                raise LexicalError(f"the action at {rule.location} pops an empty stack", source.at(offset))
            else:
                stack.pop()

    def _ending(self, stack: list[str], source: Source) -> Iterator[Lexeme]:
        """The rule for the end runs once in each start condition."""
        end, left = len(source.text), dict(self.at_end)
        while stack[-1] in left:
            rule, action = left.pop(stack[-1])
            self._apply(rule, action, stack, source, end)
            if action.ends:
                return
            if action.words:
                yield end, end, action.words

    def spell(self, terminals: Sequence[str], random: Random) -> str | None:
        """Only the rules of the first start condition are used."""
        for attempt in range(_TRIES):
            examples = self._examples(random)
            if not all(word in examples for word in terminals):
                return None
            separator = "" if attempt % 2 else examples.get(None, "")
            text = separator.join(examples[word] for word in terminals)
            if self.lattice(Source("", text), Budget()).has_path([(word,) for word in terminals]):
                return text
        return None

    def _examples(self, random: Random) -> dict[Term | None, str]:
        """A text for each terminal, and under None one that is skipped."""
        start = self.starts[INITIAL][False]
        characters = [(bytes([code]), start.moves[code]) for code in (*range(32, 127), *b"\n\t")]
        texts = [(text, state.rule) for text, state in characters if state and state.rule is not None]
        examples: dict[Term | None, str] = {}
        for text, number in (*texts, *self.automaton.examples(start, random)):
            action = self.rules[number][1]
            if action == Action():
                examples.setdefault(None, text.decode())
            elif action.returns_character:
                examples.setdefault(self._character(text[0])[0], text.decode())
            elif not action.moves:
                for word in action.words:
                    # Any letter will do for a name, and the search has picked one at random.
                    if word not in examples or len(examples[word]) == len(text) == 1:
                        examples[word] = text.decode()
        return examples


def _offsets_of(data: bytes) -> Sequence[int]:
    """For each offset in UTF-8, the number of characters that begin before it."""
    if data.isascii():
        return range(len(data) + 1)
    return list(accumulate((byte & 0xC0 != 0x80 for byte in data), initial=0))
