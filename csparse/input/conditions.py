"""What a condition asks of a parse."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from csparse.grammar.core import GappingRule, Rule
from csparse.grammar.provenance import Shown
from csparse.terms import Features, Struct, Term, Var, copy, deref, subsumes, unifiable
from csparse.trees import Span, joined

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def value_at(shown: Shown, path: tuple[str, ...]) -> Term | None:
    """What a path leads to, if anything. `arg2` is a second argument, and no path is all the features."""
    current: Term | None = None if path else shown.features
    for depth, step in enumerate(path):
        holders = (current,) if depth else (shown.features, shown.term)
        current = next(
            (found for h in holders if h is not None and (found := _inside(h, step)) is not None), None
        )
        if current is None:
            return None
    return None if isinstance(current, Var) else current


def argument_number(step: str) -> int | None:
    return int(step[3:]) if step.startswith("arg") and step[3:].isdecimal() and len(step) < 10 else None


def _inside(holder: Term, step: str) -> Term | None:
    holder, number = deref(holder), argument_number(step)
    if isinstance(holder, Features) and step in holder.items:
        return deref(holder.items[step])
    if isinstance(holder, Struct) and number and number <= len(holder.args):
        return deref(holder.args[number - 1])
    return None


@dataclass(frozen=True)
class Test:
    """A comparison of a feature with a value. A feature that nothing constrains passes no test."""

    path: tuple[str, ...]
    relation: str
    value: Term

    def passes(self, shown: Shown) -> bool:
        found = value_at(shown, self.path)
        if found is None:
            return False
        if self.relation in ORDERINGS:
            return isinstance(found, int | Fraction) and ORDERINGS[self.relation](found, self.value)
        return (
            subsumes(self.value, copy(found, {}))
            if self.relation == "="
            else not unifiable(self.value, found)
        )


@dataclass(frozen=True)
class Condition:
    """Some node fits every part that is given; or none does, if it is not `wanted`."""

    wanted: bool = True
    rules: frozenset[Rule | GappingRule] | None = None
    name: str | None = None
    spans: frozenset[Span] | None = None
    """The node covers one of these."""
    term: Term | None = None
    """The node's name with its arguments is this, or more specific."""
    test: Test | None = None
    at_root: bool = False

    @property
    def reads_values(self) -> bool:
        return self.term is not None or self.test is not None

    def moved(self, position: Callable[[int], int]) -> Condition:
        return replace(
            self, spans=frozenset((position(start), position(end)) for start, end in self.spans or ())
        )

    def fits(self, rule: Rule | GappingRule | None, shown: Shown | None) -> bool:
        if not self.may_fit(rule, shown):
            return False
        if shown is None:
            return not self.reads_values
        return (self.term is None or subsumes(self.term, copy(shown.term, {}))) and (
            self.test is None or self.test.passes(shown)
        )

    def may_fit(self, rule: Rule | GappingRule | None, shown: Shown | None) -> bool:
        """Whether it fits, values aside."""
        if self.rules is not None and rule not in self.rules:
            return False
        if shown is None:
            return self.rules is not None and self.spans is None
        name = getattr(deref(shown.term), "name", deref(shown.term))
        return self.name in (None, name) and (
            self.spans is None or not self.spans.isdisjoint(joined(shown.spans) or shown.spans[:1])
        )
