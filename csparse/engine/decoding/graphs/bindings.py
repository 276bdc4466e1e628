"""The values of a derivation: real unification and goals, in the order in which Prolog would meet them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import combinations, count
from typing import NamedTuple, TypeAlias

from csparse.engine.decoding.graphs.derivation import Derivation, Node, Token
from csparse.engine.decoding.graphs.guards import (
    Guards,
    Success,
    Undecided,
    guard_terms,
    guard_writes,
    has_guard,
)
from csparse.errors import GrammarError
from csparse.grammar.core import CoreGrammar
from csparse.grammar.step_numbers import STEP_NUMBER
from csparse.ground.gapping.shapes import as_term
from csparse.ground.unifier import Decide
from csparse.prolog.features import is_compound
from csparse.terms import Struct, Term, Trail, Var, deref, undo, unify

_Waiting: TypeAlias = tuple[Term, ...]


class _Action(NamedTuple):
    node: Node
    run: Callable[[_Waiting], Iterator[_Waiting]]
    committed: bool = False
    met: tuple[Token, ...] = ()
    """The symbols whose fates it depends on, beyond those of the actions before it."""


class Grounds(NamedTuple):
    """All of a derivation that has been looked at."""

    fates: list[Token]
    places: list[tuple[Token, int]]
    """Each with 0 for its start and 1 for its end."""


class Values:
    """A fresh copy of each step's rule."""

    def __init__(self, derivation: Derivation, grammar: CoreGrammar, guards: Guards, decide: Decide) -> None:
        self._decide = decide
        self.derivation = derivation
        self.grammar = grammar
        self.guards = guards
        self.machine = guards.machine
        self.terms = {node: node.shape.terms.fresh() for node in derivation.nodes}
        self.trail: Trail = []
        self.grounds = Grounds([], [])
        self._first: dict[Node, Success] = {}

    def symbol(self, token: Token) -> Struct:
        return self.terms[token.writer].writes[token.index]

    def bind(self, token: Token) -> bool:
        """Unify a symbol with what reads it, or with its token."""
        symbol = self.symbol(token)
        if token.reader is not None:
            return token.item < 0 or unify(symbol, self.terms[token.reader].reads[token.item], self.trail)
        mark = len(self.trail)
        for reading in self.guards.words.readings[token.word]:
            if unify(symbol.args[0], reading, self.trail):
                return True
            undo(self.trail, mark)
        return False

    def bind_origins(self, tokens: list[Token], trail: Trail) -> bool:
        """Give symbols the values that earlier steps handed them. Prolog's order may not have reached those steps."""
        todo, seen = [token.writer for token in tokens], set()
        while todo:
            node = todo.pop()
            if node not in seen and node.shape.has_variables:
                seen.add(node)
                for token, symbol in zip(node.reads, self.terms[node].reads, strict=True):
                    if not unify(self.symbol(token), symbol, trail):
                        return False
                    todo.append(token.writer)
        return True

    def bind_all(self) -> bool:
        """Every unification, without the goals."""
        # Words come last, so that a constant from elsewhere can pick the reading.
        tokens = [token for node in self.derivation.nodes for token in node.writes]
        return all(map(self.bind, sorted(tokens, key=lambda token: token.reader is None)))

    def solutions(self) -> Iterator[None]:
        """Yields with the bindings of each solution in place."""
        actions = self._actions()
        stack: list[Iterator[_Waiting]] = [iter([()])]
        marks = [len(self.trail)]
        closed: set[int] = set()
        reached = 0
        while stack:
            depth = len(stack) - 1
            try:
                waiting = None if depth in closed else next(stack[-1], None)
            except GrammarError as error:
                rule = actions[min(depth, len(actions)) - 1].node.shape.rule
                raise GrammarError(error.cause, error.location or (rule.location if rule else None)) from None
            if waiting is None:
                stack.pop()
                closed.discard(depth)
                undo(self.trail, marks.pop())
            elif depth <= len(actions):
                if depth == reached < len(actions):
                    self.grounds.fates.extend(actions[depth].met)
                    reached += 1
                marks.append(len(self.trail))
                stack.append(actions[depth].run(waiting) if depth < len(actions) else self._finish(waiting))
            else:
                yield
                closed.update(index for index, action in enumerate(actions, 1) if action.committed)

    def _actions(self) -> list[_Action]:
        actions: list[_Action] = []
        numbers = count(1)
        unread = [node for node in self.derivation.nodes if not node.reads]
        worded = self.derivation.first_words() if any(node.shape.groups for node in self.terms) else {}

        def visit(node: Node, committed: bool) -> None:
            shape, terms = node.shape, self.terms[node]
            if has_guard(shape) or self.guards.before(shape):
                actions.append(_Action(node, partial(self._enter, node), met=(node.reads[0],)))
            if node.reads:
                actions.append(_Action(node, partial(self._unify, node.reads), met=tuple(node.reads)))
            for place in range(len(node.writes) + 1):
                for index, goal in enumerate(terms.goals):
                    if shape.goal_places[index] == place:
                        if is_compound(goal, STEP_NUMBER, 1):
                            goal = Struct("=", (goal.args[0], next(numbers)))
                        once = committed or index in shape.commitments.goals
                        actions.append(_Action(node, partial(self._call, goal), once))
                if has_guard(shape) and place == guard_writes(shape):
                    actions.append(_Action(node, partial(self._pass_cut, node)))
                for token in node.writes[place : place + 1]:
                    if token.expansion is not None:
                        visit(token.expansion, committed or place in shape.commitments.writes)
                    else:
                        # A partner is unified by the step that reads it.
                        own = [token] if token.reader is None else []
                        actions.append(_Action(node, partial(self._unify, own), met=(token,)))
            for writes, precedence in shape.groups:
                daughters = [as_term(terms.writes[index]) for index in writes if node.writes[index] in worded]
                for pair in combinations(daughters, 2) if precedence else ():
                    actions.append(_Action(node, partial(self._call, Struct(precedence or "", pair)), True))

        for node in unread:
            visit(node, False)
        return actions

    @cached_property
    def _words(self) -> list[str]:
        return self.derivation.words()

    def _place(self, token: Token, end: int) -> int | None:
        self.grounds.places.append((token, end))
        return self.derivation.place(token, end)

    def _enter(self, node: Node, waiting: _Waiting) -> Iterator[_Waiting]:
        """Fail if an earlier rule reaches its cut, or this one does not reach its own."""
        call = self.symbol(node.reads[0]), self._words, self._place(node.reads[0], 0)
        for earlier in self.guards.before(node.shape):
            with suppress(Undecided):
                if self.guards.first(earlier, *call) is not None:
                    return
        self._first.pop(node, None)
        with suppress(Undecided):
            if has_guard(node.shape):
                if (first := self.guards.first(node.shape, *call)) is None:
                    return
                self._first[node] = first
        yield waiting

    def _pass_cut(self, node: Node, waiting: _Waiting) -> Iterator[_Waiting]:
        """Fail unless the derivation has the guard's first solution."""
        if (first := self._first.get(node)) is not None:
            guarded = guard_writes(node.shape)
            if guarded and self._place(node.writes[guarded - 1], 1) != first.end:
                return
            if not unify(guard_terms(node.shape, self.terms[node]), first.values, self.trail):
                return
        yield waiting

    def _unify(self, tokens: list[Token], waiting: _Waiting) -> Iterator[_Waiting]:
        if all(map(self.bind, tokens)):
            yield waiting

    def _call(self, goal: Term, waiting: _Waiting) -> Iterator[_Waiting]:
        return self.machine.solve((*waiting, goal), self.trail)

    def _finish(self, waiting: _Waiting) -> Iterator[_Waiting]:
        for left in self.machine.solve(waiting, self.trail, final=True) if waiting else [()]:
            for _ in self._decide(left, self.trail, self.machine) if left else [None]:
                yield ()

    def features(self, token: Token) -> Term | None:
        symbol = self.symbol(token)
        return None if len(symbol.args) < 2 or type(deref(symbol.args[1])) is Var else symbol.args[1]
