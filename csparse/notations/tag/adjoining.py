"""What the notations for tree-adjoining grammars share: the core grammar, and its adjunction constraints."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from csparse.errors import LimitError
from csparse.grammar.core import Category, CoreGrammar, Notice, Rule
from csparse.grammar.dialect import Dialect
from csparse.grammar.provenance import Constraint, Shown
from csparse.notations.options import ReadOptions
from csparse.notations.tag.elementary import Kind, TreeGrammar
from csparse.notations.tag.lowering import Bottom, lower
from csparse.notations.tag.presenting import hull, label_of, present
from csparse.terms import Term
from csparse.trees import Parse, Span
from encoders.budget import Budget


class AdjoiningDialect(Dialect):
    """`core_grammar` sets the attributes."""

    written: TreeGrammar
    bottoms: dict[str, Bottom]
    labels: dict[str, Category]

    def relabel(self, label: Category) -> Category:
        """A node's label as the user should see it."""
        return label

    def shown(self, rule: Rule, term: Term, features: Term | None, spans: tuple[Span, ...]) -> Shown | None:
        """A bottom is a node of the derived tree. So is an initial tree's top, once all has adjoined there."""
        name = rule.head.name
        if name in self.bottoms:
            label = self.relabel(label_of(self.bottoms[name].node.bottom, term))
        elif name in self._roots:
            label = self.relabel(Category(term, features))
        else:
            return None
        return Shown(label.term, label.features, (hull(spans),))

    def served_by(self, helper: str) -> str | None:
        label = self.bottoms[helper].node.bottom if helper in self.bottoms else self.labels.get(helper)
        return None if label is None else self.relabel(label).name

    def is_of_foot(self, helper: Category, argument: int) -> bool:
        """The category of the auxiliary trees has the values of the root, and then as many of the foot."""
        is_auxiliary = helper.name in self.labels and helper.name.rstrip("'").endswith("*")
        return is_auxiliary and 2 * argument >= len(getattr(helper.term, "args", ()))

    @cached_property
    def _roots(self) -> set[str]:
        return {tree.root.top.name for tree in self.written.trees if tree.site is None}

    def present(self, parse: Parse) -> Parse:
        return present(parse, self.bottoms, self.relabel)

    def adjunction_constraints(self, grammar: CoreGrammar) -> list[Constraint]:
        """Every node at which adjunction is demanded or forbidden, if lifting that could add a parse."""
        sites = {tree.site for tree in self.written.trees}
        found = []
        for tree in self.written.trees:
            for node, address in tree.nodes.items():
                place = f"at node {address} ({self.relabel(node.top).name}) of tree {tree.name}"
                description, breach = f"adjunction is obligatory {place}", "nothing adjoins there"
                if node.kind is Kind.NULL and node.site in sites:
                    description, breach = (
                        f"adjunction is forbidden {place}",
                        "a tree would have to adjoin there",
                    )
                elif node.kind is Kind.OPTIONAL and not node.can_close():
                    description += ", whose top and bottom do not unify"
                elif node.kind is not Kind.OBLIGATORY:
                    continue
                found.append(Constraint(description, node.location, tree.text, node, breach))
        return found

    def without_constraints(
        self, grammar: CoreGrammar, constraints: Iterable[Constraint], budget: Budget
    ) -> CoreGrammar:
        dialect = copy.copy(self)
        lowered = lower(self.written, budget, {constraint.key for constraint in constraints})
        dialect.bottoms, dialect.labels = lowered.bottoms, lowered.labels
        return replace(grammar, rules=lowered.rules, dialect=dialect)


def core_grammar(
    written: TreeGrammar, dialect: AdjoiningDialect, options: ReadOptions, notices: list[Notice]
) -> CoreGrammar:
    lowered = lower(written, options.budget)
    if len(lowered.rules) > options.max_rules:
        cause = f"the trees make more than {options.max_rules:,} rules; raise --max-rules"
        raise LimitError(cause, lowered.rules[options.max_rules].location)
    dialect.written, dialect.bottoms, dialect.labels = written, lowered.bottoms, lowered.labels
    return CoreGrammar(lowered.rules, written.start, dialect, notices=notices + lowered.notices)
