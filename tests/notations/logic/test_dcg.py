"""Definite clause grammars: words, control, goals, and the bounds on them."""

import pytest

import csparse
from tests.cli.running import run
from tests.notations.logic.support import counts, labels, shape


@pytest.mark.parametrize("written", ['"1"', "['1']", "[1]", "[0'1]", "`1`"])
def test_a_character_matches_however_it_is_written(written):
    for unit in ("characters", "codes"):
        assert counts(f":- tokens({unit}).\ns --> {written}.", "1", "2") == [1, 0]


def test_what_a_variable_gets():
    text = "s(X) --> [X]."
    assert [labels(text, word) for word in ("7", "-1.50", "7th", "Ada")] == [
        ["s(7)"],
        ["s(-1.5)"],
        ["s('7th')"],
        ["s('Ada')"],
    ]
    assert labels(text, "7", chars=True) == ["s('7')"]
    assert labels(text, "7", codes=True) == ["s(55)"]


def test_words_may_be_compound():
    assert labels("s(X) --> [id(X), =].", "id(a) =") == ["s(a)"]


@pytest.mark.parametrize(
    ("text", "sentences", "expected"),
    [
        ("s --> [a] ; [b] | [a].", ["a", "b"], [1, 1]),
        ("s --> ( [a] -> [b] ; [a], [c] ; [d] ).", ["a b", "a c", "d"], [1, 0, 1]),
        ("s --> ( x -> [] ), [b]. x --> [a] ; [a, b].", ["a b", "a b b", "b"], [1, 0, 0]),
        ("s --> ( x *-> [b] ; [b] ). x --> [a] ; [a, b].", ["a b", "a b b", "b"], [1, 1, 1]),
        ("s --> \\+ [a, b], [_], [_].", ["a b", "a c"], [0, 1]),
        ("s --> x, [b]. x --> [a], !. x --> [a, b].", ["a b", "a b b"], [1, 0]),
        ("s --> x, [b]. x --> [a], {!}. x --> [a, b].", ["a b", "a b b"], [1, 0]),
        ("s --> x, [b]. x --> call(([a], !)). x --> [a, b].", ["a b", "a b b"], [1, 1]),
        ("s --> ( [a], ! ; [b] ), [c]. s --> [_, d].", ["a d", "b d", "a c"], [0, 1, 1]),
        ("s --> x, ( x, x ; ! ). x --> [] ; [a].", ["a", "a a"], [2, 1]),
        ("s --> !, ( [b], ! ; x, x ). x --> [] ; [a].", ["a"], [2]),
        ("s --> !, x, x, ( [b], ! ; [] ). x --> [] ; [a].", ["a"], [2]),
        ("s --> x(b). x(a) --> [w], !. x(b) --> [w].", ["w"], [1]),
        ("s --> x(V), {V = b}. x(a) --> [w], !. x(b) --> [w].", ["w"], [0]),
        ("s --> {var(X)}, [X], {nonvar(X)}.", ["a"], [1]),
        ("s --> twice(w(a)). twice(G) --> call(G, b), call(G, c). w(X, Y) --> [X, Y].", ["a b a c"], [1]),
        ("s --> x, [b, c], [d]. x, [b, c] --> [a].", ["a d", "a b c d"], [1, 0]),
        ("s --> x. x, [b] --> [a].", ["a"], [0]),
        ("s --> s, [a] ; [].", ["", "a a a"], [1, 1]),
        ("s --> s, s ; [a].", ["a a a a a"], [14]),
        ("s --> e, t, [b] ; [a]. t --> s. e --> [].", ["a b b"], [1]),
        ("s --> [N], n(N). n(0) --> []. n(N) --> {N > 0, M is N - 1}, [a], n(M).", ["2 a a", "2 a"], [1, 0]),
        ("s --> m(or(a, b)). m(or(A, B)) --> m(A) ; m(B). m(a) --> [a]. m(b) --> [b].", ["b"], [1]),
        ("s --> [a], {X = f(X)}.", ["a"], [0]),
    ],
)
def test_control(text, sentences, expected):
    assert counts(text, *sentences) == expected


def test_a_word_is_a_leaf_where_it_is_first_read():
    (parse,) = csparse.loads("s --> peek, word. peek, [W] --> [W]. word --> [a].", "pl").parse("a")
    assert shape(parse) == ("s", ("peek", "a"), ("word",))


def test_choices_and_conditions_leave_no_trace_in_the_tree():
    text = "s --> ( x -> y ; y ), \\+ x, ( y ; x ). x --> [a]. y --> [b]."
    (parse,) = csparse.loads(text, "pl").parse("a b b")
    assert shape(parse) == ("s", ("x", "a"), ("y", "b"), ("y", "b"))


