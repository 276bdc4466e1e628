"""The fewest phrases that cover a rejected input."""

import json

import pytest

import csparse
from tests.cli.running import run

GRAMMAR = "S -> NP V\nNP -> D N\nD -> 'the' |\nN -> 'dog'\nV -> 'ran'\nP -> 'ran' 'the' 'dog' 'off'"


def cover(text, sentence, notation="cfg", **options):
    result = csparse.loads(text, notation).parse(sentence, fragments=True, **options)
    assert (result.count, result.complete) == (0, True)
    return [
        piece.word if isinstance(piece, csparse.Leaf) else (piece.name, *piece.spans[0])
        for piece in result.fragments.children
    ]


def test_the_cover_is_least_and_not_greedy():
    assert cover(GRAMMAR, "the dog ran the dog off") == [("NP", 0, 2), ("P", 2, 6)]


def test_a_word_that_is_in_no_phrase_stands_alone():
    assert cover(GRAMMAR, "wug the dog ran off") == ["wug", ("S", 1, 4), "off"]


@pytest.mark.parametrize(("weight", "name"), [(0.1, "B"), (0.9, "A")])
def test_of_equal_covers_the_most_probable(weight, name):
    text = f"S -> A B [1]\nA -> 'x' [{weight}]\nB -> 'x' [0.5]"
    assert cover(text, "x", "pcfg") == [(name, 0, 1)]


def test_a_sentence_that_parses_has_none():
    assert csparse.loads(GRAMMAR, "cfg").parse("the dog ran", fragments=True).fragments is None


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        ("fcfg", "s -> np[N=?n] v[N=?n]\nnp[N=1] -> 'a' 'b'\nv[N=2] -> 'c'"),
        ("fcfg", "s -> np[N=?n] v[N=?n]\nnp[N=1] -> 'a' 'b'\nv[N=2] -> 'c'\n?x -> ?x 'and' ?x"),
        ("pl", "s --> np(N), v(N). np(1) --> [a, b]. v(2) --> [c]. any(X) --> X."),
        ("pl", "s --> x, y. np --> [a, b]. v --> [c]. x, gap(G), y --> [x], gap(G), [y]."),
        ("mcfg", 's --> p [0,0;0,1]\np --> v np [0,0][1,0]\nnp --> "a b"\nv --> "c"'),
    ],
)
def test_other_formalisms(notation, text):
    assert cover(text, "a b c", notation) == [("np", 0, 2), ("v", 2, 3)]


def test_tagged_input():
    assert cover("S -> NP V\nNP -> D N", "ran/V a/D cat/N", input_format="tagged") == [
        ("V", 0, 1),
        ("NP", 1, 3),
    ]


def test_the_command_still_says_no(tmp_path):
    (tmp_path / "g.cfg").write_text(GRAMMAR)
    arguments = ("parse", tmp_path / "g.cfg", "ran wug the dog", "--fragments", "--format")
    assert run(*arguments, "bracket")[:2] == (1, "(FRAGMENTS (V ran) wug (NP (D the) (N dog)))\n")
    for format in ("tree", "svg", "dot", "latex", "html"):
        ran = run(*arguments, format)
        assert (ran.code, "FRAGMENTS" in ran.out) == (1, True)
    fields = json.loads(run(*arguments, "json").out)
    assert (fields["parses"], fields["count"]) == ([], 0)
    assert [piece.get("category") for piece in fields["fragments"]] == ["V", None, "NP"]
