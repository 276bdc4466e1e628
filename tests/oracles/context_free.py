"""Context-free grammars as plain data, with answers worked out from the definitions alone."""

import math
from functools import cache
from itertools import product

from hypothesis import strategies as st

from csparse import Leaf

CATEGORIES = ("S", "A", "B")
WORDS = ("x", "y")


@st.composite
def grammars(draw, empty_rules=True):
    """Pairs of a head and a body. The first head is S."""
    bodies = st.lists(st.sampled_from(CATEGORIES + WORDS), min_size=0 if empty_rules else 1, max_size=3)
    rules = draw(st.lists(st.tuples(st.sampled_from(CATEGORIES), bodies.map(tuple)), min_size=2, max_size=6))
    lexicon = [(head, (draw(st.sampled_from(WORDS)),)) for head in CATEGORIES if draw(st.integers(0, 3))]
    return [("S", tuple(draw(bodies))), *rules, *lexicon]


def as_text(rules):
    return "".join(
        f"{head} -> {' '.join(repr(s) if s in WORDS else s for s in body)}\n" for head, body in rules
    )


def strings(longest, words=WORDS):
    return [tokens for length in range(longest + 1) for tokens in product(words, repeat=length)]


def count(rules, tokens):
    """The number of parses, perhaps infinite, and the number in which no category repeats over one span."""
    once, twice = (_count(rules, tokens, most) for most in (1, 2))
    return (math.inf if twice > once else once), once


def _count(rules, tokens, most):
    @cache
    def symbol(name, start, end, above):
        if name in WORDS:
            return int(tokens[start:end] == (name,))
        if above.count(name) == most:
            return 0
        above = tuple(sorted((*above, name)))
        return sum(row(body, start, end, above) for head, body in set(rules) if head == name)

    @cache
    def row(body, start, end, above):
        """`above` holds for a symbol only if it covers all of the mother's span."""
        if not body:
            return int(start == end)
        return sum(
            first * row(body[1:], middle, end, above if middle == start else ())
            for middle in range(start, end + 1)
            if (first := symbol(body[0], start, middle, above if middle == end else ()))
        )

    return symbol("S", 0, len(tokens), ())


def check_tree(parse, rules, tokens):
    """The tree follows the grammar, its spans fit together, and its leaves spell the input."""

    def end_of(node, start):
        if isinstance(node, Leaf):
            assert (node.position, node.word) == (start, tokens[start])
            return start + 1
        body = tuple(child.word if isinstance(child, Leaf) else child.name for child in node.children)
        assert (node.name, body) in rules
        end = start
        for child in node.children:
            end = end_of(child, end)
        assert node.spans == ((start, end),)
        return end

    assert parse.name == rules[0][0]
    assert end_of(parse, 0) == len(tokens)
