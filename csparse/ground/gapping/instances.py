"""Instances of the rules, found from the words upwards without regard to positions.

A sort is a symbol, with the values that it gets from below as far as they are kept, that some instance can
read. An instance is a shape with a sort, a set of tokens or an erasure for each symbol that it writes. Each
step of a derivation is one instance, so the solver needs no theory of terms.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from csparse.ground.gapping.abstraction import Abstraction, TooFine, constraining_terms, variable_uses
from csparse.ground.gapping.conditions import surely_bars
from csparse.ground.gapping.flattening import Shapes
from csparse.ground.gapping.sequences import spell_out
from csparse.ground.gapping.shapes import ANY, WORD, GapTerms, Shape, symbol_key
from csparse.terms import Struct, Term, Trail, Var, copy, deref, undo, unify, variables, variant_key
from encoders.problem.rewriting import ERASED, FINAL, NO_HELPERS, Part, Pattern, Product, Zone

_MOST_INSTANCES = 1_000
_MOST_PER_SHAPE = 10


class Instance(NamedTuple):
    shape: Shape
    reads: tuple[int, ...]
    products: tuple[Product, ...]


class _Sort(NamedTuple):
    symbol: Struct
    dominator: str | None


class _Restriction(NamedTuple):
    gap: GapTerms
    shared: list[Var]
    dominator: str | None


def ground_instances(shapes: Shapes, tokens: Mapping[str, tuple[Term, ...]]) -> list[tuple[Shape, Pattern]]:
    """The instances that the start symbol can lead to. `tokens` has the readings of each word of the input.

    If there are any instances, the first writes the start symbol.
    """
    readings = {token: tokens[token] for token in sorted(tokens) if tokens[token]}
    known = 0
    while True:
        if known < len(shapes.all):
            known = len(shapes.all)
            abstraction = Abstraction(shapes.all, len(readings))
        closure = _Closure(shapes, readings, abstraction)
        try:
            closure.run()
        except TooFine:
            continue
        if known == len(shapes.all):
            return [(each.shape, closure.pattern(each)) for each in _merge_words(_reachable(closure.found))]


class _Closure:
    def __init__(
        self, shapes: Shapes, readings: dict[str, tuple[Term, ...]], abstraction: Abstraction
    ) -> None:
        self.shapes = shapes
        self.abstraction = abstraction
        self.readings = readings
        self.tokens_of: defaultdict[Term, set[str]] = defaultdict(set)
        for token, values in readings.items():
            for value in values:
                self.tokens_of[value].add(token)
        self.found: dict[Instance, None] = {}
        self.sorts: list[_Sort] = []
        self.by_key: defaultdict[str, list[int]] = defaultdict(list)
        self._numbers: dict[Hashable, int] = {}
        self.restrictions: dict[Hashable, tuple[int, _Restriction]] = {}
        self.zones = {shape: self._zones(shape) for shape in shapes.all}
        self.erasers = [zone for zones in self.zones.values() for zone in zones if zone.erases]
        self.carriers = {shape.owner for shape in shapes.all if any(item < 0 for item in shape.right)}
        """The names of the rules that keep a gap. Any symbol may come to be theirs; the replay tells."""
        self.most = _MOST_INSTANCES + _MOST_PER_SHAPE * (len(shapes.all) + len(readings))

    def run(self) -> None:
        joins = [_Join(self, shape) for shape in self.zones]
        users = defaultdict(list)
        for join in joins:
            for index, key in enumerate(join.keys):
                users[key].append((join, index))
            join.run(-1, -1)
        for number, sort in enumerate(self.sorts):
            key = symbol_key(sort.symbol)
            for other in list(users) if key == ANY else [key, ANY]:
                for join, index in users[other] if self.may_meet(key, other) else ():
                    join.run(index, number)

    def may_meet(self, key: str, other: str) -> bool:
        """A variable stands for any category that the grammar's writer can see."""
        return key == other or (ANY in (key, other) and not {key, other} & {WORD, *self.shapes.helpers})

    def sorts_for(self, key: str) -> list[int]:
        keys = list(self.by_key) if key == ANY else [key, ANY]
        return [
            number for other in keys if self.may_meet(key, other) for number in self.by_key.get(other, ())
        ]

    def sort_of(self, symbol: Struct, dominator: str | None) -> int:
        kept = self.abstraction.of(symbol)
        number = self._numbers.setdefault((variant_key([kept]), dominator), len(self.sorts))
        if number == len(self.sorts):
            self.sorts.append(_Sort(kept, dominator))
            self.by_key[symbol_key(kept)].append(number)
        return number

    def add(self, instance: Instance) -> None:
        self.found[instance] = None
        if len(self.found) > self.most:
            self.abstraction.coarsen()
        self.shapes.budget.check(len(self.found))

    def may_dominate(self, name: str | None, writer: str | None) -> bool:
        return name in (None, writer) or name in self.carriers

    def barred(self, symbol: Struct, owner: str | None) -> frozenset[int]:
        if symbol_key(symbol) in self.shapes.helpers:
            return frozenset(range(len(self.restrictions) + 1))
        return frozenset(
            number
            for number, (gap, shared, dominator) in self.restrictions.values()
            if not self.may_dominate(dominator, owner) or surely_bars(gap, symbol, shared)
        )

    def pattern(self, instance: Instance) -> Pattern:
        shape = instance.shape
        parts = [
            Part(None if read is None else instance.reads[read], own) for read, own in shape.arrangement[0]
        ]
        label = self.shapes.label(shape)
        return Pattern(
            label, tuple(parts), self.zones[shape], instance.products, shape.right if shape.moves else None
        )

    def _zones(self, shape: Shape) -> tuple[Zone, ...]:
        terms, zones = shape.terms, []
        for index, (gap, joint) in enumerate(zip(terms.gaps, shape.arrangement[1], strict=True)):
            dominator = dict(shape.dominators).get(~index)
            number = NO_HELPERS if index in shape.erased or index in shape.inspected else None
            if gap.only or gap.never or dominator is not None:
                shared = variables([*terms.reads, *terms.writes, *terms.goals])
                tied = any(each in shared for each in variables(gap.listed))
                key = shape if tied else None, variant_key(gap.listed), tuple(map(len, gap.only)), dominator
                entry = len(self.restrictions) + 1, _Restriction(gap, shared, dominator)
                number = self.restrictions.setdefault(key, entry)[0]
            zones.append(Zone(joint, number, index in shape.erased))
        return tuple(zones)


