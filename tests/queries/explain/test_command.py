"""Sentences that parse, and the command."""

import json
import math

import pytest

import csparse
from tests.cli.running import AMBIGUOUS, run


def test_each_option_has_conditions_that_select_its_parses():
    grammar, sentence = csparse.load("telescope"), AMBIGUOUS + " in the park"
    explanation = grammar.explain(sentence)
    assert (explanation.verdict, explanation.count) == ("ambiguous", 5)
    assert [option.count for option in explanation.choices[0].options] == [2, 2, 1]
    for number, choice in enumerate(explanation.choices):
        for index, option in enumerate(choice.options):
            assert grammar.count(sentence, where=explanation.selectors[number, index]).count == option.count


def test_choices_among_more_parses_than_could_be_listed():
    def catalan(n):
        return math.comb(2 * n, n) // (n + 1)

    explanation = csparse.loads("T -> T T | 'o'").explain("o " * 30)
    assert explanation.count == catalan(29)
    counts = sorted(option.count for option in explanation.choices[0].options)
    assert counts == sorted(catalan(left) * catalan(28 - left) for left in range(29))
    assert len(str(explanation).splitlines()) < 100


def test_choices_under_gapping_rules():
    grammar = csparse.loads("s --> x, y.\nx --> [a].\ny --> [b].\nx, gap(G), y --> [a], gap(G), [b].", "pl")
    explanation = grammar.explain("a b")
    assert explanation.count == 2
    assert [option.count for option in explanation.choices[0].options] == [1, 1]


def test_parses_that_only_solving_can_count_are_not_all_sought():
    grammar = csparse.loads("s --> s, s.\ns --> [a].\ns, gap(G), x --> gap(G).", "pl")
    explanation = grammar.explain("a a a a a", effort=1e-9)
    assert (explanation.count_is_exact, explanation.complete) == (False, True)
    assert str(explanation).startswith("At least 2 parses")


def test_one_parse_and_infinitely_many():
    assert str(csparse.load("concord").explain("she dives")) == "One parse."
    endless = csparse.loads("Top -> Mid\nMid -> Top | 'zed'").explain("zed")
    assert str(endless) == "Infinitely many parses, through the cycle Top -> Mid -> Top."
    assert endless.to_dict()["count"] == "infinite"


def test_conditions_narrow_the_parses_that_are_explained():
    grammar = csparse.load("telescope")
    assert grammar.explain(AMBIGUOUS, where="NP over 2-7").verdict == "one-parse"
    for unmet in (grammar.explain(AMBIGUOUS, where="NP over 1-3"), grammar.explain("[NP we saw] the man")):
        assert ([cause.kind for cause in unmet.causes], unmet.repairs) == (["where"], None)


def test_a_search_that_is_cut_short_is_no_rejection():
    for explanation in (
        csparse.loads("X[D=[U=?d]] -> X[D=?d]\nX[D=z] -> 'a'").explain("a a", max_depth=5),
        csparse.load("concord").explain("her dives", timeout=1e-9),
    ):
        assert (explanation.verdict, explanation.complete, explanation.causes) == ("open", False, ())


@pytest.mark.parametrize("options", [{"max_edits": -1}, {"effort": 0}, {"effort": math.nan}])
def test_bad_bounds_are_refused(options):
    with pytest.raises(csparse.UsageError):
        csparse.load("concord").explain("her dives", **options)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["concord", "she dives"], 0),
        (["concord", "She dives."], 0),
        (["concord", "She dives.", "--exact"], 1),
        (["telescope", AMBIGUOUS], 0),
        (["concord", "her", "dives"], 1),
        (["concord", ""], 1),
        (["concord", "her dives", "--effort", "-1"], 2),
        (["concord", "her dives", "--where", "Nope"], 2),
        (["concord", "her dives", "--timeout", "1e-9"], 3),
    ],
)
def test_exit_code(arguments, code):
    assert run("explain", *arguments).code == code


def test_json_has_one_object_for_each_line_of_a_batch():
    ran = run("explain", "concord", "--format", "json", "--max-edits", "1", input="she dives\nher dives\n")
    parsed, rejected = map(json.loads, ran.out.splitlines())
    assert (ran.code, parsed["verdict"], rejected["verdict"]) == (1, "one-parse", "rejected")
    member = rejected["causes"][0]["core"][0]
    assert (member["text"], member["line"], member["spans"]) == ("CASE of NP is nom", 4, [[0, 2]])
    assert rejected["repairs"]["found"][0]["edits"] == [{"action": "replace", "position": 0, "word": "she"}]


def test_no_edits_means_no_repairs():
    assert "edit" not in run("explain", "concord", "her dives", "--max-edits", "0").out


def test_the_page_has_the_choices_and_a_rejection_is_told_beside_it():
    assert "How is VP" in run("explain", "telescope", AMBIGUOUS, "--format", "html").out
    ran = run("explain", "concord", "her dives", "--format", "html")
    assert (ran.code, "CASE is acc" in ran.err, "</html>" in ran.out) == (1, True, True)


def test_control_characters_in_a_word_stay_text():
    out = run("explain", "concord", "she \x1b[2Jdives", "--exact").out
    assert "\x1b" not in out
    assert "\\x1b[2Jdives" in out


def test_the_marks_stay_under_their_words_in_a_long_sentence():
    lines = str(
        csparse.loads("S -> 'one' S | 'one'").explain("one " * 300 + "two one", effort=30)
    ).splitlines()
    assert lines[2][lines[3].index("^") :].startswith("two")
    assert max(map(len, lines)) < 120
    assert lines[-1].startswith("  … one one")
