"""What cuts and negations need to know: a category's first answers, in the order that Prolog finds them.

This is depth-first search with each call remembered. Where Prolog would loop on left recursion, the answers
are grown to a fixed point instead.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from csparse.grammar.core import Absent, Cut, Meta, Rule, Word
from csparse.ground.earley.automaton import Call
from csparse.ground.earley.positions import Positions
from csparse.ground.earley.restriction import runaway
from csparse.ground.labels import DottedRule, Halt, Instance, Steps, Value, first_rule
from csparse.ground.plans import is_acting_cut
from csparse.ground.restrictor import Watch
from csparse.ground.unifier import name_rule
from csparse.input.lattice import Arc, Lattice
from csparse.prolog.goals import StepLimit
from csparse.terms import (
    Renaming,
    Struct,
    Term,
    Trail,
    copy,
    make_list,
    split_list,
    undo,
    unify,
)
from encoders.budget import Budget
from encoders.problem.forest import Node

if TYPE_CHECKING:
    from csparse.ground.earley.unifying import Unifying

Answers: TypeAlias = dict[tuple[Value, int], Node]
"""For each value and end, the first derivation."""

_MAX_NESTED_GOALS = 50
_MAX_TREES = 100_000


class Progress(NamedTuple):
    """A rule some way along, with the one way in which it got there."""

    step: DottedRule | Instance | Halt
    position: int
    found: tuple[Node, ...]


class _Passage(NamedTuple):
    """How a rule fares at its cuts."""

    front: list[Progress]
    """What gets past them all."""
    resume: list[Progress]
    """What gets past the last one that acts."""
    committed: bool
    spared: list[Progress]
    """What took another branch before a cut acted. Unlike what reaches the cut, it keeps all its trees."""


class Prover:
    def __init__(
        self,
        automaton: Unifying,
        positions: Positions,
        budget: Budget,
        bounds: list[str],
        watch: Watch | None = None,
    ) -> None:
        self._watch = watch
        self._automaton = automaton
        self._positions = positions
        self._budget = budget
        self._bounds = bounds
        self._known: dict[tuple[Call, int], Answers] = {}
        self._active: dict[tuple[Call, int], Answers] = {}
        self._reentered: set[tuple[Call, int]] = set()
        self._left_recursive: set[tuple[Call, int]] = set()
        self._nesting: dict[int, int] = {}
        self.looked = 0
        """The furthest offset that any search got to. What follows it cannot have changed an answer."""
        self.taken = 0
        """The same, leaving out what only a negation looked at."""

    def commit(self, call: Call, position: int, every_way: bool = False) -> list[Progress]:
        """The rules that a call's cuts leave, each taken past its last cut.

        With `every_way`, a rule is left after the last cut that acts, or at its start, so that no derivation is lost.
        """
        left: list[Progress] = []
        for rule in self._automaton.rules(call).before(self._positions.readings(position)):
            # A cut must know now whether the daughters match, so their order cannot be left to the solver.
            begun = [Progress(step, position, ()) for step in self._automaton.begin(call, rule, False)]
            passage = self._pass_cuts(rule, begun)
            if every_way and next(self._search(passage.spared), None):
                try:
                    passage = self._every_tree._pass_cuts(rule, begun)
                except _TooManyTrees:
                    shown = name_rule(rule, self._automaton.grammar)
                    self._bounds.append(f"the limit of {_MAX_TREES:,} trees before a cut, in {shown}")
            left += passage.resume if every_way and passage.front else passage.front
            if passage.committed:
                break
        return left

    def _pass_cuts(self, rule: Rule, front: list[Progress]) -> _Passage:
        resume, committed = front, False
        spared: list[Progress] = []
        for _ in range(sum(type(symbol) is Cut for symbol in rule.body)):
            front, acting = self._pass_cut(front)
            if acting is not None:
                spared += front
                resume = front = front + acting
                committed = True
        return _Passage(front, resume, committed, spared)

    def _pass_cut(self, front: Sequence[Progress]) -> tuple[list[Progress], list[Progress] | None]:
        """What gets past the next cut before it acts, and what makes it act, if anything does."""
        passed: list[Progress] = []
        for progress in self._search(front):
            dotted = progress.step
            assert isinstance(dotted, DottedRule)
            onward = [progress._replace(step=step) for step in self._automaton.unifier.skip(dotted)]
            with dotted.bound():
                if is_acting_cut(dotted.plan.parts[dotted.dot]):
                    return passed, onward
            passed += onward
        return passed, None

    @cached_property
    def _every_tree(self) -> _EveryTree:
        return _EveryTree(self)

    def is_absent(self, dotted: DottedRule, position: int) -> bool:
        """Whether the negation that a dotted rule stands at holds."""
        taken = self.taken
        found = self.answers(self._automaton.expected(dotted, dotted.dot), position)
        self.taken = taken
        return not found

    def answers(self, call: Call, position: int) -> Answers:
        key = (call, position)
        if key in self._known:
            return self._known[key]
        if key in self._active:
            self._reentered.add(key)
            self._left_recursive.add(key)
            return dict(self._active[key])
        offset, max_depth = self._positions.offsets[position], self._automaton.settings.max_depth
        found: Answers = {}
        if self._nesting.get(offset, 0) > max_depth:
            self._bounds.append(runaway(call.rule, self._automaton.grammar, max_depth))
            # One such chain is enough to know that the result is incomplete; its branches are not tried.
            self._nesting[offset] += max_depth
            return found
        self._active[key] = found
        self._nesting[offset] = self._nesting.get(offset, 0) + 1
        while True:
            before = len(found)
            self._extend(found, call, position)
            if key not in self._reentered or len(found) == before:
                break
            if len(found) > max_depth * (self._positions.length - offset + 1):
                rule = first_rule(next(reversed(found.values())))
                self._bounds.append(runaway(rule, self._automaton.grammar, max_depth))
                break
        self._nesting[offset] -= 1
        self._reentered.discard(key)
        del self._active[key]
        if not any(start == position for _, start in self._reentered):
            self._known[key] = found
        return found

    def _extend(self, found: Answers, call: Call, position: int) -> None:
        positions = self._positions
        for step, end, daughters in self._search(self.commit(call, position)):
            assert isinstance(step, Instance)
            end = positions.push(step.pushback, end, self._automaton.grammar.dialect)
            if (step.value, end) not in found:
                found[step.value, end] = Node(step.value, positions.span(position, end), [(step, daughters)])
                if self._watch is not None:
                    self._watch.answer((call.key, position, end), step.value)

    def _search(self, front: Sequence[Progress]) -> Iterator[Progress]:
        """Depth first, each place where a rule reaches a cut or its end."""
        todo = list(reversed(front))
        seen: set[Hashable] = set()
        while todo:
            self._budget.check(len(self._known))
            step, position, found = progress = todo.pop()
            if (step, position) in seen and not self._tries_again(progress, seen):
                continue
            seen.update(((step, position), progress))
            offset = self._positions.offsets[position]
            self.looked, self.taken = max(self.looked, offset), max(self.taken, offset)
            if isinstance(step, Halt):
                self._bounds.append(step.bound)
            elif isinstance(step, Instance) or type(step.plan.parts[step.dot]) is Cut:
                yield progress
            else:
                moves = self._moves(step, position)
                todo += reversed(
                    [Progress(s, end, found + more) for steps, end, more in moves for s in steps]
                )

    def _tries_again(self, progress: Progress, seen: set[Hashable]) -> bool:
        """Whether to go on from a place that has been reached before."""
        return False

    def _phrases(self, call: Call, position: int) -> Iterable[tuple[tuple[Value, int], Node]]:
        return self.answers(call, position).items()

    def _moves(self, dotted: DottedRule, position: int) -> list[tuple[Steps, int, tuple[Node, ...]]]:
        unifier = self._automaton.unifier
        moves: list[tuple[Steps, int, tuple[Node, ...]]] = []
        for index in dotted.options():
            part = dotted.plan.parts[index]
            if isinstance(part, Word):
                for readings, end, leaf in self._positions.arcs[position]:
                    moves.append((unifier.take_word(dotted, index, readings), end, (leaf,)))
            elif not isinstance(part, Absent):
                for (value, end), node in self._phrases(self._automaton.expected(dotted, index), position):
                    moves.append((unifier.take(dotted, index, value, end == position), end, (node,)))
            elif self.is_absent(dotted, position):
                moves.append((unifier.skip(dotted), position, ()))
        return moves


class _TooManyTrees(Exception):
    pass


class _EveryTree(Prover):
    """The same search with each derivation in its turn, for only their order says which ones a cut removes."""

    def __init__(self, first: Prover) -> None:
        super().__init__(first._automaton, first._positions, first._budget, first._bounds)
        self._first = first
        self._trees: dict[tuple[Call, int], list[tuple[tuple[Value, int], Node]]] = {}
        self._repeats = 0

    def answers(self, call: Call, position: int) -> Answers:
        return self._first.answers(call, position)

    def _tries_again(self, progress: Progress, seen: set[Hashable]) -> bool:
        self._repeats += 1
        if self._repeats > _MAX_TREES:
            raise _TooManyTrees
        return progress not in seen

    def _phrases(self, call: Call, position: int) -> Iterable[tuple[tuple[Value, int], Node]]:
        key, answers = (call, position), self.answers(call, position)
        # Left recursion gives derivations no order. Each answer then comes once, as from a table in Prolog.
        if not answers or self._bounds or key in self._first._left_recursive:
            return answers.items()
        if key not in self._trees:
            positions = self._positions
            trees: dict[Hashable, tuple[tuple[Value, int], Node]] = {}
            for step, end, daughters in self._search(self.commit(call, position)):
                assert isinstance(step, Instance)
                end = positions.push(step.pushback, end, self._automaton.grammar.dialect)
                node = Node(step.value, positions.span(position, end), [(step, daughters)])
                trees.setdefault((step.identity(), end, daughters), ((step.value, end), node))
            self._trees[key] = list(trees.values())
        return self._trees[key]


def derive(
    automaton: Unifying, body: Term, words: Term, rest: Term, trail: Trail, budget: Budget
) -> Iterator[None]:
    """`phrase/3` for goals: succeed for each way in which `body` covers `words` up to `rest`."""
    dialect = automaton.grammar.dialect
    items = [copy(item, {}) for item in split_list(words)[0]]
    tokens = [dialect.spell(item) for item in items]
    # In a list of codes, a code also matches its character in a string.
    letters = [[chr(item)] if type(item) is int and 9 <= item < 0xD800 else [] for item in items]
    slots = zip(tokens, items, letters, strict=True)
    arcs = [
        Arc(at, at + 1, token, (item, *dialect.readings(token), *letter))
        for at, (token, item, letter) in enumerate(slots)
    ]
    positions = Positions(Lattice(len(arcs), arcs))
    bounds: list[str] = []
    if automaton.nesting > _MAX_NESTED_GOALS:
        raise StepLimit(f"goals that parse are nested more than {_MAX_NESTED_GOALS} deep")
    answers = Prover(automaton, positions, budget, bounds).answers(automaton.call(Meta(body), None), 0)
    if bounds:
        raise StepLimit(f"a goal that parses reached {bounds[0]}")
    for value, position in answers:
        left = []
        while positions.arcs[position]:
            (readings, position, _), *_ = positions.arcs[position]
            left.append(readings[0])
        renaming: Renaming = {}
        found = copy(value.term, renaming)
        assert isinstance(found, Struct)
        mark = len(trail)
        if unify(body, found.args[0], trail) and unify(rest, make_list(left), trail):
            waiting = [copy(goal, renaming) for goal in value.waiting]
            for _ in automaton.unifier.machine.solve(waiting, trail, final=True):
                yield
        undo(trail, mark)
