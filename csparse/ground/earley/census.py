"""Finding out early that the chart of a very ambiguous input will pass the limit on its size.

Such a chart has few items and many ways to reach each. A census builds the same items in the same order, but only
counts the further ways. So it comes to the chart's own size, and never refuses an input that would fit.
"""

from __future__ import annotations

from csparse.ground.earley.automaton import Automaton, Call, State
from csparse.ground.earley.chart import Chart
from csparse.ground.earley.positions import Positions
from csparse.ground.earley.tables import Table
from csparse.ground.labels import Value
from encoders.budget import Budget
from encoders.problem.forest import Node

_FIRST_LOOK = 20_000
_DENSE = 6
"""The ways per item from which a census costs much less than the chart."""


class Forecast:
    """Watches a chart grow, and takes a census once if cubic growth would pass the limit."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._next_look: int | None = None if chart.automaton.has_pushback else _FIRST_LOOK

    def __call__(self, words_read: int) -> None:
        chart, limit = self._chart, self._chart.budget.max_size
        if limit is None or self._next_look is None or chart.size < self._next_look:
            return
        self._next_look = 2 * chart.size
        if chart.size * chart.positions.length**3 <= limit * words_read**3:
            return
        if chart.size >= _DENSE * sum(len(table.items) for table in chart.tables.values()):
            self._next_look = None
            census = Census(chart.automaton, chart.positions, chart.budget)
            try:
                census.fill()
            finally:
                census.release()


class Census(Chart):
    """Its size is right, but its forest lacks edges."""

    def __init__(self, automaton: Automaton, positions: Positions, budget: Budget) -> None:
        super().__init__(automaton, positions, budget)
        self._mothers: dict[Table, dict[tuple[State, Call], dict[Table, int]]] = {}
        """For each state that waits on a table: its mothers, and their places among all that wait."""
        self._linked: dict[tuple[State, int], set[Table]] = {}

    def _resume(self, table: Table, value: Value, end: int, node: Node) -> None:
        if end == table.start:
            # More mothers may still come to wait here.
            super()._resume(table, value, end, node)
            return
        if table not in self._mothers:
            self._mothers[table] = {}
            for place, (mother, state, call, _) in enumerate(table.waiting):
                self._mothers[table].setdefault((state, call), {})[mother] = place
        new: list[tuple[int, State]] = []
        for (state, call), mothers in self._mothers[table].items():
            following = state.after(call, value, False)
            if following is not None:
                linked = self._linked.setdefault((following, end), set())
                unlinked = set(mothers).difference(linked)
                linked |= unlinked
                self.size += len(mothers) - len(unlinked)
                new += [(mothers[mother], following) for mother in unlinked]
        for place, following in sorted(new):
            mother, _, _, before = table.waiting[place]
            self._link(mother, following, end, (*before, node))
