"""Rules in the one flat form that grounding and replay share: symbols read, symbols written, gaps and goals."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from csparse.grammar.core import GappingRule, Rule, key_of
from csparse.terms import Features, Renaming, Struct, Term, Var, copy, deref, make_list, variables
from encoders.problem.rewriting import Part

WORD = "$word"
ANY = "$any"
"""The key of a symbol that is still a variable."""


def word_symbol(word: Term) -> Struct:
    return Struct(WORD, (word,))


def category_symbol(term: Term, features: Term | None) -> Struct:
    return Struct("$category", (term, Var() if features is None else features))


def symbol_key(symbol: Struct) -> str:
    if symbol.name == WORD:
        return WORD
    return ANY if type(deref(symbol.args[0])) is Var else key_of(symbol.args[0])


def as_term(symbol: Struct) -> Term:
    """A symbol as goals see it: a word as a list of one, a category with its features if it has any."""
    if symbol.name == WORD:
        return make_list(symbol.args)
    return Struct("::", symbol.args) if type(deref(symbol.args[1])) is Features else symbol.args[0]


def copies(symbols: Iterable[Struct], renaming: Renaming) -> tuple[Struct, ...]:
    return tuple([Struct(each.name, tuple([copy(arg, renaming) for arg in each.args])) for each in symbols])


class GapTerms(NamedTuple):
    contents: Term
    only: tuple[tuple[Struct, ...], ...]
    """Lists of symbols. What the gap holds must be in each."""
    never: tuple[Struct, ...]

    @property
    def listed(self) -> list[Struct]:
        return [*self.never, *(symbol for symbols in self.only for symbol in symbols)]


class Terms(NamedTuple):
    """All that holds a rule's variables."""

    reads: tuple[Struct, ...]
    writes: tuple[Struct, ...]
    gaps: tuple[GapTerms, ...]
    goals: tuple[Term, ...]

    def fresh(self) -> Terms:
        renaming: Renaming = {}
        gaps = [
            GapTerms(
                copy(contents, renaming), tuple(copies(o, renaming) for o in only), copies(never, renaming)
            )
            for contents, only, never in self.gaps
        ]
        goals = [copy(goal, renaming) for goal in self.goals]
        return Terms(copies(self.reads, renaming), copies(self.writes, renaming), tuple(gaps), tuple(goals))

    def flat(self) -> list[Term]:
        gaps = [term for gap in self.gaps for term in (gap.contents, *gap.listed)]
        return [*self.reads, *self.writes, *self.goals, *gaps]


class Commitments(NamedTuple):
    """The choices that stand before a cut."""

    rule: bool = False
    gaps: tuple[int, ...] = ()
    writes: frozenset[int] = frozenset()
    goals: frozenset[int] = frozenset()
    guard: int | None = None
    """How many items of the right side stand before its first cut that is not local."""


class Group(NamedTuple):
    """Written symbols that are one order of an unordered body."""

    writes: range
    precedence: str | None


@dataclass(frozen=True, eq=False)
class Shape:
    """In `left` and `right`, a symbol is its index in `terms.reads` or `terms.writes`, and gap `k` is `~k`."""

    rule: Rule | GappingRule | None
    """None for the step that writes the start symbol."""
    rank: int
    """Its rule's place in the order in which a cut prefers rules."""
    owner: str | None
    """The name that a dominator knows it by."""
    terms: Terms
    left: tuple[int, ...]
    right: tuple[int, ...]
    dominators: tuple[tuple[int, str], ...]
    """Items of `left`, each with the rule that must have written what it matches."""
    longest: frozenset[int]
    """The gaps that a cut prefers long."""
    goal_places: tuple[int, ...]
    """How many written symbols stand before each goal."""
    commitments: Commitments
    groups: tuple[Group, ...]

    @cached_property
    def hidden(self) -> bool:
        return isinstance(self.rule, Rule) and self.rule.hidden

    @property
    def cuts(self) -> bool:
        return self.commitments != Commitments()

    @cached_property
    def has_variables(self) -> bool:
        """Whether it has any but the stand-ins for feature sets that were not written."""
        terms = self.terms
        values = [arg for symbol in (*terms.reads, *terms.writes) for arg in symbol.args[:1]]
        featured = any(
            type(deref(arg)) is not Var for symbol in (*terms.reads, *terms.writes) for arg in symbol.args[1:]
        )
        return featured or bool(variables(values))

    @cached_property
    def erased(self) -> frozenset[int]:
        return frozenset(~item for item in self.left if item < 0 and item not in self.right)

    @cached_property
    def moves(self) -> bool:
        kept = [item for item in self.right if item < 0]
        return kept != sorted(kept, reverse=True)

    @cached_property
    def inserts(self) -> bool:
        return any(part.sort is None for part in self.arrangement[0])

    @cached_property
    def inspected(self) -> frozenset[int]:
        """The gaps whose contents a goal or an argument receives."""
        terms = self.terms
        listed = [symbol for gap in terms.gaps for symbol in gap.listed]
        used = variables([*terms.reads, *terms.writes, *terms.goals, *listed])
        contents = [deref(gap.contents) for gap in terms.gaps]
        return frozenset(k for k, each in enumerate(contents) if type(each) is not Var or each in used)

    @cached_property
    def outline(self) -> Hashable:
        """What two shapes must share for their steps to count as one."""
        restrictions = tuple((tuple(map(len, gap.only)), len(gap.never)) for gap in self.terms.gaps)
        return self.left, self.right, self.dominators, restrictions

    @cached_property
    def arrangement(self) -> tuple[tuple[Part, ...], tuple[int, ...]]:
        """Its parts, with the index of a symbol read in place of each sort, and the joint of each gap."""
        parts: list[Part] = []
        joints = []
        rights = _segments(self.right, self.left)
        for index, segment in enumerate(_segments(self.left, self.right)):
            if index:
                joints.append(len(parts))
            writes = [] if self.moves else rights[index]
            reads = [item for item in segment if item >= 0]
            if writes and not reads:
                parts.append(Part(None, tuple(writes)))
            shares = iter(self._share(reads, writes))
            for item in segment:
                if item >= 0:
                    parts.append(Part(item, next(shares)))
                else:
                    joints.append(len(parts))
        return tuple(parts), tuple(joints)

    def _share(self, reads: Sequence[int], writes: Sequence[int]) -> list[tuple[int, ...]]:
        """What replaces each symbol read. Any split is right; keeping context in place propagates best."""
        shares: list[list[int]] = [[] for _ in reads]
        first, last, rest = 0, len(reads) - 1, list(writes)
        while first < last and rest and self._alike(reads[first], rest[0]):
            shares[first].append(rest.pop(0))
            first += 1
        while first < last and rest and self._alike(reads[last], rest[-1]):
            shares[last].append(rest.pop())
            last -= 1
        while first < last and len(rest) > last - first:
            shares[last].append(rest.pop())
            last -= 1
        if reads:
            shares[first] += rest
        return [tuple(share) for share in shares]

    def _alike(self, read: int, write: int) -> bool:
        mine, theirs = self.terms.reads[read], self.terms.writes[write]
        return symbol_key(mine) == symbol_key(theirs) and (
            mine.name != WORD or mine.args[0] == theirs.args[0]
        )


def _segments(side: Sequence[int], other: Sequence[int]) -> list[list[int]]:
    """One side of a rule, cut at the gaps that both sides have."""
    segments: list[list[int]] = [[]]
    for item in side:
        if item < 0 and item in other:
            segments.append([])
        else:
            segments[-1].append(item)
    return segments
