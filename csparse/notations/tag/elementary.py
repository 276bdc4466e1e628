"""Elementary trees, as the readers of tree-adjoining grammars hand them to lowering."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

from csparse.errors import GrammarError, Location
from csparse.grammar.core import Category, Rule, Word
from csparse.terms import Term, Trail, undo, unify


class Kind(Enum):
    OPTIONAL = "optional adjunction"
    NULL = "null adjunction"
    OBLIGATORY = "obligatory adjunction"
    SUBSTITUTION = "substitution"
    FOOT = "foot"


Words: TypeAlias = tuple[Word | Category, ...]
"""One child that is a run of words. A category here is the lexicon's, and only its words are shown."""


@dataclass(slots=True, eq=False)
class TreeNode:
    """Either every label in a grammar has features, or none has."""

    top: Category
    bottom: Category
    kind: Kind
    location: Location
    children: tuple[TreeNode | Words, ...] = ()

    @property
    def site(self) -> tuple[str, str]:
        """An auxiliary tree may adjoin here only if it has the same."""
        return self.top.key, self.bottom.key

    def close(self, trail: Trail) -> bool:
        """Unify top and bottom, as when nothing adjoins. A failure binds nothing."""
        mark = len(trail)
        if all(unify(a, b, trail) for a, b in zip(terms(self.top), terms(self.bottom), strict=True)):
            return True
        undo(trail, mark)
        return False

    def can_close(self) -> bool:
        trail: Trail = []
        closed = self.close(trail)
        undo(trail)
        return closed


@dataclass(eq=False)
class ElementaryTree:
    name: str
    root: TreeNode
    location: Location
    text: str
    nodes: dict[TreeNode, str] = field(init=False)
    """Each node with its Gorn address, mothers first and from left to right."""

    def __post_init__(self) -> None:
        self.nodes = dict(_addressed(self.root))

    @property
    def feet(self) -> list[TreeNode]:
        return [node for node in self.nodes if node.kind is Kind.FOOT]

    @property
    def site(self) -> tuple[str, str] | None:
        """Where it adjoins; None for an initial tree."""
        return next(((self.root.top.key, foot.top.key) for foot in self.feet), None)

    def check(self, auxiliary: bool) -> None:
        """Raise unless it is a well-formed tree of that kind."""
        feet = self.feet
        if self.root.kind in (Kind.FOOT, Kind.SUBSTITUTION):
            raise GrammarError(
                f"the root of {self.name} cannot be a {self.root.kind.value} node", self.location
            )
        if not auxiliary:
            if feet:
                cause = f"initial tree {self.name} has a foot; only an auxiliary tree may"
                raise GrammarError(cause, feet[0].location)
        elif not feet:
            raise GrammarError(f"auxiliary tree {self.name} has no foot; it needs exactly one", self.location)
        elif len(feet) > 1:
            cause = f"auxiliary tree {self.name} has {len(feet)} feet; it needs exactly one foot"
            raise GrammarError(cause, feet[1].location)
        elif feet[0].top.key not in self.root.site:
            raise self.mismatch(feet[0].top.key, self.root.top.key)

    def mismatch(self, foot: str, root: str) -> GrammarError:
        cause = f"the foot {foot} of auxiliary tree {self.name} does not match its root {root}"
        return GrammarError(cause, self.feet[0].location)


@dataclass(eq=False)
class TreeGrammar:
    trees: list[ElementaryTree]
    start: Category
    lexicon: list[Rule] = field(default_factory=list)
    """The rules of the categories in `Words`."""


def terms(label: Category) -> tuple[Term, ...]:
    return (label.term,) if label.features is None else (label.term, label.features)


def _addressed(root: TreeNode) -> Iterator[tuple[TreeNode, str]]:
    todo = [(root, "")]
    while todo:
        node, address = todo.pop()
        yield node, address[1:] or "0"
        for number, child in reversed(list(enumerate(node.children, 1))):
            if isinstance(child, TreeNode):
                todo.append((child, f"{address}.{number}"))
