"""Exported programs, run by SWI-Prolog."""

import re

import pytest

import csparse
from csparse.errors import CsparseError
from tests.cli.running import run
from tests.export.support import BUNDLED, needs_swipl, prolog_accepts, prolog_counts, run_prolog, suite_of
from tests.notations.logic.test_programs import PROGRAMS

pytestmark = needs_swipl

ROOTS = "forall(phrase(csparse(C, F), Words), (print(C-F), write(;)))"
NEED_CSPARSE = {"meanings": "'$compute'/2", "orchard": "'$override'/3"}
GAPPING_EXPORTS = {"abc", "abc-cut", "cross-serial", "latin", "market", "nested-head", "swap"}


@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_grammars_keep_their_suites(name, tmp_path):
    grammar, tests = suite_of(name)
    sentences = [sentence for sentence, _ in tests]
    has_gaps = bool(grammar.core.gapping_rules)
    try:
        accepted = prolog_accepts(tmp_path, grammar, sentences)
    except CsparseError as refusal:
        assert refusal.location is not None
        assert (has_gaps and name not in GAPPING_EXPORTS) or NEED_CSPARSE[name] in refusal.cause
        return
    assert accepted == [bool(count) for _, count in tests]
    counted = [(sentence, count) for sentence, count in tests if isinstance(count, int)]
    if not has_gaps:
        found = prolog_counts(tmp_path, grammar, [sentence for sentence, _ in counted])
        assert found == [count for _, count in counted]


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_files_written_for_prolog_survive_the_round_trip(path, tmp_path):
    inputs = re.findall(r"^% (words|chars|codes): (.*)$", path.read_text(encoding="utf-8"), re.MULTILINE)
    grammar = csparse.load(path, chars=inputs[0][0] == "chars", codes=inputs[0][0] == "codes")
    sentences = [text for _, text in inputs]
    assert prolog_accepts(tmp_path, grammar, sentences) == [grammar.count(s).count > 0 for s in sentences]


def test_categories_keep_their_names_and_arguments(tmp_path):
    grammar = csparse.loads("sum(N) --> sum(A), [+], [B], { N is A + B }.\nsum(N) --> [N].", "pl")
    goal = "phrase(sum(N), Words), print(N)"
    assert run_prolog(tmp_path, grammar.export("prolog"), goal, ["1 + 2 + 0.5"]) == ["7r2"]


def test_the_root_has_its_features(tmp_path):
    program = csparse.load("binary").export("prolog")
    (line,) = run_prolog(tmp_path, program, ROOTS, ["101.01"])
    assert line.startswith("numeral-[")
    assert "value=21r4" in line


def test_a_tree_has_final_values_and_no_helpers(tmp_path):
    text = "s --> np::{n = N}, (v::{n = N} ; [x]).\nnp --> [sheep].\nv::{n = sg} --> [runs]."
    program = csparse.loads(text, "pl").export("prolog", trees=True)
    found = run_prolog(tmp_path, program, "csparse_trees(Words, Trees), print(Trees)", ["sheep runs"])
    assert found == ["[node(s,[],[node(np,[n=sg],[sheep]),node(v,[n=sg],[runs])])]"]


def test_goals_wait_and_errors_only_fail(tmp_path):
    grammar = csparse.loads("s(Z) --> { Z is X / Y }, [X], [Y].", "pl")
    assert run_prolog(tmp_path, grammar.export("prolog"), ROOTS, ["1 3", "1 0", "a 1"]) == [
        "s(1r3)-[];",
        "",
        "",
    ]


def test_left_recursion_with_feature_sets(tmp_path):
    text = """e::{v = V} --> t::{v = A}, [+], e::{v = B}, { V is A + B }.
    e::{v = V} --> [V], { integer(V) }.
    t::{v = V} --> e::{v = V}."""
    assert prolog_counts(tmp_path, csparse.loads(text, "pl"), ["1 + 2 + 3 + 4 + 5", "1 +"]) == [14, 0]


def test_a_cycle_is_recognised(tmp_path):
    grammar = csparse.loads("Top -> Mid\nMid -> Top | 'zed'", "cfg")
    assert prolog_accepts(tmp_path, grammar, ["zed", "zed zed"]) == [True, False]


