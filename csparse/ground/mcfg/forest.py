"""From the spans that symbols cover to the forest: values are passed up, and split a place into nodes."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import product
from typing import TypeAlias

from csparse.grammar.core import Rule
from csparse.ground.labels import DottedRule, Halt, Instance, Steps, Value, leaf_for
from csparse.ground.mcfg.chart import Cover
from csparse.ground.mcfg.lookahead import Lookahead
from csparse.ground.mcfg.skeleton import Production
from csparse.ground.restrictor import Watch
from csparse.ground.unifier import Unifier, name_rule
from csparse.input.lattice import Arc
from encoders.budget import Budget
from encoders.problem.forest import Node, Span

_DottedRules: TypeAlias = tuple[DottedRule, ...]
_Offer: TypeAlias = Value | _DottedRules | Arc
"""What a node gives its mother: a category's value, the rules after their first daughters, or a word."""


class _Place:
    """A symbol over some spans."""

    __slots__ = ("done", "nodes", "order", "spans", "uses", "width")

    def __init__(self, spans: tuple[Span, ...]) -> None:
        self.spans = spans
        self.width = sum([end - start for start, end in spans])
        self.order = 0
        """Daughters come before their mothers, as far as cycles allow."""
        self.uses: list[tuple[_Place, Production, tuple[_Place, ...]]] = []
        self.nodes: dict[_Offer, Node] = {}
        self.done: list[_Found] = []
        """The nodes that have been offered to every use."""


class _Found:
    __slots__ = ("node", "offer", "place", "recurrences", "source")

    def __init__(self, place: _Place, offer: _Offer, node: Node, source: _Found | None = None) -> None:
        self.place = place
        self.offer = offer
        self.node = node
        self.source = source
        """The daughter that it was first built from, if that has the same words."""
        self.recurrences: list[int] | None = None
        """A counter, shared by the values at this place that grew from one."""