class _Join:
    """Finds the instances of one shape in which a new sort is used."""

    def __init__(self, closure: _Closure, shape: Shape) -> None:
        self.closure = closure
        self.shape = shape
        self.terms = terms = shape.terms.fresh()
        self.keys = [symbol_key(symbol) for symbol in terms.writes]
        self.trail: Trail = []
        self.chosen: list[tuple[int, frozenset[str]]] = []
        self.place = self.sort = -1
        uses = variable_uses(constraining_terms(shape, closure.abstraction.tested))
        self.free_words = {
            index
            for index, symbol in enumerate(shape.terms.writes)
            if symbol.name == WORD and uses[deref(symbol.args[0])] == 1 and not closure.restrictions
        }
        """The words that are variables which nothing tests."""
        self.goals_at: defaultdict[int, list[tuple[Term, set[Var]]]] = defaultdict(list)
        for index, (goal, place) in enumerate(zip(terms.goals, shape.goal_places, strict=True)):
            earlier = [
                *terms.reads,
                *terms.writes[:place],
                *terms.goals[:index],
                *(g.contents for g in terms.gaps),
            ]
            self.goals_at[place].append((goal, set(variables([goal])) - set(variables(earlier))))

    def run(self, place: int, sort: int) -> None:
        """Symbol `place` gets this sort, those before it older ones, and those after it no newer ones."""
        self.place, self.sort = place, sort
        self._goals(0, 0, ())

    def _goals(self, index: int, goal: int, waiting: tuple[Term, ...]) -> None:
        goals = self.goals_at[index]
        if goal < len(goals):
            term, unbound = goals[goal]
            solutions = self.closure.shapes.conditions.solutions(term, unbound)
            for _ in self._each(term, solutions):
                self._goals(index, goal + 1, (*waiting, term) if solutions is None else waiting)
        elif spell_out(self.closure.shapes, self.shape, self.terms):
            return
        elif index < len(self.keys):
            for choice in self._fates(index):
                self.chosen.append(choice)
                self._goals(index + 1, 0, waiting)
                self.chosen.pop()
        else:
            self._finish(waiting)

    def _finish(self, waiting: Sequence[Term]) -> None:
        closure, shape = self.closure, self.shape
        if waiting:
            for _ in self._each(waiting[0], closure.shapes.conditions.pure_solutions(waiting[0])):
                self._finish(waiting[1:])
            return
        dominators = dict(shape.dominators)
        reads = [
            closure.sort_of(symbol, dominators.get(index)) for index, symbol in enumerate(self.terms.reads)
        ]
        products = [
            Product(sort, words, closure.barred(symbol, shape.owner))
            for (sort, words), symbol in zip(self.chosen, self.terms.writes, strict=True)
        ]
        closure.add(Instance(shape, tuple(reads), tuple(products)))

    def _each(self, term: Term, values: Iterable[Term] | None) -> Iterator[int]:
        """Unify a term with a copy of each value in turn, giving its index; with None, leave it as it is."""
        mark = len(self.trail)
        for index, value in enumerate([term] if values is None else values):
            if values is None or unify(term, copy(value, {}), self.trail):
                yield index
            undo(self.trail, mark)

    def _fates(self, index: int) -> Iterator[tuple[int, frozenset[str]]]:
        closure, symbol = self.closure, self.terms.writes[index]
        closure.shapes.budget.check()
        if index == self.place:
            numbers = [self.sort]
        else:
            newest = self.sort - (index < self.place)
            numbers = [number for number in closure.sorts_for(symbol_key(symbol)) if number <= newest]
            writers = closure.shapes.grammar.input_writers
            if symbol.name == WORD and (
                writers is None or not writers.isdisjoint({self.shape.owner, *closure.carriers})
            ):
                yield from ((FINAL, words) for words in self._words(index))
            if closure.erasers:
                barred = closure.barred(symbol, self.shape.owner)
                if any(zone.restriction not in barred for zone in closure.erasers):
                    yield ERASED, frozenset()
        numbers = [
            number
            for number in numbers
            if closure.may_dominate(closure.sorts[number].dominator, self.shape.owner)
        ]
        for found in self._each(symbol, [closure.sorts[number].symbol for number in numbers]):
            yield numbers[found], frozenset()

    def _words(self, index: int) -> Iterator[frozenset[str]]:
        word, tokens_of = deref(self.terms.writes[index].args[0]), self.closure.tokens_of
        if index in self.free_words:
            yield frozenset(self.closure.readings)
        elif variables([word]):
            values = list(tokens_of)
            yield from (frozenset(tokens_of[values[found]]) for found in self._each(word, values))
        elif (value := copy(word, {})) in tokens_of:
            yield frozenset(tokens_of[value])


