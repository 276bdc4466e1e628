"""Conflicts are counted as Bison counts them, and held against `%expect`."""

import random
import re
import subprocess

import pytest

import csparse
from tests.oracles.bison import needs_bison
from tests.support import outside_data

ELSE = "%%\ns: 'i' s | 'i' s 'e' s | 'x';"


@pytest.mark.parametrize(
    ("declarations", "errors"),
    [
        ("", []),
        ("%expect 1\n", []),
        ("\n%expect 0\n", [(2, "1 shift/reduce conflict found, 0 expected")]),
        ("%expect 1\n%right 'i' 'e'\n", [(1, "0 shift/reduce conflicts found, 1 expected")]),
        ("%expect 1\n%expect-rr 2\n", [(2, "0 reduce/reduce conflicts found, 2 expected")]),
    ],
)
def test_other_numbers_than_announced_are_errors(declarations, errors):
    report = csparse.loads(declarations + ELSE, "y").check()
    assert [(error.line, error.message) for error in report.errors] == errors


def test_announced_conflicts_are_not_listed():
    for declarations, is_listed in (("", True), ("%expect 1\n", False)):
        findings = csparse.loads(declarations + ELSE, "y").check().findings
        assert any(finding.kind == "lalr1" for finding in findings) == is_listed


def counts(grammar):
    properties = grammar.check().properties
    return properties["shift_reduce"], properties["reduce_reduce"]


@pytest.mark.parametrize(("name", "wanted"), [("awk.y", (44, 85)), ("php.y", (0, 0))])
def test_published_grammars(name, wanted):
    assert counts(csparse.load(outside_data(f"languages/{name}"))) == wanted


@needs_bison
@pytest.mark.parametrize("seed", range(30))
def test_random_grammars_have_the_counts_of_bison(tmp_path, seed):
    chance = random.Random(seed)
    words, kinds = ["'a'", "'b'", "'c'"], ["%left", "%right", "%nonassoc", "%precedence"]
    text = "".join(f"{chance.choice(kinds)} {word}\n" for word in chance.sample(words, seed % 4)) + "%%\n"
    for head in "stu":
        bodies = [" ".join(chance.choices([*words, *"stu"], k=chance.randint(0, 3))) for _ in range(3)]
        text += f"{head}: {' | '.join(dict.fromkeys([*bodies, chance.choice(words)]))};\n"
    (tmp_path / "g.y").write_text(text)
    said = subprocess.run(["bison", "g.y"], cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    found = [re.search(rf"(\d+) {kind}/reduce conflict", said) for kind in ("shift", "reduce")]
    assert counts(csparse.loads(text, "y")) == tuple(int(each[1]) if each else 0 for each in found), text
