"""What labels the forest: the value of a category, and the instance of a rule that builds it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from csparse.grammar.core import Absent, Goal, Rule, key_of, terms_of
from csparse.ground.plans import Plan
from csparse.input.lattice import Arc
from csparse.terms import NIL, Renaming, Struct, Term, Trail, Var, copy, undo, variables, variant_key
from encoders.problem.forest import Label, Node, Residue, Token, Way


class Value(Label):
    """All that a category offers its mother. Equal values are one object, so that they pack."""

    __slots__ = ("features", "hidden", "inner", "key", "signature", "term", "waiting")

    def __init__(
        self,
        term: Term,
        features: Term | None = None,
        waiting: tuple[Term, ...] = (),
        inner: Term = NIL,
        hidden: tuple[Struct, ...] = (),
    ) -> None:
        self.key = key_of(term)
        self.term = term
        self.features = features
        self.waiting = waiting
        """Goals from below that still lack their inputs."""
        self.inner = inner
        """The unknowns in the tree below that those goals may yet bind."""
        self.hidden = hidden
        """An entry for each variable that stands for a value which is left out; see `hiding`."""
        self.signature: tuple[int, int] | None = None


class DottedRule:
    """A rule with its first parts found. Its terms are frozen: bind them only on a trail that is undone."""

    __slots__ = ("bindings", "dot", "hidden", "inners", "memo", "plan", "silent", "taken", "waiting")

    def __init__(
        self,
        plan: Plan,
        dot: int,
        bindings: tuple[Term, ...] = (),
        waiting: tuple[Term, ...] = (),
        inners: tuple[tuple[int, Term], ...] = (),
        taken: tuple[int, ...] = (),
        silent: bool = False,
        hidden: tuple[Struct, ...] = (),
    ) -> None:
        self.plan = plan
        self.dot = dot
        self.bindings = bindings
        """The values of `plan.kept[dot]`, or nothing while they are untouched."""
        self.waiting = waiting
        self.inners = inners
        """`Value.inner` of each daughter that has one, by the index of its part."""
        self.taken = taken
        """The unordered parts found so far, in the order found."""
        self.silent = silent
        """Whether the current unordered group has had a daughter with no words. Those come last."""
        self.hidden = hidden
        self.memo: dict[Hashable, Steps] = {}

    def options(self) -> list[int]:
        """The parts that may come next."""
        group = self.plan.groups.get(self.dot)
        if group is None:
            return [self.dot]
        left = [index for index in range(group.start, group.end) if index not in self.taken]
        return left[:1] if self.silent else [i for i in left if group.equal_to.get(i) not in left]

    def bind(self, trail: Trail) -> None:
        """Give the plan's variables this dotted rule's values."""
        if self.bindings:
            slots = self.plan.kept[self.dot]
            trail += slots
            for slot, value in zip(slots, self.bindings, strict=True):
                slot.ref = value

    @contextmanager
    def bound(self) -> Iterator[Trail]:
        trail: Trail = []
        try:
            self.bind(trail)
            yield trail
        finally:
            undo(trail)


class Member(NamedTuple):
    """The head of an instance, or one of its daughters."""

    term: Term
    features: Term | None
    inner: Term | None
    hidden: Term | None = None
    """Has the entries for the values that were left out of the instance, as its arguments."""

    def copy(self, renaming: Renaming) -> Member:
        return Member(*[None if term is None else copy(term, renaming) for term in self])  # type: ignore[arg-type]


class Instance(Way):
    """A rule with the values of its daughters filled in. A plain rule needs no dotted rule."""

    __slots__ = (
        "_identity",
        "_members",
        "dotted",
        "inner",
        "names",
        "pushback",
        "rule",
        "rules",
        "value",
    )

    def __init__(self, rule: Rule, value: Value, dotted: DottedRule | None = None, inner: Term = NIL) -> None:
        self.residue = None
        self.rule = rule
        self.rules: tuple[Rule, ...] = (rule,)
        """With the other rules that have been merged into this instance."""
        self.value = value
        self.dotted = dotted
        self.inner = inner
        """`value.inner`, in the dotted rule's own variables."""
        self.pushback: tuple[Term, ...] = ()
        self._identity: Hashable = None
        self._members: list[Member] | None = None
        self.names: list[tuple[Var, str]] = []
        """What the rule calls the variables of `members()`. Their own names are those of the first equal value."""

    def surface_order(self, dotted: DottedRule) -> list[int]:
        order = list(range(len(dotted.plan.parts)))
        places = [index for group in dotted.plan.groups.values() for index in range(group.start, group.end)]
        for place, index in zip(places, dotted.taken, strict=True):
            order[place] = index
        return order

    def identity(self) -> Hashable:
        """Equal for instances that make the same parse from the same daughters."""
        dotted = self.dotted
        if self._identity is None and dotted is not None:
            shape, terms = self._outline(dotted)
            with dotted.bound():
                self._identity = (self.value, shape, variant_key([*terms, *dotted.hidden]))
        return self._identity

    def filled_in(self) -> tuple[Hashable, list[Term], list[Term]]:
        """A copy of what `identity` compares: the rule's shape, its terms, and the entries for hidden ones."""
        dotted = self.dotted
        assert dotted is not None
        shape, terms = self._outline(dotted)
        renaming: Renaming = {}
        with dotted.bound():
            return shape, [copy(term, renaming) for term in terms], [copy(e, renaming) for e in dotted.hidden]

    def _outline(self, dotted: DottedRule) -> tuple[Hashable, list[Term]]:
        plan = dotted.plan
        order = [i for i in self.surface_order(dotted) if not getattr(plan.parts[i], "only_computes", False)]
        parts = [plan.parts[index] for index in order]
        inners = dict(dotted.inners)
        terms = [*terms_of([plan.head, *parts]), *plan.pushback, *[inners.get(index, NIL) for index in order]]
        kinds = tuple((type(part).__name__, len(terms_of([part]))) for part in parts)
        return (self.rule.layout, self.rule.hidden, kinds, len(terms)), terms

    def members(self) -> list[Member]:
        """The head, then each category and word in the order of the input. Copy them before binding."""
        dotted = self.dotted
        assert dotted is not None
        if self._members is None:
            plan, inners = dotted.plan, dict(dotted.inners)
            hidden = Struct("hidden", dotted.hidden) if dotted.hidden else None
            members = [Member(plan.head.term, plan.head.features, self.inner, hidden)]
            for index in self.surface_order(dotted):
                part = plan.parts[index]
                if hasattr(part, "term") and not isinstance(part, Goal | Absent):
                    members.append(Member(part.term, getattr(part, "features", None), inners.get(index)))
            renaming: Renaming = {}
            written = sorted(variables(terms_of([plan.head, *plan.parts])), key=lambda each: each.name)
            with dotted.bound():
                self._members = [member.copy(renaming) for member in members]
                copies = [(copy(each, renaming), each.name) for each in written if each.name != "_"]
            # A variable that only a goal made has no name, unless it was written inside a computed value.
            computes = any(getattr(part, "only_computes", False) for part in plan.parts)
            shown = variables(term for member in self._members for term in member[:3] if term is not None)
            names = {made: made.name if computes else "_" for made in shown}
            names.update((made, name) for made, name in copies if type(made) is Var and made in names)
            self.names = sorted(names.items(), key=lambda named: named[1])
        return self._members