@pytest.mark.parametrize(
    "precedence",
    [
        "w(1) < w(2) < w(3).",
        "w(X) < w(Y) :- X < Y.",
        "forbidden(w(X), w(Y)) :- member(Y-X, [1-2, 2-3]).",
        "w(_)::{kind = odd} < w(_)::{kind = even}.",
        "w(1) < other < w(2)::{kind = even}.",
    ],
)
def test_precedence_is_judged_on_final_values(precedence, tmp_path):
    words = (
        "w(1)::{kind = odd} --> [a]. w(2)::{kind = even} --> [b]. w(3)::{kind = odd} --> [c]. w(_) --> [d]."
    )
    grammar = csparse.loads(f"s --> !([w(X), w(Y)]), [X], [Y].\n{words}\n{precedence}", "pl")
    numbers = {"a": 1, "b": 2, "c": 3}
    sentences = [f"{x} {y} {numbers[x]} {numbers[y]}" for x in numbers for y in numbers]
    sentences += ["d a 3 1", "a d 3 1", "b d 1 2", "d b 1 2"]
    expected = [grammar.count(sentence).count > 0 for sentence in sentences]
    assert prolog_accepts(tmp_path, grammar, sentences) == expected
    assert set(expected) == {True, False}


AWKWARD = [
    "it's",
    'say"',
    "a\\b",
    "X",
    "_",
    "%",
    "/*",
    "[]",
    "{}",
    "|",
    ",",
    ".",
    "!",
    "end_of_file",
    "1.0Inf",
]
AWKWARD += ["007", "0'a", ":-", "~w", "é", "猫", "').halt(3).", "'$wait'", "\\+", "dynamic", "$VAR"]


@pytest.mark.parametrize("trees", [False, True])
def test_words_and_names_stay_text(trees, tmp_path):
    quoted = ['"' + word + '"' if "'" in word else f"'{word}'" for word in AWKWARD]
    names = ["write", "call", "halt", "is", "table", "csparse", "PRP$", "atom_length", "phrase", "findall"]
    rules = [f"{name} -> {following}" for name, following in zip(names, [*names[1:], "W"], strict=True)]
    grammar = csparse.loads("\n".join([*rules, *(f"W -> {word}" for word in quoted)]), "cfg")
    sentences = [*AWKWARD, "7", "x"]
    found = (
        prolog_counts(tmp_path, grammar, sentences) if trees else prolog_accepts(tmp_path, grammar, sentences)
    )
    assert found == [1] * len(AWKWARD) + [0, 0]


def test_a_goal_made_while_parsing_cannot_reach_the_system(tmp_path):
    grammar = csparse.loads("s --> [Name], { Goal =.. [Name, made], call(Goal) }.\nfine(made).", "pl")
    goal = "catch((phrase(csparse, Words), write(yes)), error(Error, _), print(Error))"
    found = run_prolog(tmp_path, grammar.export("prolog"), goal, ["make_directory"])
    assert found == ["existence_error(procedure,make_directory/1)"]
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("a --> { shell(ls) }.", "shell/1"),
        ("a --> { missing(1) }.", "missing/1"),
        ("[x], a --> [y].", "does not start with a category"),
        ("a, gap(G), b --> [y].", "erases a gap"),
    ],
)
def test_refusals_name_the_rule_and_write_nothing(rule, cause, tmp_path):
    (tmp_path / "g.pl").write_text(f"s --> a, b.\n{rule}\nb --> [z].\n")
    (tmp_path / "out.pl").write_text("kept")
    ran = run("export", tmp_path / "g.pl", "--to", "prolog", "--output", tmp_path / "out.pl")
    assert (ran.code, ran.out) == (2, "")
    assert "g.pl:2:" in ran.err
    assert cause in ran.err
    assert (tmp_path / "out.pl").read_text() == "kept"


@pytest.mark.parametrize(("name", "to", "cause"), [("abc", "prolog", "graphs"), ("london", "cfg", "prolog")])
def test_trees_are_refused_where_there_are_none(name, to, cause):
    ran = run("export", name, "--to", to, "--trees")
    assert ran.code == 2
    assert cause in ran.err


@pytest.mark.parametrize("goal", ["length(_, X), X > 2", "nat(X), X > 2", "three(X)"])
def test_a_cut_ends_a_goal_with_endless_solutions(goal, tmp_path):
    clauses = "nat(0).  nat(N) :- nat(M), N is M + 1.  three(X) :- between(1, inf, X), X > 2."
    program = csparse.loads(f"s(X) --> [a], {{{goal}}}, !.  {clauses}", "pl").export("prolog")
    assert run_prolog(tmp_path, program, "findall(X, limit(2, phrase(s(X), Words)), L), print(L)", ["a"]) == [
        "[3]"
    ]
