"""Slots that are equal in every parse, which the model need not tell apart.

A *position* of a place is one of its arguments, or its features. Where no rule takes those features as a whole,
each of them is a position of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import TypeAlias

from csparse.grammar.core import Category, Rule, Unordered
from csparse.ground.skeleton import daughters_of
from csparse.terms import Features, Struct, Term, Var, deref
from encoders.families.spans import Place

Position: TypeAlias = int | str
"""An argument from 1, a feature's name, or 0 for all the features."""
Site: TypeAlias = tuple[Place, Position]
Repeated: TypeAlias = Callable[[Rule], Collection[Var | Features]]


class Merging:
    def __init__(self, rules: Mapping[Place, Sequence[Rule]], repeated: Repeated) -> None:
        """`rules` has the rule of each edge, for the places that have rules, mothers first."""
        self._whole: set[Place] = set()
        self._merged: dict[Site, Site] = {}
        self._own: dict[Place, set[Site]] = {}
        for place, own in rules.items():
            for rule, below in zip(own, place.below, strict=True):
                self._note_wholes(rule, place, below, repeated(rule))
        for place, own in rules.items():
            self._merge(place, own)

    def terms(self, category: Category, place: Place) -> Iterator[tuple[Position, Term]]:
        if isinstance(category.term, Struct):
            yield from enumerate(category.term.args, 1)
        features = None if category.features is None else deref(category.features)
        if isinstance(features, Features) and self.is_split(place):
            yield from features.items.items()
        elif features is not None:
            yield 0, features

    def is_split(self, place: Place) -> bool:
        return place not in self._whole

    def site(self, place: Place, position: Position) -> Site:
        """The one that stands for all that are merged with it."""
        site = place, position
        return self._merged.get(site, site)

    def owns(self, mother: Place, site: Site) -> bool:
        """Whether a variable at this site, in any rule of the mother, may simply be the site's slot."""
        return site in self._own.get(mother, ())

    def _note_wholes(
        self, rule: Rule, place: Place, below: Sequence[Place], repeated: Collection[Var | Features]
    ) -> None:
        if not _is_pattern(rule.head, repeated):
            self._whole.add(place)
        daughters = daughters_of(rule.body)
        for daughter, own in zip(daughters, below, strict=True):
            if isinstance(daughter, Category) and not _is_pattern(daughter, repeated):
                # In an unordered group it may take any of the places.
                self._whole.update(below if Unordered in map(type, rule.body) else [own])

    def _merge(self, place: Place, rules: Sequence[Rule]) -> None:
        """Mothers come first, so a place's own sites are already merged with those above."""
        if not rules or any(Unordered in map(type, rule.body) for rule in rules):
            return
        variables: dict[Site, list[Term]] = {}
        for rule, below in zip(rules, place.below, strict=True):
            for category, own in [(rule.head, place), *zip(daughters_of(rule.body), below, strict=True)]:
                # A daughter must be used exactly when the mother is.
                if isinstance(category, Category) and (own is place or own.above == place.literals):
                    for position, term in self.terms(category, own):
                        if isinstance(term := deref(term), Var):
                            variables.setdefault((own, position), []).append(term)
        groups: dict[tuple[Term, ...], list[Site]] = {}
        for site, each in variables.items():
            if len(each) == len(rules):
                groups.setdefault(tuple(each), []).append(site)
        for first, *others in groups.values():
            daughters = [site for site in others if site[0] is not place]
            if daughters or len(rules) == 1:
                self._own.setdefault(place, set()).update([first, *daughters])
                self._merged.update(dict.fromkeys(daughters, self.site(*first)))


def _is_pattern(category: Category, repeated: Collection[Var | Features]) -> bool:
    features = None if category.features is None else deref(category.features)
    return features is None or (isinstance(features, Features) and features not in repeated)
