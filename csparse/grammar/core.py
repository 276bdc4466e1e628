"""The core grammar that every notation lowers to. Nothing here is changed once a reader has returned it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from csparse.errors import Location
from csparse.grammar.compiled import Compiled
from csparse.prolog.program import Program
from csparse.terms import Struct, Term, deref

if TYPE_CHECKING:
    from csparse.grammar.dialect import Dialect
    from csparse.grammar.typed import TypedGrammar

Key: TypeAlias = str
"""What a category is looked up by: its name, followed by `/` and the arity if it has arguments."""


def key_of(term: Term) -> Key:
    term = deref(term)
    return f"{term.name}/{len(term.args)}" if type(term) is Struct else str(term)


@dataclass(slots=True, eq=False)
class Category:
    """An atom or compound, with an open feature set. Features named `$...` are never shown."""

    term: Term
    features: Term | None = None

    @property
    def key(self) -> Key:
        return key_of(self.term)

    @property
    def name(self) -> str:
        term = deref(self.term)
        return term.name if type(term) is Struct else str(term)


@dataclass(slots=True, eq=False)
class Word:
    """One token of the input. The term may be a variable."""

    term: Term


@dataclass(slots=True, eq=False)
class Goal:
    """A condition, run against the grammar's program once the symbols before it are found."""

    term: Term
    only_computes: bool = False
    """It stands for a value written inside a category, so it does not itself tell two rules apart."""


@dataclass(slots=True, eq=False)
class Meta:
    """A symbol or sequence known only while parsing, when `Dialect.expand` interprets it."""

    term: Term
    features: Term | None = None


@dataclass(slots=True, eq=False)
class Absent:
    """Matches no words, and holds when the category cannot start here: Prolog's `\\+`."""

    category: Category | Meta


@dataclass(slots=True, eq=False)
class Cut:
    """Prolog's cut. In a gapping rule, a preference among complete parses, which may be `local`."""

    local: bool = False
    when: Term | None = None
    """If given, it cuts only where this term is bound by then. That is how a cut inside a branch is lowered."""


@dataclass(slots=True, eq=False)
class Unordered:
    """Daughters in any order.

    If `precedence` names a predicate, then for each two daughters with words the goal
    `precedence(Earlier, Later)` must hold. A category is passed as `'::'(Term, Features)`, or as its term
    if it has no features, and a word as a list of one.
    """

    daughters: tuple[Category | Word | Meta, ...]
    precedence: str | None = None
    found: Term | None = None
    """If given, it is unified with the list of the daughters that have words, in their order."""


@dataclass(slots=True, eq=False)
class Gap:
    """Any run of symbols. The gaps on the two sides of a rule that share a variable are the same run."""

    contents: Term
    direction: str = "+"
    """Whether a cut prefers the shortest run (`+`) or the longest (`-`)."""
    only: tuple[Category | Word, ...] | None = None
    never: tuple[Category | Word, ...] = ()


@dataclass(slots=True, eq=False)
class Dominated:
    """On a left side: a symbol that matches only where the rule of this name introduced it."""

    symbol: Category | Word
    rule_name: str


Symbol: TypeAlias = Category | Word | Goal | Meta | Absent | Cut | Unordered | Gap | Dominated
Layout: TypeAlias = tuple[tuple[tuple[int, int], ...], ...]


@dataclass(slots=True, eq=False)
class Rule:
    """`head` consists of `body`. Variables belong to one rule."""

    head: Category
    body: tuple[Symbol, ...]
    location: Location | None = None
    name: str | None = None
    """The name that the grammar gives it, if any."""
    number: int = 0
    """Its place among the rules as written, from 1. Rules lowered from one written rule share it."""
    probability: Fraction | None = None
    hidden: bool = False
    """A helper made by lowering: in a tree, its daughters take its place."""
    pushback: tuple[Word, ...] = ()
    """Words put back in front of the remaining input."""
    layout: Layout | None = None
    """For a head with several spans: each one's pieces, as (index in `body`, span of that symbol)."""
    origin: str | None = None
    """How it was derived, for a rule that a metarule made."""
    text: str | None = None
    """The rule as its writer would recognise it, where the lowered form would not be."""


@dataclass(slots=True, eq=False)
class GappingRule:
    """A rule whose left side is anything but one category. Other fields are as in `Rule`."""

    left: tuple[Symbol, ...]
    body: tuple[Symbol, ...]
    location: Location | None = None
    name: str | None = None
    number: int = 0
    text: str | None = None


@dataclass(frozen=True, slots=True)
class Notice:
    """Something doubtful that a reader saw."""

    message: str
    location: Location | None = None
    kind: Literal["warning", "remark", "no-lexicon"] = "warning"
    """Only `check` shows a remark. A missing lexicon is no fault where the input brings its own entries."""

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


