import pytest

import csparse
from tests.cli.running import run

DIGITS = "n --> d, n.\nn --> d.\nd --> [C], {%s}."


def test_a_phrase_alone_is_told_what_it_parses_as():
    code, _, err = run("parse", "telescope", "the man")
    assert (code, "it parses as NP, but the start is S" in err) == (1, True)
    assert "it parses as PP" in run("shell", "telescope", input="with a telescope\n").err
    assert "it parses as" not in run("parse", "telescope", "man the").err
    assert "it parses" not in run("parse", "telescope", "we saw the man", "--where", "PP").err


@pytest.mark.parametrize("command", ["parse", "explain"])
@pytest.mark.parametrize(
    ("name", "text", "sentence", "option"),
    [
        ("g.cfg", "S -> 'a' S 'b' | 'a' 'b'", "aabb", "--chars"),
        ("g.pl", DIGITS % "C >= 0'a, C =< 0'z", "ab", "--codes"),
        ("g.pl", DIGITS % "integer(C), C > 96", "ab", "--codes"),
    ],
)
def test_an_option_that_would_help_is_named(write, command, name, text, sentence, option):
    write(name, text)
    assert f"it parses with {option}" in run(command, name, sentence).err
    assert run(command, name, sentence, option).code == 0


def test_an_option_that_would_not_help_is_not():
    grammar = csparse.loads("S -> 'a' S 'b' | 'a' 'b'", "cfg")
    assert (grammar.hints("aab"), grammar.hints("a b"), len(grammar.hints("ab"))) == ([], [], 1)


def test_another_notation_is_named_if_it_reads_the_file(write):
    code, _, err = run("parse", write("g.cfg", "s --> np, [runs].\nnp --> [ada]."), "ada runs")
    assert (code, "give --notation pl" in err) == (2, True)
    assert "--notation" not in run("parse", write("h.cfg", "s --> np, [runs.\nnp --> [ada]."), "ada").err


def test_a_tree_from_several_files_cites_files_and_lines(write):
    write("words.pl", "% words\nn::{num = sg} --> [ada].")
    write("g.pl", "s --> n::{num = sg}, [runs].\n:- include('words.pl').")
    out = run("parse", "g.pl", "ada runs", "--format", "tree").out
    assert "(g.pl:1)" in out and "(words.pl:2)" in out
    assert run("count", "g.pl", "ada runs", "--where", "rule words.pl:2").out == "1\n"
