"""Each kind of rule and control, as a user writes it."""

import pytest

import csparse
from csparse.engine.session import Session
from csparse.settings import Settings
from encoders.budget import Budget

XY = "s --> x, y.\n"
MOVERS = "s --> a, b, c.\nforall X in [a, b, c], "
CASES = {
    "a goal reads a gap": (
        "s --> x, r, y.\nr --> [] ; [a], r.\nx, gap(G), y --> gap(G), {G = [[a], [a]]}.",
        {"a a": 1, "a": 0, "a a a": 0},
    ),
    "features": (
        "s --> np::{n=N}, vp::{n=N}.\nvp::{n=sg} --> [runs].\n"
        "np::{n=sg}, gap(G) --> gap(G), [he].\nnp::{n=pl}, gap(G) --> gap(G), [we].",
        {"runs he": 1, "runs we": 0},
    ),
    "a count from above": (
        "s --> a(2), b.\na(N), gap(X), b --> {N > 0, M is N-1}, [a], a(M), gap(X), [b], b.\n"
        "a(0), gap(X), b --> gap(X).",
        {"a b": 0, "a a b b": 1, "a a a b b b": 0},
    ),
    "scattered context": (
        "s --> a, b, c.\na, gap(X), b, gap(Y), c --> [a], a, gap(X), [b], b, gap(Y), [c], c.\n"
        "a, gap(X), b, gap(Y), c --> gap(X), gap(Y).",
        {"": 1, "a a b b c c": 1, "a a b c c": 0},
    ),
    "forall": (MOVERS + "(X, gap(G) --> gap(G), [X]).", {"c a b": 1, "a a b": 0}),
    "a variable as a symbol": (MOVERS + "X --> [X].\nX, b --> b, X, {X == a}.", {"b a c": 1, "a c b": 0}),
    "a dominator on a gap": (
        "s --> x, y, z.\ntwo: y --> [q].\ny --> [r].\nx, gap(G)^two, z --> gap(G).",
        {"q": 1, "r": 0},
    ),
    "a variable in a dominator": (
        "r(1): s --> x.\nr(2): s --> x, [b].\nx^r(N) --> [N].",
        {"1": 1, "2 b": 1, "1 b": 0},
    ),
    "a direction and a restriction": (
        "s --> x, [_], y.\nx, gap(-, [[a]], G), y --> gap(G).",
        {"a": 1, "b": 0},
    ),
    "hints for left recursion": (
        "s --> np, v, np.\nnp --> [jo].\nv --> [hid].\nself --> [herself].\n"
        "np, v@V, gap(G), np --> self \\ np, v@V, gap(G), self.",
        {"jo hid herself": 1, "herself hid jo": 0},
    ),
    "unordered daughters": (
        "s --> !([x, y, [k]]).\nx, gap(G), y --> [a], gap(G), [b].",
        {"a k b": 1, "b k a": 0},
    ),
    "characters": (
        ':- tokens(characters).\ns --> x, "ab".\nx, gap(G) --> gap(G), "1".',
        {"a1b": 1, "b1a": 0},
    ),
    "a lone gap on the left, beside gaps of another arity": (
        "s --> x, [a], [b].\nx, gap(G) --> gap(G).\ngap([[a]], G), [b] --> [c].",
        {"c": 1, "a c": 1, "b": 0},
    ),
    "a goal makes one gap from another": (
        "s --> m, [a], [b], m.\nm, gap(G), m --> gap([[_]], R), {reverse(G, R)}.",
        {"b a": 1, "a b": 0},
    ),
    "FIGG's commands": ("+topdown.\nstart_symbol s / write(ok).\n" + XY + "x, {true}, y --> [a].", {"a": 1}),
}


@pytest.mark.parametrize("name", CASES)
def test_counts(name):
    text, counts = CASES[name]
    grammar = csparse.loads(text, "pl")
    assert {sentence: grammar.count(sentence).count for sentence in counts} == counts


def test_values_come_out_at_the_root():
    grammar = csparse.loads(
        "s(N) --> a(N), b.\na(N), gap(X), b --> [a], a(M), gap(X), [b], b, {N is M+1}.\n"
        "a(0), gap(X), b --> gap(X).",
        "pl",
    )
    assert [parse.label for parse in grammar.parse(["a"] * 30 + ["b"] * 30)] == ["s(30)"]


