"""Feature sets written as curly terms: `{number = sg, agr = {person = 3}, (size = N :- Goals)}`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeGuard

from csparse.errors import GrammarError, Location
from csparse.prolog.reader import operands
from csparse.prolog.writer import write_term
from csparse.terms import CONS, Features, Struct, Term, Var, deref, make_list, split_list


def is_compound(term: Term, name: str, arity: int) -> TypeGuard[Struct]:
    return type(term) is Struct and term.name == name and len(term.args) == arity


def _entry(term: Term) -> tuple[str, Term, Term | None] | None:
    """The name, value and goal of `name = Value` or `(name = Value :- Goal)`."""
    goal = None
    if is_compound(term, ":-", 2):
        goal = term.args[1]
        term = deref(term.args[0])
    if is_compound(term, "=", 2) and isinstance(name := deref(term.args[0]), str):
        return name, term.args[1], goal
    return None


def is_feature_set(term: Term) -> bool:
    return is_compound(term, "{}", 1) and all(map(_entry, operands(term.args[0], ",")))


class FeatureReader:
    """Turns curly terms into `Features`. Their goals collect in `goals`, to be run by the caller."""

    def __init__(self, locate: Callable[[Term], Location | None]) -> None:
        self.locate = locate
        self.goals: list[Term] = []

    def feature_set(self, term: Term) -> Term:
        """What stands after `::`, which must be a feature set or a variable."""
        term = deref(term)
        if isinstance(term, Var | Features):
            return term
        if term == "{}":
            return Features()
        if not is_compound(term, "{}", 1):
            raise GrammarError("expected a feature set such as {name = value} after ::", self.locate(term))
        items: dict[str, Term] = {}
        for part in operands(term.args[0], ","):
            entry = _entry(part)
            if entry is None:
                found = write_term(part, max_length=60)
                cause = f"a feature is name = Value or (name = Value :- Goals), not {found}"
                raise GrammarError(cause, self.locate(part))
            name, value, goal = entry
            if name.startswith("$"):
                raise GrammarError("feature names that start with $ are reserved", self.locate(part))
            value = Features() if value == "{}" else self.value(value)
            if items.setdefault(name, value) is not value:
                self.goals.append(Struct("=", (items[name], value)))
            if goal is not None:
                self.goals.append(self.value(goal))
        return Features(items)

    def value(self, term: Term) -> Term:
        """A term in which each curly term that has the form of a feature set has become one."""
        term = deref(term)
        if type(term) is not Struct:
            return term
        if is_compound(term, CONS, 2):
            items, tail = split_list(term)
            return make_list([self.value(item) for item in items], self.value(tail))
        if is_feature_set(term):
            return self.feature_set(term)
        if is_compound(term, "::", 2) and term.args[1] == "{}":
            return Struct("::", (self.value(term.args[0]), Features()))
        return Struct(term.name, tuple([self.value(arg) for arg in term.args]))
