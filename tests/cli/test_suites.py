import json
from xml.etree import ElementTree

import pytest

import csparse
from tests.cli.running import run
from tests.support import outside_data

GRAMMAR = "S -> S S | 'o' | Loop | 'é' '=>' 'o'\nLoop -> Loop | 'x'\nSpare -> 'y'\n"
FEATURES = "S[N=?n, K=k] -> W[N=?n]\nW[N=sg] -> 'dog' | 'fish'\nW[N=pl] -> 'fish'\nW -> 'it'\n"


@pytest.fixture
def suite(write):
    def run_suite(text, *options, grammar=GRAMMAR):
        write("g.fcfg", grammar)
        write("g.suite", text)
        return run("test", "g.fcfg", *options)

    return run_suite


def test_every_kind_of_expectation(suite):
    text = "# comment\n\n2 : o o o\n0: o y\n+ : o o o o\ninf : x\n0 :\nTrue: o\n1 : é => o\n1 : é => o => S\n"
    assert suite(text)[:2] == (0, "1 rule that no test uses:\n  g.fcfg:3: Spare -> 'y'\n8 passed, 0 failed\n")


def test_each_failure_says_why(suite):
    code, out, _ = suite("1 : o o o\n+ : oo\n1 : x\ninf : o\n1 : O\n1 : o\n")
    assert (code, out.splitlines()[-1]) == (1, "1 passed, 5 failed")
    assert "g.suite:1: failed: o o o\n  expected 1 parse, found 2\n" in out
    assert 'unknown word "oo"' in out and "cycle" in out and 'unknown word "O"' in out


def test_a_failure_names_the_clash_the_choice_or_the_parse(suite):
    grammar = "S -> D[N=?n] W[N=?n] | S S\nD[N=pl] -> 'these'\nW[N=sg] -> 'dog'\nW[N=pl] -> 'dogs'"
    text = "1 : these dog\n0 : these dogs\n1 : these dogs these dogs these dogs"
    clash, parse, choice = (
        "\n".join(test["why"]) for test in json.loads(suite(text, "-f", "json", grammar=grammar).out)["tests"]
    )
    assert all(part in clash for part in ("pl", "sg", "g.fcfg:1"))
    assert parse == "it parses as (S (D[N=pl] these) (W[N=pl] dogs))"
    assert choice.count("\n  1: [S these dogs") == 2


def test_library_rules_are_not_reported_as_unused(write):
    grammar = write("g.pl", ":- use_module(library(dcg/basics)).\ns --> digits(_).\ns --> blanks, [x].")
    out = run("test", grammar, "-", "--codes", "--format", "json", input="1 : 12").out
    assert json.loads(out)["unused_rules"] == ["s --> blanks, [x]"]


@pytest.mark.parametrize(
    ("line", "passes"),
    [
        ("2 : fish => S[N=pl]", True),
        ("2 : fish => S[N=sg, K=k]", True),
        ("1 : dog => S", True),
        ("1 : dog => S[N=pl]", False),
        ("1 : it => S[N=sg]", False),
        ("1 : dog => S[N=?x, K=?x]", False),
        ("1 : dog => W", False),
        ("2 : dog => S", False),
    ],
)
def test_the_category_must_subsume_some_root(suite, line, passes):
    assert suite(line, grammar=FEATURES).code == (0 if passes else 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("* dog\n  tree: (S dog)", "g.suite:2:3: a stored tree belongs below"),
        ("  value: S", "g.suite:1:3: a stored value belongs below"),
        ("1 : dog\n1 : dog => S[N=", "g.suite:2:"),
        ("1 : dog =>", "expected a category"),
        ("# nothing", "holds no tests"),
    ],
)
def test_a_malformed_suite_is_a_located_error(suite, text, message):
    code, out, err = suite(text, grammar=FEATURES)
    assert (code, out, message in err) == (2, "", True)


def test_an_incomplete_test_neither_passes_nor_fails(suite, tmp_path):
    text = "0 : a\n0 : b\n"
    growing = "S -> X[D=never] | 'b' 'b'\nX[D=[U=?d]] -> X[D=?d]\nX[D=z] -> 'a'"
    code, out, _ = suite(text, "--max-depth", 5, "--update", grammar=growing)
    assert (code, out.splitlines()[-2:]) == (3, ["1 test left open", "1 passed, 0 failed"])
    assert (tmp_path / "g.suite").read_text() == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_update_changes_only_what_failed(suite, tmp_path, encoding):
    before = "7:o o o\r\n# café\r\n\r\n  +  : o o  \r\n+ : y => S\r\n1 : x\r\no o o o"
    after = "2:o o o\r\n# café\r\n\r\n  +  : o o  \r\n0 : y\r\ninf : x\r\n5 : o o o o"
    assert suite(before.encode(encoding), "--update").code == 0
    assert (tmp_path / "g.suite").read_bytes() == after.encode(encoding)
    assert run("test", "g.fcfg").out.endswith("5 passed, 0 failed\n")


def test_update_rewrites_the_features_that_a_test_asked_about(suite, tmp_path):
    assert suite("3 : dog => S[N=pl]\n", "--update", grammar=FEATURES).code == 0
    assert (tmp_path / "g.suite").read_text().replace("'", "") == "1 : dog => S[N=sg]\n"


def test_update_leaves_alone_what_is_no_sentence(suite, tmp_path):
    code, out, _ = suite(GRAMMAR, "--update")
    assert (code, (tmp_path / "g.suite").read_text()) == (1, GRAMMAR)
    assert 'unknown word "->"' in out


