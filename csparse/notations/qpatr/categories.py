"""Names for categories. In QPATR only features decide what matches, but the chart looks rules up by name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from itertools import combinations, product

from csparse.grammar.descriptions.paths import facts, follow
from csparse.grammar.descriptions.reasoning import propagate
from csparse.notations.qpatr.macros import Macros
from csparse.prolog.program import Indicator
from csparse.terms import Features, Term, copy, deref, unifiable, variant_key

_CATEGORY = "cat"


class Categories:
    """Labels whose structures can unify share one name in the chart."""

    def __init__(self, macros: Macros) -> None:
        self.macros = macros
        self.outlines: dict[Indicator, Term] = {}
        """For each macro that is used as a category: what it is sure to say of its first argument."""
        self._dummies: set[Indicator] = set()
        self._labelled: dict[tuple[str, Hashable], Term] = {}
        self._names: dict[str, str] = {}

    def outline(self, macro: Indicator) -> Term:
        if macro not in self.outlines:
            structure = Features()
            holds = propagate(self.macros.blank_call(macro, structure), []) is not None
            outline = self.outlines[macro] = copy(structure, {}) if holds else Features()
            if all(isinstance(value, tuple) for _, value in facts(outline)):
                self._dummies.add(macro)
        return self.outlines[macro]

    def is_dummy(self, macro: Indicator) -> bool:
        self.outline(macro)
        return macro in self._dummies

    def label(self, macro: Indicator, structure: Term) -> str:
        """The macro's name. A dummy macro fixes no atom, and gives way to the value of `cat`."""
        value = follow(structure, [_CATEGORY]) if self.is_dummy(macro) else None
        if isinstance(value, str):
            self._labelled.setdefault((value, _CATEGORY), Features({_CATEGORY: value}))
            return value
        self._labelled.setdefault((macro[0], macro), self.outlines[macro])
        return macro[0]

    def start_features(self, macro: Indicator, structure: Term) -> Term:
        """What the first rule's left side asks of a root. A dummy's own atoms stand in for its macro."""
        if not self.is_dummy(macro):
            return copy(self.outlines[macro], {})
        atoms = _atoms(structure)
        return Features({_CATEGORY: atoms[_CATEGORY]} if _CATEGORY in atoms else atoms)

    def features_of(self, label: str) -> Term | None:
        """What a label stands for, if that is one thing."""
        found = {variant_key([s]): s for (name, _), s in self._labelled.items() if name == label}
        return copy(next(iter(found.values())), {}) if len(found) == 1 else None

    def name(self, label: str) -> str:
        return self._names.get(label, label)

    def join(self) -> None:
        """Work out the shared names, once every label has been seen."""
        labelled = [(label, structure) for (label, _), structure in self._labelled.items()]
        # Structures that differ in the commonest attribute need not be compared.
        counts = Counter(name for _, structure in labelled for name in _atoms(structure))
        commonest = max(counts, key=counts.__getitem__, default="")
        groups: dict[Term | None, list[tuple[str, Term]]] = {}
        for label, structure in labelled:
            groups.setdefault(_atoms(structure).get(commonest), []).append((label, structure))
        members = {label: [label] for label, _ in labelled}
        free = groups.pop(None, [])
        for pairs in (product(free, labelled), *(combinations(group, 2) for group in groups.values())):
            for (first, one), (second, other) in pairs:
                if members[first] is not members[second] and unifiable(one, other):
                    joined = members[first] + members[second]
                    members.update(dict.fromkeys(joined, joined))
        self._names = {label: "|".join(sorted(group)) for label, group in members.items() if len(group) > 1}


def _atoms(structure: Term) -> dict[str, Term]:
    structure = deref(structure)
    items = structure.items if isinstance(structure, Features) else {}
    return {name: deref(value) for name, value in items.items() if isinstance(deref(value), str)}
