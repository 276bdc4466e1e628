"""Limits, time-outs, Ctrl-C, closed pipes and awkward words, through the command line."""

import gc
import importlib
import json
import os
import signal
import time
from xml.etree import ElementTree

import pytest

import csparse
from csparse.cli.common.options import FORMATS
from tests.cli.running import run, start

CATALAN = "T -> T T | 'o'"
DEEP = {
    "right.cfg": "S -> 'zed' S | 'zed'",
    "left.fcfg": "S[N=?n] -> S[N=?n] 'zed'\nS[N=sg] -> 'zed'",
    "counting.pl": "s(N) --> s(M), [zed], {N is M + 1}.\ns(1) --> [zed].",
}
MARKUP = """<b>&amp;"\\$%{}|;)"""


@pytest.mark.parametrize(
    ("name", "format"),
    [*(("left.fcfg", each) for each in FORMATS), ("right.cfg", "svg"), ("counting.pl", "json")],
)
def test_a_tree_2000_levels_deep(write, name, format):
    code, out, _ = run("parse", write(name, DEEP[name]), "zed " * 2000, "--format", format)
    assert code == 0
    assert out.count("zed") >= 2000


@pytest.mark.parametrize(
    ("name", "text", "option"),
    [
        ("g.cfg", "S -> 'o' 'o' 'o' 'o' 'o'", "--max-file-size"),
        ("g.cfg", "S -> 'o' 'o' 'o' 'o' 'o'", "--max-words"),
        ("g.cfg", CATALAN, "--max-model"),
        ("g.pl", "s(f(f(f(f(f(a)))))) --> [o, o, o, o, o].", "--max-nesting"),
        ("g.fcfg", "S[F=[F=[F=[F=[F=[F=a]]]]]] -> 'o' 'o' 'o' 'o' 'o'", "--max-nesting"),
        ("g.ebnf", "s = ((((({'o'})))));", "--max-nesting"),
        ("g.mcfg", 'S --> S O [0,0;1,0]\nS --> "o"\nO --> "o"\nO --> "p"\nO --> "q"', "--max-rules"),
    ],
)
def test_a_limit_refuses_and_names_the_option_that_raises_it(write, name, text, option):
    code, _, err = run("count", write(name, text), "o o o o o", option, 4)
    assert (code, option in err) == (2, True)
    assert run("count", name, "o o o o o", option, 10_000).code == 0


def test_the_time_limit_stops_a_reader_that_never_looks_at_the_clock(monkeypatch):
    def load(*arguments, **options):
        for _ in range(600):
            try:
                time.sleep(0.1)
            except Exception:
                continue

    monkeypatch.setattr(csparse, "load", load)
    code, out, err = run("count", "telescope", "we", "--timeout", 0.05)
    assert (code, out) == (3, "")
    assert err == "incomplete: stopped by the time limit of 0.05 s while loading telescope\n"
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


@pytest.mark.parametrize("command", ["count", "encode", "explain"])
def test_the_collector_never_searches_the_chart_of_a_single_sentence(write, command):
    """That search took longer than the grounding, so it doubled a time limit."""
    searched = [0]

    def watch(phase, _):
        searched.append(gc.get_count()[0])

    gc.callbacks.append(watch)
    try:
        assert run(command, write("g.cfg", CATALAN), "o " * 60, "--max-model", 30_000).code == 2
    finally:
        gc.callbacks.remove(watch)
    assert max(searched) < 20_000


@pytest.mark.parametrize("format", ["svg", "dot", "latex", "html"])
def test_ctrl_c_while_a_parse_is_drawn_keeps_the_document(write, monkeypatch, format):
    module = importlib.import_module(f"csparse.display.{format}")
    document = module.document

    class Interrupting:
        def __init__(self, parses):
            self.parses = parses

        def __iter__(self):
            for parse in self.parses:
                os.kill(os.getpid(), signal.SIGINT)
                yield parse

        def __getattr__(self, name):
            return getattr(self.parses, name)

    grammar = write("g.cfg", CATALAN)
    whole = run("parse", grammar, "o o", "--format", format).out
    monkeypatch.setattr(module, "document", lambda all: document((t, Interrupting(p)) for t, p in all))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        code, out, err = run("parse", grammar, "o o o o", "--format", format)
    finally:
        signal.signal(signal.SIGINT, before)
    assert (code, err) == (130, "incomplete: interrupted\n")
    assert out.splitlines()[-1] == whole.splitlines()[-1]


