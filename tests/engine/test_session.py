"""What holds of every query, whatever the grammar: lattices, the choice of solver, and models as text."""

import subprocess
import sys
from fractions import Fraction

import pytest

import csparse
from csparse import Lattice
from encoders import backends, search

LINKS = [(0, 1, "a"), (0, 1, "b"), (1, 2, "b"), (0, 2, "b"), (2, 3, "a"), (1, 3, "a")]
PATHS = ["a b a", "b b a", "b a", "a a", "b a"]


@pytest.mark.parametrize(
    ("text", "notation"),
    [
        ("S -> S S | 'a' | 'b'", "cfg"),
        ("s(X + Y) --> s(X), s(Y).  s(W) --> [W].", "pl"),
        ("s --> w, \\+ [a], s.  s --> [b], !, [a].  s --> [a], [a].  w --> [_].", "pl"),
        ("s --> x, y.  x, gap(G) --> gap(G), [a].  y --> [b].  y --> [b], [b].", "pl"),
        ("start_symbol s.  initial i: s - [[a]].  auxiliary b: s - [[b], foot(s)].", "tag"),
    ],
)
def test_a_lattice_has_the_parses_of_its_paths(text, notation):
    grammar, lattice = csparse.loads(text, notation), Lattice.of_links(LINKS)
    expected = [parse for path in PATHS for parse in grammar.parse(path)]
    assert grammar.count(lattice).count == len(expected) > 0
    words = sorted([leaf.word for leaf in parse.leaves()] for parse in grammar.parse(lattice))
    assert words == sorted([leaf.word for leaf in parse.leaves()] for parse in expected)


def test_the_best_path_is_the_best_that_parses():
    links = [(0, 1, "x", Fraction(7, 10)), (0, 1, "a", Fraction(1, 10)), (0, 1, "b", Fraction(2, 10))]
    (best,) = csparse.loads("S -> 'a' | 'b'", "cfg").parse(Lattice.of_links(links), best=1)
    assert (best.leaves()[0].word, best.probability) == ("b", Fraction(1, 5))


def test_a_model_without_a_choice_goes_to_no_solver_unless_one_is_named():
    grammar = csparse.load("telescope")
    for wanted, used in (("auto", None), ("z3", "z3")):
        result = grammar.parse("we saw the man", solver=wanted)
        assert (len(list(result)), result.solver) == (1, used)


def test_a_named_solver_also_decides_the_goals_that_wait(monkeypatch):
    opened = []

    def recording(name, *rest):
        found = backends.open_solver(name, *rest)
        opened.append(found[0])
        return found

    monkeypatch.setattr(search, "open_solver", recording)
    grammar = csparse.loads(":- use_module(library(clpfd)).  s(X) --> [a], {X #> 1, X #< 3}.", "pl")
    assert [parse.label for parse in grammar.parse("a", solver="cpsat")] == ["s(2)"]
    assert set(opened) == {"cpsat"}


def test_encode_takes_conditions_and_says_what_the_model_is_not():
    notes = []
    grammar, sentence = csparse.load("telescope"), "we saw the man with a telescope"
    whole = grammar.encode(sentence, note=notes.append)
    assert not notes
    bracketed = grammar.encode("we saw [NP the man with a telescope]", note=notes.append)
    assert whole != bracketed == grammar.encode(sentence, where="NP over 2-7")
    csparse.load("concord").encode("we dive", note=notes.append)
    csparse.load("binary").encode("10.1", presolve="spans", note=notes.append)
    assert (
        "left nothing" in notes[0] and "--presolve spans leaves" in notes[1] and "not be parses" in notes[2]
    )


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a limit on address space")
def test_running_out_of_memory_is_incomplete():
    program = """
import resource, csparse
resource.setrlimit(resource.RLIMIT_AS, (110 << 20, 110 << 20))
result = csparse.loads("t(n(A, B)) --> t(A), t(B).  t(o) --> [o].", "pl").count("o " * 20, presolve="full")
print(result.complete, result.reason)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=300)
    assert done.stdout == "False running out of memory\n", done.stderr
