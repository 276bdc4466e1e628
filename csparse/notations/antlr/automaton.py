"""The lexer's rules as a transition network, made deterministic as far as it is used.

A state is an ordered list of threads, each with a stack of rule calls, so rules may be recursive. Once a thread has
reached the end of its rule, that rule's later threads that have met a non-greedy loop are dropped.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from csparse.errors import GrammarError
from csparse.grammar.vocabulary import did_you_mean
from csparse.memo import Memo
from csparse.notations.antlr.characters import CharacterSet, none_of, single
from csparse.notations.antlr.elements import (
    EOF,
    Block,
    Command,
    Complement,
    Definition,
    Element,
    Literal,
    Loop,
    Reference,
    Row,
)

AT_END = ""
"""Stands for a character at the end of the text."""


class Outcome(NamedTuple):
    """The alternative that has matched."""

    rule: str
    commands: tuple[Command, ...]


class Node:
    """It reads a character, calls a rule, ends one, or else only leads on. `after` is in the order of preference."""

    __slots__ = ("after", "calls", "ends", "is_reluctant", "reads", "reads_end")

    def __init__(self, *after: Node) -> None:
        self.after = list(after)
        self.reads: CharacterSet | None = None
        self.reads_end = False
        self.calls: Node | None = None
        self.ends: Outcome | None = None
        self.is_reluctant = False


class Thread(NamedTuple):
    node: Node
    rule: int
    stack: tuple[Node, ...] = ()
    is_reluctant: bool = False


class State:
    __slots__ = ("moves", "outcome", "threads")

    def __init__(self, automaton: Automaton, threads: tuple[Thread, ...]) -> None:
        self.threads = threads
        self.outcome = next((thread.node.ends for thread in threads if thread.node.ends), None)
        self.moves: Memo[str, State | None] = Memo(partial(automaton.move, threads))


class Automaton:
    def __init__(self, rules: Sequence[Definition], modes: Iterable[str], any_case: bool) -> None:
        self.entries = {rule.name: Node() for rule in rules}
        for rule in rules:
            option = rule.options.get("caseInsensitive")
            self._any_case = any_case if option is None else option.name == "true"
            for alternative in rule.alternatives:
                end = Node()
                end.ends = Outcome(rule.name, alternative.commands)
                self.entries[rule.name].after.append(self._row(alternative.row, end))
        self.tokens: dict[str, list[Node]] = {mode: [] for mode in modes}
        """The entries of the rules that compete in each mode."""
        for rule in rules:
            if not rule.is_fragment:
                self.tokens[rule.mode].append(self.entries[rule.name])
        self._states: Memo[tuple[Thread, ...], State] = Memo(partial(State, self))
        self.starts: Memo[str, State] = Memo(self._start)

    def _row(self, row: Row, after: Node) -> Node:
        for element in reversed(row):
            after = self._before(element, after)
        return after

    def _before(self, element: Element, after: Node) -> Node:
        """The node from which an element leads to another."""
        if isinstance(element, Block):
            return Node(*[self._row(row, after) for row in element.rows])
        if isinstance(element, Literal):
            return self._row(tuple(map(single, element.text)), after)
        if isinstance(element, Loop):
            choice = Node()
            inside = self._before(element.part, after if element.operator == "?" else choice)
            choice.after = [inside, after] if element.is_greedy else [after, inside]
            choice.is_reluctant = not element.is_greedy
            return inside if element.operator == "+" else choice
        node = Node(after)
        if isinstance(element, CharacterSet):
            node.reads = self._characters(element)
        elif isinstance(element, Complement):
            node.reads = none_of(map(self._characters, element.members))
        elif isinstance(element, Reference) and element.name == EOF:
            node.reads_end = True
        elif isinstance(element, Reference):
            if element.name not in self.entries:
                hint = did_you_mean(element.name, self.entries)
                raise GrammarError(f"no lexer rule defines {element.name}{hint}", element.location)
            node.calls = self.entries[element.name]
        return node

    def _characters(self, element: Element) -> CharacterSet:
        if isinstance(element, Literal) and len(element.text) == 1:
            element = single(element.text)
        if isinstance(element, Literal | Reference):
            raise GrammarError(
                "in a lexer rule, ~ takes single characters, ranges and sets", element.location
            )
        assert isinstance(element, CharacterSet)
        return element.in_any_case() if self._any_case else element

    def _start(self, mode: str) -> State:
        return self._states[_closure([Thread(entry, n) for n, entry in enumerate(self.tokens[mode])], False)]

    def move(self, threads: tuple[Thread, ...], character: str) -> State | None:
        moved = [
            Thread(node.after[0], rule, stack, is_reluctant)
            for node, rule, stack, is_reluctant in threads
            if (node.reads_end if character == AT_END else node.reads and node.reads.holds(character))
        ]
        return self._states[_closure(moved, character == AT_END)] if moved else None


def _closure(threads: list[Thread], at_end: bool) -> tuple[Thread, ...]:
    """All that the threads reach without reading, in the order of preference."""
    found: list[Thread] = []
    seen: set[Thread] = set()
    matched: set[int] = set()
    todo = threads[::-1]
    while todo:
        node, rule, stack, is_reluctant = todo.pop()
        thread = Thread(node, rule, stack, is_reluctant or node.is_reluctant)
        if thread in seen:
            continue
        seen.add(thread)
        if node.ends and stack:
            todo.append(Thread(stack[-1], rule, stack[:-1], is_reluctant))
        elif node.ends:
            found.append(thread)
            matched.add(rule)
        elif node.calls:
            todo.append(Thread(node.calls, rule, (*stack, node.after[0]), is_reluctant))
        elif node.reads or (node.reads_end and not at_end):
            if not (is_reluctant and rule in matched):
                found.append(thread)
        else:
            todo += [Thread(after, rule, stack, thread.is_reluctant) for after in reversed(node.after)]
    return tuple(found)


def longest_match(state: State, text: str, offset: int) -> tuple[Outcome | None, int]:
    """What wins from an offset on, and where its match ends."""
    outcome, stop = state.outcome, offset
    for at in range(offset, len(text)):
        following = state.moves[text[at]]
        if following is None:
            return outcome, stop
        state = following
        if state.outcome is not None:
            outcome, stop = state.outcome, at + 1
    following = state.moves[AT_END]
    if following is not None and following.outcome is not None:
        return following.outcome, len(text)
    return outcome, stop