def test_bare_and_starred_sentences(suite):
    grammar = "S -> 'x' | '*' 'x' | 'x' 'y'"
    assert suite("x\n* y\n1 : * x\n0 : * y\n*\nx y => S\n", grammar=grammar)[:2] == (
        0,
        "6 passed, 0 failed\n",
    )
    code, out, _ = suite("y\n* x\n*y\n* z\n", grammar=grammar)
    assert (code, out.splitlines()[-1]) == (1, "1 passed, 3 failed")
    assert "g.suite:2: failed: * x\n  expected 0 parses, found 1" in out
    assert "needs a space" in out and 'unknown word "z"' in out


def test_a_known_failure_must_still_fail(suite, tmp_path):
    code, out, _ = suite("xfail: y\nxfail: * o\nxfail: 1 : o o o\no\n", "--junit", "report.xml")
    assert (code, out.splitlines()[-1]) == (0, "1 passed, 0 failed, 3 known failures")
    assert "left open" not in out and (tmp_path / "report.xml").read_text().count("<skipped") == 3
    code, out, _ = suite("xfail: o\n")
    assert (code, "it passes now" in out) == (1, True)


def test_update_keeps_judgements(suite, tmp_path):
    assert suite("* o\n* y\nxfail: 2 : o o o\nxfail: y\ny\n", "--update").code == 0
    assert (tmp_path / "g.suite").read_text() == "xfail: * o\n* y\n2 : o o o\nxfail: y\n0 : y\n"
    assert run("test", "g.fcfg").code == 0


def test_stored_values_show_what_changed(suite, tmp_path):
    assert suite("fish\n* fish fish\n+ : dog", "--update", "--store", "values", grammar=FEATURES).code == 0
    stored = (tmp_path / "g.suite").read_text()
    assert stored.replace("'", "").split("\n") == [
        *("2 : fish", "  value: S[K=k, N=pl]", "  value: S[K=k, N=sg]"),
        *("* fish fish", "+ : dog", "  value: S[K=k, N=sg]"),
    ]
    assert suite(stored, "--jobs", 2, grammar=FEATURES).code == 0
    code, out, _ = suite(stored, "-f", "json", grammar=FEATURES.replace("N=pl", "N=du") + "W[N=x] -> 'dog'")
    fish, _, dog = ("\n".join(test.get("changes", ())).replace("'", "") for test in json.loads(out)["tests"])
    assert (code, fish) == (1, "changed value:\n  was S[K=k, N=pl]\n  now S[K=k, N=du]")
    assert dog == "new value: S[K=k, N=x]"


def test_a_changed_tree_is_shown_by_its_smallest_parts(suite):
    text = "a b c d\n  tree: (S  (X (A a) (B b c)) (D d))\n"
    assert suite(text, grammar="S -> X D\nX -> A B\nA -> 'a'\nB -> 'b' 'c'\nD -> 'd'").code == 0
    out = suite(text, grammar="S -> X E\nX -> A B\nA -> 'a' 'b'\nB -> 'c'\nE -> 'd'").out
    assert "was (X (A a) (B b c))\n    now (X (A a b) (B c))\n    was D over “d”\n    now E\n" in out
    assert "was (S (o" in suite("o\n  tree: (S (o").out


def test_update_replaces_stored_lines_and_nothing_else(suite, tmp_path):
    before = (
        b"1 : o\r\n  tree: (T o)\r\n# why\r\n  tree: (U o)\r\n1 : y\r\n  tree: (S y)\r\n+ : o o\r\n\ttree:"
    )
    after = b"1 : o\r\n  tree: (S o)\r\n# why\r\n0 : y\r\n+ : o o\r\n  tree: (S (S o) (S o))"
    assert suite(before).code == 1
    code, out, _ = suite(before, "--update")
    assert (code, (tmp_path / "g.suite").read_bytes(), "lost tree: (S y)" in out) == (0, after, True)


def test_the_library_stores_trees_unless_they_are_too_many(suite, tmp_path):
    suite("o\n" + "o " * 9)
    grammar = csparse.load("g.fcfg")
    with pytest.raises(csparse.UsageError, match="needs --update"):
        grammar.test(store="trees")
    assert grammar.test(update=True, store="trees").ok
    assert (tmp_path / "g.suite").read_text() == "1 : o\n  tree: (S o)\n1430 : " + "o " * 9


def test_junit_keeps_words_as_text(suite, tmp_path):
    assert suite("1 : o\n1 : <a>&\x01\n1 : o o o o o\n", "--junit", "report.xml", "--max-words", 4).code == 2
    report = ElementTree.parse(tmp_path / "report.xml").find("testsuite")
    assert [report.get(name) for name in ("tests", "failures", "errors", "skipped")] == ["3", "1", "1", "0"]
    assert [[child.tag for child in case] for case in report] == [[], ["failure"], ["error"]]
    assert report[1].get("name") == "line 2: <a>&\\x01"


def test_jobs_give_the_same_report(suite):
    text = "1 : o o o\n+ : oo\ninf : x\n1 : o\n"
    assert suite(text, "--jobs", 2) == suite(text)
    assert json.loads(suite(text, "--format", "json").out)["failed"] == 2


def test_the_library_runs_suites_too(suite):
    suite("1 : o\n3 : o o o\n")
    report = csparse.load("g.fcfg").test()
    assert (report.passed, report.failed, report.ok, report.outcomes[1].count) == (1, 1, False, 2)


def test_nltks_sentence_files_are_suites():
    code, out, _ = run("test", outside_data("nltk/atis.cfg"), outside_data("nltk/atis_sentences.txt"))
    assert (code, out.splitlines()[-1]) == (0, "98 passed, 0 failed")
