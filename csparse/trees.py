"""Parses: what solutions are decoded into."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from csparse.interpreter import recursing
from csparse.migrations import keep_old_modules, restore
from csparse.renderers import renderers

if TYPE_CHECKING:
    from csparse.grammar.core import GappingRule, Rule
    from csparse.grammar.dialect import Dialect
    from csparse.input.lattice import Arc, Lattice
    from csparse.terms import Term

Span: TypeAlias = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Leaf:
    word: str
    position: int
    origin: Arc | Lattice | None = field(default=None, compare=False, repr=False)
    """Its arc, or a lattice with just one at its position. It is the engine's own, and may change."""

    __setstate__ = restore

    @property
    def arc(self) -> Arc | None:
        """The arc of the lattice, if it has more to say than the word and the position."""
        origin = self.origin
        return origin if origin is None or isinstance(origin, tuple) else origin.arcs_at(self.position)[0]

    @property
    def span(self) -> Span:
        """In a lattice, a word may reach over several positions."""
        return self.position, self.origin.end if isinstance(self.origin, tuple) else self.position + 1

    @property
    def line(self) -> int | None:
        """If the word is from a text: its line there, from 1."""
        return arc.place.line if (arc := self.arc) and arc.place else None

    @property
    def column(self) -> int | None:
        return arc.place.column if (arc := self.arc) and arc.place else None


@dataclass(frozen=True, slots=True)
class Occurrence:
    """One symbol in a gapping derivation. A word that ends up in the input has its position."""

    label: str
    is_word: bool = False
    position: int | None = None


@dataclass(frozen=True, slots=True)
class Step:
    """One use of a rule: the occurrences that it rewrote and those that it wrote, by index."""

    rule: str
    consumed: tuple[int, ...]
    produced: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Graph:
    """A gapping derivation. Occurrence 0 is the start; `forms[k]` is the string after `k` steps."""

    occurrences: tuple[Occurrence, ...]
    steps: tuple[Step, ...]
    forms: tuple[tuple[int, ...], ...]


