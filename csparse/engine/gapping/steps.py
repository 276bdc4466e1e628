"""What a query can ask of either model, given the literal of each step."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

from csparse.engine.problem import UNKNOWN, Encoding, Matches, Needs, Use
from csparse.grammar.core import Category
from csparse.ground.gapping.shapes import WORD, Shape
from csparse.input.conditions import Condition
from csparse.trees import Parse


def describe_steps(encoding: Encoding, steps: Sequence[tuple[int, Shape]], needs: Needs) -> Encoding:
    encoding.uses = [Use(used, shape.rule) for used, shape in steps if shape.rule is not None and shape.rank]
    encoding.matches = {condition: _matches(condition, steps) for condition in needs.conditions}
    return encoding


def unseen(parses: Mapping[Hashable, Parse], seen: set[Hashable]) -> list[Parse]:
    new = [parse for key, parse in parses.items() if key not in seen]
    seen.update(parses)
    return new


def _matches(condition: Condition, steps: Sequence[tuple[int, Shape]]) -> Matches:
    """Spans and values are known only once a derivation is replayed."""
    shown = [(used, shape) for used, shape in steps if not shape.hidden]
    if condition.rules is not None:
        if any(shape.hidden and shape.rule in condition.rules for _, shape in steps):
            return UNKNOWN
        used = [(used, shape) for used, shape in shown if shape.rule in condition.rules]
        if condition.spans is None:
            return Matches([literal for literal, _ in used], [literal for literal, _ in used])
        return Matches([], [literal for literal, shape in used for _ in shape.terms.reads or [None]])
    if condition.name is None or any(shape.erased for _, shape in steps):
        return UNKNOWN
    reads = [
        (literal, symbol) for literal, shape in shown for symbol in shape.terms.reads if symbol.name != WORD
    ]
    named = [literal for literal, symbol in reads if Category(symbol.args[0]).name == condition.name]
    return Matches([] if condition.spans or condition.reads_values else named, named)
