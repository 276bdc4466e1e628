"""The three verdicts, their witnesses, and the command that prints them."""

import json
import re

import pytest

import csparse
from tests.cli.running import run
from tests.queries.checks.random_cfgs import as_cfg

SUMS = "E -> 'n'\nE -> E '+' E\n"
# Unambiguous, but only a count shows it: a^n b^n or a^n b^2n, with n > 0.
COUNTING = "S -> T | U\nT -> 'a' T 'b' | 'a' 'b'\nU -> 'a' U 'b' 'b' | 'a' 'b' 'b'"


def ambiguity(text, notation="cfg", **options):
    return csparse.loads(text, notation).ambiguity(**options)


@pytest.fixture
def file(tmp_path):
    def write(text, name="g.cfg"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_a_witness_has_two_trees_the_phrase_and_the_lines():
    report = ambiguity("S -> 'go' X 'now'\nX -> A\nX -> B\nA -> 'x' 'y'\nB -> 'x' 'y'")
    (witness,) = report.witnesses
    assert (report.verdict, report.sentence, report.shortest) == ("ambiguous", ["go", "x", "y", "now"], True)
    assert list(map(str, witness.parses)) == ["(S go (X (A x y)) now)", "(S go (X (B x y)) now)"]
    assert (witness.category, witness.spans, witness.phrase) == ("X", ((1, 3),), ["x", "y"])
    assert [(rule.text, rule.location.line) for rule in witness.rules] == [("X -> A", 2), ("X -> B", 3)]


def test_parses_that_use_one_rule_say_how_they_divide_the_words():
    assert sorted(ambiguity(SUMS).witnesses[0].differences) == ["E⟨n + n⟩ + E⟨n⟩", "E⟨n⟩ + E⟨n + n⟩"]


def test_parses_with_different_values_part_where_they_were_chosen():
    text = "s --> n(X), v(X).\nn(X) --> [the, deer], { X = sg ; X = pl }.\nv(_) --> [slept]."
    (witness,) = ambiguity(text, "pl").witnesses
    assert (witness.phrase, sorted(witness.differences)) == (["the", "deer"], ["n(pl)", "n(sg)"])


def test_a_cycle_is_named():
    (witness,) = ambiguity("Top -> Mid\nMid -> Top | 'zed'").witnesses
    assert witness.sentence == ("zed",)
    assert set(witness.cycle.split(" -> ")) == {"Top", "Mid"}


@pytest.mark.parametrize(
    ("notation", "text", "trees"),
    [
        ("cfg", "S -> S | 'a'", {"(S a)", "(S (S a))"}),
        ("cfg", "S -> 'b' T\nT -> T E | 'a'\nE ->", {"(S b (T a))", "(S b (T (T a) (E )))"}),
        ("ebnf", "s ::= t*\nt ::= 'a'?", {"(s )", "(s (t ))"}),
        ("pl", "s(X) --> s(X).\ns(1) --> [a].", {"(s[1] a)", "(s[1] (s[1] a))"}),
    ],
)
def test_the_second_tree_goes_round_the_cycle(notation, text, trees):
    assert set(map(str, ambiguity(text, notation).parses)) == trees


def test_a_limit_on_the_causes():
    assert len(ambiguity(SUMS + "E -> E '*' E\nE -> '-' E", limit=3).witnesses) == 3


def test_a_rule_written_twice_is_no_ambiguity():
    assert ambiguity("S -> 'a' S | 'a' S | 'b'").verdict == "unambiguous"


@pytest.mark.parametrize(
    ("notation", "text", "proof"),
    [
        ("cfg", "S -> S 'a' | 'a'", "LR(1)"),
        (
            "cfg",
            "S -> A N 'x' | B N 'y'\nA -> 'a'\nB -> 'a'\nN -> '(' N ')' | 'n'",
            "the noncanonical unambiguity test",
        ),
        ("cfg", "S -> 'a' S 'a' | 'b' S 'b' | 'a' | 'b' |", "regular approximation"),
        ("y", "%left '+'\n%%\ne: 'n' | e '+' e;", "LALR(1) with the precedence declarations"),
        ("pl", "s(N) --> [a], s(M), { N is M + 1 }.\ns(0) --> [].", "LR(1), on the context-free backbone"),
        ("pl", "s --> n(a) ; n(b).\nn(a) --> [x].\nn(b) --> [y].", "exhaustive search of a finite language"),
    ],
)
def test_a_proof_says_by_what(notation, text, proof):
    report = ambiguity(text, notation)
    assert (report.verdict, report.proof) == ("unambiguous", proof)


def test_no_proof_is_not_a_proof():
    report = ambiguity(COUNTING, max_length=15)
    assert (report.verdict, report.length, report.proof, report.complete) == ("none-up-to", 15, None, True)


def test_a_witness_beyond_max_length_is_neither_reported_nor_proved_away():
    report = ambiguity(SUMS, max_length=4)
    assert (report.verdict, report.length) == ("none-up-to", 4)


def test_a_witness_far_beyond_the_default_length_is_found():
    rules = [
        ("S", "T"),
        ("S", "U"),
        ("T", "a" * 11 + "T"),
        ("U", "a" * 13 + "U"),
        ("T", "a" * 11),
        ("U", "a" * 13),
    ]
    assert ambiguity(as_cfg(rules)).sentence == ["a"] * 143


def test_all_lists_each_cause_once():
    report = ambiguity(SUMS + "E -> E '*' E\nE -> '-' E", all_causes=True)
    causes = sorted([rule.location.line for rule in witness.rules] for witness in report.witnesses)
    assert causes == [[2, 2], [2, 3], [2, 4], [3, 3], [3, 4]]
    assert report.complete


def test_agreement_rules_an_ambiguity_out():
    text = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'deer'\nN[NUM=pl] -> 'deer'\nV[NUM=sg] -> 'runs' | 'runs' 'as' S\n"
    assert ambiguity(text, "fcfg", max_length=8).verdict == "none-up-to"
    assert ambiguity(text + "V -> 'ran'", "fcfg").sentence == ["deer", "ran"]


def test_meanings_do_not_multiply_the_search():
    nouns = "".join(f"n({word}) --> [{word}].\n" for word in "abcdefghijklmnopqrst")
    text = "s(s(A, B, C)) --> two(A), two(B), np(C).\ntwo(t(A, B)) --> n(A), n(B).\n" + nouns
    report = ambiguity(
        text + "np(one(N)) --> n(N).\nnp(and(A, B)) --> np(A), [and], np(B).", "pl", max_model=50_000
    )
    assert (report.verdict, report.length, report.shortest) == ("ambiguous", 9, True)


def test_rules_that_differ_only_in_their_meanings_are_an_ambiguity():
    text = (
        "%start S\nS[SEM=<?n(x)>] -> N[SEM=?n]\nN[SEM=<shore>] -> 'bank' | 'coast'\nN[SEM=<lender>] -> 'bank'"
    )
    assert ambiguity(text, "fcfg").sentence == ["bank"]


def test_an_empty_language_is_pointed_out():
    report = ambiguity("S -> S 'a' | T\nT -> T")
    assert report.proof == "the language being empty" and "no sentence at all" in report.notes[-1]


def test_arithmetic_decides_where_an_ambiguity_begins():
    text = "s --> n(A), n(B), { A * B =:= 6 }.\nn(0) --> [].\nn(N) --> [a], n(M), { N is M + 1 }."
    assert ambiguity(text, "pl").sentence == ["a"] * 5


def test_a_goal_that_most_words_would_break_does_not_stop_the_search():
    text = "e(V) --> e(A), [minus], e(B), { V is A - B }.\ne(V) --> [N], { V is N }."
    assert ambiguity(text, "pl", max_length=5).length == 5


def test_precedence_between_unordered_daughters_rules_an_ambiguity_out():
    text = "s --> !([x, y]).\nx --> [a].\ny --> [a].\n"
    assert ambiguity(text, "pl").sentence == ["a", "a"]
    assert ambiguity(text + "x < y.", "pl").verdict == "unambiguous"


def test_two_places_to_adjoin():
    text = "initial i: s - [s - [[a]]].\nauxiliary b: na(s) - [foot(s), [b]]."
    assert ambiguity(text, "tag").sentence == ["a", "b"]
    assert ambiguity(text.replace("i: s", "i: na(s)"), "tag", max_length=6).verdict != "ambiguous"


def test_gaps_may_cross_but_extrapositions_nest():
    (witness,) = csparse.load("abc").ambiguity().witnesses
    assert "".join(witness.sentence) == "aaabbbccc"
    assert {rule.text for rule in witness.rules} == {"bs, gap(G), b --> [b], bs, gap(G)"}
    assert len(set(witness.differences)) == 2
    assert csparse.load("abc").ambiguity(max_length=8).verdict == "none-up-to"
    assert csparse.load("abc-nested").ambiguity(max_length=12).verdict == "unambiguous"


def test_a_word_with_two_entries_under_gapping_rules():
    text = "s --> x(_), [c].\nx(V), gap(G) --> gap(G), [W], { word(W, V) }.\nword(a, 1). word(b, 1).\n"
    assert ambiguity(text, "pl", max_length=3).verdict == "none-up-to"
    assert sorted(ambiguity(text + "word(b, 2).", "pl").sentence) == ["b", "c"]


@pytest.mark.parametrize("name", ["cpsat", "z3"])
def test_other_solvers_agree(name):
    assert ambiguity(SUMS, solver=name).length == 5
    assert csparse.load("clauses").ambiguity(solver=name).length == 5


def test_presolving_spans_only_agrees():
    text = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'deer'\nN[NUM=pl] -> 'deer'\nV[NUM=sg] -> 'runs'\n"
    assert ambiguity(text, "fcfg", presolve="spans").verdict == "unambiguous"
    assert ambiguity(text + "V -> 'ran'", "fcfg", presolve="spans").sentence == ["deer", "ran"]


def test_the_report_says_what_precedence_settles(file):
    path = file("%nonassoc '<'\n%left '+'\n%%\ne: 'n'\n | e '+' e\n | e '<' e;", "g.y")
    ran = run("ambiguity", path)
    assert ran.code == 0
    assert "  line 5: ⟨n + n⟩ + n\n" in ran.out
    assert "  line 6: n < n < n  is rejected\n" in ran.out
    assert re.search(r"  lines 5 and 6: (n < ⟨n \+ n⟩|⟨n \+ n⟩ < n)\n", ran.out)


def test_an_ambiguity_that_precedence_leaves_is_found():
    report = ambiguity("%left '+'\n%%\ne: 'n' | e '+' e | e '*' e;", "y")
    assert report.verdict == "ambiguous" and "*" in report.sentence
    assert [" ".join(each.witness.sentence) for each in report.settled] == ["n + n + n"]


@pytest.mark.parametrize(
    ("text", "code", "line", "keys"),
    [
        (SUMS, 1, "ambiguous: n + n + n", {"verdict": "ambiguous", "length": 5, "sentence": list("n+n+n")}),
        ("S -> 'a' S |", 0, "unambiguous: proved by LR(1)", {"verdict": "unambiguous", "proof": "LR(1)"}),
        (
            COUNTING,
            0,
            "no ambiguity up to 6 words; nothing is proved beyond",
            {"verdict": "none-up-to", "length": 6},
        ),
    ],
)
def test_the_command(file, text, code, line, keys):
    ran = run("ambiguity", file(text), "--max-length", 6)
    assert (ran.code, ran.out.splitlines()[0]) == (code, line)
    answer = json.loads(run("ambiguity", file(text), "--max-length", 6, "--format", "json").out)
    assert answer.items() >= keys.items()
    assert len(answer["parses"]) == 2 * code


def test_other_formats_hold_the_two_trees(file):
    path = file(SUMS)
    assert len(set(run("ambiguity", path, "--format", "bracket").out.splitlines())) == 2
    for format, start in [("svg", "<svg"), ("dot", "digraph"), ("latex", "\\begin{forest}")]:
        ran = run("ambiguity", path, "--format", format)
        assert ran.code == 1 and start in ran.out
    (data,) = re.findall(r'class="sentence">(.*?)</script>', run("ambiguity", path, "--format", "html").out)
    assert len(json.loads(data)["parses"]) == 2


def test_a_time_out_gives_exit_3_and_the_length_that_was_searched(file):
    ran = run("ambiguity", file(COUNTING), "--max-length", 5000, "--timeout", 1.5, "--format", "json")
    answer = json.loads(ran.out)
    assert (ran.code, answer["verdict"], answer["complete"]) == (3, "none-up-to", False)
    assert 0 <= answer["length"] < 5000
    assert "the time limit of 1.5 s" in ran.err


def test_an_interrupt_keeps_what_was_searched():
    def progress(message):
        if "5 words" in message:
            raise KeyboardInterrupt

    report = ambiguity(COUNTING, progress=progress)
    assert (report.verdict, report.length, report.interrupted) == ("none-up-to", 4, True)


def test_a_bound_on_the_steps_leaves_the_answer_open():
    text = "s --> x, y.\nx, y --> y, x.\ny, x --> x, y.\nx --> [x].\ny --> [y], [y], [y]."
    report = ambiguity(text, "pl", max_length=4, max_steps=3)
    assert report.verdict == "none-up-to" and not report.complete


def test_a_model_that_is_too_large_leaves_the_answer_open():
    report = ambiguity(COUNTING, max_length=200, max_model=2_000)
    assert "--max-model" in report.reason and report.length < 200


@pytest.mark.parametrize(
    ("one", "other", "word"),
    [
        ("X > 100", "X < 200", "101"),
        ("X > 7", "X < 8", "7.5"),
        ("X < -5", "true", "-6"),
        ("atom(X)", "true", "word"),
    ],
)
def test_a_variable_word_is_tried_beyond_the_constants(one, other, word):
    text = f"s --> y.\ns --> z.\ny --> [X], {{ {one} }}.\nz --> [X], {{ {other} }}."
    assert ambiguity(text, "pl", max_length=1).sentence == [word]


@pytest.mark.parametrize(
    ("notation", "text", "name"),
    [
        ("y", "%left '*'\n%%\ne: 'n' | e '*' e | f; f: f '+' f | NUM;", "NUM"),
        ("ebnf", 's = "skip" | e . e = e "+" e | ident .', "ident"),
        ("pl", "s --> [x] ; e(_).\ne(1) --> e(_), e(_).\ne(1) --> n(_).", "n/1"),
    ],
)
def test_a_proof_names_the_undefined_categories_that_it_leaves_out(notation, text, name):
    report = ambiguity(text, notation)
    assert report.verdict == "unambiguous"
    assert report.notes[0].startswith(f"no rule defines {name},")


def test_rules_that_differ_only_in_their_actions_are_pointed_out():
    (note,) = ambiguity("%%\ns: 'a' { one(); }\n | 'a' { other(); };", "y").notes
    assert "line 3 repeats one on line 2" in note


def test_a_witness_is_readable():
    assert ambiguity("s ::= x | y\nx ::= [^a]\ny ::= [^b]", "ebnf").sentence == ["0"]