@dataclass(slots=True, eq=False, repr=False)
class Parse:
    """A node of a parse, and the tree below it. Parses may share nodes, so do not change one.

    Two parses are equal if the same rules build the same labels over the same words, however they were found.

    >>> (parse,) = csparse.loads("np(det(the), [3]) --> [the, three].", "pl").parse("the three")
    >>> parse.name, parse.arguments, parse.spans
    ('np', (('det', 'the'), [3]), ((0, 2),))

    `term`, `feature_term`, `core_rule`, `hidden_rules`, `twins` and `dialect` are the engine's own, and may change.
    """

    term: Term
    feature_term: Term | None
    core_rule: Rule | GappingRule | None
    dialect: Dialect
    spans: tuple[Span, ...]
    children: tuple[Parse | Leaf, ...]
    derivation: Parse | None = None
    """At the root of a derived tree (TAG): the derivation tree."""
    graph: Graph | None = None
    """At the root of a parse under gapping rules: the whole graph, of which the tree is a spanning tree."""
    hidden_rules: tuple[Rule, ...] = ()
    """The helper rules whose daughters were spliced into this node."""
    twins: tuple[tuple[Rule, ...], ...] = ()
    """Sets of rules that became identical here, and so count as one."""
    broken: tuple[str, ...] = ()
    """With `relax`: each requirement of its rule that this node breaks."""
    faults: tuple[str, ...] = ()
    """At the root of such a parse: what is wrong with the sentence, as `explain` says it."""
    bracket_text: str | None = field(default=None, init=False)

    @property
    def name(self) -> str:
        """The category without arguments or features."""
        name = str(getattr(self.term, "name", self.term))
        # A word that a gapping rule rewrites is a list, whose functor means nothing to its writer.
        return self.category if name == "[|]" else name

    @property
    @recursing()
    def category(self) -> str:
        """The category with its arguments, as the grammar's notation writes it."""
        return self.dialect.show_category(self.term, None)

    @property
    @recursing()
    def arguments(self) -> tuple[Any, ...]:
        """The category's arguments, like the values of `features`, but with `f(a, b)` as `("f", "a", "b")`."""
        return renderers.plain_arguments(self.term, self.dialect)

    @property
    @recursing()
    def label(self) -> str:
        """The category with its arguments and features, after a star if it breaks a requirement."""
        return self.label_with(self.feature_term)

    def label_with(self, features: Term | None) -> str:
        return "*" * bool(self.broken) + self.dialect.show_category(self.term, features)

    @property
    @recursing()
    def features(self) -> dict[str, Any]:
        """Feature sets as dictionaries, lists as lists, numbers as numbers, and other values as text."""
        return renderers.plain_features(self.feature_term, self.dialect)

    @property
    @recursing()
    def rule(self) -> str | None:
        """The rule that built this node."""
        return None if self.core_rule is None else self.dialect.show_rule(self.core_rule)

    @property
    def probability(self) -> Fraction | None:
        """The product of its rules' probabilities and its words' weights, if they have any."""
        factors = [getattr(rule, "probability", None) for node in self.nodes() for rule in node.core_rules()]
        factors += [leaf.arc.weight for leaf in self.leaves() if leaf.arc is not None]
        product = None
        for factor in factors:
            if factor is not None:
                product = factor if product is None else product * factor
        return product

    def core_rules(self) -> tuple[Rule | GappingRule, ...]:
        return self.hidden_rules if self.core_rule is None else (self.core_rule, *self.hidden_rules)

    def twins_of(self, rule: Rule | GappingRule) -> tuple[Rule | GappingRule, ...]:
        return next((twins for twins in self.twins if rule in twins), (rule,))

    def rules_used(self) -> set[Rule | GappingRule]:
        return {twin for node in self.nodes() for rule in node.core_rules() for twin in node.twins_of(rule)}

    def identity(self) -> Hashable:
        """Equal for the same parse, however it was found."""
        return str(self), tuple((node.spans, node.rule) for node in self.nodes())

    def nodes(self) -> Iterator[Parse]:
        """This node and all below it, mothers first."""
        todo = [self]
        while todo:
            node = todo.pop()
            yield node
            todo.extend(child for child in reversed(node.children) if isinstance(child, Parse))

    def leaves(self) -> list[Leaf]:
        """The words below this node, in the order of the input."""
        found = [child for node in self.nodes() for child in node.children if isinstance(child, Leaf)]
        return sorted(found, key=lambda leaf: leaf.position)

    @recursing()
    def to_nltk(self) -> Any:
        """The parse as an `nltk.Tree`. Needs NLTK."""
        return renderers.to_nltk(self)

    @recursing()
    def to_mrs(self) -> Any:
        """For a TDL grammar: the meaning, as a `delphin.mrs.MRS`. Needs PyDelphin."""
        return renderers.to_mrs(self)

    @recursing()
    def to_udf(self) -> str:
        """For a TDL grammar: the derivation in DELPH-IN's format."""
        return renderers.udf(self)

    @recursing()
    def to_dict(self) -> dict[str, Any]:
        """The parse as the JSON format has it."""
        return renderers.parse_to_dict(self)

    @recursing()
    def _repr_svg_(self) -> str:
        return renderers.svg(self)

    __setstate__ = restore

    @recursing()
    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Parse):
            return NotImplemented
        return self is other or (self.identity() == other.identity() and self._helpers() == other._helpers())

    def _helpers(self) -> list[list[str]]:
        return [list(map(node.dialect.show_rule, node.hidden_rules)) for node in self.nodes()]

    def __hash__(self) -> int:
        # This prints the tree, so code that only tells nodes apart keys them by `id`.
        return hash(str(self))

    def __str__(self) -> str:
        return renderers.bracket(self)

    def __repr__(self) -> str:
        return f"<Parse {self}>"


def joined(spans: Iterable[Span]) -> tuple[Span, ...]:
    """The spans that have words, in order, with those that touch made one."""
    runs: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        runs.append((runs.pop()[0] if runs and runs[-1][1] == start else start, end))
    return tuple(runs)


keep_old_modules()
