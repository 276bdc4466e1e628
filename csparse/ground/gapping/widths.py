"""What the patterns imply about the words that a sort covers in place, whatever the input."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from encoders.problem.rewriting import ERASED, FINAL, Pattern, Product, moves_gaps, tiles

_WIDE = 16
"""A sort that may cover more words than this is taken to have no greatest width."""


class Widths:
    def __init__(self, patterns: Sequence[Pattern], length: int) -> None:
        self.moves = moves_gaps(patterns)
        self.tiled = tiles(patterns)
        self._bodies: defaultdict[int | None, set[tuple[Product, ...]]] = defaultdict(set)
        for pattern in patterns[1:]:
            for part in pattern.parts:
                self._bodies[part.sort].add(tuple(pattern.products[index] for index in part.products))
        sorts = [sort for sort in self._bodies if sort is not None]
        self.least = defaultdict(lambda: length + 1, {FINAL: 1, ERASED: 0})
        self._greatest = defaultdict(int, {FINAL: 1})
        changed = True
        while changed:
            changed = False
            for sort in sorts:
                sums = [
                    [(self.least[each.sort], self._greatest[each.sort]) for each in body]
                    for body in self._bodies[sort]
                ]
                least = min(self.least[sort], *(sum(low for low, _ in body) for body in sums))
                greatest = min(_WIDE, max(sum(high for _, high in body) for body in sums))
                changed |= (least, greatest) != (self.least[sort], self._greatest[sort])
                self.least[sort], self._greatest[sort] = least, greatest
        inserted = [product for body in self._bodies[None] for product in body]
        self.floating = frozenset(word for product in self._below(inserted, 0) for word in product.words)
        """The tokens that may come to stand between two symbols that were written as neighbours."""

    def greatest(self, sort: int) -> int | None:
        return self._greatest[sort] if self.tiled and self._greatest[sort] < _WIDE else None

    def anchor(self, pattern: Pattern) -> int | None:
        """A point at which no two steps of this pattern can have the same number of words to their left."""
        for index, product in enumerate(pattern.products):
            if product.sort == FINAL:
                return pattern.product_point(index)
        parts = list(enumerate(pattern.parts)) if self.tiled else []
        worded = [
            [each for each in part.products if self.least[pattern.products[each].sort]] for _, part in parts
        ]
        for products in worded:
            # Only one node of a tree has a daughter that ends with one word and another that starts with the next.
            if len(products) > 1:
                return pattern.product_point(products[0]) + 1
        for index, part in parts:
            body = [pattern.products[each] for each in part.products]
            for end, direction in enumerate((1, -1)) if worded[index] else ():
                if all(
                    each.sort != part.sort for each in self._below(self._corner(body, direction), direction)
                ):
                    return 2 * index + end
        return None

    def _corner(self, body: Sequence[Product], direction: int) -> Sequence[Product]:
        """The products that may hold a body's first word (1) or its last (-1); all of them for 0."""
        if not direction:
            return body
        body = body[::direction]
        return body[
            : next((index + 1 for index, each in enumerate(body) if self.least[each.sort]), len(body))
        ]

    def _below(self, products: Iterable[Product], direction: int) -> set[Product]:
        found = set(products)
        todo, seen = list(found), set()
        while todo:
            sort = todo.pop().sort
            if sort not in seen:
                seen.add(sort)
                more = {each for body in self._bodies.get(sort, ()) for each in self._corner(body, direction)}
                todo += more - found
                found |= more
        return found