def test_a_long_row_of_choices_is_not_multiplied_out():
    assert counts("s --> " + ", ".join(["([a] ; [b])"] * 40) + ".", "a b " * 20, max_rules=1000) == [1]


def test_each_solution_of_a_goal_is_a_parse_if_it_shows():
    assert labels("s(X) --> [a], { member(X, [1, 2, 2]) }.", "a") == ["s(1)", "s(2)"]
    assert labels("s --> [a], { member(_, [1, 2]) }.", "a") == ["s"]


def test_a_goal_waits_for_its_inputs():
    assert labels("s(Z) --> { Z is X / Y, dif(X, Y) }, [X, Y].", "1 3") == ["s(1r3)"]
    assert labels("s(Z) --> { Z is X / Y, dif(X, Y) }, [X, Y].", "3 3") == []


def test_a_failing_goal_removes_only_its_parse():
    assert labels("s(X) --> [W], ( { X is 1 / 0 } ; { X is W + 1 } ; { fail } ; { X = ok } ).", "a") == [
        "s(ok)"
    ]


@pytest.mark.parametrize(
    ("goal", "label"),
    [
        ("phrase(row(3), X)", "s([a, a, a])"),
        ('phrase((row(1), [b], "c"), X, [end])', "s([a, b, 99, end])"),
        ("row(2, X, [])", "s([a, a])"),
        ("phrase(row(2), [a, X])", "s(a)"),
        ("phrase(left(X), [a, a])", "s(f(f(z)))"),
        ("phrase(left(f(z)), X)", "s([a])"),
        ("G = row, phrase(call(G, 1), X)", "s([a])"),
    ],
)
def test_goals_use_rules_in_both_directions(goal, label):
    text = f"""s(X) --> [go], {{ {goal}, ground(X) }}.
        row(0) --> !.  row(N) --> [a], {{ M is N - 1 }}, row(M).
        left(z) --> [].  left(f(N)) --> left(N), [a]."""
    assert labels(text, "go") == [label]


def test_phrase_waits_for_a_list_of_which_there_is_no_end():
    text = "s --> { phrase(as, Words) }, [A, B], { Words = [A, B] }.  as --> [] ; [a], as."
    results = [csparse.loads(text, "pl").count(words, max_goal_steps=5000) for words in ("a a", "a b")]
    assert [(result.count, result.complete) for result in results] == [(1, True), (0, True)]


def test_a_grammar_may_redefine_what_a_library_has():
    text = """:- use_module(library(dcg/basics)).  :- tokens(codes).
        s(N) --> digits(_), integer(N).  digits(none) --> "#"."""
    assert labels(text, "#42") == ["s(42)"]


@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        ("s(X) --> t(X).\nt(z) --> [a].\nt(f(X)) --> t(X).", "t(f(X)) --> t(X) (g.pl, line 3)"),
        ("s --> t(z).\nt(_) --> [a].\nt(X) --> \\+ [b], t(f(X)).", "t(f(X)) (g.pl, line 3)"),
        ("s --> t(0).\nt(_) --> [a].\nt(N) --> {M is N + 1}, t(M).", "(g.pl, line 3)"),
        ("s --> [a].\ns --> [a], {loop}.\nloop :- loop.", "s --> [a], {loop} (g.pl, line 2)"),
        ("s --> [a], {grow(a)}.\ngrow(X) :- grow(f(X, X)).", "{grow(a)} (g.pl, line 1)"),
        ("s --> more, s.\ns --> [b].\nmore, [a, a] --> [a].", "more, [a, a] --> [a] (g.pl, line 3)"),
    ],
)
def test_what_never_ends_exits_3_and_names_the_rule(tmp_path, monkeypatch, text, culprit):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.pl").write_text(text)
    ran = run("count", "g.pl", "a", "--max-goal-steps", "5000", "--max-depth", "30")
    assert ran.code == 3
    assert culprit in ran.err


def test_a_cycle_without_growth_is_infinitely_many_parses():
    assert counts("s(X) --> s(X) ; [X].", "a") == [float("inf")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s --> t.\nt --> [a], { nope(1) }.", "2:1: the predicate nope/1 is neither defined"),
        ("s --> [a], { assertz(x) }.", "1:1: the built-in assertz/1 is not supported"),
        ("s --> [a], X.", "1:1: the variable X stands for a symbol, but has no value"),
        ("s(N) --> [a], { atom_length(_, N) }.", "the goal atom_length.* never gets the values"),
    ],
)
def test_errors_while_parsing_name_their_cause(text, message):
    with pytest.raises(csparse.GrammarError, match=message):
        list(csparse.loads(text, "pl").parse("a"))
