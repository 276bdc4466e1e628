"""From the two sides of a rule, each one plain sequence, to its shape."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from csparse.grammar.core import (
    Category,
    Cut,
    Dominated,
    Gap,
    GappingRule,
    Goal,
    Meta,
    Rule,
    Symbol,
    Word,
)
from csparse.ground.gapping.shapes import (
    Commitments,
    GapTerms,
    Group,
    Shape,
    Terms,
    category_symbol,
    word_symbol,
)
from csparse.prolog import operands
from csparse.terms import (
    Struct,
    Term,
    Var,
    deref,
    subterms,
)


class Bracket(NamedTuple):
    """Stands before and after one order of an unordered body."""

    precedence: str | None


Item: TypeAlias = Symbol | Bracket
Plain: TypeAlias = Category | Word | Meta


def build_shape(
    rule: Rule | GappingRule | None, rank: int, owner: str | None, left: list[Item], body: list[Item]
) -> Shape:
    builder = _Builder()
    sides = builder.side(left, builder.reads), builder.side(body, builder.writes)
    # Goals of the left side run last, as they do in FIGG.
    goals = sorted(enumerate(builder.goals), key=lambda goal: goal[1][1] is None)
    gaps = [GapTerms(contents, tuple(gap.only), tuple(gap.never)) for contents, gap in builder.gaps.items()]
    return Shape(
        rule,
        rank,
        owner,
        Terms(
            tuple(builder.reads),
            tuple(builder.writes),
            tuple(gaps),
            tuple(goal for _, (goal, _) in goals),
        ),
        *sides,
        tuple(builder.dominators),
        frozenset(gap.index for gap in builder.gaps.values() if gap.longest),
        tuple(len(builder.writes) if place is None else place for _, (_, place) in goals),
        Commitments(
            builder.cuts_rules,
            tuple(dict.fromkeys(index for kind, index in builder.committed if kind == "gap")),
            frozenset(index for kind, index in builder.committed if kind == "write"),
            frozenset(new for new, (old, _) in enumerate(goals) if ("goal", old) in builder.committed),
            builder.guard,
        ),
        tuple(builder.groups),
    )


@dataclass
class _GapFacts:
    """What the two sides of a rule say about one gap."""

    index: int
    longest: bool = False
    only: list[tuple[Struct, ...]] = field(default_factory=list)
    never: list[Struct] = field(default_factory=list)


class _Builder:
    def __init__(self) -> None:
        self.reads: list[Struct] = []
        self.writes: list[Struct] = []
        self.dominators: list[tuple[int, str]] = []
        self.gaps: dict[Term, _GapFacts] = {}
        self.goals: list[tuple[Term, int | None]] = []
        self.groups: list[Group] = []
        self.committed: list[tuple[str, int]] = []
        self.cuts_rules = False
        self.guard: int | None = None
        self._features: dict[Term, Term] = {}

    def side(self, items: Sequence[Item], symbols: list[Struct]) -> tuple[int, ...]:
        writing = symbols is self.writes
        side: list[int] = []
        choices: list[tuple[str, int]] = []
        region: int | None = None
        group: int | None = None
        for written in items:
            item = written.symbol if isinstance(written, Dominated) else written
            if isinstance(item, Bracket):
                if group is not None and writing:
                    self.groups.append(Group(range(group, len(symbols)), item.precedence))
                group = len(symbols) if group is None else None
            elif isinstance(item, Cut):
                if not item.local or region is not None:
                    self.committed += choices[region if item.local else 0 :]
                self.cuts_rules |= not item.local
                if writing and not item.local and self.guard is None:
                    self.guard = len(choices)
                if item.local:
                    region = len(choices) if region is None else None
            elif isinstance(item, Goal):
                for goal in conjuncts(item.term):
                    choices.append(("goal", len(self.goals)))
                    self.goals.append((goal, len(symbols) if writing else None))
            elif isinstance(item, Gap):
                side.append(~self._gap(item))
                choices.append(("gap", ~side[-1]))
            else:
                side.append(len(symbols))
                symbols.append(self._symbol(item))
                choices.append(("write" if writing else "read", side[-1]))
            if isinstance(written, Dominated):
                self.dominators.append((side[-1], written.rule_name))
        return tuple(side)

    def _symbol(self, symbol: Symbol) -> Struct:
        assert isinstance(symbol, Category | Word | Meta)
        if isinstance(symbol, Meta) and symbol.features is None:
            # A variable that moves a category moves its features too.
            return category_symbol(symbol.term, self._features.setdefault(deref(symbol.term), Var()))
        return plain_symbol(symbol)

    def _gap(self, gap: Gap) -> int:
        facts = self.gaps.setdefault(deref(gap.contents), _GapFacts(len(self.gaps)))
        facts.longest |= gap.direction == "-"
        facts.never += map(plain_symbol, gap.never)
        if gap.only is not None:
            facts.only.append(tuple(map(plain_symbol, gap.only)))
        return facts.index


def plain_symbol(symbol: Plain) -> Struct:
    return (
        word_symbol(symbol.term)
        if isinstance(symbol, Word)
        else category_symbol(symbol.term, symbol.features)
    )


def conjuncts(goal: Term) -> list[Term]:
    """A conjunction as separate goals, of which grounding may be able to run some. A cut keeps them together."""
    if any(part == "!" for part in subterms(goal) if type(part) is str):
        return [goal]
    return operands(goal, ",")