class Choice(Residue):
    """One option of a disjunction. Every tree is a parse, but nodes get the option's values only in decoding."""


@dataclass(frozen=True, slots=True)
class Equations(Residue):
    """All that a rule asks of its values: its equalities, goals and precedences."""

    rule: Rule


def leaf_for(arc: Arc) -> Node:
    return Node(Token(arc.word, arc.start, arc), ((arc.start, arc.end),), [(None, ())])


def first_rule(node: Node) -> Rule:
    """That of the first edge of a category's node."""
    how = node.edges[0][0]
    assert isinstance(how, Instance)
    return how.rule


def value_of(node: Node) -> Value:
    assert isinstance(node.label, Value)
    return node.label


class Halt(NamedTuple):
    """A step that a bound cut short."""

    bound: str


Steps = tuple[DottedRule | Instance | Halt, ...]
"""Where one step leads, in Prolog's order."""


def distinct(instances: list[Instance]) -> list[Instance]:
    """Instances over the same daughters, with those that make the same parse counted once."""
    if len({instance.value for instance in instances}) == len(instances):
        return instances
    first: dict[Hashable, Instance] = {}
    for instance in instances:
        kept = first.setdefault(instance.identity(), instance)
        if instance.rule not in kept.rules:
            kept.rules += (instance.rule,)
    return list(first.values())
