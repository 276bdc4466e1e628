"""Words as core rules: templates, defaults and lexical rules applied."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from csparse.errors import LimitError, Location
from csparse.grammar.core import Category, Goal, Notice, Rule, Symbol, Word
from csparse.grammar.descriptions.formulas import EITHER, arguments, conjunction, path
from csparse.grammar.descriptions.paths import build, equate, follow, narrow
from csparse.grammar.descriptions.reasoning import propagate
from csparse.notations.pcpatr.model import Choice, Equation, Item, Path, Statements, describe, equations
from csparse.terms import Features, Renaming, Struct, Term, Trail, Var, copy, deref, undo, unify

_MAX_BRANCHES = 10_000


class Entry(NamedTuple):
    words: tuple[str, ...]
    category: str
    given: dict[str, str]
    """The attributes that its fields supply, such as its gloss."""
    items: list[Item]
    lexical_rules: list[str]
    features: str
    """Its feature field as written."""
    location: Location


class _Reading(NamedTuple):
    structure: Term
    choices: list[Choice]
    """The disjunctions that are left to the parser."""


class Entries:
    def __init__(self, written: Statements, disjunction: Callable[[str], str]) -> None:
        self.written = written
        self.disjunction = disjunction
        self._readings: dict[tuple[str, str], list[_Reading]] = {}

    def lower(self, entry: Entry, number: int, notices: list[Notice]) -> Iterator[Rule]:
        attribute = self.written.attributes["category"]
        given = {attribute: entry.category, **entry.given}
        key = (entry.category, entry.features)
        if key not in self._readings:
            items = [*self.written.templates.get(entry.category, ()), *entry.items]
            self._readings[key] = list(_Builder(entry, [(name,) for name in given]).readings(items))
        word = " ".join(entry.words)
        text = f"\\w {word} \\c {entry.category}" + (f" \\f {entry.features}" if entry.features else "")
        is_used = False
        for reading in self._readings[key]:
            structures = [_supply(copy(reading.structure, {}), given)]
            for name in entry.lexical_rules:
                if len(structures) > _MAX_BRANCHES:
                    raise _too_many(entry)
                structures += [
                    _supply(_map(old, self.written.lexical_rules[name]), given) for old in structures
                ]
            for structure in structures:
                category = follow(structure, [attribute])
                name = category if isinstance(category, str) else entry.category
                choices = [describe(choice, structure, self.disjunction(name)) for choice in reading.choices]
                goals = propagate(conjunction(choices), [])
                if goals is not None:
                    is_used = True
                    renaming: Renaming = {}
                    head = Category(name, copy(structure, renaming))
                    body: list[Symbol] = [Word(part) for part in entry.words]
                    body += [Goal(copy(goal, renaming)) for goal in goals]
                    yield Rule(head, tuple(body), entry.location, number=number, text=text)
        if not is_used:
            notices.append(
                Notice(f"the features of {word} contradict each other, so it is left out", entry.location)
            )


class _Builder:
    """Defaults become plain values before parsing, so a disjunction that could override one is split here."""

    def __init__(self, entry: Entry, supplied: list[Path]) -> None:
        self.entry = entry
        self.supplied = supplied
        self.root = Features()
        self.trail: Trail = []
        self.branches = 0

    def readings(self, items: list[Item], defaults: tuple[Equation, ...] = ()) -> Iterator[_Reading]:
        self.branches += 1
        if self.branches > _MAX_BRANCHES:
            raise _too_many(self.entry)
        mark = len(self.trail)
        choices = [item for item in items if isinstance(item, Choice)]
        plain = [item for item in items if isinstance(item, Equation)]
        defaults += tuple(equation for equation in plain if equation.is_default)
        if all(map(self._apply, plain)):
            live = [default for default in defaults if self._is_live(default, choices)]
            urgent = next((choice for choice in choices if self._is_urgent(choice, live)), None)
            if urgent is None:
                self._promote(live)
                yield _Reading(copy(self.root, {}), choices)
            else:
                others = [choice for choice in choices if choice is not urgent]
                for option in urgent.options:
                    yield from self.readings([*option, *others], defaults)
        undo(self.trail, mark)

    def _apply(self, equation: Equation) -> bool:
        """A default only makes its path."""
        plain = equation._replace(value=None) if equation.is_default else equation
        left, right = arguments(describe(plain, self.root, EITHER))
        return equate(left, right, self.trail)

    def _is_live(self, default: Equation, choices: list[Choice]) -> bool:
        """False if its place has a value, or gets one whichever way some disjunction goes."""

        def sets(option: list[Item]) -> bool:
            own = [item for item in option if isinstance(item, Equation) and not item.is_default]
            return any(item.path == default.path and isinstance(item.value, str) for item in own)

        is_open = isinstance(follow(self.root, default.path), Var)
        return is_open and not any(all(map(sets, choice.options)) for choice in choices)

    def _is_urgent(self, choice: Choice, defaults: list[Equation]) -> bool:
        if self.entry.lexical_rules:
            return True
        watched = {self._place(place) for place in (*self.supplied, *(default.path for default in defaults))}
        for equation in equations([choice]):
            if equation.is_default or (defaults and isinstance(equation.value, tuple)):
                return True
            if any(self._place(place) in watched for place in equation.paths):
                return True
        return False

    def _place(self, attributes: Path) -> tuple[Term, ...]:
        """Where a path leaves the structure. Paths that could affect each other leave it at one place."""
        found = narrow(path(self.root, attributes))
        if not isinstance(found, Struct):
            return (found,)
        node = deref(found.args[0])
        return (node, found.args[1]) if isinstance(node, Features) else (node,)

    def _promote(self, defaults: list[Equation]) -> None:
        """Two different defaults for one place cancel each other."""
        values: dict[Term, str] = {}
        for default in defaults:
            place = deref(build(path(self.root, default.path), self.trail) or "")
            if values.setdefault(place, str(default.value)) != default.value:
                del values[place]
        for place, value in values.items():
            unify(place, value, self.trail)


def _supply(structure: Term, given: dict[str, str]) -> Term:
    """Add what the entry's fields say, wherever its features do not say otherwise."""
    for name, value in given.items():
        equate(path(structure, [name]), value, [])
    return structure


def _map(structure: Term, mappings: list[Equation]) -> Term:
    """The output of a lexical rule. Its mappings are assignments, made in order."""
    source = copy(structure, {})
    values = [
        follow(source, mapping.value[1:]) if isinstance(mapping.value, tuple) else mapping.value or Var()
        for mapping in mappings
    ]
    result = Features()
    for mapping, value in zip(mappings, values, strict=True):
        if value is not None:
            node = result
            for name in mapping.path[1:-1]:
                below = node.items.get(name)
                node.items[name] = below = below if isinstance(below, Features) else Features()
                node = below
            node.items[mapping.path[-1]] = value
    return result


def _too_many(entry: Entry) -> LimitError:
    cause = f"defaults or lexical rules split this entry more than {_MAX_BRANCHES:,} ways"
    return LimitError(cause, entry.location)
