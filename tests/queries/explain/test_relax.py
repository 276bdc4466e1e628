"""The analyses that break the fewest requirements."""

import itertools
import random

import pytest

import csparse
from tests.support import SOLVERS

GERMAN = """
S -> 'sieh' NP[CASE=acc]
NP[CASE=?c] -> Det[CASE=?c] N[CASE=?c]
Det[CASE=nom] -> 'die'
Det[CASE=acc] -> 'die'
N[CASE=nom] -> 'Kinder'
N[CASE=akk] -> 'Kinder'
N[CASE=acc] -> 'Frau'
"""
ENGLISH = """
s --> np(N), vp(N).
np(N) --> det(N), noun(N).
vp(N) --> verb(N), np(_).
det(sg) --> [a].   det(pl) --> [two].
noun(sg) --> [dog].   noun(pl) --> [dogs].
verb(sg) --> [sees].   verb(pl) --> [see].
"""


def broken(parse):
    return [node.name for node in parse.nodes() for _ in node.broken]


def test_no_word_is_blamed_for_a_value_that_it_has():
    messages = [cause.message for cause in csparse.loads(GERMAN, "fcfg").explain("sieh die Kinder").causes]
    assert any("akk on “Kinder”" in each for each in messages)
    assert not any("nom on “die”" in each for each in messages)


def test_each_clash_that_is_as_near_is_told():
    causes = csparse.load("latin").explain("puella bonus puerum amat", max_edits=0, effort=20).causes
    assert any("Gender is f on “puella” and m on “bonus”" in cause.message for cause in causes)


@pytest.mark.parametrize("solver", SOLVERS)
def test_relaxed_parses_mark_what_they_break(solver):
    (parse,) = csparse.loads(ENGLISH, "pl").parse("two dogs see a dogs", relax=1, solver=solver)
    assert broken(parse) == ["np"]
    assert "(*np[" in str(parse) and "(det[sg] a) (noun[pl] dogs)" in str(parse)
    assert parse.faults == ("N is sg on “a” and pl on “dogs”, and this rule requires them to be equal.",)
    assert parse.to_dict()["faults"] == list(parse.faults)


def test_the_fewest_breaches_are_the_words_that_must_change():
    grammar = csparse.loads(ENGLISH, "pl")
    slots = [("a", "two"), ("dog", "dogs"), ("sees", "see"), ("a", "two"), ("dog", "dogs")]
    for numbers in random.Random(0).sample(list(itertools.product((0, 1), repeat=5)), 8):
        faults = (len(set(numbers[:3])) - 1) + (len(set(numbers[3:])) - 1)
        words = [slot[number] for slot, number in zip(slots, numbers, strict=True)]
        for most in range(3):
            found = [len(broken(parse)) for parse in grammar.parse(words, relax=most)]
            assert found == [faults] * (faults <= most)


def test_a_precedence_and_a_goal_may_be_broken():
    grammar = csparse.loads("s --> !([a, b(N)]), {N > 1}.  a --> [a].  b(1) --> [b].  a < b(_).", "pl")
    (parse,) = grammar.parse("b a", relax=2)
    assert [leaf.word for leaf in parse.leaves()] == ["b", "a"] and len(broken(parse)) == 2
    assert grammar.parse("b a", relax=1).count == 0


def test_conditions_hold_of_relaxed_parses():
    grammar = csparse.loads(GERMAN, "fcfg")
    assert grammar.parse("sieh die Kinder", relax=1).count == 3
    assert grammar.parse("sieh die Kinder", relax=1, where="rule 6").count == 1


def test_a_grammar_without_a_model_of_its_values_is_refused_by_name():
    with pytest.raises(csparse.UsageError, match="gapping rules"):
        csparse.load("latin").parse("puella bonus puerum amat", relax=1)


def test_structure_is_explained_where_values_would_swamp_the_chart():
    grammar = csparse.loads("e(A + B) --> e(A), [+], e(B).  e(x) --> [x].", "pl")
    explanation = grammar.explain("x + " * 20, max_edits=0, max_model=200_000)
    assert [cause.kind for cause in explanation.causes] == ["stuck"]