def test_a_lexicon_looks_words_up(tmp_path):
    lexicon = tmp_path / "words.pl"
    lexicon.write_text('lookup("dogs", noun(pl)).\nlookup("bark", verb(pl)).\nlookup("barks", verb(sg)).\n')
    grammar = csparse.loads(
        "s --> n(N), [verb(N)].\nn(N), gap(G) --> gap(G), [noun(N)].", "pl", lexicons=[lexicon]
    )
    assert [grammar.count(each).count for each in ("bark dogs", "dogs bark", "barks dogs")] == [1, 1, 0]


def test_the_goal_of_a_lone_gap_says_what_it_may_write():
    grammar = csparse.loads(
        XY + "gap(Old) --> gap(New), {quote(Old, New)}.\nq(x) --> [ex].\nq(y) --> [why].\n"
        "quote([S], [q(S)]) :- atom(S).\nquote([S|Ss], [q(S)|Qs]) :- atom(S), quote(Ss, Qs).",
        "pl",
    )
    (parse,) = grammar.parse("ex why", limit=1, timeout=60)
    assert [parse.graph.occurrences[each].label for each in parse.graph.forms[2]] == ["q(x)", "q(y)"]


@pytest.mark.parametrize(
    ("rule", "column", "cause"),
    [
        ("x, gap(G), gap(G), y --> gap(G).", 12, "the gap G is used twice on one side"),
        ("x, gap(G), y --> gap(G), gap(G).", 26, "the gap G is used twice on one side"),
        ("y^nope --> [a].", 3, "no rule is named nope"),
        ("x, y --> [a]^s.", None, "a dominator belongs on the left"),
        ("x, gap(foo, G) --> gap(G).", 4, "a gap is controlled by"),
        ("x, gap([x], [y], G) --> gap(G).", 4, "a gap has one list"),
        ("x, gap(3) --> [a].", 4, "a gap's last argument is a variable"),
        ("x, gap(G), y --> \\+ gap(G).", 21, "a gap cannot stand inside"),
        ("x, gap(G), y --> gap(G), {foo(G)}.", 1, "foo/1 is neither defined"),
        ("x, gap(G), y --> gap(G), \\+ x.", 1, "cannot test the input"),
    ],
)
def test_mistakes_are_located(rule, column, cause):
    with pytest.raises(csparse.GrammarError, match=cause) as caught:
        csparse.loads(XY + rule, "pl").count("")
    assert caught.value.location.line == 2
    assert column in (None, caught.value.location.column)


INPUT_DOMINATOR = """sentence word(_).
sentence --> x, y.
word(1): x, gap(G), y --> [a], gap(G).
x, gap(G), y --> [b], gap(G).
word(2): [b] --> [c].
"""


def test_a_dominator_for_the_input_says_which_rules_write_its_words():
    grammar = csparse.loads(INPUT_DOMINATOR, "pl")
    assert [grammar.count(word).count for word in "abc"] == [1, 0, 1]
    with pytest.raises(csparse.GrammarError, match="no rule is named other"):
        csparse.loads(INPUT_DOMINATOR.replace("word(_)", "other"), "pl")
    with pytest.raises(csparse.GrammarError, match="needs a grammar with gapping rules"):
        csparse.loads("sentence one.\none: s --> [a].", "pl")


def test_the_uses_of_an_empty_rule_are_told_apart_by_their_places():
    text = """s --> a, b.  pad --> [] ; [um].
        a, gap(G), b --> [a], a, gap(G), [b], pad, b.
        a, gap(G), b --> gap(G)."""
    session = Session.open(csparse.loads(text, "pl").core, ["a"] * 20 + ["b"] * 20, Settings("z3"), Budget())
    assert max(candidate.most for candidate in session.problem.problem.candidates) == 1
    assert len(list(session.parses())) == 1


def test_a_graph_prints_alike_whichever_insertion_came_first():
    for parse in csparse.load("dislocation-inserted").parse("b a a b c c"):
        printed = str(parse)
        parse.graph = type(parse.graph)(parse.graph.occurrences, parse.graph.steps[::-1], parse.graph.forms)
        assert str(parse) == printed
