"""Terms as statements about slots."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from csparse.grammar.printing import Printing
from csparse.terms import Features, Struct, Term, Var, count_mentions, open_parts
from encoders.budget import Budget
from encoders.families.arithmetic import Arithmetic, is_number
from encoders.families.features import Side, Slot, Text, Values
from encoders.model import Model


class Choices(NamedTuple):
    """The disjunctions of one use of a rule."""

    options: list[tuple[Term, list[int]]]
    """Each disjunction, with a literal for each option."""
    equations: dict[tuple[Slot | Term, Slot | Term], list[int]]
    """The two sides of each equation, an atom last, with the literals under which it is stated."""


class Functor(NamedTuple):
    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}" if self.arity else self.name


FEATURE_SET = Functor("a feature set", 0)


class Argument(NamedTuple):
    functor: Functor
    number: int

    def __str__(self) -> str:
        return f"{self.functor.name}#{self.number}"


def arguments_of(functor: Functor) -> list[Argument]:
    return [Argument(functor, number + 1) for number in range(functor.arity)]


def repeated_parts(terms: Iterable[Term], goals: Iterable[Term] = ()) -> frozenset[Var | Features]:
    """The variables and feature sets that need a slot: those that stand twice, or in a goal."""
    mentions = count_mentions(terms)
    return frozenset([*(part for part, count in mentions.items() if count > 1), *open_parts(goals)])


class Store:
    """What all the rules of one model share."""

    def __init__(self, model: Model, budget: Budget, dialect: Printing) -> None:
        self.model = model
        self.dialect = dialect
        self.values = Values(model, budget, self._show)
        self.arithmetic = Arithmetic(self.values)
        self.unseen: list[int] = []
        """Where one of these holds, the parse has values that the model does not."""

    def has(self, slot: Slot, label: Hashable) -> int:
        return self.arithmetic.equals(slot, label) if is_number(label) else self.values.has(slot, label)

    def candidates(self, slot: Slot) -> list[Hashable]:
        """The constants and functors that the slot may have, as far as is known yet."""
        labels = [label for label in slot.labels() if label != FEATURE_SET and not is_number(label)]
        return [*labels, *self.arithmetic.candidates(slot)]

    def arguments(self, slot: Slot, functor: Functor) -> Sequence[Slot]:
        side = object()
        return [self.values.part(slot, side, argument) for argument in arguments_of(functor)]

    def _show(self, label: Hashable) -> str:
        return str(label) if isinstance(label, Functor) else self.dialect.show_value(label)  # type: ignore[arg-type]


class Scope:
    """The variables of one use of a rule, or of one answer to a goal. Its terms are never bound."""

    def __init__(self, store: Store, repeated: frozenset[Var | Features], when: int, where: object) -> None:
        self.store = store
        self.when = when
        self.where = where
        self.slots: dict[Var | Features, Slot] = {}
        self.choices = Choices([], {})
        self._repeated = repeated

    def slot(self, term: Term) -> Slot:
        """A slot that holds the term."""
        slot = self.slots.get(term) if isinstance(term, Var | Features) else None
        if slot is None:
            name = term.name if isinstance(term, Var) else "a value"
            slot = Slot(Text("{} in {}", name, self.where))
            if isinstance(term, Var | Features):
                self.slots[term] = slot
            if not isinstance(term, Var):
                self._spell_out(slot, object(), term, self.when)
        return slot

    def put(self, slot: Slot, side: Side, term: Term, when: int) -> None:
        """The slot unifies with the term when the literal holds."""
        if isinstance(term, Var | Features) and term in self._repeated:
            if self.slot(term) is not slot:
                self.store.values.equate(slot, side, self.slot(term), object(), when)
        elif not isinstance(term, Var):
            self._spell_out(slot, side, term, when)

    def unify(self, left: Term, right: Term, when: int) -> None:
        if isinstance(right, Var):
            left, right = right, left
        self.put(self.slot(left), object(), right, when)

    def _spell_out(self, slot: Slot, side: Side, term: Term, when: int) -> None:
        values = self.store.values
        parts: Iterable[tuple[Hashable, Term]] = ()
        if isinstance(term, Features):
            values.state(slot, side, FEATURE_SET, when)
            parts = term.items.items()
        elif isinstance(term, Struct):
            functor = Functor(term.name, len(term.args))
            values.state(slot, side, functor, when)
            parts = zip(arguments_of(functor), term.args, strict=True)
        elif is_number(term):
            self.store.arithmetic.constant(slot, side, term, when)
        else:
            values.state(slot, side, term, when)
        for key, part in parts:
            if not isinstance(part, Var) or part in self._repeated:
                self.put(values.part(slot, side, key), side, part, when)
