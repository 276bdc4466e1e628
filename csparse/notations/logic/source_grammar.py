"""A logic grammar as it was written, with its includes read and its schemata multiplied out."""

from __future__ import annotations

from dataclasses import dataclass, field

from csparse.errors import GrammarError, Location
from csparse.grammar.core import Notice
from csparse.notations.prolog_dialect import FEATURE_OPERATOR
from csparse.prolog import Operators, ReadTerm
from csparse.prolog.program import Indicator
from csparse.terms import Term


@dataclass(slots=True, eq=False)
class Statement:
    """`left --> right`, `left :- right` or `left ==> right`."""

    left: Term
    right: Term
    origin: ReadTerm
    double_quotes: str
    """What a string stands for here, as in Prolog's flag."""
    name: Term | None = None
    text: str = ""
    number: int = 0
    """A rule's place among the rules. For a clause, that of the last rule before it."""

    @property
    def location(self) -> Location:
        return self.origin.location

    def error(self, cause: str, part: Term) -> GrammarError:
        return GrammarError(cause, self.origin.locate(part))


@dataclass(eq=False)
class SourceGrammar:
    operators: Operators
    shown_operators: Operators = field(
        default_factory=lambda: Operators(FEATURE_OPERATOR, (700, "xfx", "==>*"))
    )
    """Those that values are printed with: `in(a, b)` should not turn into `a in b`."""
    rules: list[Statement] = field(default_factory=list)
    clauses: list[Statement] = field(default_factory=list)
    metarules: list[Statement] = field(default_factory=list)
    precedence: list[Statement] = field(default_factory=list)
    """Each has a chain `a < b < c` on the left, and its condition on the right."""
    open_categories: list[Statement] = field(default_factory=list)
    """The rules for unknown words, which come after all others."""
    start: Statement | None = None
    sentence: Statement | None = None
    """FIGG's dominator for the words of the input, on the left."""
    tokens: str = "words"
    declared: set[Indicator] = field(default_factory=set)
    tabled: set[Indicator] = field(default_factory=set)
    globals: dict[str, Term] = field(default_factory=dict)
    """The values that global variables start with."""
    libraries: dict[str, Location] = field(default_factory=dict)
    has_feature_sets: bool = False
    has_lexicon: bool = False
    notices: list[Notice] = field(default_factory=list)
