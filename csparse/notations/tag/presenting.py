"""From a parse under the lowered rules to the derived tree and the derivation tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from csparse.grammar.core import Category
from csparse.grammar.dialect import Dialect
from csparse.notations.tag.elementary import Kind, TreeNode
from csparse.notations.tag.lowering import Bottom
from csparse.terms import Features, Struct, Term, deref
from csparse.trees import Leaf, Parse, Span


class _DerivationDialect(Dialect):
    """A node is a tree's name, with the address in its mother at which it is attached."""

    def show_category(self, term: Term, features: Term | None) -> str:
        return f"{term}@{features.items['address']}" if isinstance(features, Features) else str(term)


_DERIVATION = _DerivationDialect()


@dataclass(slots=True)
class _Draft:
    """A node whose children are still being found."""

    node: Parse
    children: list[Parse | Leaf] = field(default_factory=list)


class _Use(NamedTuple):
    """One use of an elementary tree."""

    draft: _Draft
    """Its node in the derivation tree."""
    foot: tuple[Parse, _Use] | None
    """The bottom that hangs from its foot, and the use that this belongs to."""


class _Visit(NamedTuple):
    lowered: Parse | Leaf
    mother: _Draft
    use: _Use
    substituted_at: str | None = None


def present(parse: Parse, bottoms: Mapping[str, Bottom], relabel: Callable[[Category], Category]) -> Parse:
    """The derived tree, which carries the derivation tree. `relabel` gives the label to show for a node."""
    return _Presenter(bottoms, relabel).run(parse)


class _Presenter:
    def __init__(self, bottoms: Mapping[str, Bottom], relabel: Callable[[Category], Category]) -> None:
        self.bottoms = bottoms
        self.relabel = relabel
        self.drafts: list[_Draft] = []

    def run(self, parse: Parse) -> Parse:
        above = _Draft(parse)
        derivation = self._use(parse, _Draft(parse), None)
        todo = [_Visit(parse, above, _Use(derivation, None))]
        while todo:
            todo.extend(reversed(list(self._visit(*todo.pop()))))
        for draft in self.drafts:
            draft.node.children = tuple(draft.children)
        (root,) = above.children
        assert isinstance(root, Parse)
        root.derivation = derivation.node
        return root

    def _add(self, mother: _Draft, node: Parse) -> _Draft:
        mother.children.append(node)
        self.drafts.append(_Draft(node))
        return self.drafts[-1]

    def _use(self, top: Parse, host: _Draft, attachment: Features | None) -> _Draft:
        name = self.bottoms[_last(top).name].tree.name
        return self._add(host, Parse(name, attachment, top.core_rule, _DERIVATION, top.spans, ()))

    def _visit(self, lowered: Parse | Leaf, mother: _Draft, use: _Use, at: str | None) -> Iterator[_Visit]:
        if isinstance(lowered, Leaf):
            mother.children.append(lowered)
            use.draft.children.append(lowered)
        elif at is not None:
            draft = self._use(lowered, use.draft, Features({"address": at, "operation": "substitution"}))
            yield _Visit(lowered, mother, _Use(draft, None))
        elif lowered.name in self.bottoms:
            yield from self._visit_bottom(lowered, mother, use)
        elif len(lowered.children) == 1:
            yield _Visit(_last(lowered), mother, use)
        else:
            adjoined, bottom = lowered.children[0], _last(lowered)
            assert isinstance(adjoined, Parse)
            tree, node = self.bottoms[bottom.name]
            attachment = Features({"address": tree.nodes[node], "operation": "adjunction"})
            yield _Visit(adjoined, mother, _Use(self._use(adjoined, use.draft, attachment), (bottom, use)))

    def _visit_bottom(self, lowered: Parse, mother: _Draft, use: _Use) -> Iterator[_Visit]:
        tree, node = self.bottoms[lowered.name]
        label = self.relabel(label_of(node.bottom, lowered.term))
        span = hull(lowered.spans)
        draft = self._add(
            mother, Parse(label.term, label.features, lowered.core_rule, lowered.dialect, (span,), ())
        )
        daughters = iter(lowered.children)
        for child in node.children:
            if not isinstance(child, TreeNode):
                for _, daughter in zip(child, daughters, strict=False):
                    for leaf in daughter.leaves() if isinstance(daughter, Parse) else [daughter]:
                        yield _Visit(leaf, draft, use)
            elif child.kind is Kind.FOOT:
                assert use.foot is not None
                yield _Visit(use.foot[0], draft, use.foot[1])
            else:
                at = tree.nodes[child] if child.kind is Kind.SUBSTITUTION else None
                yield _Visit(next(daughters), draft, use, at)


def _last(top: Parse) -> Parse:
    """The bottom under a top."""
    bottom = top.children[-1]
    assert isinstance(bottom, Parse)
    return bottom


def hull(spans: tuple[Span, ...]) -> Span:
    """In the derived tree a node also covers what hangs from the foot below it."""
    return spans[0][0], spans[-1][1]


def label_of(written: Category, helper: Term) -> Category:
    """A node's label with its final values, which are the first arguments of its bottom's category."""
    helper = deref(helper)
    arguments = helper.args if isinstance(helper, Struct) else ()
    arity = len(written.term.args) if isinstance(written.term, Struct) else 0
    term = Struct(written.name, arguments[:arity]) if arity else written.term
    return Category(term, None if written.features is None else arguments[arity])
