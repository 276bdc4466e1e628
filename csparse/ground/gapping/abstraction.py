"""How much of a symbol's arguments and features grounding keeps. The replay checks the rest."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import TypeAlias

from csparse.ground.gapping.shapes import ANY, WORD, Shape, symbol_key
from csparse.terms import Features, Renaming, Struct, Term, Var, copy, deref, open_parts, variant_key

Position: TypeAlias = tuple[str, int | str]
"""A key, and an argument's index or a feature's name."""

_DEPTH = 5
_VALUES = 24


class TooFine(Exception):
    """A position has been made coarser, so that whatever was derived with it must be derived again."""


class Abstraction:
    """Keeps the positions that some rule tests, down to a depth that falls where values turn out to grow."""

    def __init__(self, shapes: Sequence[Shape], tokens: int) -> None:
        self.tested = _tested_positions(shapes)
        self._most_values = _VALUES + tokens
        self._depths: dict[Position, int] = {}
        self._values: defaultdict[Position, set[Hashable]] = defaultdict(set)

    def of(self, symbol: Struct) -> Struct:
        """A copy that holds no more than is kept."""
        key, renaming = symbol_key(symbol), Renaming()
        if key == WORD:
            return Struct(WORD, (self._keep((WORD, 0), symbol.args[0], renaming),))
        term, features = map(deref, symbol.args)
        if type(term) is Struct:
            kept = [
                self._keep((key, index), arg, renaming) if self.is_tested((key, index)) else Var()
                for index, arg in enumerate(term.args)
            ]
            term = Struct(term.name, tuple(kept))
        elif type(term) is Var:
            term = Var()
        if type(features) is not Features:
            return Struct(symbol.name, (term, Var()))
        items = {name: self._keep((key, name), value, renaming) for name, value in features.items.items()}
        return Struct(
            symbol.name, (term, Features({n: v for n, v in items.items() if self._depths.get((key, n)) != 0}))
        )

    def is_tested(self, position: Position) -> bool:
        return self.tested is None or position in self.tested

    def coarsen(self) -> None:
        """Give up some of the position that has the most values, if one has several."""
        position = max(self._values, key=lambda each: len(self._values[each]), default=None)
        if position is not None and len(self._values[position]) > 1:
            self._lower(position)

    def _lower(self, position: Position) -> None:
        self._depths[position] = 1 if self._depths.get(position, _DEPTH) > 1 else 0
        self._values.clear()
        raise TooFine

    def _keep(self, position: Position, value: Term, renaming: Renaming) -> Term:
        depth = self._depths.get(position, _DEPTH)
        kept = truncated(value, depth, renaming)
        values = self._values[position]
        values.add(variant_key([kept]))
        if len(values) > self._most_values or (depth > 1 and is_deeper(value, depth)):
            self._lower(position)
        return kept


def truncated(term: Term, depth: int, renaming: Renaming) -> Term:
    """A copy with variables for all that lies below `depth`. Feature sets that were one are now only alike."""
    term = deref(term)
    if depth == 0:
        return Var()
    if type(term) is Struct:
        return Struct(term.name, tuple([truncated(arg, depth - 1, renaming) for arg in term.args]))
    if type(term) is Features:
        return Features({name: truncated(value, depth - 1, renaming) for name, value in term.items.items()})
    return copy(term, renaming)


def is_deeper(term: Term, depth: int) -> bool:
    term = deref(term)
    if depth == 0:
        return type(term) is not Var
    return any(is_deeper(part, depth - 1) for part in _parts(term))


def _parts(term: Term) -> Sequence[Term]:
    if type(term) is Features:
        return list(term.items.values())
    return term.args if type(term) is Struct else ()


def variable_uses(terms: Sequence[Term]) -> Counter[Term]:
    """How often each variable and feature set occurs."""
    uses: Counter[Term] = Counter()
    todo, seen = list(terms), set()
    while todo:
        term = deref(todo.pop())
        if type(term) is Var or type(term) is Features:
            uses[term] += 1
            if term in seen:
                continue
            seen.add(term)
        if not (type(term) is Struct and term.ground):
            todo += _parts(term)
    return uses


def arguments(symbol: Struct) -> Iterator[tuple[Position, Term]]:
    term = deref(symbol.args[0])
    if symbol.name != WORD and type(term) is Struct:
        yield from (((symbol_key(symbol), index), deref(arg)) for index, arg in enumerate(term.args))


def constraining_terms(shape: Shape, tested: set[Position] | None) -> list[Term]:
    """The terms of a rule that can make it fail, or that reach a place where another rule can."""
    terms = shape.terms
    found: list[Term] = [
        *terms.writes,
        *terms.goals,
        *(symbol for gap in terms.gaps for symbol in gap.listed),
    ]
    for symbol in terms.reads:
        if symbol.name == WORD or tested is None:
            found.append(symbol)
        else:
            found += [symbol.args[1], *(arg for position, arg in arguments(symbol) if position in tested)]
    return found


def _tested_positions(shapes: Sequence[Shape]) -> set[Position] | None:
    """The arguments whose value from below can matter; None for all. One that only builds a tree is not among them."""
    tested: set[Position] = set()
    count = -1
    while count < len(tested):
        count = len(tested)
        for shape in shapes:
            terms = shape.terms
            uses = variable_uses(constraining_terms(shape, tested))
            for symbol in (*terms.writes, *(each for gap in terms.gaps for each in gap.listed)):
                if symbol_key(symbol) == ANY and any(uses[part] > 1 for part in open_parts(symbol.args[:1])):
                    return None
                tested.update(
                    position for position, arg in arguments(symbol) if type(arg) is not Var or uses[arg] > 1
                )
    return tested
