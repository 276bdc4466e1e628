"""Whole files, and the place at which a text goes wrong."""

import json

import pytest

import csparse
from tests.cli.running import run

PAIRS = (
    'start: "[" [pair ("," pair)*] "]"\npair: NAME ":" INT\nNAME: /[a-z]+/\n%import common.INT\n%ignore /\\s/'
)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pairs.lark").write_text(PAIRS)
    return lambda name, text: (tmp_path / name).write_text(text)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("[a: 1,\n b 2]", "2:4", 'unexpected "2"; expected ":"'),
        ("[a: 1 $]", "1:7", """no token matches '$'; expected "," or "]\""""),
        ("[a: b $]", "1:5", 'unexpected "b"; expected INT'),
        ("[\n\n", "1:2", 'unexpected end of the input; expected NAME or "]"'),
        ("[] x", "1:4", 'unexpected "x"; expected the end of the input'),
        ("", "1:1", 'unexpected end of the input; expected "["'),
        ("[" + "a: 1, " * 2000 + "]", "1:12002", 'unexpected "]"; expected NAME'),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("command", ["parse", "count", "explain"])
def test_a_syntax_error_is_located(write, command, text, place, cause):
    write("data", text)
    code, out, err = run(command, "pairs.lark", "--file", "data")
    heading, line, caret = (out if command == "explain" else err).partition("data:")[2].split("\n")[:3]
    assert (code, heading) == (1, f"{place}: syntax error: {cause}")
    if 'unexpected "' in cause:
        assert line[caret.index("^")] == cause.split('"')[1]


@pytest.mark.parametrize("command", ["parse", "explain"])
def test_json_has_the_error(write, command):
    write("data", "[a 1]")
    error = json.loads(run(command, "pairs.lark", "--file", "data", "--format", "json").out)["syntax_error"]
    assert [error[key] for key in ("file", "line", "column", "expected")] == ["data", 1, 4, [":"]]


def test_json_has_the_place_of_each_leaf(write):
    write("data", "[\n ]")
    (parse,) = json.loads(run("parse", "pairs.lark", "--file", "data", "--format", "json").out)["parses"]
    assert [(leaf["word"], leaf["line"], leaf["column"]) for leaf in parse["children"]] == [
        ("[", 1, 1),
        ("]", 2, 2),
    ]


def test_a_bad_file_or_line_costs_only_itself(write):
    write("good", "[a:\n1]")
    write("bad", "[?]")
    code, out, err = run("count", "pairs.lark", "--file", "bad", "--file", "missing", "--file", "good")
    assert (code, out.split()) == (2, ["0", "error", "1"])
    assert err.startswith("bad:1:2: syntax error")
    code, out, err = run("count", "pairs.lark", input="[]\n[a]\n[b:2]\n")
    assert (code, out.split()) == (1, ["1", "0", "1"])
    assert err.startswith("<stdin>:2:3: syntax error")


def test_the_error_is_on_the_cut_that_gets_furthest():
    rules = (
        'start: (NAME | "/" "/" "/")+\nNAME: /[a-z]+/\nQ: /"[^"]*"/\nq: Q\n%ignore /\\/\\/.*/\n%ignore /\\s/'
    )
    error = csparse.loads(rules, "lark").count('a // "\nb $ "').syntax_error
    assert str(error.location) == "the sentence:2:3"


@pytest.mark.parametrize(
    ("name", "rules", "text", "message"),
    [
        ("g.cfg", "S -> 'a' S | 'b'", "a a\n a c", '2:4: syntax error: unexpected "c"; expected "a" or "b"'),
        (
            "g.pl",
            "s --> n(X), v(X).\nn(1) --> [i].\nv(1) --> [am].",
            "i\ni",
            '2:1: syntax error: unexpected "i"; expected "am"',
        ),
        (
            "g.abnf",
            "s = 1*DIGIT LF\n",
            "12x\n",
            '1:3: syntax error: unexpected "x"; expected "\\n" or "0" to "9"',
        ),
    ],
)
def test_any_grammar_locates_errors_in_a_file(write, name, rules, text, message):
    write(name, rules)
    write("data", text)
    assert f"data:{message}\n" in run("parse", name, "--file", "data").err


def test_a_sentence_has_no_error():
    assert csparse.loads(PAIRS, "lark").parse("[a:1]").syntax_error is None


def test_each_line_of_a_file_is_text_or_terminals(write):
    write("lines", "[a:1]\n\n[ NAME : INT ]\n[a]\n")
    results = [grammar.count(each) for grammar, each in csparse.load("pairs.lark").sentences_in("lines")]
    assert [result.count for result in results] == [1, 1, 0]
    assert str(results[2].syntax_error.location) == "lines:4:3"
