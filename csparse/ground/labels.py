"""What labels the forest: the value of a category, and the instance of a rule that builds it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from csparse.grammar.core import Absent, Goal, Rule, key_of, terms_of
from csparse.ground.plans import Plan
from csparse.terms import NIL, Renaming, Term, Trail, Var, copy, undo, variables, variant_key


class Value:
    """All that a category offers its mother. Equal values are one object, so that they pack."""

    __slots__ = ("features", "inner", "key", "signature", "term", "waiting")

    def __init__(
        self, term: Term, features: Term | None = None, waiting: tuple[Term, ...] = (), inner: Term = NIL
    ) -> None:
        self.key = key_of(term)
        self.term = term
        self.features = features
        self.waiting = waiting
        """Goals from below that still lack their inputs."""
        self.inner = inner
        """The unknowns in the tree below that those goals may yet bind."""
        self.signature: tuple[int, int] | None = None


class DottedRule:
    """A rule with its first parts found. Its terms are frozen: bind them only on a trail that is undone."""

    __slots__ = ("bindings", "dot", "inners", "memo", "plan", "silent", "taken", "waiting")

    def __init__(
        self,
        plan: Plan,
        dot: int,
        bindings: tuple[Term, ...] = (),
        waiting: tuple[Term, ...] = (),
        inners: tuple[tuple[int, Term], ...] = (),
        taken: tuple[int, ...] = (),
        silent: bool = False,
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

    def copy(self, renaming: Renaming) -> Member:
        return Member(*[None if term is None else copy(term, renaming) for term in self])  # type: ignore[arg-type]


class Instance:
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
            every = dotted.plan.parts
            order = [i for i in self.surface_order(dotted) if not getattr(every[i], "only_computes", False)]
            parts = [every[index] for index in order]
            inners = dict(dotted.inners)
            with dotted.bound():
                terms = [*terms_of([dotted.plan.head, *parts]), *dotted.plan.pushback]
                values = variant_key([*terms, *[inners.get(index, NIL) for index in order]])
            shape = tuple((type(part).__name__, len(terms_of([part]))) for part in parts)
            self._identity = (self.value, self.rule.layout, self.rule.hidden, shape, values)
        return self._identity

    def members(self) -> list[Member]:
        """The head, then each category and word in the order of the input. Copy them before binding."""
        dotted = self.dotted
        assert dotted is not None
        if self._members is None:
            plan, inners = dotted.plan, dict(dotted.inners)
            members = [Member(plan.head.term, plan.head.features, self.inner)]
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
            shown = variables(term for member in self._members for term in member if term is not None)
            names = {made: made.name if computes else "_" for made in shown}
            names.update((made, name) for made, name in copies if type(made) is Var and made in names)
            self.names = sorted(names.items(), key=lambda named: named[1])
        return self._members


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
