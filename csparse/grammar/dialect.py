"""What a notation still has to say after its grammar is lowered: how words match and how values print."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from csparse.errors import GrammarError, Location, Source
from csparse.grammar.core import Category, CoreGrammar, GappingRule, Rule, Symbol
from csparse.grammar.printing import show_rule
from csparse.terms import Features, Term, deref
from csparse.terms.printing import show_number, show_term

if TYPE_CHECKING:
    from csparse.trees import Parse
    from encoders.budget import Budget


class InputSentence(NamedTuple):
    """A sentence whose words come with their analyses, and the grammar that has those as its lexicon."""

    tokens: list[str]
    grammar: CoreGrammar
    """Its notices are those of this sentence."""
    error: GrammarError | None = None
    """Why the sentence cannot be parsed, if its analyses are malformed."""


class Shown(NamedTuple):
    """A category as it stands in the tree that users see."""

    term: Term
    features: Term | None
    spans: tuple[tuple[int, int], ...]


class Constraint(NamedTuple):
    """A requirement that lowering leaves no term or goal for: an adjunction constraint or a precedence statement."""

    description: str
    location: Location | None
    text: str
    """The statement or tree that has it."""
    key: Any
    """What the notation knows it by."""
    breach: str = ""
    """What is the case where it is broken."""


class ThreadedStack(NamedTuple):
    """The stack in the hidden features `$in` and `$out`."""

    empty: Term
    verb: str
    """What has been done to the things on it, such as "held"."""
    top: Callable[[Term], str | None]
    """The name of the symbol on top, if there is one."""


class Predictor(Protocol):
    """What lexical prediction needs to know about a notation."""

    def probe(self, grammar: CoreGrammar, words: Iterable[str]) -> tuple[CoreGrammar, list[Rule]]:
        """The grammar with blank entries for some words, and those entries. It may accept too much."""

    def propose(self, node: Parse) -> Rule | None:
        """The entry for a node that a blank entry built, or None if it is blocked. It has a `text`."""


class Dialect:
    """The defaults suit a notation with bare categories. A reader overrides what differs."""

    characters = False
    """Whether the input splits into characters."""
    plumbing: tuple[str, ...] = ()
    """The names of the goals that lowering adds to hand values on. The grammar's writer never sees them."""
    name_feature: str | None = None
    """The feature that may hold a category's name."""
    slash_feature: str | None = None
    """The hidden feature that says whether a slash is `present` or `absent`."""
    first_attributes: tuple[str, ...] = ()
    """The attributes that head a matrix, in their order. The others follow in alphabetical order."""

    @property
    def separator(self) -> str:
        """What stands between the tokens of a sentence."""
        return "" if self.characters else " "

    def split(self, sentence: str) -> list[str]:
        return list(sentence) if self.characters else sentence.split()

    def readings(self, token: str) -> tuple[Term, ...]:
        """The constants that a token matches. A variable gets the first."""
        return (token,)

    def spell(self, word: Term) -> str:
        """The token that a constant in a rule stands for."""
        return show_number(word) if isinstance(word, int | Fraction) else str(word)

    def read_category(self, source: Source) -> Category:
        """A category as the user writes it after `--start`, or after `=>` in a suite."""
        return Category(source.text.strip())

    def read_value(self, source: Source) -> Term:
        """One feature value as the user writes it."""
        return source.text.strip()

    def as_start(self, category: Category, grammar: CoreGrammar) -> Category:
        """A category that the user named, with whatever lowering adds to a root."""
        return category

    def expand(self, term: Term, features: Term | None) -> Iterable[tuple[Symbol, ...]]:
        """The sequences that a `Meta` symbol stands for, in order. They share its variables."""
        raise GrammarError(f"{self.show_value(term)} is not a symbol")

    def show_value(self, term: Term) -> str:
        return show_term(term)

    def show_category(self, term: Term, features: Term | None) -> str:
        """A category as the notation writes it, on one line."""
        shown = None if features is None else deref(features)
        if not isinstance(shown, Features) or all(name.startswith("$") for name in shown.items):
            return self.show_value(term)
        return self.show_value(term) + self.show_value(shown)

    def show_rule(self, rule: Rule | GappingRule) -> str:
        return rule.text or show_rule(rule, self)

    def shown(
        self, rule: Rule, term: Term, features: Term | None, spans: tuple[tuple[int, int], ...]
    ) -> Shown | None:
        """The node that `present` makes of a category that this rule built, or None if it makes none."""
        return None if rule.hidden else Shown(term, features, spans)

    def served_by(self, helper: str) -> str | None:
        """The name of the user's category behind one that lowering made."""
        return None

    def present(self, parse: Parse) -> Parse:
        """The tree to show for a decoded one, where lowering changed its shape. It must not drop parses."""
        return parse

    def read_input(self, source: Source, grammar: CoreGrammar) -> Iterator[InputSentence] | None:
        """The sentences of an input in a format of the notation's own. None if it is one sentence a line."""
        return None

    def predictor(self, grammar: CoreGrammar) -> Predictor | None:
        """None if the grammar has no open classes of words."""
        return None

    def is_of_foot(self, helper: Category, argument: int) -> bool:
        """Whether an argument of a helper holds a value of an auxiliary tree's foot."""
        return False

    def adjunction_constraints(self, grammar: CoreGrammar) -> list[Constraint]:
        return []

    def without_constraints(
        self, grammar: CoreGrammar, constraints: Iterable[Constraint], budget: Budget
    ) -> CoreGrammar:
        """The grammar lowered again, without some of its adjunction constraints."""
        return grammar

    def precedence_statements(self) -> list[Constraint]:
        return []

    def may_precede(self, pair: tuple[Term, Term], statements: Iterable[Constraint]) -> bool:
        """Whether two daughters may stand in this order under some of the precedence statements."""
        return True

    def threaded_stack(self) -> ThreadedStack | None:
        return None
