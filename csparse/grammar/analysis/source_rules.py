"""What analysis needs from a reader whose lowering reshaped a context-free grammar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from csparse.errors import Location
from csparse.grammar.core import CoreGrammar, GappingRule, Rule
from csparse.grammar.dialect import Dialect
from csparse.grammar.provenance import Shown
from csparse.terms import Term
from csparse.trees import Parse

if TYPE_CHECKING:
    from csparse.grammar.analysis.lalr import ConflictCounts


class Settled(NamedTuple):
    """Declarations chose between ending a rule and going on with one of some words."""

    rule: Rule | GappingRule
    words: tuple[str, ...]
    action: Literal["reduce", "shift", "error"]


class Filter(NamedTuple):
    """The effect of precedence declarations."""

    settled: Sequence[Settled]
    conflicts_left: int


@dataclass(frozen=True)
class SourceRules:
    rules: list[Rule]
    """Rules with the trees of the lowered ones, before any filter, in the form best suited to LL and LR."""
    filter: Filter | None = None
    declared: Mapping[str, Location] = field(default_factory=dict)
    """Tokens that were declared and should be in some rule."""
    boundaries: Sequence[str] = ()
    """Tokens that the rules do not spell, at which the words that a token matches change."""
    inlined: Sequence[tuple[str, str]] = ()
    """Each category with one whose rules were worked into its own, as the sides of an exception are."""
    expected: Mapping[str, tuple[int, Location]] | None = None
    """In a yacc grammar, the numbers of conflicts that `%expect` and `%expect-rr` announce, and where."""
    conflicts: ConflictCounts | None = None
    """Those that precedence leaves, if the reader has built the automaton."""


class ReshapingDialect(Dialect):
    exact = True
    has_variants = False
    """Whether some category that a tree shows was split into variants."""

    def __init__(self, characters: bool) -> None:
        self.characters = characters
        self.written = SourceRules([])
        self.aliases: dict[str, str] = {}
        """Other spellings of words."""
        self.original: dict[str, str] = {}
        """For each category that lowering made, the one that it was made from."""

    def new_name(self, category: str) -> str:
        """A name for a helper or a variant of a category. The readers allow no `#` in a grammar's own names."""
        name = f"{category}#{len(self.original) + 1}"
        self.original[name] = self.original.get(category, category)
        return name

    def readings(self, token: str) -> tuple[Term, ...]:
        return (self.aliases.get(token, token),)

    def show_category(self, term: Term, features: Term | None) -> str:
        return self.original.get(str(term), str(term))

    def shown(
        self, rule: Rule, term: Term, features: Term | None, spans: tuple[tuple[int, int], ...]
    ) -> Shown | None:
        return None if rule.hidden else Shown(self.show_category(term, None), None, spans)

    def present(self, parse: Parse) -> Parse:
        """The tree with each variant under the name of its category."""
        if not self.has_variants:
            return parse
        renamed: dict[int, Parse] = {}
        for node in reversed(list(parse.nodes())):
            children = tuple(renamed.get(id(child), child) for child in node.children)
            renamed[id(node)] = replace(node, term=self.show_category(node.term, None), children=children)
        return renamed[id(parse)]


def written_of(grammar: CoreGrammar) -> SourceRules | None:
    return grammar.dialect.written if isinstance(grammar.dialect, ReshapingDialect) else None


def as_written(grammar: CoreGrammar) -> CoreGrammar:
    written = written_of(grammar)
    return grammar if written is None else replace(grammar, rules=written.rules)


def original_name(grammar: CoreGrammar, key: str) -> str:
    return grammar.dialect.original.get(key, key) if isinstance(grammar.dialect, ReshapingDialect) else key


def filter_of(grammar: CoreGrammar) -> Filter | None:
    written = written_of(grammar)
    return None if written is None else written.filter


def typeable(text: str) -> str:
    """A literal as one word of the input: white space and control characters are written as escapes."""
    return "".join(
        "\\x20" if char == " " else char if char.isprintable() else char.encode("unicode_escape").decode()
        for char in text
    )
