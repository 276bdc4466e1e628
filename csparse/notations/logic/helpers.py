"""Lowering one written rule, with a hidden category for each part that cannot be multiplied out."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from csparse.errors import LimitError
from csparse.grammar.core import (
    Category,
    CoreGrammar,
    GappingRule,
    Meta,
    Notice,
    Rule,
    Symbol,
    Word,
    map_terms,
)
from csparse.notations.logic.arguments import Values
from csparse.notations.logic.bodies import Bodies, Body, with_goals
from csparse.notations.logic.dialect import LogicDialect
from csparse.notations.logic.source_grammar import Statement
from csparse.notations.logic.syntax import conjoin, is_words
from csparse.notations.options import ReadOptions
from csparse.prolog import Text, operands, write_atom, write_term
from csparse.prolog.features import is_compound
from csparse.terms import Renaming, Struct, Term, copy, make_list, variables, variant_key

_CONTROL = {(name, 2) for name in (";", "|", "->", "*->", "-->", ":-")} | {("\\+", 1), ("{}", 1)}


@dataclass(eq=False)
class Lowered:
    """What the rules of one grammar share while they are lowered, and what has been made so far."""

    dialect: LogicDialect
    options: ReadOptions
    hints: tuple[str, ...] = ()
    """The operators of FIGG's hints that the grammar has no other use for."""
    rules: list[Rule] = field(default_factory=list)
    helpers: int = 0
    notices: list[Notice] = field(default_factory=list)
    string_notice: Notice | None = None
    """About the first string that was probably meant to be one word."""

    def check_size(self, size: int, statement: Statement) -> None:
        self.options.budget.check()
        if size > self.options.max_rules:
            cause = f"the grammar lowers to more than {self.options.max_rules:,} rules; raise --max-rules"
            raise LimitError(cause, statement.location)


def body_symbols(grammar: CoreGrammar) -> Iterator[Symbol]:
    rules: list[Rule | GappingRule] = [*grammar.rules, *grammar.gapping_rules]
    return (symbol for rule in rules for symbol in rule.body)


def renamed(*sides: Iterable[Symbol]) -> list[Body]:
    """The sides of a rule, with variables of their own."""
    renaming: Renaming = {}
    return [tuple(map_terms(symbol, lambda term: copy(term, renaming)) for symbol in side) for side in sides]


class RuleBodies(Bodies):
    def __init__(self, statement: Statement, lowered: Lowered, order_matters: bool = True) -> None:
        dialect = lowered.dialect
        values = Values(statement.origin.locate, dialect, dialect.has_feature_sets, statement.double_quotes)
        super().__init__(values, dialect.precedence)
        self.statement = statement
        self.lowered = lowered
        self.order_matters = order_matters
        self.around = [statement.left]
        self.name = None if statement.name is None else write_term(statement.name, quoted=False)
        self.enclosed: dict[Hashable, str] = {}
        self.pending: list[tuple[Category, Term]] = []

    def lower(self) -> None:
        """Add the rules for `Head --> Body` or `Head, Words --> Body`."""
        written_head, *pushed = operands(self.statement.left, ",")
        head, goals = self.head(written_head)
        right, words = self.statement.right, [word for part in pushed for word in self.symbols(part)]
        if not all(isinstance(word, Word) for word in words):
            # How many words go back is known only while parsing.
            lists = [make_list(part.text) if isinstance(part, Text) else part for part in reversed(pushed)]
            puts = [Struct("$put_back", (each,)) for each in lists]
            right, words = conjoin([right, *puts]), []
        bodies = [with_goals(body, goals) for body in self.alternatives(right)]
        self.add(head, bodies, words, head.name.startswith("$"))
        self.add_helpers()

    def head(self, term: Term) -> tuple[Category, list[Term]]:
        """A category, and the goals in its features."""
        features = None
        if is_compound(term, "::", 2):
            features = self.values.feature_set(term.args[1])
            term = term.args[0]
        is_control = isinstance(term, Struct) and (term.name, len(term.args)) in _CONTROL
        if not isinstance(term, str | Struct) or is_words(term) or is_control or term in ("!", "{}"):
            raise self.error(f"{write_term(term, max_length=60)} cannot be the left side of a rule", term)
        return Category(self.values.convert(term), features), self.values.take_goals()

    def add(self, head: Category, bodies: list[Body], pushback: Iterable[Symbol], hidden: bool) -> None:
        statement, rules = self.statement, self.lowered.rules
        for body in bodies:
            sides = [(head,), body, tuple(pushback)]
            if len(bodies) > 1 or self.enclosed:
                sides = renamed(*sides)
            rule = Rule(sides[0][0], sides[1], statement.location, self.name, statement.number)  # type: ignore[arg-type]
            rule.hidden, rule.pushback, rule.text = hidden, sides[2], statement.text  # type: ignore[assignment]
            rules.append(rule)
        self.lowered.check_size(len(rules), statement)

    def add_helpers(self) -> None:
        while self.pending:
            head, term = self.pending.pop()
            self.around = [head.term]
            self.add(head, self.whole(term), (), hidden=True)

    def enclose(self, term: Term) -> Category | Meta:
        outside = set(variables(self.around))
        shared = tuple(variable for variable in variables([term]) if variable in outside)
        key = variant_key([Struct("shared", shared), term])
        is_new = key not in self.enclosed
        if is_new:
            self.lowered.helpers += 1
            self.enclosed[key] = f"$part{self.lowered.helpers}"
        helper = Struct(self.enclosed[key], shared) if shared else self.enclosed[key]
        if is_new:
            self.pending.append((Category(helper), term))
        return Category(helper)

    def warn(self, message: str) -> None:
        self.lowered.notices.append(Notice(message, self.statement.location))

    def symbols(self, term: Term) -> Body:
        if type(term) is Struct and term.name in self.lowered.hints and len(term.args) == 2:
            return self.symbols(term.args[term.name == "\\"])
        if isinstance(term, Text) and len(term.text) > 1 and not self.lowered.dialect.characters:
            self.explain_string(term)
        return super().symbols(term)

    def explain_string(self, string: Text) -> None:
        if self.lowered.string_notice is None:
            message = (
                f"{write_term(string)} is {len(string.text)} characters, and each must be a word of the input; "
                f"write [{write_atom(string.text)}] for one word, or use --chars"
            )
            self.lowered.string_notice = Notice(message, self.values.locate(string))
