import json
import os
import pty
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest
import z3
from click.testing import CliRunner

import csparse
from csparse.cli import main
from csparse.input.normalisation import forgive
from tests.cli.running import AMBIGUOUS, PROGRAM, run, start


@pytest.mark.parametrize("name", main.list_commands(None))
def test_every_command_has_help(name):
    code, out, _ = run(name, "--help")
    assert code == 0 and out.startswith(f"Usage: csparse {name}")


def test_grammars_lists_names_that_load():
    listed = [json.loads(line) for line in run("grammars", "--format", "json").out.splitlines()]
    assert [each["name"] for each in listed] == [line.split()[0] for line in run("grammars").out.splitlines()]
    assert all(each["description"] for each in listed)
    assert str(csparse.load(listed[0]["name"]).path) == listed[0]["path"]


@pytest.mark.parametrize(("sentence", "verdict"), [(AMBIGUOUS, z3.sat), ("saw we", z3.unsat)])
def test_encode_prints_a_model_that_a_solver_reads(sentence, verdict):
    solver = z3.Solver()
    solver.from_string(run("encode", "telescope", sentence, "--to", "smt2").out)
    assert solver.check() == verdict


def test_encode_names_an_unknown_word():
    assert 'unknown word "mann"' in run("encode", "telescope", "we saw the mann").err


def test_encode_reads_the_words_as_parse_does():
    clean, typed = run("encode", "telescope", AMBIGUOUS), "W" + AMBIGUOUS[1:] + "."
    forgiven = run("encode", "telescope", typed)
    assert (forgiven.out, 'read "We" as "we"' in forgiven.err) == (clean.out, True)
    assert 'unknown word "We"' in run("encode", "telescope", typed, "--exact").err


def test_compare_gives_its_witness_in_any_format(write):
    grammars = write("a.cfg", "S -> 'x' | 'y'"), write("b.cfg", "S -> 'x'")
    code, out, err = run("compare", *grammars, "--format", "bracket")
    assert (code, out, err.startswith("different")) == (1, "(S y)\n", True)
    assert run("compare", *grammars, "--format", "svg").out.startswith("<svg")
    assert run("compare", grammars[0], grammars[0], "--format", "bracket")[:2] == (0, "")


def test_export_has_stats():
    assert run("export", "telescope", "--to", "cfg", "--stats").err.startswith("stats: characters")


def test_a_grammar_may_come_from_standard_input():
    assert run("count", "-", "a", input="S -> 'a'")[:2] == (0, "1\n")
    code, _, err = run("count", "-", "a", input=" \n")
    assert (code, "<stdin>:1:1: the file is empty" in err) == (2, True)


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_the_completion_script_works_in_bash(write):
    write("csparse", f'#!/bin/sh\nexec {shlex.join(PROGRAM)} "$@"').chmod(0o755)
    script = """
        PATH=$PWD:$PATH
        eval "$(csparse completion bash)"
        COMP_WORDS=(csparse count telescope --solver z) COMP_CWORD=4
        _csparse_completion csparse; echo "${COMPREPLY[@]}"
    """
    assert subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout == "z3\n"


def test_generate_prints_sentences_shortest_first(write):
    grammar = write("g.cfg", "Hum -> 'm' Hum |")
    assert run("generate", grammar, "--limit", 3)[:2] == (0, "\nm\nm m\n")
    assert run("generate", grammar, "--max-length", 2, "--chars")[:2] == (0, "\nm\nmm\n")
    assert run("generate", grammar, "_ m", "--format", "json")[:2] == (0, '{"tokens": ["m", "m"]}\n')
    assert run("generate", "telescope", "--max-length", 0)[:2] == (1, "")


def test_a_covering_suite_passes_and_uses_every_rule(write):
    assert run("generate", "telescope", "--cover", "--output", "all.suite").code == 0
    code, out, _ = run("test", "telescope", "all.suite")
    assert code == 0 and "no test uses" not in out


def test_the_command_line_completes_grammar_names():
    environment = {
        "_CSPARSE_COMPLETE": "bash_complete",
        "COMP_WORDS": "csparse parse teles",
        "COMP_CWORD": "2",
    }
    assert CliRunner().invoke(main, [], env=environment).stdout.split() == ["plain,telescope"]
    assert "_CSPARSE_COMPLETE" in run("completion", "zsh").out


def test_a_count_imports_nothing_heavy():
    count = "csparse.cli.main(['count', 'telescope', 'we'])"
    script = f"import csparse.cli, sys\ntry: {count}\nfinally: print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert "csparse.api" in modules
    assert not {"ortools", "z3", "nltk", "lark", "rich", "prompt_toolkit", "multiprocessing"} & set(modules)


def on_a_terminal(stream, *arguments):
    """What the terminal is sent as that stream, and what the other stream gets."""
    ours, theirs = pty.openpty()
    shown = b""
    with start(*arguments, **{stream: theirs}) as process:
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 1000):
                shown += chunk
        other = (process.stdout or process.stderr).read()
    os.close(ours)
    return shown, other


def test_a_terminal_gets_a_progress_bar(write):
    corpus = write("in.txt", f"{AMBIGUOUS}\n" * 3)
    shown, out = on_a_terminal("stderr", "count", "telescope", "--input", corpus)
    assert out == "2\n" * 3
    assert b" 1/3 " in shown and shown.endswith(b"\r\x1b[K")


@pytest.mark.parametrize("command", [["export", "--to", "cfg"], ["generate", "--cover"]])
def test_a_file_gets_a_control_character_and_a_terminal_does_not(write, command):
    grammar = write("g.cfg", "S -> 'a\x1b[2J'")
    assert "a\x1b[2J" in run(*command, grammar).out
    assert b"a\\x1b[2J" in on_a_terminal("stdout", *command, grammar)[0]


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("John loves Mary.", "john loves mary"),
        ("paris McKay mckay", "Paris McKay McKay"),
        ("“Mary,” (john)!", "mary , john"),
        ("John’s p.m.?", "john 's p.m."),
        ("john,mary .", "john , mary"),
        ("john.mary john ) + +.", "john.mary john ) + +."),
        ("(Bill), 2.50.", "Bill , 2.50"),
        ("?", "?"),
    ],
)
def test_forgiving(typed, read):
    grammar = csparse.loads(
        """S -> 'john' | 'loves' | 'mary' | 'Paris' | 'McKay' | ',' | "'s" | 'p.m.'""", "cfg"
    )
    tokens, notes = forgive(grammar.core, typed.split())
    assert (tokens, bool(notes)) == (read.split(), typed.split() != read.split())


def test_a_generated_word_with_a_space_can_be_read_back(tmp_path):
    grammar, suite = tmp_path / "g.cfg", tmp_path / "g.suite"
    grammar.write_text("S -> 'ice lolly' | 'ice' 'lolly'")
    assert run("generate", grammar).out == "$'ice lolly'\nice lolly\n"
    run("generate", grammar, "--cover", "--output", suite)
    assert "2 passed, 0 failed" in run("test", grammar).out
