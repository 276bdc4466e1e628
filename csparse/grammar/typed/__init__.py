"""A grammar whose rules and entries are typed feature structures, as in HPSG.

Its `Rule`s all have the one category `sign`, and only say what there is and where it is written.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from csparse.errors import GrammarError, Location
from csparse.grammar.core import Category, Rule, Word
from csparse.grammar.typed.morphology import Morphology, folded
from csparse.terms import Features
from csparse.terms.definitions import Definition, Path, Unsatisfiable, build
from csparse.terms.frozen import Frozen, thaw
from csparse.terms.hierarchy import Hierarchy
from csparse.terms.typed import current, elements, follow, spelt_out

if TYPE_CHECKING:
    from csparse.grammar.typed.semantics import Semantics

SIGN = "sign"
TYPE = "*type*"
"""Where a structure is shown as a plain feature set, the feature that has its type."""
START = "$start"
"""The feature of a start category that has the name which the user gave."""


class Fault(NamedTuple):
    kind: str
    message: str
    location: Location

    @classmethod
    def of(cls, error: GrammarError) -> Fault:
        """For what went wrong in working out a structure."""
        assert error.location is not None
        return cls(
            "unsatisfiable" if isinstance(error, Unsatisfiable) else "endless-type",
            error.cause,
            error.location,
        )

    def error(self) -> GrammarError:
        return GrammarError(self.message, self.location)


class Template:
    """A named structure: a rule, an entry, a root or a label. It is worked out on first use."""

    def __init__(self, hierarchy: Hierarchy, definitions: Sequence[Definition]) -> None:
        self.hierarchy = hierarchy
        self.definitions = definitions
        self.name, self.location, _ = definitions[0]

    @cached_property
    def frozen(self) -> Frozen:
        return build(self.hierarchy, self.definitions)

    def fresh(self) -> Features:
        return spelt_out(thaw(self.frozen))


@dataclass(eq=False)
class TypedGrammar:
    hierarchy: Hierarchy
    semantics: Semantics
    morphology: Morphology
    templates: dict[Rule, Template] = field(default_factory=dict)
    phrase_rules: list[Rule] = field(default_factory=list)
    lexical_rules: list[Rule] = field(default_factory=list)
    """With and without a change of spelling."""
    entries: list[Rule] = field(default_factory=list)
    instances: dict[str, Template] = field(default_factory=dict)
    """Those with no status."""
    roots: list[Template] = field(default_factory=list)
    labels: list[tuple[str, Template]] = field(default_factory=list)
    """A node has the first that it unifies with."""
    spanning: frozenset[Rule] = frozenset()
    """The rules that apply only over the whole input."""
    daughters_path: Path = ("ARGS",)
    deleted: frozenset[str] = frozenset()
    """The features that a mother loses once she is built."""
    restrictor: frozenset[str] = frozenset()
    """The features that the grammar says to leave out of the chart."""
    bookkeeping: frozenset[str] = frozenset()
    """More that seldom decide anything, but keep signs from packing."""
    faults: list[Fault] = field(default_factory=list)
    """Unless there are none, it can only be checked."""

    @cached_property
    def by_last_word(self) -> Mapping[str, Sequence[Rule]]:
        index: dict[str, list[Rule]] = {}
        for entry in self.entries:
            index.setdefault(words_of(entry)[-1], []).append(entry)
        return index

    @cached_property
    def earlier_words(self) -> set[str]:
        """Those before the last in entries of several words. They do not inflect."""
        return {word for entry in self.entries for word in words_of(entry)[:-1]}

    @cached_property
    def label_paths(self) -> set[Path]:
        """The paths that labels look at, with their beginnings."""
        stated = (
            path for _, label in self.labels for each in label.definitions for path, _, _ in each.statements
        )
        return {path[: length + 1] for path in stated for length in range(len(path))}

    @cached_property
    def label_features(self) -> set[str]:
        return {path[-1] for path in self.label_paths}

    def note(self, fault: Fault) -> None:
        """What inherits a fault fails at the same place, and adds nothing."""
        if all(fault.location != other.location for other in self.faults):
            self.faults.append(fault)

    def daughters(self, rule: Features) -> list[Features]:
        return elements(follow(rule, self.daughters_path))

    def mother(self, rule: Features) -> Features:
        """What a rule that has its daughters offers to the next. It shares the rule's values."""
        rule = current(rule)
        return Features(
            {name: value for name, value in rule.items.items() if name not in self.deleted}, rule.type
        )

    def roots_for(self, start: Category) -> list[Template]:
        name = start.features.items.get(START) if isinstance(start.features, Features) else None
        return self.roots if name is None else list(self.named(str(name)))

    def named(self, name: str) -> Iterator[Template]:
        """An instance, or else the labels that show as this name."""
        if name in self.instances:
            return iter([self.instances[name]])
        return (template for label, template in self.labels if label == name)


def words_of(entry: Rule) -> list[str]:
    """As they are looked up."""
    return [folded(str(symbol.term)) for symbol in entry.body if isinstance(symbol, Word)]
