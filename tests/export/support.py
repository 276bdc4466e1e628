import shutil
import subprocess

import pytest

import csparse
from csparse.queries.suites import read_suite
from tests.support import ROOT

needs_swipl = pytest.mark.skipif(shutil.which("swipl") is None, reason="SWI-Prolog is not installed")

BUNDLED = {
    path.stem: path
    for path in sorted((ROOT / "grammars").glob("*/*"))
    if path.suffix not in (".lex", ".suite", ".tdl", "") and path.with_suffix(".suite").exists()
}


def suite_of(name):
    """The grammar, and each test's sentence with its expected count."""
    grammar, suite = csparse.load(BUNDLED[name]), read_suite(BUNDLED[name].with_suffix(".suite"))
    return grammar, [(suite.split(test, grammar.core)[0], test.expected) for test in suite.tests]


def run_prolog(folder, program, goal, sentences=("",)):
    """The line that `goal` prints for each sentence, whose words are `Words`. Any warning is a failure."""
    (folder / "exported.pl").write_text(program, encoding="utf-8")
    codes = [[ord(character) for character in sentence] for sentence in sentences]
    (folder / "driver.pl").write_text(
        f""":- encoding(utf8).
        drive :- set_stream(user_output, encoding(utf8)), forall(lists:member(Codes, {codes}), (
            string_codes(Text, Codes), csparse_words(Text, Words), ignore(({goal})), nl )).""",
        encoding="utf-8",
    )
    command = ["swipl", "-q", "-g", "drive", "-t", "halt", "exported.pl", "driver.pl"]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", timeout=120, stdin=subprocess.DEVNULL
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split("\n")[:-1]


def prolog_counts(folder, grammar, sentences):
    goal = "csparse_trees(Words, Trees), length(Trees, N), write(N)"
    return list(map(int, run_prolog(folder, grammar.export("prolog", trees=True), goal, sentences)))


def prolog_accepts(folder, grammar, sentences):
    goal = "phrase(csparse, Words), write(yes)"
    return [line == "yes" for line in run_prolog(folder, grammar.export("prolog"), goal, sentences)]