class Valuation:
    def __init__(
        self,
        unifier: Unifier,
        lookahead: Lookahead,
        max_depth: int,
        budget: Budget,
        watch: Watch | None = None,
    ) -> None:
        self._watch = watch
        self.bounds: dict[str, None] = {}
        self.made: list[Node] = []
        """Every node, whether or not its values let a parse use it."""
        self._unifier = unifier
        self._lookahead = lookahead
        self._max_depth = self._allowance = max_depth
        self._budget = budget
        self._agenda: list[tuple[int, int, _Found]] = []
        self._size = 0
        self._steps: dict[
            tuple[Production | _DottedRules, _Offer | None], tuple[_DottedRules, list[Instance]]
        ] = {}

    def build(self, root: Cover) -> list[Node]:
        """The nodes of the root, one for each value."""
        top = self._lay_out(root)
        while self._agenda:
            found = heapq.heappop(self._agenda)[2]
            earlier = found.place.done[:]
            found.place.done.append(found)
            for mother, production, places in found.place.uses:
                for index, place in enumerate(places):
                    if place is found.place:
                        # An empty place may be both daughters; a pair is made when its later half arrives.
                        choices = [earlier if other is place else other.done for other in places[:index]]
                        choices += [[found], *(other.done for other in places[index + 1 :])]
                        for daughters in product(*choices):
                            self._apply(mother, production, daughters, found)
        return list(top.nodes.values())

    def _lay_out(self, root: Cover) -> _Place:
        """Make the places below the root, and start from those that need no daughters.

        Covers that differ only in the order in which their spans were found are one place.
        """
        places: dict[tuple[int, tuple[Span, ...]], _Place] = {}
        known: dict[Cover, _Place] = {}

        def place_of(cover: Cover) -> _Place:
            if cover not in known:
                spans = cover.spans
                if (cover.symbol, spans) not in places:
                    places[cover.symbol, spans] = _Place(spans)
                known[cover] = places[cover.symbol, spans]
            return known[cover]

        entered: set[_Place] = set()
        todo = [(root, False)]
        finished = 0
        while todo:
            cover, leaving = todo.pop()
            place = place_of(cover)
            if leaving:
                self._budget.check()
                place.order = finished = finished + 1
                self._add_words(place, cover.symbol)
                for plan, below in cover.ways:
                    daughters = tuple([place_of(daughter) for daughter in below])
                    for daughter in set(daughters):
                        daughter.uses.append((place, plan.production, daughters))
                    if not daughters:
                        self._apply(place, plan.production, (), None)
            elif place not in entered:
                entered.add(place)
                todo.append((cover, True))
                todo.extend((daughter, False) for _, below in cover.ways for daughter in below)
        return place_of(root)

    def _add_words(self, place: _Place, symbol: int) -> None:
        position = place.spans[0][0] if place.spans else 0
        for number in self._lookahead.tokens.get(symbol, {}).get(self._lookahead.bits[position], ()):
            arc = self._lookahead.arcs[position][number]
            self._add(_Found(place, arc, leaf_for(arc)))

    def _add(self, found: _Found) -> None:
        found.place.nodes[found.offer] = found.node
        self.made.append(found.node)
        self._size += 1
        heapq.heappush(self._agenda, (found.place.order, self._size, found))

    def _apply(
        self, place: _Place, production: Production, daughters: tuple[_Found, ...], latest: _Found | None
    ) -> None:
        self._size += 1
        self._budget.check(self._size)
        if production.continues:
            dotted_rules, instances = daughters[0].offer, list[Instance]()
            assert not isinstance(dotted_rules, Value | Arc)
        else:
            dotted_rules, instances = self._step(production, None)
        for daughter in daughters[production.continues :]:
            dotted_rules, instances = self._step(dotted_rules, daughter.offer)
        children = tuple([daughter.node for daughter in daughters])
        source = latest if latest is not None and latest.place.width == place.width else None
        for instance in [None] if dotted_rules else instances:
            offer: _Offer = dotted_rules if instance is None else instance.value
            node = place.nodes.get(offer)
            if node is None:
                node = Node(None if instance is None else instance.value, place.spans, [])
                found = _Found(place, offer, node, source)
                if instance is not None and self._grows_too_long(found, instance.rule):
                    continue
                self._add(found)
                if self._watch is not None and instance is None:
                    self._watch.items(place, 1)
                elif self._watch is not None and instance is not None:
                    self._watch.answer(place, instance.value)
            node.edges.append((instance, children))

    def _step(
        self, state: Production | _DottedRules, offer: _Offer | None
    ) -> tuple[_DottedRules, list[Instance]]:
        """Start the rules of a production, or give their dotted rules the next daughter."""
        result = self._steps.get((state, offer))
        if result is None:
            steps = dict.fromkeys(step for steps in self._outcomes(state, offer) for step in steps)
            self.bounds.update((step.bound, None) for step in steps if isinstance(step, Halt))
            dotted_rules = tuple(step for step in steps if isinstance(step, DottedRule))
            result = (
                dotted_rules,
                self._unifier.distinct([step for step in steps if isinstance(step, Instance)]),
            )
            self._steps[state, offer] = result
        return result

    def _outcomes(self, state: Production | _DottedRules, offer: _Offer | None) -> Iterator[Steps]:
        unifier = self._unifier
        if isinstance(state, Production):
            yield from map(unifier.start, state.rules)
        elif isinstance(offer, Arc):
            yield from (unifier.take_word(dotted, dotted.dot, offer.readings) for dotted in state)
        else:
            assert isinstance(offer, Value)
            yield from (unifier.take(dotted, dotted.dot, offer) for dotted in state)

    def _grows_too_long(self, found: _Found, rule: Rule) -> bool:
        """Count a new value that came from another at the same place, and say if it is one too many."""
        earlier = found.source
        while earlier is not None and earlier.place is not found.place:
            earlier = earlier.source
        if earlier is None:
            return False
        counter = found.recurrences = earlier.recurrences = earlier.recurrences or [0]
        counter[0] += 1
        if counter[0] <= self._allowance:
            return False
        if self._allowance == self._max_depth:
            grower = name_rule(rule, self._unifier.grammar)
            self.bounds[f"the depth limit of {self._max_depth} (--max-depth): {grower} grows without end"] = (
                None
            )
        # The result is incomplete now, and full growth at each later place would multiply the values.
        self._allowance = 0
        return True
