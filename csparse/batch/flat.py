"""Nested lists and dictionaries as one table. `pickle` recurses, and so cannot send a deep tree as it is."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

Table: TypeAlias = list[list[Any] | dict[Any, Any]]


class _Row(NamedTuple):
    number: int


def flattened(top: list[Any]) -> Table:
    table: Table = [top]
    numbers = {id(top): 0}

    def cell(value: Any) -> Any:
        if type(value) not in (list, dict):
            return value
        if id(value) not in numbers:
            numbers[id(value)] = len(table)
            table.append(value)
        return _Row(numbers[id(value)])

    # The table grows while it is read.
    return [
        list(map(cell, row)) if isinstance(row, list) else {k: cell(v) for k, v in row.items()}
        for row in table
    ]


def nested(table: Table) -> Any:
    for row in table:
        for key, value in enumerate(row) if isinstance(row, list) else row.items():
            if type(value) is _Row:
                row[key] = table[value.number]
    return table[0]
