"""Elementary trees to rules, node by node.

A node that covers the foot has two spans, those left and right of it; any other has one. With `s*` for
the auxiliary trees of `s`, a node at address 2 of tree `t` gives:

    t@2.bottom -> its children
    t@2.top    -> t@2.bottom          top and bottom are unified; left out if adjunction is obligatory
    t@2.top    -> s* t@2.bottom       the two spans of s* go around those of the node

Where nothing can adjoin there is only `t@2.bottom`. The top of a root is the tree's own category, or `s*`.
Each helper's arguments are the variables that its subtree shares with the rest of the tree, and a bottom
has its label before them, so that the derived tree can be read off a parse.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from csparse.grammar.core import Category, Layout, Notice, Rule, Symbol, Word, map_terms, terms_of
from csparse.notations.tag.elementary import ElementaryTree, Kind, TreeGrammar, TreeNode, terms
from csparse.terms import Features, Renaming, Struct, Term, Trail, Var, copy, open_parts, undo
from encoders.budget import Budget

_Part = Var | Features


class Bottom(NamedTuple):
    """What the category of a node's bottom stands for."""

    tree: ElementaryTree
    node: TreeNode


@dataclass
class Lowered:
    rules: list[Rule] = field(default_factory=list)
    bottoms: dict[str, Bottom] = field(default_factory=dict)
    """By the name of the category."""
    labels: dict[str, Category] = field(default_factory=dict)
    """The label that each other helper serves, by its name."""
    notices: list[Notice] = field(default_factory=list)


def lower(grammar: TreeGrammar, budget: Budget, relaxed: Collection[TreeNode] = ()) -> Lowered:
    """At a `relaxed` node adjunction is optional, whatever its mark and its labels say."""
    lowered = Lowered()
    names = _Names(grammar)
    for number, tree in enumerate(grammar.trees, 1):
        budget.check()
        _TreeLowering(tree, number, names, relaxed, lowered).run()
    lowered.rules.extend(grammar.lexicon)
    return lowered


def label_arguments(label: Category) -> tuple[Term, ...]:
    """All that a label holds beside its name."""
    return (*(label.term.args if isinstance(label.term, Struct) else ()), *terms(label)[1:])


def _category(name: str, arguments: Iterable[Term]) -> Category:
    arguments = tuple(arguments)
    return Category(Struct(name, arguments) if arguments else name)


class _Names:
    """Names for helper categories, none of which the grammar uses."""

    def __init__(self, grammar: TreeGrammar) -> None:
        nodes = [node for tree in grammar.trees for node in tree.nodes]
        self._taken = {label.name for node in nodes for label in (node.top, node.bottom)}
        self._taken.update(rule.head.name for rule in grammar.lexicon)
        self.auxiliary: dict[tuple[str, str], str] = {}
        for tree in grammar.trees:
            if tree.site is not None and tree.site not in self.auxiliary:
                self.auxiliary[tree.site] = self.fresh(f"{tree.root.top.name}*")

    def fresh(self, name: str) -> str:
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name


class _Subtree(NamedTuple):
    """A child, as its mother's rule has it."""

    category: Category
    shared: list[_Part]
    has_foot: bool


