"""The recursion and the loops that ANTLR refuses, because they could go round without reading anything."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from csparse.grammar.analysis.graphs import cyclic_components
from csparse.grammar.core import Notice
from csparse.notations.antlr.elements import Block, Definition, Element, Loop, Predicate, Reference, Row


class Recursion:
    """For the rules of a parser, or those of a lexer."""

    def __init__(self, rules: Sequence[Definition]) -> None:
        self.rules = rules
        self.nullable: set[str] = set()
        while more := [
            rule.name
            for rule in rules
            if rule.name not in self.nullable
            and any(all(map(self.may_be_empty, each.row)) for each in rule.alternatives)
        ]:
            self.nullable.update(more)

    def may_be_empty(self, element: Element) -> bool:
        if isinstance(element, Block):
            return any(all(map(self.may_be_empty, row)) for row in element.rows)
        if isinstance(element, Loop):
            return element.operator != "+" or self.may_be_empty(element.part)
        return (
            element.name in self.nullable
            if isinstance(element, Reference)
            else isinstance(element, Predicate)
        )

    def first_names(self, row: Row) -> Iterator[str]:
        for element in row:
            if isinstance(element, Reference):
                yield element.name
            elif isinstance(element, Loop):
                yield from self.first_names((element.part,))
            elif isinstance(element, Block):
                yield from (name for inner in element.rows for name in self.first_names(inner))
            if not self.may_be_empty(element):
                return

    def left_recursive(self) -> Iterator[Notice]:
        numbers = {rule.name: number for number, rule in enumerate(self.rules)}
        corners = [
            [numbers[name] for row in self._rows(rule) for name in self.first_names(row) if name in numbers]
            for rule in self.rules
        ]
        for group in cyclic_components(corners):
            names = ", ".join(self.rules[number].name for number in group)
            yield Notice(f"ANTLR refuses the left recursion of {names}", self.rules[group[0]].location)

    def _rows(self, rule: Definition) -> Iterator[Row]:
        """A parser rule may begin with its own name, since ANTLR turns that into a loop."""
        for alternative in rule.alternatives:
            row = alternative.row
            is_direct = bool(row) and isinstance(row[0], Reference) and row[0].name == rule.name
            if rule.is_lexical or not is_direct or all(map(self.may_be_empty, row[1:])):
                yield row
            elif rule.name in self.nullable:
                yield row[1:]

    def empty_loops(self) -> Iterator[Notice]:
        for element in (element for rule in self.rules for element in rule.elements()):
            if isinstance(element, Loop) and element.operator != "?" and self.may_be_empty(element.part):
                yield Notice("ANTLR refuses this loop, whose inside can be empty", element.location)
