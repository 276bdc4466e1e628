"""What conditions and preferences see of values that the solver decides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from csparse.engine.equalities.merging import Position
from csparse.engine.equalities.rules import RuleEncoder
from csparse.engine.equalities.terms import Scope, Store
from csparse.engine.forest_model import edges_of
from csparse.engine.problem import UNKNOWN, Matches, Needs
from csparse.grammar.core import Rule
from csparse.grammar.dialect import Dialect
from csparse.ground.skeleton import phrases_of, rule_of
from csparse.input.conditions import Condition, Preference, argument_number
from csparse.terms import Features, Struct, deref
from encoders.families.arithmetic import is_number
from encoders.families.features import Slot, Text
from encoders.families.spans import Place
from encoders.model import TRUE
from encoders.objectives import Amount, Objective


class Probes:
    """Made before the values are finished, and finished after them."""

    def __init__(
        self,
        dialect: Dialect,
        store: Store,
        places: Sequence[Place],
        rules: RuleEncoder,
        needs: Needs,
        takes_numbers: bool = True,
    ) -> None:
        """Unless the solver `takes_numbers` of every kind, they are compared in decoding."""
        self._takes_numbers = takes_numbers
        self._dialect, self._store, self._places, self._rules = dialect, store, places, rules
        self._top = places[0].below[0][0]
        self._matches = {condition: self._match(condition) for condition in needs.conditions}
        self._amounts = {
            preference: store.arithmetic.observe(found)
            for preference in (needs.values if takes_numbers else ())
            if (found := self._at(self._top, preference.path or ())) is not None
        }

    def finish(self) -> tuple[dict[Condition, Matches], dict[Preference, Objective]]:
        objectives: dict[Preference, Objective] = {}
        for preference, observed in self._amounts.items():
            if found := self._store.arithmetic.number(observed):
                objectives[preference] = Amount(self._store.model, *found, preference.sign)
        return self._matches, objectives

    def _match(self, condition: Condition) -> Matches:
        if condition.at_root:
            certain, possible = self._passes(condition, self._top)
            return Matches([certain], [possible]) if possible != TRUE else UNKNOWN
        values = self._store.values
        found = Matches([], [])
        assert found.possible is not None
        for literal, place, is_sure in self._fitting(condition):
            certain, possible = self._passes(condition, place)
            found.possible.append(values.all_of([literal, possible]))
            if is_sure and certain != -TRUE:
                found.certain.append(values.all_of([literal, certain]))
        return found

    def _fitting(self, condition: Condition) -> Iterator[tuple[int, Place, bool]]:
        """The edges that may fit, values aside, and whether each is sure to."""
        for literal, place, edge in edges_of(self._places):
            if (rule := rule_of(edge)) is None:
                continue
            shown = self._dialect.shown(rule, rule.head.term, rule.head.features, place.node.spans)
            if shown is not None and condition.name is not None and not self._has_fixed_name(rule):
                if condition.may_fit(rule, shown._replace(term=condition.name)):
                    yield literal, place, False
            elif condition.may_fit(rule, shown):
                yield literal, place, shown is not None or not condition.reads_values
            elif condition.rules is not None:
                # It may become identical to a sister that fits, and then stands for both.
                sisters = [
                    rule_of(other) for other in place.node.edges if phrases_of(other) == phrases_of(edge)
                ]
                if any(condition.may_fit(sister, shown) for sister in sisters):
                    yield literal, place, False

    def _has_fixed_name(self, rule: Rule) -> bool:
        features = None if rule.head.features is None else deref(rule.head.features)
        items = features.items if isinstance(features, Features) else {}
        return all(
            name in items and isinstance(deref(items[name]), str) for name in self._dialect.naming_features
        )

    def _passes(self, condition: Condition, place: Place) -> tuple[int, int]:
        """A literal that holds only if the place's values fit, and one that can hold whenever they do."""
        if not condition.reads_values:
            return TRUE, TRUE
        test, store = condition.test, self._store
        slot = None if test is None else self._at(place, test.path)
        if test is None or slot is None:
            return -TRUE, TRUE
        if is_number(test.value) and not self._takes_numbers:
            return -TRUE, TRUE
        if is_number(test.value):
            holds, fails = store.arithmetic.compare(slot, test.relation, test.value)
            return holds if condition.term is None else -TRUE, -fails
        if test.relation != "=":
            return -TRUE, TRUE
        # Values that are at least as specific as the test's lose nothing by being unified with it.
        store.values.is_determined = False
        possible = store.model.boolean(Text("{} passes a condition", slot))
        Scope(store, frozenset(), possible, "a condition").put(slot, object(), test.value, possible)
        is_plain = isinstance(test.value, str) and condition.term is None
        return store.has(slot, test.value) if is_plain else -TRUE, possible

    def _at(self, place: Place, path: tuple[str, ...]) -> Slot | None:
        """The slot that a path leads to, if the nodes of a parse show their values as the rules have them."""
        rules = [rule for edge in place.node.edges if (rule := rule_of(edge))]
        if not all(map(partial(self._shows_values_as_they_are, place=place), rules)):
            return None
        number = argument_number(path[0]) if path else None
        if any(map(argument_number, path[1:])):
            return None
        if number is not None and any(rule.head.features is not None for rule in rules):
            return None
        first: Position = number or 0
        if not number and self._rules.merging.is_split(place):
            if not path:
                return None
            first = path[0]
        slot, side = self._rules.slot(place, first), object()
        for step in path[1:] if first else path:
            slot = self._store.values.part(slot, side, step)
        return slot

    def _shows_values_as_they_are(self, rule: Rule, place: Place) -> bool:
        head = rule.head
        shown = self._dialect.shown(rule, head.term, head.features, place.node.spans)
        if shown is None or (isinstance(shown.term, Struct) and shown.term is not head.term):
            return False
        if shown.features is head.features:
            return True
        mine, theirs = shown.features, None if head.features is None else deref(head.features)
        if (
            not isinstance(mine, Features)
            or not isinstance(theirs, Features)
            or isinstance(head.term, Struct)
        ):
            return False
        return all(
            name in theirs.items and deref(theirs.items[name]) is deref(part)
            for name, part in mine.items.items()
        )
