"""Each finding and property of `check`."""

import json
import random
import re

import pytest

import csparse
from csparse.loading import bundled_paths
from tests.cli.running import run

AGREEING = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'elk'\nV[NUM=sg] -> 'runs'\n"
GAPS = "S -> 'who' VP/NP[CASE=acc]\nVP/?x -> 'sees' NP/?x\nNP[CASE=?c]/NP[CASE=?c] ->\n"

# kind, notation, grammar, severity, line, part of the message, example
FINDINGS = [
    (
        "undefined",
        "cfg",
        "S -> Noun | Nuon\nNoun -> 'n'",
        "error",
        1,
        "Nuon; did you mean Noun?",
        "S -> Nuon",
    ),
    ("undefined", "pl", "s --> [a].\ns --> n(1).\nn --> [n].", "error", 2, "n/1", "s --> n(1)"),
    ("undefined", "y", "%%\ns: 'a'\n | t;", "error", 3, "no rule defines t", "s: t"),
    ("undefined", "ebnf", 's = "a" ;\ns = { t } ;', "error", 2, "no rule defines t", "s = { t }"),
    ("undefined", "tag", "initial a: s - [[a]].\ninitial b: s - [subst(np)].", "error", 2, "np", None),
    ("undefined-predicate", "pl", "s --> [a].\ns --> [b], { nothing(1) }.", "error", 2, "nothing/1", None),
    ("goal-error", "pl", "s(X) --> [a], { 4 is X * X }.", "error", 1, "never gets the values", None),
    ("unreachable", "cfg", "S -> 'a'\nT -> 'b'", "warning", 2, "T cannot be reached from S", "T -> 'b'"),
    ("unproductive", "cfg", "S -> 'a' | T\nT -> T 'b'", "error", 2, "T derives no words", "T -> T 'b'"),
    ("unused-token", "y", "%token A\n%token B\n%%\ns: A;", "info", 2, "the token B", "%token B"),
    ("nullable", "cfg", "S -> T 'a'\nT -> 'b'\nT ->", "info", 3, "T can be empty", None),
    (
        "left-recursion",
        "cfg",
        "S -> 'c'\nS -> T 'a'\nT -> S 'b'",
        "info",
        2,
        "S is left",
        "S -> T ... -> S ...",
    ),
    ("cycle", "cfg", "S -> 'a'\nS -> T E\nT -> S\nE ->", "warning", 2, "infinitely many", "S -> T -> S"),
    ("duplicate", "cfg", "S -> 'a'\nS -> 'b'\nS -> 'a'", "warning", 3, "line 1", "S -> 'a'"),
    ("duplicate", "pl", "s(X) --> [X], [X].\ns(Y) --> [Y], [Y].", "warning", 2, "line 1", None),
    ("duplicate", "y", "%%\ns: 'a' { f(); }\n | 'a' { g(); };", "warning", 3, "line 2", "s: 'a'"),
    ("impossible", "fcfg", AGREEING + "S -> N[NUM=pl]", "warning", 4, "no left side matches N[NUM=pl]", None),
    ("impossible", "fcfg", AGREEING.replace("V[NUM=sg]", "V[NUM=pl]"), "warning", 1, "never agree", None),
    ("impossible", "pl", "s --> n(sg).\nn(sg) --> [a].\nn(pl) --> [b].", "warning", 3, "no right side", None),
    ("impossible", "pl", "s --> [a].\ns --> [b], { X = 1, X = 2 }.", "warning", 2, "never be used", None),
    ("lone-feature", "fcfg", AGREEING + "N[NUN=pl] -> 'elks'", "warning", 4, "did you mean NUM?", None),
    ("lone-value", "fcfg", AGREEING + "N[NUM=sgg] -> 'ox' | 'yak'", "warning", 4, "did you mean sg?", None),
    ("gap-features", "fcfg", GAPS, "warning", 2, "write /?x[CASE=?case]", "VP/?x -> 'sees' NP/?x"),
    ("cycle", "fcfg", "X[F=a] -> 'a' | X[F=b]\nX[F=b] -> X[F=a]", "warning", 1, "words, which gives", None),
    ("lone-variable", "fcfg", AGREEING + "N[NUM=?k] -> 'deer'", "warning", 4, "?k", None),
    ("lone-variable", "pl", "s --> n(_), n(_Any).\nn(Num) --> [a].", "warning", 2, "Num", "n(Num) --> [a]"),
    ("empty-language", "cfg", "S -> S 'a'", "error", 1, "no sentence", "S -> S 'a'"),
    ("empty-language", "pl", "s --> n(a).\nn(b) --> [b].", "error", 1, "no sentence", None),
    (
        "no-sentence-found",
        "pl",
        "s --> n(a).\nn(b) --> [b].\nn(f(X)) --> [c], n(X).",
        "warning",
        1,
        "up to",
        None,
    ),
    ("finite-language", "cfg", "S -> T T\nT -> 'a' | 'b' 'c'", "info", 1, "more than 4 words", "a a"),
    ("ll1", "cfg", "S -> 'a' 'b'\nS -> 'a' 'c'", "info", 2, "the word a", "S -> 'a' 'b'  or  S -> 'a' 'c'"),
    ("lalr1", "cfg", "S -> 'a'\nS -> S '+' S", "info", 2, "shifted", "S + S • +"),
    ("lr1", "cfg", "S -> T 'x' 'a' | U 'x' 'b'\nT -> 'c'\nU -> 'c'", "info", 2, "U -> 'c'", "c • x"),
    ("precedence", "y", "%left '+'\n%%\ne: 'n'\n | e '+' e;", "info", 4, "ends before +", "e: e '+' e"),
    ("termination", "fcfg", "X[D=z] -> 'a'\nX[D=[U=?d]] -> X[D=?d]", "info", 2, "new values", None),
    ("termination", "pl", "s --> [a], { loop }.\nloop :- loop.", "info", 1, "loop/0 may not end", None),
    (
        "termination",
        "pl",
        "s --> x, y.\nx, y --> y, x.\ny, x --> x, y.\nx --> [x].\ny --> [y].",
        "warning",
        2,
        "repeat",
        None,
    ),
    ("notation", "y", "%glr-parser\n%%\ns: 'a' %dprec 1;", "warning", 3, "%dprec is ignored", None),
]


