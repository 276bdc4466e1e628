"""The way back from lowered rules to what the grammar's writer wrote."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from csparse.errors import Location
from csparse.grammar.core import Category, CoreGrammar, Rule
from csparse.terms import Term

if TYPE_CHECKING:
    from csparse.trees import Parse
    from encoders.budget import Budget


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


class Provenance:
    """The defaults suit a notation whose lowering adds nothing but hidden rules."""

    plumbing: tuple[str, ...] = ()
    """The names of the goals that lowering adds to hand values on. The grammar's writer never sees them."""

    naming_features: tuple[str, ...] = ()
    """The features from which `shown` may take a node's name."""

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