@dataclass(frozen=True, slots=True)
class Omission(Notice):
    """Something in the file that the lowered rules leave out. It is no warning, but a verdict must state it."""

    keeps_sentences: bool = False
    """Whether it bears only on the number of parses, and not on which sentences have one."""
    category: str | None = None
    """If given, it matters only where the start leads to this category."""


@dataclass(eq=False)
class CoreGrammar:
    rules: list[Rule]
    start: Category
    dialect: Dialect
    program: Program = field(default_factory=Program)
    gapping_rules: list[GappingRule] = field(default_factory=list)
    top_down: bool = False
    """Whether a rule sees its mother's values before it looks for daughters, as in Prolog."""
    notices: list[Notice] = field(default_factory=list)
    input_writers: frozenset[str] | None = None
    """Under gapping rules: the names of the only rules whose words may stand in the input."""
    omissions: list[Omission] = field(default_factory=list)

    @property
    def typed(self) -> TypedGrammar | None:
        return self.dialect.typed

    @cached_property
    def compiled(self) -> Compiled:
        return Compiled()

    @cached_property
    def rules_by_key(self) -> dict[Key, list[Rule]]:
        index: dict[Key, list[Rule]] = {}
        for rule in self.rules:
            term = rule.head.term
            index.setdefault(term if type(term) is str else key_of(term), []).append(rule)
        return index

    @cached_property
    def is_context_free(self) -> bool:
        """Whether every rule is a plain sequence of bare categories and fixed words."""
        return not (self.gapping_rules or self.typed) and all(map(is_plain, self.rules))

    @cached_property
    def is_declarative(self) -> bool:
        """Whether no rule has a cut, a negation or pushback, or a `Meta` that may turn out to be one."""
        return self.is_context_free or not any(
            rule.pushback or any(type(symbol) in (Cut, Absent, Meta) for symbol in rule.body)
            for rule in self.rules
        )

    @cached_property
    def is_as_written(self) -> bool:
        """Whether it is context-free with no hidden rules, so that a derivation and its tree are the same."""
        return self.is_context_free and not any(rule.hidden for rule in self.rules)

    @cached_property
    def has_several_spans(self) -> bool:
        return any(rule.layout is not None for rule in self.rules)

    def with_rules(self, more: Iterable[Rule]) -> CoreGrammar:
        return replace(self, rules=[*self.rules, *more])


def is_plain(rule: Rule) -> bool:
    if type(rule.head.term) is not str or rule.head.features is not None or rule.pushback or rule.layout:
        return False
    for symbol in rule.body:
        if type(symbol) is Category:
            if type(symbol.term) is not str or symbol.features is not None:
                return False
        elif type(symbol) is not Word or not isinstance(symbol.term, str | int | Fraction):
            return False
    return True


def leaf_symbols(symbols: Iterable[Symbol]) -> Iterator[Symbol]:
    """Symbols with `Unordered`, `Absent` and `Dominated` replaced by what they hold."""
    for symbol in symbols:
        if type(symbol) is Unordered:
            yield from symbol.daughters
        elif type(symbol) is Absent:
            yield symbol.category
        elif type(symbol) is Dominated:
            yield symbol.symbol
        else:
            yield symbol


def terms_of(symbols: Iterable[Symbol]) -> list[Term]:
    """Every term in some symbols, in the order in which `map_terms` visits them."""
    found: list[Term] = []

    def note(term: Term) -> Term:
        found.append(term)
        return term

    for symbol in symbols:
        map_terms(symbol, note)
    return found


def map_terms(symbol: Symbol, change: Callable[[Term], Term]) -> Symbol:
    """The symbol with `change` applied to each term in it."""

    def each(symbols: Iterable[Symbol]) -> tuple[Category | Word, ...]:
        return tuple(map_terms(inner, change) for inner in symbols)  # type: ignore[misc]

    match symbol:
        case Category(term, features) | Meta(term, features):
            return type(symbol)(change(term), None if features is None else change(features))
        case Word(term):
            return Word(change(term))
        case Goal(term, only_computes):
            return Goal(change(term), only_computes)
        case Absent(category):
            return Absent(map_terms(category, change))  # type: ignore[arg-type]
        case Unordered(daughters, precedence, found):
            return Unordered(each(daughters), precedence, None if found is None else change(found))
        case Cut(local, when) if when is not None:
            return Cut(local, change(when))
        case Dominated(inner, rule_name):
            return Dominated(each([inner])[0], rule_name)
        case Gap(contents, direction, only, never):
            return Gap(change(contents), direction, None if only is None else each(only), each(never))
    return symbol


def symbols_of(rule: Rule | GappingRule) -> tuple[Symbol, ...]:
    """Those on both sides."""
    return (rule.head, *rule.body, *rule.pushback) if isinstance(rule, Rule) else rule.left + rule.body


def is_from_library(rule: Rule | GappingRule) -> bool:
    """Whether it comes with csparse, so that the grammar's writer need not answer for it."""
    return rule.location is not None and rule.location.source.name.startswith("library(")