@pytest.mark.parametrize("case", FINDINGS, ids=lambda case: f"{case[0]}-{case[1]}")
def test_a_finding_has_a_line_a_severity_and_an_example(case):
    kind, notation, text, severity, line, message, example = case
    (finding,) = (each for each in csparse.loads(text, notation).check().findings if each.kind == kind)
    assert (finding.severity, finding.line) == (severity, line)
    assert message in finding.message
    assert finding.example == example if example else finding.example


@pytest.mark.parametrize(
    ("rules", "verdicts"),
    [
        ("S -> 'a' S 'b' |", [True, True, True]),
        ("S -> S 'a' | 'a'", [False, True, True]),
        ("S -> 'a' T 'a' | 'b' T 'b' | 'a' U 'b' | 'b' U 'a'\nT -> 'c'\nU -> 'c'", [False, False, True]),
        ("S -> 'a' S 'a' | 'b' S 'b' |", [False, False, False]),
        # LL(1), and yet merging LR states makes a conflict.
        ("S -> '(' X | E ']' | F ')'\nX -> E ')' | F ']'\nE -> A\nF -> A\nA ->", [True, False, True]),
    ],
)
def test_classes_of_determinism(rules, verdicts):
    properties = csparse.loads(rules, "cfg").check().properties
    assert [properties[name] for name in ("ll1", "lalr1", "lr1")] == verdicts


@pytest.mark.parametrize(
    ("rules", "language"),
    [("S -> S | 'a'", "finite"), ("S -> S E | 'a'\nE -> E E |", "finite"), ("S -> S S | 'a' |", "infinite")],
)
def test_a_cycle_alone_does_not_make_the_language_infinite(rules, language):
    assert csparse.loads(rules, "cfg").check().properties["language"] == language


def test_the_shortest_sentence_obeys_the_values():
    grammar = csparse.loads("s --> n(3).\nn(0) --> [].\nn(N) --> [a], n(M), { N is M + 1 }.", "pl")
    assert grammar.check().properties["shortest_sentence"] == ["a", "a", "a"]


def test_an_astronomically_long_sentence_is_not_spelled_out():
    text = "".join(f"A{n} -> A{n + 1} A{n + 1}\n" for n in range(80)) + "A80 -> 'a'"
    report = csparse.loads(text, "cfg").check()
    assert (report.properties["language"], report.properties["shortest_sentence"]) == ("finite", None)


def test_the_nodes_of_elementary_trees_go_by_their_categories():
    text = "initial a: s - [e - [[]], [a]].\ninitial c: x - [e - [[c]]].\nauxiliary d: y - [foot(y), [c]]."
    report = csparse.loads(text, "tag").check()
    assert report.properties["categories"] == 4
    assert [(each.line, each.message) for each in report.findings if each.kind == "unreachable"] == [
        (2, "x cannot be reached from s"),
        (3, "this rule cannot be reached from s"),
    ]
    assert "@" not in str(report)


def test_universality():
    everything = csparse.loads("S -> 'a' S | 'b' S |", "cfg").check(universal=True, max_length=9)
    assert (everything.properties["universal"], everything.errors) == ("up to 9 words", [])
    without_bb = csparse.loads("S -> 'a' S | 'b' 'a' S | 'b' |", "cfg").check(universal=True)
    assert without_bb.properties["rejected"] == ["b", "b"]
    assert [(finding.kind, finding.example) for finding in without_bb.errors] == [("universal", "b b")]