def _reachable(instances: Iterable[Instance]) -> list[Instance]:
    """Those of which every symbol read can be written, in the order of their rules."""
    instances = sorted(instances, key=lambda each: (each.shape.rank, each.shape.rule is not None))
    missing = [set(each.reads) for each in instances]
    readers = defaultdict(list)
    for index, sorts in enumerate(missing):
        for sort in sorts:
            readers[sort].append(index)
    todo = [index for index, sorts in enumerate(missing) if not sorts]
    while todo:
        for product in instances[todo.pop()].products:
            for index in readers.pop(product.sort, ()):
                missing[index].remove(product.sort)
                if not missing[index]:
                    todo.append(index)
    return [each for each, sorts in zip(instances, missing, strict=True) if not sorts]


def _merge_words(instances: list[Instance]) -> list[Instance]:
    """Join the instances that differ only in one word."""
    for place in range(max((len(each.products) for each in instances), default=0)):
        merged: dict[Instance, frozenset[str]] = {}
        for instance in instances:
            blank = _with_words(instance, place, frozenset())
            words = instance.products[place].words if place < len(instance.products) else frozenset()
            merged[blank] = merged.get(blank, words) | words
        instances = [_with_words(blank, place, words) for blank, words in merged.items()]
    return instances


def _with_words(instance: Instance, place: int, words: frozenset[str]) -> Instance:
    products = instance.products
    if place >= len(products) or products[place].sort != FINAL:
        return instance
    return instance._replace(
        products=(*products[:place], products[place]._replace(words=words), *products[place + 1 :])
    )
