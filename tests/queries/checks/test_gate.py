"""`ambiguity` as a gate in CI: baselines, proofs on demand, streaming, SARIF and the pre-commit hook."""

import json
import re
import subprocess
import sys
import time

import pytest

import csparse
from csparse.queries.ambiguity.baseline import in_standard_order
from tests.cli.running import run, start
from tests.support import ROOT

ELSE = "%%\ns: 'i' s\n | 'i' s 'e' s\n | t;\nt: 'x';"
MOVED = "/* moved */\n%start s\n%%\nt: 'x';\n\ns : t | 'i' s 'e's\n | 'i'  s { act(); };"


@pytest.fixture
def gate(tmp_path):
    def ask(text, *options):
        (tmp_path / "g.y").write_text(text)
        return run("ambiguity", tmp_path / "g.y", "--baseline", ask.file, "--max-length", 7, *options)

    ask.file = tmp_path / "accepted.json"
    return ask


def test_only_a_new_cause_fails(gate):
    assert (gate(ELSE).code, gate.file.exists()) == (2, False)
    assert gate(ELSE, "--update").code == 0
    written = gate.file.read_text()
    assert gate(MOVED)[:2] == (0, "no new cause of ambiguity; the baseline accepts 1\n")
    assert gate(MOVED, "--require-proof").code == 3
    worse = gate(ELSE.replace("'x'", "'x' | t '+' t"), "--format", "json")
    answer = json.loads(worse.out)
    assert (worse.code, answer["sentence"], len(answer["accepted"])) == (1, list("x+x+x"), 1)
    assert gate(MOVED, "--update").code == 0 and gate.file.read_text() == written


def test_the_search_does_not_depend_on_the_order_of_the_rules():
    one, other = (in_standard_order(csparse.loads(text, "y").core) for text in (ELSE, MOVED))
    assert [rule.text for rule in one.rules] == [rule.text for rule in other.rules]


def test_a_new_cause_beyond_the_lengths_that_are_reached(tmp_path, monkeypatch):
    monkeypatch.setattr("csparse.queries.ambiguity.verdict.DEFAULT_SECONDS", 0.5)
    file, long = tmp_path / "accepted.json", "'a' " * 50
    csparse.loads(ELSE, "y").ambiguity(baseline=file, update=True)
    report = csparse.loads(f"{ELSE} s: {long} t | {long} 'x';", "y").ambiguity(baseline=file)
    assert report.sentence == [*"a" * 50, "x"]


def test_an_update_drops_what_was_mended_unless_it_is_cut_short(gate):
    gate(ELSE, "--update")
    assert gate(ELSE.replace("| t", "| typo"), "--update").code == 3
    assert len(json.loads(gate.file.read_text())["accepted"]) == 1
    assert "1 cause not found now" in gate("%%\ns: 'x';").err
    gate("%%\ns: 'x';", "--update")
    assert json.loads(gate.file.read_text()) == {"accepted": []}


@pytest.mark.parametrize("text", ["%%\ns: 'x';", '{"accepted": [{"rules": "s"}]}', "[]"])
def test_another_file_is_not_overwritten(gate, text):
    gate.file.write_text(text)
    ran = gate(ELSE, "--update")
    assert (ran.code, gate.file.read_text()) == (
        2,
        text,
    ) and "accepted.json:1:1: this is not a baseline" in ran.err


def test_require_proof():
    assert run("ambiguity", "arithmetic", "--require-proof").code == 0
    assert run("ambiguity", "abc", "--max-length", 3, "--require-proof").code == 3


@pytest.mark.parametrize("rules", ["e: e '+' e | Num;", "e: NUM | e '+' Exp;"])
def test_a_misspelt_symbol_leaves_the_question_open(tmp_path, rules):
    (tmp_path / "g.y").write_text(f"%token NUM\n%%\n{rules}")
    ran = run("ambiguity", tmp_path / "g.y")
    assert ran.code == 3 and "empty" not in ran.out


def test_only_rules_in_use_are_named_as_left_out():
    text = 's = "a"\nt = *"b" *"b" / missing'
    assert csparse.loads(text, "abnf").ambiguity().notes == ()
    notes = csparse.loads(text, "abnf", start="t").ambiguity().notes
    assert "no rule defines missing" in notes[0] and "operators of t" in notes[1]


def test_all_causes_come_as_they_are_found(tmp_path):
    (tmp_path / "g.y").write_text(ELSE)
    with start("ambiguity", tmp_path / "g.y", "--all", "--max-length", 100_000) as process:
        try:
            assert process.stdout.readline() == "ambiguous (cause 1): i i x e x\n"
            assert process.poll() is None
        finally:
            process.kill()


def test_the_default_length_does_not_depend_on_the_clock(monkeypatch):
    monkeypatch.setattr("csparse.queries.equivalence.DEFAULT_SECONDS", 0.03)
    one, other = (csparse.loads(text, "cfg") for text in ("S -> S S | 'a' S 'b' |", "S -> 'a' S 'b' S |"))
    idle = one.compare(other)
    busy = one.compare(other, progress=lambda message: time.sleep(0.05))
    assert 2 < idle.length == busy.length < 12 and busy.complete


def test_a_witness_that_can_be_typed_is_preferred():
    text = "s ::= a | A | b | B\na ::= A\nb ::= B 'y'? | 'x' 'x'\nA ::= [x]\nB ::= [z]"
    assert csparse.loads(text, "ebnf").ambiguity().witnesses[0].text == "z"


def test_a_witness_is_shown_as_text():
    grammar = csparse.loads("e ::= e '-' e | NUMBER\nNUMBER ::= '-'? [0-9]+", "ebnf")
    report = grammar.ambiguity()
    assert grammar.count(report.witnesses[0].text).count == 2 and "as text: " in str(report)
    shadowed = csparse.loads("s ::= a | A | 'x' 'x'\na ::= A\nA ::= [x]", "ebnf").ambiguity()
    assert shadowed.witnesses[0].text is None and "no text" in shadowed.notes[0]


def test_a_witness_of_characters_can_be_typed_back():
    grammar = csparse.loads("s = a a\na = [LF]", "abnf")
    typed = str(grammar.ambiguity()).partition("\n")[0].removeprefix("ambiguous: ")
    assert (typed, grammar.count(typed).count) == (r"$'\n'", 2)


def test_sarif(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my g.y").write_text("%expect 0\n" + ELSE)

    def places(command):
        ran = run(command, tmp_path / "my g.y", "--format", "sarif")
        result = json.loads(ran.out)["runs"][0]["results"][0]
        found = [each["physicalLocation"] for each in result["locations"] + result["relatedLocations"]]
        assert (ran.code, result["level"], found[0]["artifactLocation"]["uri"]) == (1, "error", "my%20g.y")
        return result["ruleId"], [each["region"]["startLine"] for each in found]

    assert places("ambiguity") == ("ambiguous", [3, 4])
    assert places("check") == ("expect", [1])


def test_the_hook_takes_several_grammars(tmp_path):
    entries = re.findall(r"entry: python (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())
    (tmp_path / "bad.y").write_text(ELSE)
    (tmp_path / "good.abnf").write_text('s = "a"')
    command = [
        sys.executable,
        *entries[1].split(),
        "--max-length",
        "5",
        tmp_path / "bad.y",
        tmp_path / "good.abnf",
    ]
    ran = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert ran.returncode == 1 and "ambiguous: i i x e x" in ran.stdout and "proved by" in ran.stdout
