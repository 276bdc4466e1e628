"""The LALR(1) automaton of a reduced grammar, with lookaheads by DeRemer and Pennello's relations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from csparse.grammar.analysis.cfg import END, Cfg
from csparse.grammar.analysis.graphs import gather, reach
from encoders.budget import Budget

DEFAULT_WORK = 1_500_000
"""Steps after which an analysis that nobody depends on gives up."""
_SECONDS_PER_STEP = 2e-6


class TooMuchWork(Exception):
    """An analysis passed its allowance of steps."""


class Work:
    """An allowance of steps. Unlike a time limit, it gives the same answer on every machine."""

    def __init__(self, budget: Budget, steps: int = DEFAULT_WORK) -> None:
        self.budget = budget
        self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise TooMuchWork
        self.budget.spend(steps * _SECONDS_PER_STEP)
        self.budget.remaining()


class Conflict(NamedTuple):
    """With one of `lookaheads` next, `production` can end, or `rival` can; if that is None, a shift."""

    state: int
    production: int
    rival: int | None
    lookaheads: int


def conflicts_in(state: int, shifts: int, reductions: dict[int, int]) -> Iterator[Conflict]:
    earlier = 0
    for production, lookaheads in reductions.items():
        if lookaheads & shifts:
            yield Conflict(state, production, None, lookaheads & shifts)
        if lookaheads & earlier:
            rival = next(other for other, theirs in reductions.items() if theirs & lookaheads)
            yield Conflict(state, rival, production, lookaheads & earlier)
        earlier |= lookaheads


class ConflictCounts(NamedTuple):
    shift_reduce: int
    reduce_reduce: int


def count_conflicts(
    automaton: Automaton, shifts: Sequence[int], reductions: Sequence[dict[int, int]]
) -> ConflictCounts:
    """Among the actions that are left, as Bison counts: for each word, in each state that can still be reached."""

    def successors(state: int) -> Iterable[int]:
        if shifts[state] == automaton.shifts[state]:
            return automaton.goto[state].values()
        return kept_successors(state)

    def kept_successors(state: int) -> Iterator[int]:
        for symbol, target in automaton.goto[state].items():
            if symbol >= automaton.cfg.terminals or shifts[state] >> symbol & 1:
                yield target

    shift_reduce = reduce_reduce = 0
    for state in reach([0], successors):
        earlier = 0
        for lookaheads in reductions[state].values():
            reduce_reduce += (lookaheads & earlier).bit_count()
            earlier |= lookaheads
        shift_reduce += (earlier & shifts[state]).bit_count()
    return ConflictCounts(shift_reduce, reduce_reduce)


class Items:
    """Dotted productions, numbered so that moving the dot adds 1. Items 0 to 2 belong to `start END`."""

    def __init__(self, cfg: Cfg) -> None:
        self.next_symbol: list[int | None] = [cfg.start, END, None]
        self.production = [-1, -1, -1]
        self.dot = [0, 1, 2]
        self.initial: list[int] = []
        for number, production in enumerate(cfg.productions):
            self.initial.append(len(self.next_symbol))
            self.next_symbol += [*production.body, None]
            self.production += [number] * (len(production.body) + 1)
            self.dot += range(len(production.body) + 1)


class _Predicted:
    """The items that a closure adds. Many states have the same ones, and so share their moves."""

    def __init__(self, moves: dict[int, list[int]], ended: list[int], terminals: int) -> None:
        self.moves, self.ended = moves, ended
        self.goto = dict.fromkeys(moves, -1)
        self.unnumbered = dict(moves)
        """The moves that have no state yet, because a kernel item has always joined them."""
        self.shifts = sum(1 << symbol for symbol in moves if symbol < terminals)
        self.size = sum(map(len, moves.values()))


class Automaton:
    def __init__(self, cfg: Cfg, work: Work) -> None:
        self.cfg = cfg
        self.goto: list[dict[int, int]] = []
        self.entered_by = [END]
        """The symbol on top of the stack in each state but the first."""
        self.shifts: list[int] = []
        self.longest_prefix: list[int] = []
        """For each state, the most symbols that a production in progress has found."""
        self.reductions: list[dict[int, int]] = []
        """For each state, the lookaheads of each production that ends there, in the grammar's order."""
        self.follows: dict[tuple[int, int], int] = {}
        """What can come after a nonterminal that begins in a state."""
        self._build_states(work)
        self._find_lookaheads(work)

    def _build_states(self, work: Work) -> None:
        cfg, items = self.cfg, Items(self.cfg)
        openers = [
            [first for n in numbers for first in cfg.productions[n].body[:1] if first >= cfg.terminals]
            for numbers in cfg.alternatives
        ]
        predicted: dict[frozenset[int], _Predicted] = {}

        def sort_items(members: Sequence[int]) -> tuple[dict[int, list[int]], list[int]]:
            moves: dict[int, list[int]] = {}
            ended = []
            for item in members:
                symbol = items.next_symbol[item]
                if symbol is not None:
                    moves.setdefault(symbol, []).append(item + 1)
                elif items.production[item] >= 0:
                    ended.append(items.production[item])
            return moves, ended

        kernels: list[tuple[int, ...]] = [(0,)]
        numbers = {kernels[0]: 0}

        def state_after(symbol: int, advanced: Sequence[int]) -> int:
            state = numbers.setdefault(tuple(advanced), len(kernels))
            if state == len(kernels):
                kernels.append(tuple(advanced))
                self.entered_by.append(symbol)
            return state

        for kernel in kernels:
            moves, ended = sort_items(kernel)
            wanted = frozenset(symbol for symbol in moves if symbol >= cfg.terminals)
            if wanted not in predicted:
                closure = reach(wanted, openers.__getitem__)
                initial = sorted(items.initial[n] for symbol in closure for n in cfg.alternatives[symbol])
                predicted[wanted] = _Predicted(*sort_items(initial), cfg.terminals)
            more = predicted[wanted]
            own = {s: state_after(s, sorted(each + more.moves.get(s, []))) for s, each in moves.items()}
            for symbol in [symbol for symbol in more.unnumbered if symbol not in own]:
                more.goto[symbol] = state_after(symbol, more.unnumbered.pop(symbol))
            self.goto.append({**own, **more.goto, **own})
            self.shifts.append(more.shifts | sum(1 << symbol for symbol in own if symbol < cfg.terminals))
            self.longest_prefix.append(max(items.dot[item] for item in kernel))
            self.reductions.append(dict.fromkeys(sorted(ended + more.ended), 0))
            work.spend(len(self.goto[-1]) + (more.size + sum(map(len, moves.values()))) // 8)

    def _find_lookaheads(self, work: Work) -> None:
        cfg, goto = self.cfg, self.goto
        starts = [(state, s) for state, moves in enumerate(goto) for s in moves if s >= cfg.terminals]
        numbers = {start: number for number, start in enumerate(starts)}
        past_empty = [[moves[s] for s in moves.keys() & cfg.nullable] for moves in goto]
        readable = gather(self.shifts, past_empty)
        may_end = [[ends for _, ends in cfg.first_of_rests(p.body)[1:]] for p in cfg.productions]
        includes: list[list[int]] = [[] for _ in starts]
        lookback = []
        others = [[n for n in each if n not in cfg.entries[s]] for s, each in enumerate(cfg.alternatives)]
        # A category's entries lead to the same states from nearly everywhere, so they look back together.
        together: dict[tuple[int, tuple[int, ...]], list[int]] = {}
        for number, (origin, head) in enumerate(starts):
            ends = tuple(map(goto[origin].__getitem__, cfg.entries[head].values()))
            together.setdefault((head, ends), []).append(number)
            for production in others[head]:
                state = origin
                for symbol, is_last in zip(
                    cfg.productions[production].body, may_end[production], strict=True
                ):
                    if is_last and symbol >= cfg.terminals:
                        includes[numbers[state, symbol]].append(number)
                    state = goto[state][symbol]
                lookback.append((state, production, number))
            work.spend(len(cfg.alternatives[head]))
        follows = gather([readable[goto[state][symbol]] for state, symbol in starts], includes)
        self.follows = dict(zip(starts, follows, strict=True))
        for state, production, number in lookback:
            self.reductions[state][production] |= follows[number]
        for (head, ends), members in together.items():
            lookaheads = reduce(or_, map(follows.__getitem__, members))
            for production, state in zip(cfg.entries[head], ends, strict=True):
                self.reductions[state][production] |= lookaheads

    @cached_property
    def conflicts(self) -> list[Conflict]:
        return [
            conflict
            for state, reductions in enumerate(self.reductions)
            for conflict in conflicts_in(state, self.shifts[state], reductions)
        ]

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """The first of a state's predecessors lies on a shortest path to it."""
        found: list[list[int]] = [[] for _ in self.goto]
        for state, moves in enumerate(self.goto):
            for target in moves.values():
                found[target].append(state)
        return found

    def stack_of(self, state: int) -> list[int]:
        """The fewest symbols that lead to a state."""
        symbols = []
        while state:
            symbols.append(self.entered_by[state])
            state = self.predecessors[state][0]
        return symbols[::-1]
