"""Left-recursive rules, with ANTLR's precedence compiled into variants of their categories.

ANTLR reads such a rule as one primary or prefix alternative and then a loop over the binary and suffix ones. An
operand on the right is a call that takes every operator from some precedence up, and takes it before its caller can.
So a phrase depends on the least precedence that its call takes, and on that of the operator which follows it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from csparse.errors import GrammarError, LimitError
from csparse.notations.antlr.elements import Alternative, Definition, Element, Predicate, Reference, Row
from csparse.notations.options import ReadOptions


class Branch(NamedTuple):
    """An alternative of a rule, or of a variant of one. A variant's name is the rule's, `#` and more."""

    head: str
    row: Row
    written: Alternative
    number: int
    """Among all the alternatives that the grammar writes, from 1."""
    rank: int | None
    """ANTLR tries lower ranks first. None for a hidden step from one variant to another."""
    continues: bool = False
    """Whether it begins with its own left operand."""


class _Operator(NamedTuple):
    written: Alternative
    row: Row
    number: int
    precedence: int
    has_left: bool
    right: int | None
    """The least precedence that its right operand takes, if it has one."""


_Variant = tuple[int, ...]
"""The numbers of the operators that may be at the top. They settle all that may be below, too."""


def branches(rules: Mapping[str, Definition], options: ReadOptions) -> list[Branch]:
    found: list[Branch] = []
    number = 1
    for rule in rules.values():
        operators = list(_operators(rule, number))
        number += len(operators)
        if not any(each.has_left for each in operators):
            found += [
                Branch(rule.name, each.row, each.written, each.number, each.number) for each in operators
            ]
            continue
        if all(each.has_left for each in operators):
            raise GrammarError(f"every alternative of {rule.name} begins with {rule.name}", rule.location)
        for branch in _Variants(rule.name, operators).branches():
            options.budget.check()
            found.append(branch)
            if len(found) > options.max_rules:
                cause = f"applying precedence makes over {options.max_rules:,} rules; raise --max-rules"
                raise LimitError(cause, rule.location)
    return found


def _operators(rule: Definition, first_number: int) -> Iterator[_Operator]:
    for index, written in enumerate(rule.alternatives):
        row = tuple(element for element in written.row if not isinstance(element, Predicate))
        recurs = [isinstance(element, Reference) and element.name == rule.name for element in row]
        has_left = len(row) > 1 and recurs[0]
        precedence, right = len(rule.alternatives) - index, None
        if len(row) > 1 and recurs[-1]:
            right = precedence + (has_left and not written.associates_right)
        yield _Operator(written, row, first_number + index, precedence, has_left, right)


class _Variants:
    """Variants share their operators through chains of hidden steps, so each adds few rules."""

    def __init__(self, rule: str, operators: list[_Operator]) -> None:
        self.rule = rule
        self.primaries = [each for each in operators if not each.has_left and each.right is None]
        self.operators = [each for each in operators if each.has_left or each.right is not None]
        self.size = len(operators)
        self.names: dict[object, str] = {}
        self.pending: list[tuple[str, int, int]] = []

    def branches(self) -> Iterator[Branch]:
        # The rule's own name may be the start, which a hidden step cannot be.
        self.names[self.allowed(0, 0)] = self.rule
        whole = [self.branch(self.rule, each, 0, 0) for each in (*self.primaries, *self.operators)]
        yield from sorted(whole, key=lambda branch: branch.number)
        primary, _ = self.name("primary")
        yield from (self.branch(primary, each, 0, 0) for each in self.primaries if self.pending)
        for head, least, following in self.pending:
            rest = primary if self.primaries else None
            tops = [each for each in self.operators if self.allows(each, least, following)]
            for operator in tops:
                branch = self.branch("", operator, least, following)
                shape, is_new = self.name((operator.number, *map(_name_of, (branch.row[0], branch.row[-1]))))
                if is_new:
                    yield branch._replace(head=shape)
                link, is_new = self.name((shape, rest))
                if is_new:
                    yield from (self.step(link, each, operator) for each in (shape, rest) if each)
                rest = link
            if rest:
                yield self.step(head, rest, (tops or self.primaries)[-1])

    def name(self, key: object) -> tuple[str, bool]:
        is_new = key not in self.names
        return self.names.setdefault(key, f"{self.rule}#v{len(self.names)}"), is_new

    def allows(self, operator: _Operator, least: int, following: int) -> bool:
        if operator.has_left and operator.precedence < least:
            return False
        return operator.right is None or following < operator.right

    def allowed(self, least: int, following: int) -> _Variant:
        return tuple(each.number for each in self.operators if self.allows(each, least, following))

    def operand(self, written: Element, least: int, following: int) -> Reference:
        assert isinstance(written, Reference)
        name, is_new = self.name(self.allowed(least, following))
        if is_new:
            self.pending.append((name, least, following))
        return Reference(name, written.location)

    def branch(self, head: str, operator: _Operator, least: int, following: int) -> Branch:
        row, rank = list(operator.row), operator.number
        if operator.has_left:
            row[0] = self.operand(row[0], least, operator.precedence)
        if operator.right is not None:
            row[-1] = self.operand(row[-1], operator.right, following)
        elif operator.has_left:
            # ANTLR tries every binary alternative before any suffix one.
            rank += self.size
        return Branch(head, tuple(row), operator.written, operator.number, rank, operator.has_left)

    def step(self, head: str, target: str, operator: _Operator) -> Branch:
        row = (Reference(target, operator.written.location),)
        return Branch(head, row, operator.written, operator.number, None)


def _name_of(element: Element) -> str:
    return element.name if isinstance(element, Reference) else ""
