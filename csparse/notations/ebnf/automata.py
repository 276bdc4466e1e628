"""Right sides as deterministic finite automata, in which each row of daughters has one path."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from csparse.errors import GrammarError, LimitError, Location
from csparse.grammar.analysis.graphs import reach
from csparse.notations.ebnf.expressions import (
    Chain,
    Characters,
    Choice,
    Except,
    Expression,
    Name,
    Repeat,
    Terminal,
)
from csparse.notations.options import ReadOptions

Label = Name | Terminal


class Dfa(NamedTuple):
    """State 0 is the first."""

    moves: list[dict[Label, int]]
    accepts: dict[int, int]
    """For each state where the automaton may stop, the first of the expressions that matched."""

    def only(self, expression: int) -> Dfa:
        """The smallest automaton for the rows that one expression is first to match. It may have no state."""
        sources: list[list[int]] = [[] for _ in self.moves]
        for state, moves in enumerate(self.moves):
            for target in moves.values():
                sources[target].append(state)
        ends = [state for state, matched in self.accepts.items() if matched == expression]
        alive = {state: n for n, state in enumerate(sorted(reach(ends, sources.__getitem__)))}
        kept = [{label: alive[t] for label, t in self.moves[state].items() if t in alive} for state in alive]
        classes = _alike(kept, [self.accepts.get(state) == expression for state in alive])
        merged = {kind: {label: classes[t] for label, t in kept[n].items()} for n, kind in enumerate(classes)}
        return Dfa(list(merged.values()), {classes[alive[state]]: expression for state in ends})


def _alike(moves: Sequence[Mapping[Label, int]], is_final: Sequence[bool]) -> list[int]:
    """Classes of states with the same future, numbered in the order of their first members.

    A round looks only at the states that lead to one that has just changed class, since `*998text` takes 998 rounds.
    """
    sources: list[set[int]] = [set() for _ in moves]
    for state, row in enumerate(moves):
        for target in row.values():
            sources[target].add(state)
    classes, sizes = [0] * len(moves), [len(moves)]
    signatures: list[Hashable] = [None]
    doubtful = set(range(len(moves)))
    while doubtful:
        groups: dict[tuple[int, Hashable], list[int]] = {}
        for state in doubtful:
            signature = is_final[state], frozenset((label, classes[t]) for label, t in moves[state].items())
            groups.setdefault((classes[state], signature), []).append(state)
        doubtful = set()
        for (old, own), members in sorted(groups.items(), key=lambda group: len(group[1])):
            if len(members) == sizes[old]:
                signatures[old] = own
            elif own != signatures[old]:
                sizes[old] -= len(members)
                for state in members:
                    classes[state] = len(sizes)
                    doubtful |= sources[state]
                sizes.append(len(members))
                signatures.append(own)
    numbers: dict[int, int] = {}
    return [numbers.setdefault(kind, len(numbers)) for kind in classes]


class Compiler:
    """Thompson's construction, then the subset construction."""

    def __init__(
        self,
        bodies: Mapping[str, Expression],
        members: Callable[[Characters], list[str]],
        options: ReadOptions,
    ) -> None:
        self.bodies, self.members, self.options = bodies, members, options
        self.free: list[list[int]] = []
        self.moves: list[list[tuple[Label, int]]] = []
        self.overlapping: set[int] = set()
        """Of the expressions compiled last, some that match a row in a way that is not the only one."""

    def compile(self, expressions: Sequence[Expression], inside: _Inlining | None = None) -> Dfa:
        start = self.state()
        ends = {self.add(expression, start, inside): n for n, expression in enumerate(expressions)}
        overlapping: set[int] = set()

        def closure(states: Sequence[int]) -> frozenset[int]:
            reached = frozenset(reach(states, self.free.__getitem__))
            # Two paths for one row meet in some state, which is then entered twice in one step.
            entries = [*states, *(target for state in reached for target in self.free[state])]
            if len(entries) > len(reached):
                twice = next(state for state, times in Counter(entries).items() if times > 1)
                overlapping.add(next(n for end, n in ends.items() if twice <= end))
            return reached

        subsets = [closure([start])]
        numbers = {subsets[0]: 0}
        dfa, size = Dfa([], {}), 0
        for number, subset in enumerate(subsets):
            targets: dict[Label, list[int]] = {}
            for state in sorted(subset):
                for label, target in self.moves[state]:
                    targets.setdefault(label, []).append(target)
            closures = {states: closure(states) for states in set(map(tuple, targets.values()))}
            dfa.moves.append({})
            for label, states in targets.items():
                reached = closures[tuple(states)]
                if reached not in numbers:
                    numbers[reached] = len(subsets)
                    subsets.append(reached)
                dfa.moves[number][label] = numbers[reached]
            if matched := [ends[state] for state in subset if state in ends]:
                dfa.accepts[number] = min(matched)
                overlapping.update(sorted(matched)[1:])
            self.check(size := size + len(targets) + len(subset) // 4)
        self.overlapping = overlapping
        return dfa

    def check(self, size: int) -> None:
        self.options.budget.check()
        if size > self.options.max_rules:
            raise LimitError(f"the operators make over {self.options.max_rules:,} rules; raise --max-rules")

    def state(self, *sources: int) -> int:
        for source in sources:
            self.free[source].append(len(self.free))
        self.free.append([])
        self.moves.append([])
        self.check(len(self.free))
        return len(self.free) - 1

    def add(self, expression: Expression, start: int, inside: _Inlining | None) -> int:
        """A new state that is reached from `start` by matching the expression."""
        labels: Sequence[Label]
        match expression:
            case Name(text) if inside is not None and text in self.bodies:
                if text in inside.names:
                    raise GrammarError(f"an exception cannot use {text}, which is recursive", inside.location)
                return self.add(self.bodies[text], start, inside._replace(names=(*inside.names, text)))
            case Name() | Terminal():
                labels = [expression]
            case Characters():
                labels = [Terminal(word) for word in self.members(expression)]
            case Chain(parts):
                for part in parts:
                    start = self.add(part, start, inside)
                return self.state(start)
            case Choice(parts):
                return self.state(*[self.add(part, start, inside) for part in parts])
            case Repeat():
                return self.add_repeat(expression, start, inside)
            case Except():
                return self.add_exception(expression, start, inside)
        end = self.state()
        self.moves[start] += [(label, end) for label in labels]
        return end

    def add_repeat(self, repeat: Repeat, start: int, inside: _Inlining | None) -> int:
        if repeat.most is None:
            for _ in range(repeat.least - 1):
                start = self.add(repeat.part, start, inside)
            again = self.state(start)
            end = self.add(repeat.part, again, inside)
            self.free[end].append(again)
            return self.state(end) if repeat.least else self.state(start, end)
        stops = [start]
        for _ in range(repeat.most):
            stops.append(self.add(repeat.part, stops[-1], inside))
        return self.state(*stops[repeat.least :])

    def add_exception(self, exception: Except, start: int, inside: _Inlining | None) -> int:
        inside = _Inlining(inside.names if inside else (), exception.location)
        dfa = self.compile([exception.excluded, exception.part], inside).only(1)
        states = [self.state() for _ in dfa.moves]
        self.free[start] += states[:1]
        for state, moves in zip(states, dfa.moves, strict=True):
            self.moves[state] += [(label, states[target]) for label, target in moves.items()]
        return self.state(*[states[state] for state in dfa.accepts])


class _Inlining(NamedTuple):
    """The two sides of an exception are compared word by word, so the names in them give way to their rules."""

    names: tuple[str, ...]
    location: Location
