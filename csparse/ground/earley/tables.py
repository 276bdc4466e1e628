"""The chart's record of one category sought at one position."""

from __future__ import annotations

from csparse.ground.earley.automaton import Call, State
from csparse.ground.labels import Value
from encoders.problem.forest import Node


class Table:
    __slots__ = ("answers", "call", "caller", "items", "start", "waiting")

    def __init__(self, call: Call, start: int, caller: Table | None) -> None:
        self.call = call
        self.start = start
        self.caller = caller
        self.answers: dict[tuple[Value, int], Node] = {}
        self.items: dict[tuple[State, int], Node] = {}
        self.waiting: list[tuple[Table, State, Call, tuple[Node, ...]]] = []
