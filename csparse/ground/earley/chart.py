"""Earley's chart: every category that can stand over each span, given what precedes it.

    call      [A, i, q, j]  q expects B                      =>  [B, j, first state of B, j]
    scan      [A, i, q, j]  a token from j to k              =>  [A, i, q after the token, k]
    complete  [A, i, q, j]  B with value v from j to k       =>  [A, i, q after v, k]
    answer    [A, i, q, j]  a rule ends in q with value v    =>  A with value v from i to j

Each item is a node of the forest, and each way to reach it an edge. No parse is ever listed.
"""

from __future__ import annotations

from collections.abc import Callable, Set
from functools import cached_property

from csparse.grammar.core import Absent, Cut, Goal, Key, Word
from csparse.ground.earley.automaton import Automaton, Call, State
from csparse.ground.earley.backtracking import Prover
from csparse.ground.earley.leo import LeoItems
from csparse.ground.earley.positions import Positions
from csparse.ground.earley.restriction import Growth
from csparse.ground.earley.tables import Table
from csparse.ground.earley.unifying import Unifying
from csparse.ground.earley.unordered import OpenGroup
from csparse.ground.labels import DottedRule, Halt, Instance, Value
from csparse.ground.restrictor import Watch
from encoders.budget import Budget
from encoders.problem.forest import Node

_LONG_INPUT = 50
_FEW_WORDS = 4
_CHECK_EVERY = 64
_ITEMS_AFTER_A_BOUND = 30_000
_MAX_PUSHED_POSITIONS = 50