def test_a_feature_that_a_macro_gives_to_many_rules_is_not_lone():
    found = {each.kind for each in csparse.load("agreement").check().findings}
    assert not found & {"lone-feature", "lone-variable"}


@pytest.mark.parametrize(
    "name", ["telescope", "concord", "orchard", "abc", "islands", "binary", "slash", "copy"]
)
def test_a_working_grammar_has_no_error(name):
    grammar = csparse.load(bundled_paths()[name])
    report = grammar.check()
    assert report.errors == []
    assert grammar.count(report.properties["shortest_sentence"]).count


def test_only_errors_give_exit_1(tmp_path):
    path = tmp_path / "g.cfg"
    path.write_text("S -> 'a'\nT -> 'b'\n")
    ran = run("check", path)
    assert ran.code == 0
    assert f"{path}:2: warning: T cannot be reached from S [unreachable]\n    T -> 'b'\n" in ran.out
    assert ran.out.endswith("0 errors, 1 warning\n")
    path.write_text("S -> 'a'\nS -> U\n")
    ran = run("check", path, "--format", "json")
    finding = json.loads(ran.out)["findings"][0]
    assert (ran.code, finding["severity"], finding["line"], finding["example"]) == (1, "error", 2, "S -> U")


def test_many_findings_of_a_kind_are_cut_short_unless_all_are_asked_for(tmp_path):
    path = tmp_path / "g.cfg"
    path.write_text("".join(f"A{n} -> 'a'\n" for n in range(31)))
    assert "10 more [unreachable]; --all lists them" in run("check", path).out
    assert run("check", path, "--all").out.count("[unreachable]") == 30


def kinds(text, notation="fcfg"):
    return {finding.kind for finding in csparse.loads(text, notation).check().findings}


def test_finite_values_rule_out_what_the_backbone_alone_has():
    text = "S -> NP S/NP\nS/?x -> 'saw' NP/?x\nNP -> 'who'\nNP/NP ->"
    report = csparse.loads(text, "fcfg").check()
    assert [each.message for each in report.findings] == [
        "the language is finite: no sentence has more than 2 words",
        "NP can be empty",
    ]
    assert (report.properties["terminates"], report.properties["language"]) == (True, "finite")


@pytest.mark.parametrize("seed", range(40))
def test_finite_values_give_the_verdicts_of_the_grammar_spelled_out(seed):
    choose = random.Random(seed).choice
    rules = ["S -> X[F=a]", "X[F=b] -> 'x'", "Y[F=a] -> 'y'"]
    for _ in range(5):
        head, *body = (f"{choose('XY')}[F={choose(['a', 'b', '?v'])}]" for _ in range(choose([1, 2, 2, 3])))
        rules.append(f"{head} -> {' '.join(body)}")
    spelled = {re.sub(r"\[F=(.)\]", r"\1", rule.replace("?v", v)): None for rule in rules for v in "ab"}
    valued, plain = csparse.loads("\n".join(rules), "fcfg"), csparse.loads("\n".join(spelled), "cfg")
    report = valued.check()
    assert report.properties["language"] == plain.check().properties["language"]
    assert report.properties["terminates"]


def test_values_that_double_at_each_step_are_given_up_and_leave_the_grammar_as_it_was():
    grammar = csparse.loads("s(x) --> [a].\ns(f(X, X)) --> [b], s(X).", "pl")
    assert grammar.check().properties["language"] is None
    assert grammar.count("b b a").count == 1


def test_calls_that_grow_are_a_doubt_though_phrases_have_finite_values():
    assert not csparse.loads("s(x) --> [a].\ns(X) --> s(f(X)).", "pl").check().properties["terminates"]


def test_what_is_written_once_by_design_is_no_lone_value():
    words = "N[NUM=sg, LEMMA=ox] -> 'ox1'\nN[NUM=sg, LEMMA=yak] -> 'yak1'\nS[LEMMA=?l] -> N[LEMMA=?l]"
    assert "lone-value" not in kinds(AGREEING + words)


def test_a_slash_that_hands_on_the_features_or_has_none_to_lose_is_fine():
    assert "gap-features" not in kinds(GAPS.replace("/?x", "/?x[CASE=?case]"))
    assert "gap-features" not in kinds(re.sub(r"\[.*?\]", "", GAPS))


def test_information_is_only_counted_unless_all_is_asked_for():
    folded, listed = run("check", "telescope").out, run("check", "telescope", "--all").out
    assert " info: " not in folded
    assert f"{listed.count('[left-recursion]')} [left-recursion]" in folded
