"""What conditions and preferences ask of a parse."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeAlias

from csparse.errors import UsageError
from csparse.grammar.core import GappingRule, Rule
from csparse.grammar.provenance import Shown
from csparse.terms import Features, Struct, Term, Var, copy, count_mentions, deref, subsumes, unifiable
from csparse.terms.typed import follow, subsumes_typed
from csparse.trees import Span, joined

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def value_at(shown: Shown, path: tuple[str, ...]) -> Term | None:
    """What a path leads to, if anything. `arg2` is a second argument, and no path is all the features."""
    found = _follow(shown, path)
    return None if isinstance(found, Var) else found


def looked_at(shown: Shown, path: tuple[str, ...]) -> list[Term]:
    """The term on which `value_at` depends: the value, or the variable at which the path ends early."""
    for length in range(len(path), 0 if path else -1, -1):
        found = _follow(shown, path[:length])
        if found is not None:
            return [found] if length == len(path) or isinstance(found, Var) else []
    return []


def _follow(shown: Shown, path: tuple[str, ...]) -> Term | None:
    current: Term | None = None if path else shown.features
    for depth, step in enumerate(path):
        holders = (current,) if depth else (shown.features, shown.term)
        current = next(
            (found for h in holders if h is not None and (found := _inside(h, step)) is not None), None
        )
        if current is None:
            return None
    return current


def argument_number(step: str) -> int | None:
    return int(step[3:]) if step.startswith("arg") and step[3:].isdecimal() and len(step) < 10 else None


def _inside(holder: Term, step: str) -> Term | None:
    holder, number = deref(holder), argument_number(step)
    if isinstance(holder, Features) and holder.type is not None:
        return follow(holder, [step])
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
        if self.relation == "=" and isinstance(found, Features) and found.type is not None:
            return subsumes_typed(self.value, found, {})
        return (
            subsumes(self.value, copy(found, {}))
            if self.relation == "="
            else not unifiable(self.value, found)
        )


@dataclass(frozen=True)
class Condition:
    """What one node may fit: every part that is given."""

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

    def looks_at(self, shown: Shown) -> list[Term]:
        """The values that decide whether a node fits."""
        terms = [] if self.term is None else _constrained(self.term, shown.term)
        if self.test is not None:
            found = looked_at(shown, self.test.path)
            terms += _constrained(self.test.value, found[0]) if found and self.test.relation == "=" else found
        return terms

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


def _constrained(pattern: Term, term: Term) -> list[Term]:
    """The parts of a term that a pattern says something about."""
    repeated = {part for part, mentions in count_mentions([pattern]).items() if mentions > 1}
    found, todo = [], [(pattern, term)]
    while todo:
        wanted, given = map(deref, todo.pop())
        if wanted in repeated or (isinstance(given, Var) and not isinstance(wanted, Var)):
            found.append(given)
        elif isinstance(wanted, Struct) and isinstance(given, Struct):
            todo += zip(wanted.args, given.args, strict=False)
        elif isinstance(wanted, Features) and isinstance(given, Features):
            todo += [(part, given.items[name]) for name, part in wanted.items.items() if name in given.items]
    return found


@dataclass(frozen=True)
class Count:
    """So many nodes fit a condition."""

    condition: Condition
    least: int = 1
    most: int | None = None


@dataclass(frozen=True)
class AllOf:
    parts: tuple[Formula, ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple[Formula, ...]


Formula: TypeAlias = Count | AllOf | AnyOf


def negation(formula: Formula) -> Formula:
    if not isinstance(formula, Count):
        return (AnyOf if isinstance(formula, AllOf) else AllOf)(tuple(map(negation, formula.parts)))
    fewer = [Count(formula.condition, 0, formula.least - 1)] if formula.least else []
    more = [] if formula.most is None else [Count(formula.condition, formula.most + 1)]
    ways = (*fewer, *more)
    return ways[0] if len(ways) == 1 else AnyOf(ways)


def conjuncts(formula: Formula) -> list[Formula]:
    if isinstance(formula, AllOf):
        return [each for part in formula.parts for each in conjuncts(part)]
    return [formula]


def counts_in(formula: Formula) -> list[Count]:
    if isinstance(formula, Count):
        return [formula]
    return [count for part in formula.parts for count in counts_in(part)]


def is_met(formula: Formula, meets: Callable[[Count], bool]) -> bool:
    if isinstance(formula, Count):
        return meets(formula)
    return (all if isinstance(formula, AllOf) else any)(is_met(part, meets) for part in formula.parts)


@dataclass(frozen=True)
class Preference:
    """Parses come first where `sign` times something is least. Unless it is named, that is probability."""

    sign: int
    path: tuple[str, ...] | None = None
    """Leads to a number at the root."""
    counted: Condition | None = None
    counts_breaches: bool = False

    def value_in(self, root: Shown) -> Fraction:
        value = value_at(root, self.path or ())
        if not isinstance(value, int | Fraction):
            raise UsageError(f"{'.'.join(self.path or ())} is not a number at the root of every parse")
        return Fraction(value) * self.sign


MOST_PROBABLE = Preference(-1)
FEWEST_BROKEN = Preference(1, counts_breaches=True)
