"""The other questions, and the displays, under gapping rules."""

import nltk
import pytest
import z3

import csparse
from tests.cli.running import run

NINE = "a a a b b b c c c"


def generated(name, *pattern, **options):
    return [" ".join(words) for words in csparse.load(name).generate(*pattern, **options)]


def test_generation():
    assert generated("abc", max_length=9) == ["a b c", "a a b b c c", NINE]
    assert generated("cross-serial", "a _ _ _ _ d") == ["a a b c c d", "a b b c d d"]
    assert generated("latin", "_ est") == ["puella est", "vir est"]


def test_generation_ends_where_the_language_does():
    sentences = csparse.load("swap").generate(timeout=60)
    assert [" ".join(words) for words in sentences] == ["r and p q"]
    assert sentences.complete


def test_conditions_and_brackets():
    grammar = csparse.loads(
        "s --> one, rest ; two, rest.\nrest --> [a] ; [a], [a].\n"
        "one, gap(G) --> gap(G), [a].\ntwo, gap(G) --> [a], [a], gap(G).",
        "pl",
    )
    assert grammar.count("a a a").count == 4
    conditions = ["two", "not two", "one over 0-1", "not one over 0-1", "rest over 1-3"]
    assert [grammar.count("a a a", where=each).count for each in conditions] == [1, 3, 1, 3, 1]
    assert grammar.count("[two a a] a").count == 1
    assert grammar.count("a [two a a]").count == 0


def test_ambiguity_finds_the_shortest_sentence_and_respects_cuts():
    assert run("ambiguity", "abc").out.startswith(f"ambiguous: {NINE}\n")
    assert run("ambiguity", "abc-cut", "--max-length", "9").code == 0


@pytest.mark.parametrize(("sentence", "answer"), [(NINE, z3.sat), ("a a b c c", z3.unsat)])
def test_the_exported_model_is_satisfiable_for_sentences(sentence, answer):
    solver = z3.Solver()
    solver.from_string(csparse.load("abc").encode(sentence))
    assert solver.check() == answer


def test_a_suite_reports_the_rules_that_it_leaves_out(tmp_path):
    suite = tmp_path / "short.suite"
    suite.write_text("1 : a a b c c d\n")
    lines = [line for line in run("test", "cross-serial", str(suite)).out.splitlines() if "-->" in line]
    assert len(lines) == 1 and lines[0].endswith("bs, gap(G), ds --> [b], bs, gap(G), [d], ds")


def test_bracket_gives_one_distinct_line_for_each_parse():
    sentence = "a a a a b b b b c c c c"
    lines = run("parse", "abc", sentence, "--format", "bracket").out.splitlines()
    assert len(lines) == len(set(lines)) == 6
    assert all(nltk.Tree.fromstring(line).leaves() == sentence.split() for line in lines)


def test_forms_are_shown_on_request():
    assert "Forms:" not in run("parse", "swap", "r and p q").out
    forms = run("parse", "swap", "r and p q", "--forms").out.split("Forms:\n")[1].splitlines()
    assert len(forms) >= 3 and forms[2].strip() == '⇒ "r" "and" "p" "q"'


def test_the_trace_tells_what_became_of_rules_and_derivations():
    lines = []
    grammar = csparse.loads(
        "s --> x, [a], y.\nx, gap(G), y --> gap(G), {G = []}.\nx, y --> [b].\ns --> [a], [a].", "pl"
    )
    assert grammar.count("a", trace=lines.append).count == 0
    assert lines == [
        "kept      s --> x, [a], y: 1 use, with words at 0",
        "kept      x, gap(G), y --> gap(G), {G = []}: 1 use",
        "discarded x, y --> [b]: it is on no way from the start to these words",
        "discarded s --> [a], [a]: the numbers and the order of the words leave no place for it",
        "refused   a derivation by the rules 1 2: no order of its steps suits its goals, cuts and gaps",
    ]


def test_a_word_may_have_other_tags_at_another_place():
    grammar = csparse.loads("s --> x, v, y.\nx, gap(G), y --> n, gap(G), n.", "pl")
    (parse,) = grammar.parse("fish/n fish/n|v fish/n", input_format="tagged")
    assert [each.label for each in parse.graph.occurrences if each.is_word] == ["fish"] * 3
    assert grammar.count("fish/v fish/n fish/n", input_format="tagged").count == 0
