"""yacc, EBNF and Lark grammars work with the commands that other notations have."""

import pytest

from tests.cli.running import run

GRAMMARS = {
    "sums.y": "%left '+'\n%left '*'\n%%\ne: e '+' e | e '*' e | 'n';",
    "sums.ebnf": 'e = t, { "+", t } ;\nt = "n", { "*", "n" } ;',
    "sums.lark": 'e: t ("+" t)*\nt: "n" ("*" "n")*',
}


@pytest.fixture(params=GRAMMARS)
def grammar(request, tmp_path):
    (tmp_path / request.param).write_text(GRAMMARS[request.param])
    return tmp_path / request.param


def test_parse_and_count(grammar, solver):
    ran = run("parse", grammar, "n + n * n", "--format", "bracket", "--solver", solver)
    assert ran.code == 0 and len(ran.out.splitlines()) == 1 and "#" not in ran.out
    assert run("count", grammar, "n + +").out == "0\n"


def test_where(grammar):
    assert run("count", grammar, "n + n * n", "--where", "not e over 0-3").out == "1\n"
    assert run("count", grammar, "n + n * n", "--where", "not e over 0-5").out == "0\n"


def test_generate(grammar):
    assert sorted(run("generate", grammar, "--max-length", 3).out.splitlines()) == ["n", "n * n", "n + n"]


def test_suite(grammar):
    grammar.with_suffix(".suite").write_text("1 : n + n + n => e\n0 : n n\n")
    assert run("test", grammar).out.endswith("2 passed, 0 failed\n")


def test_explain(grammar):
    ran = run("explain", grammar, "n + + n")
    assert ran.code == 1 and ran.out and "#" not in ran.out


def test_export(grammar):
    exported = grammar.with_suffix(".cfg")
    assert run("export", grammar, "--to", "cfg", "--output", exported).code == 0
    assert run("compare", grammar, exported, "--max-length", 7).code == 0
    assert run("count", exported, "n + n * n + n").out == "1\n"
    assert "-->" in run("export", grammar, "--to", "prolog").out


@pytest.mark.parametrize(
    "command", [["parse", "go home"], ["explain", "go home"], ["generate"], ["ambiguity"]]
)
def test_an_undefined_category_is_named_with_its_line(tmp_path, command):
    (tmp_path / "g.cfg").write_text("S -> 'go' Place\nPlace -> Spto\nSpot -> 'home' Unused\n")
    said = run(command[0], tmp_path / "g.cfg", *command[1:]).err
    assert "g.cfg:2:" in said and "no rule defines Spto," in said and "Unused" not in said.partition("\n")[0]
