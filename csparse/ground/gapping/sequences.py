"""Finding, from the start symbol down, the sequences that arguments hand to variables which stand as symbols."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from csparse.ground.gapping.abstraction import Position, arguments, is_deeper
from csparse.ground.gapping.conditions import Conditions
from csparse.ground.gapping.flattening import Shapes
from csparse.ground.gapping.shapes import ANY, Shape, Terms, symbol_key
from csparse.terms import Struct, Term, Trail, Var, copy, deref, undo, unify, variables, variant_key

_DEPTH = 12
_MOST_CALLS = 5_000


def hand_down(shapes: Shapes) -> bool:
    """Add a shape for each sequence. False if the values grew past the bound on their depth or number."""
    if not any(_variable_symbols(shape.terms) for shape in shapes.all):
        return True
    carriers = _carriers(shapes.all)
    complete = True
    calls: list[Struct | None] = [None]
    known: set[Hashable] = set()
    tried: defaultdict[Shape, int] = defaultdict(int)
    while pending := [shape for shape in shapes.all if tried[shape] < len(calls)]:
        for shape in pending:
            first, tried[shape] = tried[shape], len(calls)
            for terms in _applications(shape, calls[first:], shapes.conditions):
                shapes.budget.check()
                if not spell_out(shapes, shape, terms):
                    for call in (_carried(symbol, carriers) for symbol in terms.writes):
                        if is_deeper(call, _DEPTH) or len(calls) > _MOST_CALLS:
                            complete = False
                        elif (key := variant_key([call])) not in known:
                            known.add(key)
                            calls.append(call)
    return complete


def spell_out(shapes: Shapes, shape: Shape, terms: Terms) -> bool:
    """If, in a copy of a shape's terms, a variable symbol now holds a sequence, add the shapes for that."""
    own = (*shape.terms.reads, *shape.terms.writes)
    for original, symbol in zip(own, (*terms.reads, *terms.writes), strict=True):
        if (
            symbol_key(original) == ANY
            and symbol_key(symbol) != ANY
            and not shapes.is_category(symbol.args[0])
        ):
            shapes.specialise(shape, original.args[0], symbol.args[0])
            return True
    return False


def _variable_symbols(terms: Terms) -> list[Term]:
    return [symbol.args[0] for symbol in (*terms.reads, *terms.writes) if symbol_key(symbol) == ANY]


def _applications(shape: Shape, calls: Sequence[Struct | None], conditions: Conditions) -> Iterator[Terms]:
    terms = shape.terms.fresh()
    trail: Trail = []

    def solved(goals: Sequence[Term]) -> Iterator[Terms]:
        if not goals:
            yield terms
            return
        solutions = conditions.solutions(goals[0])
        mark = len(trail)
        for solution in goals[:1] if solutions is None else [copy(each, {}) for each in solutions]:
            if unify(goals[0], solution, trail):
                yield from solved(goals[1:])
            undo(trail, mark)

    for call in calls:
        if call is None and not terms.reads:
            yield from solved(terms.goals)
        for symbol in () if call is None else terms.reads:
            if call is not None and unify(symbol, copy(call, {}), trail):
                yield from solved(terms.goals)
            undo(trail)


def _carriers(shapes: Sequence[Shape]) -> set[Position]:
    """The arguments whose value from above can reach a variable symbol."""
    carriers: set[Position] = set()
    count = -1
    while count < len(carriers):
        count = len(carriers)
        for terms in (shape.terms for shape in shapes):
            passed = [
                arg for symbol in terms.writes for position, arg in arguments(symbol) if position in carriers
            ]
            wanted = set(variables([*_variable_symbols(terms), *passed]))
            if wanted & set(variables(terms.goals)):
                wanted.update(variables(terms.goals))
            for symbol in terms.reads:
                carriers.update(
                    position for position, arg in arguments(symbol) if wanted & set(variables([arg]))
                )
    return carriers


def _carried(symbol: Struct, carriers: set[Position]) -> Struct:
    term = deref(symbol.args[0])
    if kept := [arg if position in carriers else Var() for position, arg in arguments(symbol)]:
        assert type(term) is Struct
        term = Struct(term.name, tuple(kept))
    return Struct(symbol.name, (copy(term, {}), *(Var() for _ in symbol.args[1:])))
