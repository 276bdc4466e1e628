"""What `presolve="spans"` leaves to decoding or to full propagation, and how it stops."""

import math

import pytest

import csparse
from csparse.errors import GrammarError, LimitError
from tests.engine.presolve.support import agree, printed
from tests.support import ROOT


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("s --> [a], !.\ns --> [a].", "a cut"),
        ("s --> t(1).\nt(N) --> {M is N + 1, M < 21}, t(M).\nt(20) --> [a].", "categories may repeat"),
        ("s --> !([t(1), t(2)]).\nt(1) --> [].\nt(2) --> [a].", "unordered group"),
        ("s --> t, u.\nt, u --> [a].", "gapping rules"),
    ],
)
def test_falling_back_says_why(text, reason):
    result = csparse.loads(text, "pl").parse("a", presolve="spans")
    assert len(printed(result)) == 1
    assert reason in result.notes[0] and "--presolve full" in result.notes[0]


@pytest.mark.parametrize("goal", ["var(X)", "X = f(X)", "\\+ X = a", "X = Y, X \\== Y", "Y #> 3, Y #< 4"])
def test_decoding_rejects_what_the_model_lets_through(goal):
    text = f":- use_module(library(clpfd)).\ns --> w(X), {{{goal}}}.\nw({'a' if goal == 'var(X)' else '_'}) --> [a]."
    figures = agree(csparse.loads(text, "pl"), "a")
    assert (figures["parses"], figures["rejected"]) == (0, 1)


def test_a_rejection_rules_out_every_tree_with_the_same_cause():
    grammar = csparse.loads("s --> w(X), {var(X)}, t.\nw(a) --> [a].\nt --> t, t.\nt --> [b].", "pl")
    assert agree(grammar, "a" + " b" * 12, "z3")["rejected"] == 1


def test_the_solver_proves_that_a_cycle_of_bare_categories_ends():
    text = "S -> X[BAR=2]\nX[BAR=2] -> X[BAR=1]\nX[BAR=1] -> X[BAR=0] | X[BAR=1] 'b'\nX[BAR=0] -> 'a'"
    figures = agree(csparse.loads(text, "fcfg"), "a b")
    assert (figures["parses"], figures["solutions"], figures["fallbacks"]) == (1, 1, 0)


def test_a_true_cycle_is_still_named():
    result = csparse.loads("S -> X[F=a]\nX[F=?f] -> X[F=?f] | 'a'", "fcfg").parse("a", presolve="spans")
    assert result.count == math.inf and "X[" in result.cycle


def test_twins_are_one_parse():
    grammar = csparse.loads("S -> NP\nNP[N=?n] -> W[N=?n]\nNP[N=pl] -> W[N=pl]\nW[N=pl] -> 'dogs'", "fcfg")
    figures = agree(grammar, "dogs")
    assert (figures["parses"], figures["merged"], figures["rejected"]) == (1, 1, 0)


def test_each_answer_to_a_goal_is_a_parse():
    grammar = csparse.loads("s --> [].\ns --> w(_), s.\nw(X) --> [a], {member(X, [1, 2, 3])}.", "pl")
    assert agree(grammar, "a a")["parses"] == 9
    assert len(set(map(str, grammar.parse(["a"] * 30, presolve="spans", limit=5)))) == 5


def test_a_goal_that_never_stops_is_no_verdict():
    grammar = csparse.loads("s --> [a], {loop(0)}.\nloop(N) :- M is N + 1, loop(M).", "pl")
    result = grammar.count("a", presolve="spans", max_goal_steps=500)
    assert not result.complete and "--max-goal-steps" in result.reason


def test_an_error_in_a_goal_is_reported():
    with pytest.raises(GrammarError, match="irrational"):
        csparse.loads("s(V) --> [a], {V is 2 ** (1 / 2)}.", "pl").count("a", presolve="spans")


def test_a_large_lexicon_gives_a_small_table():
    facts = "".join(f"noun(w{n}, {'sg' if n % 2 else 'pl'}).\n" for n in range(500))
    grammar = csparse.loads(f"s --> [W], {{noun(W, N)}}, v(N).\nv(sg) --> [runs].\n{facts}", "pl")
    good, bad = agree(grammar, "w7 runs"), agree(grammar, "w8 runs")
    assert (good["parses"], good["table_rows"], bad["solutions"]) == (1, 1, 0)


def test_the_size_limit_holds():
    grammar = csparse.load(ROOT / "grammars/logic/counters.pl")
    with pytest.raises(LimitError, match="--max-model"):
        grammar.count("a a a a b b b b c c c c", presolve="spans", max_model=2000)


def test_generation_ends_where_only_values_make_the_language_finite():
    grammar = csparse.loads("s --> t(n(n(z))).\nt(z) --> [].\nt(n(N)) --> [a], t(N).", "pl")
    assert len(printed(grammar.generate(presolve="spans", timeout=20))) == 1


def test_prediction():
    grammar = csparse.load(ROOT / "grammars/features/newwords.qpatr")
    full, spans = (
        grammar.parse("das Kind isst die Birne", predict=True, presolve=p) for p in ("full", "spans")
    )
    assert printed(spans) == printed(full) != []
    assert spans.predictions == full.predictions != []
