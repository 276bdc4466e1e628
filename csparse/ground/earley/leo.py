"""Leo's (1991) transitive items, which keep the chart linear under right recursion.

Where a category can only be the last daughter of one mother, and that mother of one grandmother, and so on, its
answer goes straight to the top of the chain. The nodes between are built afterwards, if a parse uses the top.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from csparse.ground.earley.automaton import State
from csparse.ground.earley.tables import Table
from csparse.ground.labels import Value
from encoders.problem.forest import Node


class _Link(NamedTuple):
    mother: Table
    state: State
    """Where the mother's rule ends."""
    before: tuple[Node, ...]
    top: tuple[Table, Value]


class LeoItems:
    """For grammars without values. It is told only of answers with words, whose mothers are all known by then."""

    def __init__(self) -> None:
        self._links: dict[Table, _Link | None] = {}
        self._skipped: dict[Node, list[tuple[Table, Node]]] = {}

    def top(self, table: Table, value: Value) -> tuple[Table, Value] | None:
        """The table and value that an answer leads to, if it can lead to nothing else."""
        if table not in self._links:
            self._links[table] = self._link(table, value)
        link = self._links[table]
        return None if link is None else link.top

    def _link(self, table: Table, value: Value) -> _Link | None:
        if len(table.waiting) != 1 or table.caller is None:
            return None
        mother, state, call, before = table.waiting[0]
        last = state.after(call, value, False)
        if last is None or not last.is_final:
            return None
        above = last.done[0].value
        return _Link(mother, last, before, self.top(mother, above) or (mother, above))

    def postpone(self, top: Node, table: Table, node: Node) -> None:
        self._skipped.setdefault(top, []).append((table, node))

    def restore(self, roots: Iterable[Node]) -> None:
        """Build what was skipped below these nodes."""
        todo = list(roots)
        seen = set(todo)
        while todo and self._skipped:
            node = todo.pop()
            for table, bottom in self._skipped.pop(node, ()):
                self._climb(table, bottom)
            for _, daughters in node.edges:
                todo += [daughter for daughter in daughters if daughter not in seen]
                seen.update(daughters)

    def _climb(self, table: Table, node: Node) -> None:
        """Stops at a node that is there already: the top, or one whose own way up is taken care of."""
        end = node.spans[0][1]
        while link := self._links[table]:
            table, (instance,) = link.mother, link.state.done
            edge = (instance, (*link.before, node))
            if (instance.value, end) in table.answers:
                table.answers[instance.value, end].edges.append(edge)
                return
            node = table.answers[instance.value, end] = Node(instance.value, ((table.start, end),), [edge])
