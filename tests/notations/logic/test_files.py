"""Directives, and the files that they read."""

import pytest

import csparse
from tests.notations.logic.support import counts, failure, labels


def load(folder, files, **options):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return csparse.load(folder / next(iter(files)), **options)


def test_the_usual_directives_are_accepted_in_silence():
    text = """:- module(m, [s//0, op(700, xfx, likes)]).
        :- use_module(library(lists)), use_module(library(apply), [maplist/2]).
        :- ensure_loaded(library(dicts)).
        :- table s//0.  :- dynamic known/1, [other/2].  :- discontiguous s//0.
        :- initialization(main, main).  :- set_prolog_flag(verbose, silent).
        main :- halt(1).
        s --> [a], { \\+ known(a likes b) }."""
    grammar = csparse.loads(text, "pl")
    assert grammar.warnings == []
    assert grammar.count("a").count == 1


def test_no_directive_or_goal_reaches_the_system(tmp_path):
    target = tmp_path / "made"
    grammar = csparse.loads(f":- tell('{target}').\ns --> [a], {{ open('{target}', write, _) }}.", "pl")
    assert "is ignored" in grammar.warnings[0]
    with pytest.raises(csparse.GrammarError, match=r"2:1: the built-in open/3 is not supported"):
        list(grammar.parse("a"))
    assert not target.exists()


@pytest.mark.parametrize(
    "directive",
    [
        "include(words)",
        "consult('words.pl')",
        "ensure_loaded(words)",
        "[words]",
        'use_module("words", [w//0])',
    ],
)
def test_a_neighbour_is_read(tmp_path, directive):
    grammar = load(tmp_path, {"main.pl": f":- {directive}.\ns --> w, w.", "words.pl": "w --> [a]."})
    assert grammar.count("a a").count == 1
    assert [path.name for path in grammar.files] == ["main.pl", "words.pl"]


def test_files_are_found_beside_their_reader_and_read_once(tmp_path):
    files = {
        "main.dcg": ":- include(sub/first).\ns(X) --> w(X).",
        "sub/first.pl": ":- include(second), include('../main.dcg').\n:- op(200, xfy, of).",
        "sub/second.pl": ":- include(first).\nw(N) --> [a], { findall(x, f, L), length(L, N) }.\nf.",
    }
    assert [parse.label for parse in load(tmp_path, files).parse("a")] == ["s(1)"]


def test_an_error_names_the_file_that_holds_it(tmp_path):
    with pytest.raises(csparse.GrammarError, match=r"words\.pl:2:9: "):
        load(tmp_path, {"main.pl": "s --> w.\n:- include(words).", "words.pl": "\nw --> a b."})
    with pytest.raises(csparse.GrammarError, match=r"main\.pl:2:12: cannot read .*gone\.pl"):
        load(tmp_path, {"main.pl": "s --> w.\n:- include(gone)."})


def test_a_lexicon_file_adds_clauses(tmp_path):
    (tmp_path / "nouns.pl").write_text("noun(cat).")
    grammar = load(tmp_path, {"main.pl": "s --> [W], { noun(W) }."}, lexicons=[tmp_path / "nouns.pl"])
    assert [grammar.count(word).count for word in ("cat", "dog")] == [1, 0]


def test_only_the_branches_that_are_taken_are_read():
    text = """:- if(current_prolog_flag(dialect, sicstus)). s --> [a].
        :- elif(true). s --> [b].  :- if(fail). s --> [c]. :- endif.
        :- else. s --> [d].  :- endif.
        :- begin_tests(t). s --> [e]. :- end_tests(t)."""
    assert counts(text, *"abcde") == [0, 1, 0, 0, 0]


@pytest.mark.parametrize(
    ("flag", "label"),
    [("codes", "s([97, 98])"), ("chars", "s([a, b])"), ("atom", "s(ab)"), ("string", 's("ab")')],
)
def test_double_quotes(flag, label):
    assert labels(f':- set_prolog_flag(double_quotes, {flag}).\ns("ab") --> "x".', "x") == [label]


def test_the_start():
    text = "a(1) --> [x].\na(2) --> [y].\nb(3) --> [y]."
    assert labels(text, "y") == ["a(2)"]
    assert labels(text, "y", start="b") == labels(":- start(b//1).\n" + text, "y") == ["b(3)"]
    assert labels(":- start(a(1)).\n" + text, "y") == []


def test_forall_makes_a_rule_for_each_item():
    assert labels("forall [W, N] in [[one, 1], [two, 2]], (n(N) --> [W]).", "two") == ["n(2)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: the grammar has no rules"),
        ("s --> [a].\ns -> [b].", "2:1: expected a rule, a clause or a directive; a rule's arrow is -->"),
        ("s --> a, 1.", "1:10: 1 is not a symbol"),
        ("s --> {1}.", "1:8: 1 is not a goal"),
        ("s --> [a|b].", "1:7: this list of words does not end properly"),
        ("s --> a, (b --> c).", "1:10: unexpected --> inside a rule"),
        (
            "s --> [a].\n:- start(sentense).\nsentence --> s.",
            "2:10: no rule defines the start, sentense; did",
        ),
        (":- start(s).\n:- start(t).\ns --> [].", "2:4: the start was already declared on line 1"),
        (":- tokens(lines).\ns --> [].", "1:11: tokens are words, characters or codes"),
        ("s --> [].\n:- if(true).", "2:1: this block is never closed"),
        ("s --> [].\n:- endif.", "2:1: this endif closes nothing"),
        ("s --> [].\n:- include(f(x)).", "2:12: f(x) is not the name of a file"),
        ("forall [A] in [x], (s --> [A]).", "1:16: x does not match [A]"),
        ("s::{a} --> [].", "1:5: a feature is name = Value"),
        ("s --> t::u.", "1:10: expected a feature set"),
        ("s::{'$a' = 1} --> [].", "1:5: feature names that start with $ are reserved"),
    ],
)
def test_errors_are_located(text, message):
    assert failure(text).startswith(message)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ('greet --> "yo", [there].', '1:11: "yo" is 2 characters'),
        (":- use_module(library(dcg/basics)).\ns --> blanks.", "1:1: library(dcg/basics) reads characters"),
        (
            ":- tokens(codes).\ns --> blanks.",
            "2:1: no rule defines blanks; add :- use_module(library(dcg/basics)).",
        ),
        ("s --> [].\nterm_expansion(a, b).", "2:1: term_expansion is never run"),
        ("s --> [].\na < b.", "2:1: precedence applies only to unordered daughters"),
        (
            ":- if(exists_source(x)).\n:- endif.\ns --> [].",
            "1:1: the condition exists_source(x) is taken to be",
        ),
    ],
)
def test_warnings(text, warning):
    (found,) = csparse.loads(text, "pl").warnings
    assert found.startswith(f"<grammar>:{warning}")


def test_too_many_rules_is_a_limit():
    text = "forall A in [a, b, c, d], forall B in [a, b, c, d], (s --> [A, B])."
    assert "raise --max-rules" in failure(text, max_rules=10)
