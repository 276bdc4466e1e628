"""A grammar with its values and goals erased, and the way back to the rules as written."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from csparse.grammar.core import (
    Category,
    CoreGrammar,
    Goal,
    Key,
    Layout,
    Rule,
    Symbol,
    Unordered,
    Word,
    leaf_symbols,
)
from csparse.ground.labels import value_of
from csparse.ground.lookahead import Lookahead
from csparse.terms import Term, Var, open_parts
from encoders.problem.forest import Node, Token, is_empty, token_of


def skeleton_of(grammar: CoreGrammar) -> Skeleton:
    return grammar.compiled.shared(Skeleton, lambda: Skeleton(grammar))


def daughters_of(symbols: Iterable[Symbol]) -> list[Category | Word]:
    return [symbol for symbol in leaf_symbols(symbols) if isinstance(symbol, Category | Word)]


class Skeleton:
    """For a grammar of categories, words, goals and unordered groups."""

    def __init__(self, grammar: CoreGrammar) -> None:
        self._ordered: dict[Hashable, dict[Term | None, list[Rule]]] = {}
        """By head, layout and daughters, and then by the first word, so that a lexicon is not searched."""
        self._unordered: dict[tuple[Key, int], list[Rule]] = {}
        bare: dict[Hashable, Rule] = {}
        for rule in grammar.rules:
            key, layout, daughters = rule.head.key, _layout(rule), daughters_of(rule.body)
            body = [symbol for symbol in rule.body if type(symbol) is not Goal]
            shape = (key, layout, *map(_outline, body))
            if shape not in bare:
                bare[shape] = Rule(Category(key), tuple(map(_erased, body)), rule.location, layout=layout)
            if Unordered in map(type, body):
                self._unordered.setdefault((key, len(daughters)), []).append(rule)
            else:
                first = next((_fixed(daughter) for daughter in daughters if type(daughter) is Word), None)
                index = self._ordered.setdefault((key, layout, *map(_kind, daughters)), {})
                index.setdefault(first, []).append(rule)
        self.grammar = CoreGrammar(list(bare.values()), Category(grammar.start.key), grammar.dialect)
        self.confuses_empty_daughters = bool(self._unordered) and _confuses_empty_daughters(self.grammar)
        """Whether only values can tell which daughter of an unordered group is the one without words."""

    def rules_for(self, key: Key, layout: Layout | None, nodes: Sequence[Node]) -> list[Rule]:
        """The rules that build a category from these phrases and words, if values are ignored."""
        words = [node.label.arc for node in nodes if type(node.label) is Token]
        index = self._ordered.get((key, layout, *map(_kind_of_node, nodes)), {})
        firsts = dict.fromkeys([*(words[0].readings if words else ()), None])
        rules = [rule for first in firsts for rule in index.get(first, ())]
        rules += self._unordered.get((key, len(nodes)), ())
        return [rule for rule in rules if self._accepts(rule, nodes)]

    def fits(self, daughter: Category | Word, node: Node) -> bool:
        if _kind(daughter) != _kind_of_node(node):
            return False
        return type(daughter) is Category or _fixed(daughter) in (None, *token_of(node).arc.readings)

    def _accepts(self, rule: Rule, nodes: Sequence[Node]) -> bool:
        for symbol in rule.body:
            daughters = daughters_of([symbol])
            own, nodes = nodes[: len(daughters)], nodes[len(daughters) :]
            if not all(any(self.fits(daughter, node) for node in own) for daughter in daughters):
                return False
            if type(symbol) is Unordered and not _is_arrangement(daughters, own):
                return False
        return True


def _is_arrangement(daughters: Sequence[Category | Word], nodes: Sequence[Node]) -> bool:
    """Daughters without words come last, in the order written."""
    kinds = list(map(_kind_of_node, nodes))
    empty = [_kind_of_node(node) for node in nodes if is_empty(node)]
    in_order = [kind for kind in map(_kind, daughters) if kind in empty]
    return Counter(kinds) == Counter(map(_kind, daughters)) and kinds[len(kinds) - len(empty) :] == in_order


def _confuses_empty_daughters(bare: CoreGrammar) -> bool:
    nullable = Lookahead(bare).nullable
    groups = [symbol for rule in bare.rules for symbol in rule.body if type(symbol) is Unordered]
    counts = [Counter(map(_kind, daughters_of([group]))) for group in groups]
    return any(count > 1 and kind in nullable for group in counts for kind, count in group.items())


def _kind(daughter: Category | Word) -> Key | None:
    return daughter.key if isinstance(daughter, Category) else None


def _kind_of_node(node: Node) -> Key | None:
    return None if type(node.label) is Token else value_of(node).key


def _fixed(word: Category | Word) -> Term | None:
    return None if open_parts([word.term]) else word.term


def _outline(symbol: Symbol) -> Hashable:
    if isinstance(symbol, Unordered):
        return frozenset([tuple(map(_outline, symbol.daughters))])
    assert isinstance(symbol, Category | Word)
    return symbol.key if isinstance(symbol, Category) else (_fixed(symbol),)


def _erased(symbol: Symbol) -> Symbol:
    if isinstance(symbol, Unordered):
        return Unordered(tuple(daughters_of(map(_erased, symbol.daughters))))
    assert isinstance(symbol, Category | Word)
    if isinstance(symbol, Category):
        return Category(symbol.key)
    return Word(Var()) if _fixed(symbol) is None else symbol


def _layout(rule: Rule) -> Layout | None:
    """The layout once the goals are gone."""
    if rule.layout is None:
        return None
    kept = [index for index, symbol in enumerate(rule.body) if type(symbol) is not Goal]
    return tuple(tuple((kept.index(index), span) for index, span in pieces) for pieces in rule.layout)
