"""Comparing languages."""

import json

import pytest

import csparse
from csparse.errors import UsageError
from tests.cli.running import run

BALANCED = {
    "cfg": "S -> 'a' S 'b' S |",
    "fcfg": "S[F=?f] -> S[F=?f] 'a' S 'b'\nS[F=x] ->",
    "y": "%%\ns: %empty | s 'a' s 'b';",
    "ebnf": 's = { "a", s, "b" } ;',
    "bnf": "<s> ::= a <s> b <s> | ε",
    "lark": 'start: ("a" start "b")*',
    "pl": "s --> d(0).\nd(0) --> [].\nd(N) --> [a], { M is N + 1 }, d(M).\nd(N) --> [b], { N > 0, M is N - 1 }, d(M).",
    "tag": "initial e: s - [[]].\nauxiliary p: s - [foot(s), [a], subst(s), [b]].",
}


@pytest.mark.parametrize("notation", BALANCED)
def test_one_language_in_each_notation(notation):
    grammar = csparse.loads(BALANCED[notation], notation)
    same = grammar.compare(csparse.loads("S -> S S | 'a' S 'b' |", "cfg"), max_length=8)
    assert (same.verdict, same.length, same.complete) == ("same-up-to", 8, True)
    nested = grammar.compare(csparse.loads("S -> 'a' S 'b' |", "cfg"))
    assert (nested.verdict, nested.sentence, nested.accepted_by) == ("different", list("abab"), "first")


def test_gaps_and_extraposition_make_one_language():
    assert csparse.load("abc").compare(csparse.load("abc-nested"), max_length=9).verdict == "same-up-to"


def test_an_order_that_precedence_forbids_is_a_difference():
    """With this many daughters their order is left to the solver, so the ground problem has every order."""
    names = "abcdefghijkl"
    rules = f"s --> !([{', '.join(names)}]).\n" + "".join(f"{name} --> [{name}].\n" for name in names)
    ordered = csparse.loads(rules + " < ".join(names[:2]) + ".", "pl")
    backwards = csparse.loads(f"s --> [{', '.join(names[::-1])}].", "pl")
    assert backwards.compare(ordered, question="subset").sentence == list(names[::-1])


def test_a_cut_removes_a_sentence():
    text = "s --> x, [b].\nx --> [a], {}[].\nx --> [a], [a]."
    with_cut, without = (csparse.loads(text.replace("{}", cut), "pl") for cut in ("!, ", ""))
    result = with_cut.compare(without)
    assert (result.sentence, result.accepted_by) == (list("aab"), "second")


def test_nonassoc_removes_a_sentence():
    first, second = (
        csparse.loads(f"%{kind} '<'\n%%\ne: 'n' | e '<' e;", "y") for kind in ("left", "nonassoc")
    )
    assert first.compare(second).sentence == list("n<n<n")


def test_an_alias_is_the_same_word():
    yacc = csparse.loads("%token PLUS \"+\"\n%%\ne: 'n' | e PLUS 'n';", "y")
    assert yacc.compare(csparse.loads("E -> 'n' | 'n' '+' E", "cfg"), max_length=7).verdict == "same-up-to"


def test_large_character_classes_differ_at_their_edges():
    first, second = (
        csparse.loads(f"s ::= [#x100-#x{high}]+", "ebnf", chars=True) for high in ("2000", "1FFF")
    )
    assert first.compare(second).sentence == ["\u2000"]


def test_finite_languages_are_compared_in_full():
    result = csparse.loads("S -> A A\nA -> 'a' |", "cfg").compare(
        csparse.loads("S -> 'a' 'a' | 'a' |", "cfg")
    )
    assert (result.verdict, result.exhaustive) == ("same-up-to", True)


def test_words_and_characters_are_not_compared():
    with pytest.raises(UsageError, match="--chars"):
        csparse.load("binary").compare(csparse.load("telescope"))


@pytest.fixture
def pair(tmp_path):
    (tmp_path / "nested.cfg").write_text("S -> 'a' S 'b' | 'a' 'b'")
    (tmp_path / "balanced.y").write_text(BALANCED["y"])
    return tmp_path / "nested.cfg", tmp_path / "balanced.y"


@pytest.mark.parametrize(
    ("flags", "code", "keys"),
    [
        ([], 1, {"verdict": "different", "length": 0, "sentence": [], "accepted_by": "second"}),
        (["--subset"], 0, {"verdict": "subset-up-to", "length": 6, "sentence": None}),
        (["--intersect"], 0, {"verdict": "overlap", "sentence": ["a", "b"], "accepted_by": "both"}),
    ],
)
def test_the_command(pair, flags, code, keys):
    ran = run("compare", *pair, *flags, "--max-length", 6, "--format", "json")
    assert ran.code == code
    assert json.loads(ran.out).items() >= keys.items()


def test_the_text_names_the_grammar_and_shows_its_parse(pair):
    lines = run("compare", *pair).out.splitlines()
    assert lines == ["different: only the second grammar accepts: (the empty sentence)", "s ε"]
    assert run("compare", *pair, "--subset", "--intersect").code == 2


def test_a_time_out_gives_exit_3_and_the_length_that_was_searched(pair):
    pair[0].write_text("S -> S S | 'a' S 'b' |")
    ran = run("compare", *pair, "--max-length", 5000, "--timeout", 1.5, "--format", "json")
    answer = json.loads(ran.out)
    assert (ran.code, answer["verdict"], answer["complete"]) == (3, "same-up-to", False)
    assert 0 <= answer["length"] < 5000


@pytest.mark.parametrize(
    ("one", "other", "words"),
    [
        ("number(X)", "number(X), atom(X)", "0 1 2"),
        ("number(X)", "true", "word"),
        ("X > 10", "X > 20", "11 19 20"),
    ],
)
def test_variable_words_are_tried_with_words_that_neither_grammar_has(one, other, words):
    first, second = (csparse.loads(f"s --> [X], {{ {goal} }}.", "pl") for goal in (one, other))
    assert first.compare(second, max_length=1).sentence in [[word] for word in words.split()]


def test_sameness_for_want_of_rules_is_pointed_out():
    first, second = (csparse.loads(text, "y") for text in ("%%\ns: A;", "%%\ns: B;"))
    assert first.compare(second).notes[0].startswith("no rule defines A, B,")
