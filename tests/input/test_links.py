"""Lattices that are built in Python."""

from fractions import Fraction

import pytest

import csparse
from csparse import Lattice, UsageError


def test_states_are_numbered_in_order_and_dead_ends_are_dropped():
    links = [("m", "z", "b", 0.1), ("a", "m", "a"), ("a", "z", "ab"), ("m", "x", "lost")]
    lattice = Lattice.of_links(links, end="z")
    assert [(arc.start, arc.end, arc.word, arc.weight) for arc in lattice] == [
        (0, 1, "a", None),
        (0, 2, "ab", None),
        (1, 2, "b", Fraction(1, 10)),
    ]


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ([(0, 1, "a"), (1, 2, "b"), (2, 1, "c")], "has a cycle"),
        ([(0, 0, "a")], "has a cycle"),
        ([(0, 2, "a"), (1, 2, "b")], "could start at 0 or 1"),
        ([(0, 1)], "a link is"),
        ([(0, 1, "a", -1)], "not negative"),
        ([(0, 1, "a", float("nan"))], "not negative"),
    ],
)
def test_bad_links_are_refused(links, message):
    with pytest.raises(UsageError, match=message):
        Lattice.of_links(links)


def test_one_lattice_serves_any_grammar():
    lattice = Lattice.of_links([(0, 1, "a"), (1, 2, "1")])
    assert csparse.loads("S -> 'a' '1'", "cfg").count(lattice).count == 1
    assert csparse.loads("s --> [a, 1].", "dcg").count(lattice).count == 1
