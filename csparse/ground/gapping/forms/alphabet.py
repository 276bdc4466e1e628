"""The symbols of sentential forms as numbers, and what each rule makes of them.

A letter has the values that it gets from above, and shares no variable with its neighbours. So a rule applies
to letters wherever it applies to the real symbols, and the replay checks the rest.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from csparse.ground.gapping.abstraction import truncated
from csparse.ground.gapping.conditions import surely_bars
from csparse.ground.gapping.flattening import Shapes
from csparse.ground.gapping.shapes import ANY, WORD, Shape, Terms, as_term, copies, symbol_key
from csparse.terms import (
    Struct,
    Term,
    Trail,
    Var,
    copy,
    make_list,
    open_parts,
    unifiable,
    unify,
    variables,
    variant_key,
)

Form: TypeAlias = tuple[int, ...]

_DEPTH = 16
"""Values are cut off here, so that there are only so many letters."""


class Letter(NamedTuple):
    symbol: Struct
    owner: str | None
    """The rule that dominates it, if some dominator names that rule."""
    is_late: bool
    """Whether it may have a value that Prolog's order binds only after its turn."""
    is_committed: bool
    """Whether it stands, or comes from a symbol that stands, before a cut."""


class Alphabet:
    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes
        self.letters: list[Letter] = []
        self.helpers: set[int] = set()
        self._numbers: dict[Hashable, int] = {}
        self.names = {name for shape in shapes.all for _, name in shape.dominators}
        self.names.update(shapes.grammar.input_writers or ())
        self.fits = cache(self._fits)
        self.carried = cache(self._carried)
        self.written = cache(self._written)
        self.spells = cache(self._spells)

    def letter_of(self, symbol: Struct) -> int:
        return self._number(Letter(symbol, None, is_late=False, is_committed=False))

    def _number(self, letter: Letter) -> int:
        if letter.owner not in self.names:
            letter = letter._replace(owner=None)
        number = self._numbers.setdefault((variant_key([letter.symbol]), *letter[1:]), len(self.letters))
        if number == len(self.letters):
            self.letters.append(letter)
            if symbol_key(letter.symbol) in self.shapes.helpers:
                self.helpers.add(number)
        return number

    def _carried(self, letter: int, owner: str | None) -> int:
        return self._number(self.letters[letter]._replace(owner=owner))

    def _spells(self, letter: int, readings: tuple[Term, ...]) -> bool:
        """Whether it may stand in the input as a token with these readings."""
        symbol, owner, _, _ = self.letters[letter]
        writers = self.shapes.grammar.input_writers
        if symbol.name != WORD or (writers is not None and owner not in writers):
            return False
        return any(unifiable(symbol.args[0], reading) for reading in readings)

    def _fits(self, shape: Shape, item: int, letter: int) -> bool:
        """Whether an item of a left side may read the letter or, if it is a gap, hold it."""
        symbol, owner, _, _ = self.letters[letter]
        terms = shape.terms
        if dict(shape.dominators).get(item, owner) != owner:
            return False
        if item < 0:
            shared = variables([*terms.reads, *terms.writes, *terms.goals])
            return not surely_bars(terms.gaps[~item], symbol, shared)
        is_helper = symbol_key(terms.reads[item]) in self.shapes.helpers
        return is_helper == (letter in self.helpers) and unifiable(terms.reads[item], symbol)

    def _written(self, shape: Shape, reads: Form, inspected: tuple[Form, ...]) -> Form | None:
        """What a rule writes, given what it reads and what its inspected gaps hold. None if it fails."""
        terms = shape.terms.fresh()
        own = [_own_variables(terms, index) for index in range(len(terms.goals))]
        trail: Trail = []
        given = [(symbol, self._fresh(letter)) for symbol, letter in zip(terms.reads, reads, strict=True)]
        for gap, contents in zip(sorted(shape.inspected), inspected, strict=True):
            listed = make_list(as_term(self._fresh(letter)) for letter in contents)
            if not unify(terms.gaps[gap].contents, listed, trail):
                return None
        # A partner may get its values after the goals have run, unless the rule looks into a gap.
        early = len(reads) if inspected else 1
        if not all(unify(mine, theirs, trail) for mine, theirs in given[:early]):
            return None
        in_time = [variant_key([symbol]) for symbol in terms.writes]
        seen = [*reads[:early], *(letter for contents in inspected for letter in contents)]
        is_late = any(self.letters[letter].is_late for letter in seen)
        known = [
            not is_late and unbound.issuperset(open_parts([goal]))
            for goal, unbound in zip(terms.goals, own, strict=True)
        ]
        if not all(unify(mine, theirs, trail) for mine, theirs in given[early:]):
            return None
        if not self._goals_may_hold(terms.goals, known) or self._is_spelt_out(shape, terms):
            return None
        is_committed = bool(reads) and self.letters[reads[0]].is_committed
        letters = []
        for index, symbol in enumerate(terms.writes):
            kept = Struct(symbol.name, tuple(truncated(arg, _DEPTH, {}) for arg in symbol.args))
            is_open = bool(open_parts([as_term(shape.terms.writes[index])]))
            late = (is_late and is_open) or variant_key([symbol]) != in_time[index]
            letters.append(Letter(kept, shape.owner, late, is_committed or index in shape.commitments.writes))
        return tuple(map(self._number, letters))

    def _fresh(self, letter: int) -> Struct:
        return copies([self.letters[letter].symbol], {})[0]

    def _goals_may_hold(self, goals: Sequence[Term], known: Sequence[bool]) -> bool:
        """Runs the pure goals, and those whose arguments are `known`. A sole solution is kept."""
        conditions = self.shapes.conditions
        for goal, is_known in zip(goals, known, strict=True):
            solutions = (
                conditions.solutions(goal, variables([goal])) if is_known else conditions.pure_solutions(goal)
            )
            if solutions == []:
                return False
            if solutions is not None and len(solutions) == 1:
                unify(goal, copy(solutions[0], {}), [])
        return True

    def _is_spelt_out(self, shape: Shape, terms: Terms) -> bool:
        """Whether a variable symbol has become a sequence, for which there is another shape."""
        own = (*shape.terms.reads, *shape.terms.writes)
        return any(
            symbol_key(original) == ANY != symbol_key(symbol) and not self.shapes.is_category(symbol.args[0])
            for original, symbol in zip(own, (*terms.reads, *terms.writes), strict=True)
        )


def _own_variables(terms: Terms, goal: int) -> set[Var]:
    """Those that nothing but this goal has."""
    others = terms._replace(goals=terms.goals[:goal] + terms.goals[goal + 1 :])
    return set(variables([terms.goals[goal]])) - set(variables(others.flat()))