class _TreeLowering:
    def __init__(
        self,
        tree: ElementaryTree,
        number: int,
        names: _Names,
        relaxed: Collection[TreeNode],
        lowered: Lowered,
    ) -> None:
        self.tree, self.number, self.names, self.relaxed, self.lowered = tree, number, names, relaxed, lowered
        self.foot = next(iter(tree.feet), None)
        self.open = {node for node in tree.nodes if self._takes_adjunction(node)}
        self.trail: Trail = []
        # Places are numbered so that those of a subtree are consecutive: its top, its bottom, its children.
        self.place = {node: 2 * index for index, node in enumerate(tree.nodes)}
        self.reach: dict[_Part, tuple[int, int]] = {}

    def _takes_adjunction(self, node: TreeNode) -> bool:
        allowed = node.kind in (Kind.OPTIONAL, Kind.OBLIGATORY) or node in self.relaxed
        return allowed and node.site in self.names.auxiliary

    def run(self) -> None:
        try:
            if all(self._close(node) for node in self.tree.nodes if node not in self.open):
                self._lower_nodes()
        finally:
            undo(self.trail)

    def _close(self, node: TreeNode) -> bool:
        if node.kind is Kind.OBLIGATORY and node not in self.relaxed:
            cause = "needs an adjunction, but no auxiliary tree fits it"
        elif node.close(self.trail) or (node in self.relaxed and node.kind is not Kind.NULL):
            return True
        else:
            cause = "has a top and a bottom that do not unify, and nothing can adjoin there"
        place = f"its node {node.top.name} at {self.tree.nodes[node]}"
        self.lowered.notices.append(Notice(f"{self.tree.name} is never used: {place} {cause}", node.location))
        return False

    def _lower_nodes(self) -> None:
        root = self.tree.root
        head = root.top
        if self.foot is not None:
            head = self._adjoined(root.top, self.foot.top)
            self.lowered.labels.setdefault(head.name, root.top)
        self._note(terms(head), -1)
        for node, place in self.place.items():
            self._note(terms(node.top), place)
            self._note(self._own_terms(node), place + 1)
        done: dict[TreeNode, _Subtree] = {}
        ends: dict[TreeNode, int] = {}
        first = len(self.lowered.rules)
        for node, place in reversed(self.place.items()):
            ends[node] = max([place + 2, *(ends[c] for c in node.children if isinstance(c, TreeNode))])
            if node.kind is Kind.SUBSTITUTION:
                done[node] = _Subtree(node.top, open_parts(terms(node.top)), False)
            elif node.kind is not Kind.FOOT:
                below = self._bottom(node, done, ends[node])
                if node is root:
                    self._top(node, head, below)
                elif node in self.open:
                    parts = [*open_parts([*terms(node.top), *terms(node.bottom)]), *below.shared]
                    shared = self._shared(parts, place, ends[node])
                    done[node] = _Subtree(_category(self._name(node, "top"), shared), shared, below.has_foot)
                    self.lowered.labels[done[node].category.name] = node.top
                    self._top(node, done[node].category, below)
                else:
                    done[node] = below
        self.lowered.rules[first:] = reversed(self.lowered.rules[first:])

    def _own_terms(self, node: TreeNode) -> list[Term]:
        words = [symbol for child in node.children if isinstance(child, tuple) for symbol in child]
        return [*terms(node.bottom), *terms_of(words)]

    def _note(self, found: Iterable[Term], place: int) -> None:
        for part in open_parts(found):
            self.reach[part] = (self.reach.get(part, (place,))[0], place)

    def _shared(self, parts: Iterable[_Part], start: int, end: int) -> list[_Part]:
        """Those that also occur outside the places from `start` up to `end`."""
        return [p for p in dict.fromkeys(parts) if self.reach[p][0] < start or self.reach[p][1] >= end]

    def _name(self, node: TreeNode, side: str) -> str:
        return self.names.fresh(f"{self.tree.name}@{self.tree.nodes[node]}.{side}")

    def _adjoined(self, top: Category, bottom: Category) -> Category:
        name = self.names.auxiliary[top.key, bottom.key]
        return _category(name, (*label_arguments(top), *label_arguments(bottom)))

    def _bottom(self, node: TreeNode, done: dict[TreeNode, _Subtree], end: int) -> _Subtree:
        body: list[Category | Word] = []
        spans: list[list[tuple[int, int]]] = [[]]
        parts = open_parts(self._own_terms(node))
        for child in node.children:
            if isinstance(child, tuple):
                spans[-1].extend((len(body) + index, 0) for index in range(len(child)))
                body.extend(child)
            elif child.kind is Kind.FOOT:
                spans.append([])
            else:
                spans[-1].append((len(body), 0))
                if done[child].has_foot:
                    spans.append([(len(body), 1)])
                body.append(done[child].category)
                parts.extend(done[child].shared)
        shared = self._shared(parts, self.place[node] + 1, end)
        in_label = set(open_parts(terms(node.bottom)))
        name = self._name(node, "bottom")
        head = _category(name, (*label_arguments(node.bottom), *(p for p in shared if p not in in_label)))
        self.lowered.bottoms[name] = Bottom(self.tree, node)
        self._emit(head, body, tuple(map(tuple, spans)) if len(spans) > 1 else None)
        return _Subtree(head, shared, len(spans) > 1)

    def _top(self, node: TreeNode, head: Category, below: _Subtree) -> None:
        if node in self.open:
            around: Layout = (((0, 0), (1, 0), (0, 1)),)
            if below.has_foot:
                around = (((0, 0), (1, 0)), ((1, 1), (0, 1)))
            self._emit(head, [self._adjoined(node.top, node.bottom), below.category], around)
        mark = len(self.trail)
        if node in self.relaxed:
            possible = node.close(self.trail) or node.kind is not Kind.NULL
        else:
            possible = node.kind is not Kind.OBLIGATORY and node.close(self.trail)
        if possible:
            self._emit(head, [below.category], (((0, 0),), ((0, 1),)) if below.has_foot else None)
        undo(self.trail, mark)

    def _emit(self, head: Category, body: Iterable[Symbol], layout: Layout | None) -> None:
        renaming: Renaming = {}
        fresh, *symbols = [map_terms(symbol, lambda term: copy(term, renaming)) for symbol in (head, *body)]
        assert isinstance(fresh, Category)
        tree = self.tree
        self.lowered.rules.append(
            Rule(fresh, tuple(symbols), tree.location, tree.name, self.number, layout=layout, text=tree.text)
        )
