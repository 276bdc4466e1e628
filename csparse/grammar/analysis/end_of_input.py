"""Rules that use the end of the input as a token, as Bison's token 0 and ANTLR's `EOF`.

A lexer gives that token again and again once the words are used up. So it is an empty phrase that no word may follow.
Bar-Hillel's product with the automaton for `word* end*` says that in plain rules, with one derivation for each tree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from csparse.grammar.analysis.graphs import reach
from csparse.grammar.core import Category, Rule, Symbol, Word


class _Place(Enum):
    BEFORE = "its phrase does not hold the end"
    ACROSS = "its phrase holds the first end"
    AFTER = "its phrase comes after the first end"
    ROOT = "before or across"


class _Variant(NamedTuple):
    name: str
    place: _Place


def erase_end(rules: Sequence[Rule], start: str, end: str, new_name: Callable[[str], str]) -> list[Rule]:
    """Plain rules in which the word `end` has become an empty category of that name, at the end of a sentence.

    `new_name` names a further variant of a category.
    """
    users = [rule for rule in rules if any(_is_word(symbol, end) for symbol in rule.body)]
    if not users:
        return list(rules)
    product = _Product(rules, end, users)
    root = _Variant(start, _Place.ROOT)
    shapes = product.useful_shapes(root)

    names = {root: start}
    taken = {start, *(name for name in product.rules if name not in product.holders)}
    for variant in (head for head, _, _ in shapes if head not in names):
        names[variant] = new_name(variant.name) if variant.name in taken else variant.name
        taken.add(variant.name)

    def category(part: _Variant | Symbol) -> Symbol:
        return Category(names[part]) if isinstance(part, _Variant) else part

    made = [
        replace(rule, head=Category(names[head]), body=tuple(map(category, body)))
        for head, body, rule in shapes
    ]
    if all(head != root for head, _, _ in shapes) and start in product.holders:
        # The start still has to be a category of the grammar.
        made.append(Rule(Category(start), (Category(start),), users[0].location))
    # What no sentence uses stays, so that `check` can name it.
    kept = [rule for rule in rules if rule.head.key not in product.holders or rule.head.key not in taken]
    first = users[0]
    ending = Rule(Category(end), (), first.location, number=first.number, text=f"{end}, the end of the input")
    place = {rule.number: index for index, rule in enumerate(rules)}
    return [*sorted([*made, *kept], key=lambda rule: place.get(rule.number, 0)), ending]


def _is_word(symbol: Symbol, word: str) -> bool:
    return isinstance(symbol, Word) and symbol.term == word


_Body = tuple[_Variant | Symbol, ...]
_Shape = tuple[_Variant, _Body, Rule]


class _Product:
    def __init__(self, rules: Sequence[Rule], end: str, users: Sequence[Rule]) -> None:
        self.end = end
        self.rules: dict[str, list[Rule]] = {}
        mothers: dict[str, list[str]] = {}
        for rule in rules:
            self.rules.setdefault(rule.head.key, []).append(rule)
            for symbol in rule.body:
                if isinstance(symbol, Category):
                    mothers.setdefault(symbol.key, []).append(rule.head.key)
        self.holders = set(reach([rule.head.key for rule in users], lambda name: mothers.get(name, ())))
        """The categories whose phrases may hold the end."""

    def useful_shapes(self, root: _Variant) -> list[_Shape]:
        shapes: dict[_Variant, list[_Shape]] = {}

        def daughters(variant: _Variant) -> list[_Variant]:
            return [part for _, body, _ in shapes[variant] for part in body if isinstance(part, _Variant)]

        def expand(variant: _Variant) -> list[_Variant]:
            rules = self.rules.get(variant.name, ())
            shapes[variant] = [(variant, body, r) for r in rules for body in self._bodies(r, variant.place)]
            return daughters(variant)

        if root.name not in self.holders:
            return []
        variants = list(reach([root], expand))
        productive: set[_Variant] = set()

        def is_alive(shape: _Shape) -> bool:
            return all(part in productive for part in shape[1] if isinstance(part, _Variant))

        while more := [v for v in variants if v not in productive and any(map(is_alive, shapes[v]))]:
            productive.update(more)
        for variant in variants:
            shapes[variant] = list(filter(is_alive, shapes[variant]))
        return [shape for variant in reach([root], daughters) for shape in shapes[variant]]

    def _bodies(self, rule: Rule, place: _Place) -> Iterator[_Body]:
        length = len(rule.body)
        layouts = []
        if place is _Place.AFTER:
            layouts.append([_Place.AFTER] * length)
        if place in (_Place.BEFORE, _Place.ROOT):
            layouts.append([_Place.BEFORE] * length)
        if place in (_Place.ACROSS, _Place.ROOT):
            for index in range(length):
                layouts.append(
                    [_Place.BEFORE] * index + [_Place.ACROSS] + [_Place.AFTER] * (length - index - 1)
                )
        for layout in layouts:
            parts = [part for part in map(self._placed, rule.body, layout) if part is not None]
            if len(parts) == length:
                yield tuple(parts)

    def _placed(self, symbol: Symbol, place: _Place) -> _Variant | Symbol | None:
        """None if the symbol cannot stand there."""
        if _is_word(symbol, self.end):
            return None if place is _Place.BEFORE else Category(self.end)
        if isinstance(symbol, Category) and (symbol.key in self.holders or place is _Place.AFTER):
            return _Variant(symbol.key, place)
        return symbol if place is _Place.BEFORE else None