class Chart:
    def __init__(
        self,
        automaton: Automaton,
        positions: Positions,
        budget: Budget,
        in_full: bool = False,
        watch: Watch | None = None,
    ) -> None:
        """`in_full` also builds the nodes that a long input would skip because no parse uses them."""
        self.automaton = automaton
        self.positions = positions
        self.budget = budget
        self.bounds: list[str] = []
        self.tables: dict[tuple[Call, int], Table] = {}
        self.size = 0
        self._watch = watch
        self._agendas: list[list[tuple[Table, State, int, tuple[Node, ...]]]] = [[] for _ in positions.arcs]
        self._reached = 0
        self._groups: list[tuple[Table, tuple[Node, ...], OpenGroup]] = []
        self._growth = Growth(automaton, self.bounds) if isinstance(automaton, Unifying) else None
        self._is_long = positions.length >= _LONG_INPUT and not in_full
        self._leo = LeoItems() if self._is_long and self._growth is None else None

    def fill(self, progress: Callable[[int], None] | None = None) -> list[Node]:
        """A node for each value of the start category over the whole input. `progress` is told each offset."""
        length = self.positions.length
        root = self._open(self.automaton.root(), 0, None)
        assert root is not None
        for offset in range(length + 1):
            self._drain(offset)
            # A group's last daughter may itself hold a group, which starts later and so must end first.
            for table, found, group in sorted(self._groups, key=lambda entry: -entry[2].start):
                self._end_group(table, found, group, offset)
                self._drain(offset)
            # Only now is every phrase that ends here known: a first daughter may start with a group, too.
            for table, _, group in self._groups:
                if group.start < offset and group.extend(offset, self.positions):
                    self._seek_daughters(table, group, offset)
            self._drain(offset)
            if progress is not None:
                progress(offset)
        tops = [node for (_, end), node in root.answers.items() if end == length]
        if self._leo is not None:
            self._leo.restore(tops)
        return tops

    def release(self) -> None:
        """Break the cycles among the tables, so that they are freed without a search for garbage."""
        for table in self.tables.values():
            table.waiting.clear()

    @property
    def is_dead_end(self) -> bool:
        """Whether no rule got as far as the end of the input."""
        looked = max(self._reached, self._prover.looked if self._growth else 0)
        return looked < self.positions.length and not self._groups and not self.bounds

    @property
    def reach(self) -> int:
        """How many words the parser got through. Those before a cut that was not reached are in no table."""
        offsets = self.positions.offsets
        ends = [offsets[end] for table in self.tables.values() for _, end in table.items]
        if self._growth and not self.automaton.has_pushback:
            ends.append(self._prover.taken)
        return max(ends, default=0)

    def _drain(self, offset: int) -> None:
        agenda = self._agendas[offset]
        if not agenda:
            return
        self._reached = offset
        viable, may_end = self._filters(offset)
        done = 0
        while agenda:
            table, state, end, found = agenda.pop()
            self._process(table, state, end, found, viable, may_end)
            done += 1
            if not done % _CHECK_EVERY:
                if self._watch is not None:
                    self._watch.items((table.call.key, table.start, end), _CHECK_EVERY)
                self.budget.check(self.size)
                if self.bounds and done > _ITEMS_AFTER_A_BOUND:
                    agenda.clear()
        self.budget.check(self.size)

    def _filters(self, offset: int) -> tuple[Set[Key] | None, Set[Key] | None]:
        if self.automaton.has_pushback:
            return None, None
        lookahead, readings = self.automaton.lookahead, self.positions.readings(offset)
        return lookahead.viable(readings), lookahead.may_end(readings) if self._is_long else None

    def _process(
        self,
        table: Table,
        state: State,
        end: int,
        found: tuple[Node, ...],
        viable: Set[Key] | None,
        may_end: Set[Key] | None,
    ) -> None:
        if state.done and (may_end is None or table.call.key in may_end):
            for instance in state.done:
                self._answer(table, instance, end, found)
        arcs = self.positions.arcs[end]
        if len(arcs) > _FEW_WORDS and (words := state.words()) is not None:
            arcs = self.positions.arcs_for(words, end)
        for readings, after, leaf in arcs:
            following = state.after_word(readings)
            if following is not None:
                self._link(table, following, after, (*found, leaf))
        calls = state.calls
        for key in calls if viable is None else filter(viable.__contains__, calls):
            for call in calls[key]:
                below = self.tables.get((call, end)) or self._open(call, end, table)
                if below is None:
                    continue
                below.waiting.append((table, state, call, found))
                for (value, after), node in below.answers.items():
                    following = state.after(call, value, after == end)
                    if following is not None:
                        self._link(table, following, after, (*found, node))
        if state.controls or state.tiled or state.bounds:
            self._control(table, state, end, found)

    def _link(self, table: Table, state: State, end: int, daughters: tuple[Node, ...]) -> None:
        self.size += 1
        item = table.items.get((state, end))
        if item is not None:
            item.edges.append((None, daughters))
            return
        offsets = self.positions.offsets
        item = Node(None, ((offsets[table.start], offsets[end]),), [(None, daughters)])
        table.items[state, end] = item
        self._agendas[offsets[end]].append((table, state, end, (item,)))

    def _answer(self, table: Table, instance: Instance, end: int, found: tuple[Node, ...]) -> None:
        if instance.pushback:
            end = self._push(instance, end)
            if end < 0:
                return
        value = instance.value
        node = table.answers.get((value, end))
        if node is not None:
            node.edges.append((instance, found))
            return
        node = Node(value, self.positions.span(table.start, end), [(instance, found)])
        if self._growth is not None and not self._growth.admits(node, table):
            return
        table.answers[value, end] = node
        if self._watch is not None:
            self._watch.answer((value.key, table.start, end), value)
        if self._leo is not None and end != table.start and (top := self._leo.top(table, value)):
            is_new = (top[1], end) not in top[0].answers
            if is_new:
                top[0].answers[top[1], end] = Node(top[1], self.positions.span(top[0].start, end), [])
            self._leo.postpone(top[0].answers[top[1], end], table, node)
            if not is_new:
                return
            table, value = top
            node = table.answers[value, end]
        self._resume(table, value, end, node)

    def _resume(self, table: Table, value: Value, end: int, node: Node) -> None:
        """Take each rule that waits on the table past a new answer."""
        empty = end == table.start
        for mother, state, call, before in table.waiting:
            following = state.after(call, value, empty)
            if following is not None:
                self._link(mother, following, end, (*before, node))

    def _push(self, instance: Instance, end: int) -> int:
        assert self._growth is not None and isinstance(self.automaton, Unifying)
        positions, max_depth = self.positions, self.automaton.settings.max_depth
        crowded = len(positions.arcs) > (positions.length + max_depth) * _MAX_PUSHED_POSITIONS
        if crowded or positions.pushed[end] > positions.length + max_depth:
            self._growth.stop(instance.rule)
            return -1
        return positions.push(instance.pushback, end, self.automaton.grammar.dialect)

    def _open(self, call: Call, start: int, caller: Table | None) -> Table | None:
        automaton, offsets = self.automaton, self.positions.offsets
        if self._growth is not None and automaton.grammar.top_down:
            earlier = caller
            while earlier is not None and earlier.start == start and earlier.call.key != call.key:
                earlier = earlier.caller
            if earlier is not None and earlier.start == start:
                restricted = self._growth.restrict(call, earlier.call, start)
                if restricted is None or (restricted, start) in self.tables:
                    return None if restricted is None else self.tables[restricted, start]
                call = restricted
        table = self.tables[call, start] = Table(call, start, caller)
        if isinstance(automaton, Unifying) and self._commits(automaton, call):
            self._commit(automaton, table)
        else:
            self._agendas[offsets[start]].append((table, automaton.start(call), start, ()))
        return table

    def _commits(self, automaton: Unifying, call: Call) -> bool:
        """Whether the call's cuts act. Among unknown words, one that follows a symbol is passed over."""
        rules = automaton.rules(call)
        if not rules.commits or self.positions.is_fixed:
            return rules.commits
        for rule in rules.rules:
            kinds = [type(symbol) for symbol in rule.body if type(symbol) is not Goal]
            if Cut in kinds[kinds.count(Cut) :]:
                return False
        return True

    def _commit(self, automaton: Unifying, table: Table) -> None:
        fronts: dict[tuple[int, tuple[Node, ...]], list[DottedRule | Instance | Halt]] = {}
        for step, position, found in self._prover.commit(table.call, table.start, every_way=True):
            fronts.setdefault((position, found), []).append(step)
        for (position, found), steps in fronts.items():
            state = automaton.state(steps)
            assert state is not None
            self._link(table, state, position, found)

    def _control(self, table: Table, state: State, end: int, found: tuple[Node, ...]) -> None:
        automaton = self.automaton
        assert isinstance(automaton, Unifying)
        self.bounds += state.bounds
        for dotted in state.tiled:
            group = dotted.plan.tiled[dotted.dot]
            daughters = [i for i in range(group.start, group.end) if type(dotted.plan.parts[i]) is not Word]
            self._groups.append(
                (table, found, OpenGroup(dotted, end, {i: automaton.expected(dotted, i) for i in daughters}))
            )
            self._seek_daughters(table, self._groups[-1][2], end)
        passing = [
            dotted
            for dotted in state.controls
            if not self.positions.is_fixed
            or type(dotted.plan.parts[dotted.dot]) is not Absent
            or self._prover.is_absent(dotted, end)
        ]
        following = automaton.state(step for dotted in passing for step in automaton.unifier.skip(dotted))
        if following is not None:
            self._link(table, following, end, found)

    def _seek_daughters(self, table: Table, group: OpenGroup, position: int) -> None:
        for call in dict.fromkeys(group.calls.values()):
            below = self.tables.get((call, position)) or self._open(call, position, table)
            if below is not None:
                group.answers[call, position] = below.answers

    def _end_group(self, table: Table, found: tuple[Node, ...], group: OpenGroup, end: int) -> None:
        automaton = self.automaton
        assert isinstance(automaton, Unifying)
        if end == group.start:
            return
        group.extend(end, self.positions)
        for step, daughters in group.close(end, automaton.unifier, found):
            state = automaton.state([step])
            assert state is not None
            self._link(table, state, end, (daughters,))

    @cached_property
    def _prover(self) -> Prover:
        assert isinstance(self.automaton, Unifying)
        return Prover(self.automaton, self.positions, self.budget, self.bounds, self._watch)