@pytest.mark.parametrize(("closed", "out"), [(1, ""), (2, "0\n")])
def test_a_closed_stream_is_no_fault(closed, out):
    with start("count", "telescope", preexec_fn=lambda: os.close(closed)) as process:
        printed, noted = process.communicate("wee\n")
    assert (process.returncode, printed, "Error" in noted) == (1, out, False)


def test_a_sentence_that_looks_like_an_option_gets_advice():
    assert "Put -- before" in run("count", "sums", "-1 - 2").err
    assert "Put -- before" not in run("count", "sums", "1", "--limt").err


def test_a_picture_that_was_cut_short_says_so(write):
    grammar = write("g.fcfg", "S -> X[D=never]\nX[D=[U=?d]] -> X[D=?d]\nX[D=z] -> 'a'")
    code, out, _ = run("parse", grammar, "a", "--max-depth", 5, "--format", "svg")
    assert (code, "Incomplete" in out) == (3, True)


@pytest.mark.parametrize(
    "arguments", [["parse", "o " * 25, "--format", "bracket"], ["generate"], ["encode", "o " * 12]]
)
def test_a_closed_pipe_ends_quietly(write, arguments):
    with start(arguments[0], write("g.cfg", CATALAN + " | 'p'"), *arguments[1:]) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


def test_ctrl_c_keeps_what_was_found(write, solver):
    with start("parse", write("g.cfg", CATALAN), "o " * 25, "-f", "json", "--solver", solver) as process:
        begun = process.stdout.read(20_000)
        process.send_signal(signal.SIGINT)
        result = json.loads(begun + process.stdout.read())
        assert (process.wait(), result["complete"], len(result["parses"]) > 0) == (130, False, True)
        assert process.stderr.read().startswith("incomplete: interrupted")


def test_ctrl_c_keeps_the_tests_that_ran_and_leaves_no_stray_file(write, tmp_path):
    write("g.suite", f"2 : o\n1 : {'o ' * 3000}\n1 : o\n")
    with start("test", write("g.cfg", CATALAN), "--junit", "report.xml", "--max-model", 10**10) as process:
        assert "failed" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().endswith("2 tests left open\n0 passed, 1 failed\n")
        assert process.wait() == 130
    assert ElementTree.parse(tmp_path / "report.xml").getroot().get("failures") == "1"
    assert sorted(os.listdir(tmp_path)) == ["g.cfg", "g.suite", "report.xml"]


def test_words_stay_text(write):
    grammar = write("g.pl", "s --> ['" + MARKUP.replace("\\", "\\\\") + "'].")

    def shown(format):
        code, out, _ = run("parse", grammar, MARKUP, "--format", format)
        assert code == 0
        return out

    assert json.loads(shown("json"))["parses"][0]["children"][0]["word"] == MARKUP
    assert MARKUP in "".join(ElementTree.fromstring(shown("svg")).itertext())
    assert all(MARKUP not in shown(format) for format in ("html", "dot", "latex", "bracket"))


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_an_ascii_locale_changes_neither_arguments_nor_piped_output(write, unbuffered):
    environment = os.environ | {
        "PYTHONUNBUFFERED": unbuffered,
        "LC_ALL": "C",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONUTF8": "0",
    }
    environment.pop("PYTHONIOENCODING", None)
    grammar = write("g.cfg", "S -> 'café'")
    with start("count", grammar, "café", "-f", "json", env=environment, encoding="utf-8") as process:
        result = json.loads(process.stdout.read())
    assert (result["tokens"], result["count"]) == (["café"], 1)


@pytest.fixture
def closed_pipe():
    read, write = os.pipe()
    os.close(read)
    yield write
    os.close(write)


def test_the_result_is_written_when_nobody_reads_the_notes(closed_pipe):
    with start("count", "telescope", "We saw the man", stderr=closed_pipe) as process:
        assert (process.stdout.read(), process.wait()) == ("1\n", 0)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [(["test", "g.cfg"], 1), (["test", "telescope"], 0), (["ambiguity", "g.cfg"], 1), (["--help"], 0)],
)
def test_a_verdict_survives_a_closed_pipe(write, closed_pipe, arguments, code):
    write("g.cfg", CATALAN)
    write("g.suite", "0 : o\n")
    with start(*arguments, stdout=closed_pipe) as process:
        assert (process.stderr.read(), process.wait()) == ("", code)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [["--version"], ["--help"], ["count", "--help"]])
def test_a_full_disk_is_an_error(arguments):
    with open("/dev/full", "w") as full, start(*arguments, stdout=full) as process:
        assert process.stderr.read() == "error: input or output failed: No space left on device\n"
        assert process.wait() == 2
