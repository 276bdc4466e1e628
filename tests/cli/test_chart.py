import json

import pytest

import csparse
from tests.cli.running import run

GRAMMAR = """S -> NP[N=?n] V[N=?n]
NP[N=?n] -> D[N=?n] W[N=?n]
D[N=sg] -> 'a'
W[N=pl] -> 'dogs'
W[N=sg] -> 'dog' | 'bark'
V[N=sg] -> 'barks'
V[N=pl] -> 'bark' | 'bark' 'up'
Spare -> W V
"""


@pytest.fixture
def grammar(write):
    write("g.fcfg", GRAMMAR)
    return csparse.load("g.fcfg")


def found(chart):
    return [(each.label, *each.spans, each.is_used) for each in chart.phrases]


def test_the_chart_has_phrases_that_the_start_never_asks_for(grammar):
    assert found(grammar.chart("a dog barks")) == [
        ("D[N=sg]", (0, 1), True),
        ("W[N=sg]", (1, 2), True),
        ("V[N=sg]", (2, 3), True),
        ("NP[N=sg]", (0, 2), True),
        ("Spare", (1, 3), False),
        ("S", (0, 3), True),
    ]


def test_the_chart_goes_on_after_an_unknown_word(grammar):
    code, out, err = run("chart", "g.fcfg", "zz a dog", "--over", "1-3")
    assert (code, "no word “zz”" in err) == (0, True)
    assert out.startswith("1-3 a dog\n  NP[N=sg]  g.fcfg:2: ") and out.endswith("(in no parse)\n")
    assert run("chart", "g.fcfg", "a dogs", "--over", "a dogs")[:2] == (1, "Nothing was found.\n")
    code, _, err = run("chart", "g.fcfg", "a dog", "--over", "1-9")
    assert (code, "--over" in err) == (2, True)


def test_a_helper_that_needs_its_callers_values_is_found_where_it_is_called():
    grammar = csparse.loads("s --> n(2), t.\nn(K) --> [X], {atom_length(K, _), X = a}.\nt --> [b].", "pl")
    assert found(grammar.chart("a b b"))[:3] == [
        ("n(2)", (0, 1), False),
        ("t", (1, 2), False),
        ("t", (2, 3), False),
    ]


def test_a_chart_that_is_cut_short_says_so(write):
    write("g.fcfg", "S -> X[D=never]\nX[D=[U=?d]] -> X[D=?d]\nX[D=z] -> 'a'")
    code, out, _ = run("chart", "g.fcfg", "a", "--max-depth", 5, "-f", "json")
    assert (code, json.loads(out)["complete"]) == (3, False)


def test_the_solver_tells_which_phrases_are_used_where_goals_wait():
    chart = csparse.load("binary").chart("10")
    numerals = {each.spans[0]: each.is_used for each in chart.phrases if each.name == "numeral"}
    assert (numerals[0, 1], numerals[1, 2], numerals[0, 2]) == (False, False, True)


def test_a_typed_grammar_has_a_chart_and_entries():
    grammar = csparse.load("hpsg")
    words = ["she", "sleeps"]
    last = grammar.chart(words).phrases[-1]
    assert (last.name, last.spans, last.is_used) == ("S", ((0, 2),), True)
    assert {each.is_entry for each in grammar.entries(words[0]).phrases} == {True}


def test_a_word_is_looked_up_through_the_grammars_lexer():
    grammar = csparse.loads('start: e\ne: e "+" N | N\nN: /[0-9]+/', "lark")
    assert [each.rule.text for each in grammar.entries("12").phrases] == ["e: N", 'e: e "+" N']


def test_the_shell_looks_up_words_and_charts_the_last_sentence(grammar):
    out = run("shell", "g.fcfg", input=":lex bark\n:count a dog barks\n:chart --over 0-2\n").out
    assert [line.split()[0] for line in out.splitlines()] == [
        *("0-1", "V[N=pl]", "W[N=sg]", "Rules", "g.fcfg:7:"),
        *("1", "0-2", "NP[N=sg]"),
    ]


@pytest.mark.parametrize(
    ("sentence", "rule", "over", "code", "message", "spans"),
    [
        ("barks a dogs", "2", "1-3", 1, "N is sg on “a” and pl on “dogs”", [[1, 2], [2, 3]]),
        ("a barks", "g.fcfg:2", "0-2", 1, "After “a” it needs W, but none begins at “barks”", [[1, 2]]),
        ("a dog barks", "2", "0-3", 1, "leave “barks” over", [[2, 3]]),
        ("a dog barks", "2", "0-1", 1, "the span ends there", [[1, 1]]),
        ("a dog barks", "Spare -> W V", "dog barks", 0, "no parse uses", [[1, 3]]),
        ("a dog barks", "2", "0-2", 0, "NP[N=sg], which a parse uses", [[0, 2]]),
    ],
)
def test_why_a_rule_did_not_apply(grammar, sentence, rule, over, code, message, spans):
    answer = run("explain", "g.fcfg", sentence, "--rule", rule, "--over", over, "-f", "json")
    (cause,) = json.loads(answer.out)["causes"]
    assert (answer.code, cause["spans"]) == (code, spans) and message in cause["message"]


def test_a_rule_may_fail_by_its_goal_or_by_a_cut():
    grammar = csparse.loads("s --> n(A), n(B), {A < B}.\nn(1) --> [a].\nn(2) --> [b].", "pl")
    explanation = grammar.explain("a b a", rule="1", over=(1, 3))
    assert (explanation.verdict, explanation.causes[0].kind) == ("does-not-apply", "goal")
    assert (
        csparse.loads("s --> [a], !.\ns --> [a], [b].", "pl").explain("a b", rule="2").causes[0].kind
        == "context"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--over", "0-1"], "needs --rule"),
        (["--rule", "99"], "no rule 99"),
        (["--rule", "2", "--over", "a"], "0-1 or 1-2"),
        (["--rule", "2", "--where", "NP"], "--where"),
    ],
)
def test_a_question_about_a_rule_is_checked(grammar, options, message):
    code, _, err = run("explain", "g.fcfg", "a a", *options)
    assert (code, message in err) == (2, True)
