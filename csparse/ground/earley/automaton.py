"""The rules of a category as a deterministic automaton over its daughters, built as far as it is used.

One sequence of daughters leads to one state, however many rules and goal solutions accept it. So paths through
the chart are distinct parses, and rules that have become identical can be merged in the state where they end.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Sequence
from functools import cached_property

from csparse.grammar.core import Category, CoreGrammar, Key, Rule, key_of
from csparse.ground.labels import DottedRule, Instance, Value
from csparse.ground.lookahead import Lookahead
from csparse.ground.unifier import Decide
from csparse.terms import Term
from encoders.budget import Budget

Readings = tuple[Term, ...]


class Call:
    """A category that is sought, with what is known of its values. Equal calls are one object."""

    __slots__ = ("features", "key", "rule", "state", "term")

    def __init__(self, term: Term, features: Term | None = None, rule: Rule | None = None) -> None:
        self.key = key_of(term)
        self.term = term
        self.features = features
        self.rule = rule
        """The rule that first made this call."""
        self.state: State | None = None


class State(ABC):
    __slots__ = ("calls", "done")
    calls: dict[Key, list[Call]]
    """The categories that may come next."""
    done: Sequence[Instance]
    """The rules that end here."""
    controls: Sequence[DottedRule] = ()
    """The rules that stand at a cut or a negation."""
    tiled: Sequence[DottedRule] = ()
    """The rules that stand at an unordered group which is left to the solver."""
    bounds: Sequence[str] = ()

    @property
    def is_final(self) -> bool:
        """Whether it is certain that one rule ends here and none goes on."""
        return False

    @abstractmethod
    def after(self, call: Call, value: Value, empty: bool) -> State | None: ...

    @abstractmethod
    def after_word(self, readings: Readings) -> State | None: ...

    @abstractmethod
    def words(self) -> Collection[Term] | None:
        """The words that may come next, or None if any might."""


class Automaton(ABC):
    def __init__(self, grammar: CoreGrammar) -> None:
        self.grammar = grammar

    @cached_property
    def lookahead(self) -> Lookahead:
        return Lookahead(self.grammar)

    @cached_property
    def has_pushback(self) -> bool:
        return not self.grammar.is_context_free and any(rule.pushback for rule in self.grammar.rules)

    def prepare(self, budget: Budget) -> None:  # noqa: B027
        """Get ready for another input."""

    @abstractmethod
    def root(self) -> Call: ...

    @abstractmethod
    def start(self, call: Call) -> State: ...

    @abstractmethod
    def settle(self, value: Value, decide: Decide) -> tuple[Sequence[Instance], Sequence[str]]:
        """The ways in which a value of the start category is a whole parse, and any bounds reached."""


class Trie(Automaton):
    """With no values to unify, the automaton is a prefix tree of the rules."""

    def __init__(self, grammar: CoreGrammar) -> None:
        super().__init__(grammar)
        self._calls: dict[Key, list[Call]] = {}
        self._whole = Instance(Rule(Category("$root"), (grammar.start,), hidden=True), Value("$root"))

    def calls(self, key: Key) -> list[Call]:
        found = self._calls.get(key)
        if found is None:
            found = self._calls[key] = [Call(key)]
        return found

    def root(self) -> Call:
        return self.calls(self.grammar.start.key)[0]

    def start(self, call: Call) -> State:
        if call.state is None:
            call.state = _Prefix(self, Value(call.term), self.grammar.rules_by_key.get(call.key, ()), 0)
        return call.state

    def settle(self, value: Value, decide: Decide) -> tuple[Sequence[Instance], Sequence[str]]:
        return [self._whole], ()


class _Prefix(State):
    __slots__ = ("_depth", "_next", "_rules", "_trie", "_value", "_words")

    def __init__(self, trie: Trie, value: Value, rules: Sequence[Rule], depth: int) -> None:
        self._trie, self._value, self._depth = trie, value, depth
        self._next: dict[Hashable, State | None] = {}
        self._rules: dict[Key, list[Rule]] = {}
        self._words: dict[Term, list[Rule]] = {}
        ended = []
        for rule in rules:
            if len(rule.body) == depth:
                ended.append(rule)
            else:
                symbol = rule.body[depth]
                index = self._rules if type(symbol) is Category else self._words
                index.setdefault(symbol.term, []).append(rule)  # type: ignore[arg-type,union-attr]
        # A rule written twice counts once, with its better probability.
        self.done = [Instance(max(ended, key=lambda rule: rule.probability or 0), value)] if ended else ()
        self.calls = {key: trie.calls(key) for key in self._rules}

    @property
    def is_final(self) -> bool:
        return not self._rules and not self._words

    def after(self, call: Call, value: Value, empty: bool) -> State | None:
        state = self._next.get(call)
        if state is None:
            state = self._next[call] = _Prefix(
                self._trie, self._value, self._rules[call.key], self._depth + 1
            )
        return state

    def words(self) -> Collection[Term]:
        return self._words

    def after_word(self, readings: Readings) -> State | None:
        if self._words.keys().isdisjoint(readings):
            return None
        if readings not in self._next:
            rules = [rule for reading in readings for rule in self._words.get(reading, ())]
            self._next[readings] = _Prefix(self._trie, self._value, rules, self._depth + 1)
        return self._next[readings]
