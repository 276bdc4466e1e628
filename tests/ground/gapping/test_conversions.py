"""The thesis's conversions of ID/LP rules and metarules to gapping rules, and the notation that they need."""

from itertools import product

import pytest

import csparse
from csparse.queries.suites import read_suite

CLAUSES = """
s --> !([np, vp]).
vp --> v ; !([v, np]) ; !([v, s]) ; !([v, np, pp]) ; !([v, np, s]).
np --> n.  pp --> !([p, np]).  n --> [n].  v --> [v].  p --> [p].
np < vp.  p < np.  v < s.
"""

PASSIVE = """
start_symbol s(_).
s(decl) --> np, vp(_).
np --> [the, ball] ; ['John'] ; ['Mary'].
vp(active) --> v(active), np, pp(to).
pp(P) --> [P], np.
v(active) --> [gives].  v(pstprt) --> [given].  aux --> [is].
(vp(active) --> v(active), np, gap(G)) ==> (vp(passive) --> aux, v(pstprt), gap(G), pp(by)).
(vp(_) --> aux, gap(G)) ==> (s(inv) --> aux, np, gap(G)).
"""


def count(text, sentence):
    result = csparse.loads(text, "pl").count(sentence)
    assert result.complete
    return result.count


def test_converted_id_rules_count_as_unordered_rules_do():
    converted, built_in = csparse.load("idlp-clauses"), csparse.loads(CLAUSES, "pl")
    counts = []
    for sentence in [("n", *rest) for rest in product("nv", repeat=3)] + ["n v n n v", "n p n v n"]:
        result = converted.count(sentence)
        assert (result.count, result.complete) == (built_in.count(sentence).count, True), sentence
        counts.append(result.count)
    assert set(counts) == {0, 1, 2}


@pytest.mark.parametrize(
    "sentence",
    [
        "Mary gives the ball to John",
        "the ball is given to John by Mary",
        "is the ball given to John by Mary",
        "is the ball given by Mary to John",
    ],
)
def test_converted_metarules_count_as_metarules_do(sentence):
    assert csparse.load("metarule-markers").count(sentence).count == count(PASSIVE, sentence)


def test_a_backquote_is_postfix_only_where_it_touches_a_term():
    text = "s --> a`, [b]``, {X = `hi`, length(X, 2)}.\nY`, Z`` --> Z, Y.\na --> [a]."
    assert count(text, "b a") == 1
    (parse,) = csparse.loads(text, "pl").parse("b a")
    assert "a`" in str(parse)


def test_a_goal_restricts_each_symbol_of_a_gap():
    text = """s --> x, ([a] ; [b]), y.
        x, gap(short([[a]]), G), y --> gap(G).
        short(Allowed, Symbol) :- member(Symbol, Allowed)."""
    assert [count(text, word) for word in "ab"] == [1, 0]


def test_lp_keeps_a_symbol_from_passing_one_that_must_precede_it():
    text = """s --> m, a`, b`, c`.
        m, gap([_`], G), X` --> X, gap(lp(X), G).
        forall C in [a, b, c], (C --> [C]), (C` --> [C]).
        lp(b, c)."""
    assert [count(text, sentence) > 0 for sentence in ("b a c", "c a b")] == [True, False]


def test_a_gap_hands_over_the_trees_of_its_symbols():
    text = """s(T) --> m(T), w(one), w(two), e.
        m(T), gap([w(_)], G), e --> gap(T, +, G).
        w(X) --> [X]."""
    (parse,) = csparse.loads(text, "pl").parse("one two")
    assert parse.label == "s([one, two])"


def test_numgen_pairs_markers_that_one_step_wrote():
    rules = "s --> a, a.\na --> m(X), [w], m(X).\n{GOAL}, m(X), gap([[_]], G), m(X) --> gap(G)."
    assert count(rules.replace("GOAL", "true"), "w w") == 2
    assert count(rules.replace("GOAL", "numgen(X)"), "w w") == 1
    with pytest.raises(csparse.UsageError, match="numgen"):
        csparse.load("metarule-markers").export("prolog")


@pytest.mark.parametrize(
    ("converted", "built_in", "lines"), [("idlp-markers", "london", 6), ("gpsg-markers", "slash", 8)]
)
def test_the_thesis_sentences_have_the_counts_of_the_built_in_rules(converted, built_in, lines):
    """The converted grammar's own suite holds it to these counts."""
    grammar = csparse.load(built_in)
    tests = read_suite(csparse.load(converted).path.with_suffix(".suite")).tests[:lines]
    assert [grammar.count(test.text).count for test in tests] == [test.expected for test in tests]
