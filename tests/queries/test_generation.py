from itertools import islice

import pytest
from click.testing import CliRunner

import csparse
from csparse.cli.generate import command


def generated(grammar, *pattern, **options):
    return [" ".join(tokens) for tokens in grammar.generate(*pattern, **options)]


def test_only_sentences_that_agree(solver):
    grammar = csparse.loads(
        "Top -> Who[K=?k] Act[K=?k]\nWho[K=one] -> 'elk'\nWho[K=many] -> 'owls'\n"
        "Act[K=one] -> 'naps'\nAct[K=many] -> 'nap'",
        "fcfg",
    )
    assert generated(grammar, solver=solver) == ["elk naps", "owls nap"]


def test_the_empty_sentence_comes_first():
    assert generated(csparse.loads("Hum -> 'mm' Hum |", "cfg"), limit=3) == ["", "mm", "mm mm"]


def test_an_ambiguous_sentence_comes_once(solver):
    sentences = csparse.loads("T -> T T | 'o'", "cfg").generate(max_length=4, solver=solver)
    assert list(map(len, sentences)) == [1, 2, 3, 4]
    assert sentences.complete


def test_an_infinite_language_streams():
    sentences = csparse.load("telescope").generate()
    assert len(set(islice(sentences, 2000))) == 2000
    assert not sentences.complete


def test_a_time_out_says_that_the_list_is_incomplete():
    sentences = csparse.loads("T -> T T | 'o'", "cfg").generate(timeout=0.3)
    list(sentences)
    assert not sentences.complete
    assert "time limit" in sentences.reason


@pytest.mark.parametrize(
    ("text", "notation", "sentences"),
    [
        ("S -> S 'a'", "cfg", []),
        ("S -> 'a' | 'b' 'c'", "cfg", ["a", "b c"]),
        ("s --> n(s(s(z))).\nn(z) --> [].\nn(s(N)) --> [a], n(N).", "pl", ["a a"]),
    ],
)
def test_a_finite_language_ends_without_a_bound(text, notation, sentences):
    assert generated(csparse.loads(text, notation), timeout=60) == sentences


def test_values_on_the_start_category_are_respected():
    assert generated(csparse.load("binary", start="numeral::{value=5.25}"), limit=1) == ["1 0 1 . 0 1"]


def test_a_meaning_gives_its_sentences():
    text = """
        s(M) --> name(X), [likes], name(Y), { M = likes(X, Y) }.
        s(likes(X, Y)) --> name(Y), [pleases], name(X).
        name(a) --> [ann].
        name(b) --> [bo].
    """
    grammar = csparse.loads(text, "pl", start="s(likes(a, b))")
    assert generated(grammar) == ["ann likes bo", "bo pleases ann"]


def test_holes_are_filled():
    grammar = csparse.load("concord")
    assert generated(grammar, "these _ dive") == ["these fish dive", "these herons dive", "these otters dive"]
    assert generated(grammar, "... watches us", max_length=3) == ["she watches us"]


def test_a_hole_can_be_escaped():
    grammar = csparse.loads("S -> '_' | 'a' | '...'", "cfg")
    assert [generated(grammar, pattern) for pattern in (r"\_", r"\...")] == [["_"], ["..."]]


@pytest.mark.parametrize(("pattern", "hint"), [("the herron _", "did you mean heron"), ("the_ _", "spaces")])
def test_a_wrong_pattern_gets_a_caret(pattern, hint):
    with pytest.raises(csparse.UsageError, match=hint) as caught:
        csparse.load("concord").generate(pattern)
    assert "^" in str(caught.value)


def test_samples_are_varied_and_repeatable_on_any_solver():
    grammar = csparse.load("telescope")
    first = generated(grammar, random=12, seed=3)
    assert len(set(first)) == 12
    assert len({len(sentence.split()) for sentence in first}) > 3
    assert all(grammar.count(sentence).count for sentence in first)
    assert generated(grammar, random=12, seed=3, solver="z3") == first
    assert generated(grammar, random=12, seed=4) != first


def test_a_cover_names_the_rules_that_no_sentence_can_use():
    cover = csparse.loads("S -> 'a' | 'b' S\nLost -> 'c'", "cfg").cover()
    assert cover.suite == "1 : b a\n"
    assert cover.unused == ["<grammar>:2: Lost -> 'c'"]


def test_a_misspelt_feature_of_the_start_gets_a_note():
    notes = csparse.load("concord", start="NP[AGR=[NMU=pl]]").generate(limit=1).notes
    assert notes == ["no rule has the feature NMU of the start category; did you mean NUM?"]
    assert not csparse.load("concord", start="NP[AGR=[NUM=pl]]").generate(limit=1).notes


def test_a_tree_is_not_unused_because_one_of_its_lowered_forms_is():
    assert csparse.load("auxiliaries").cover(max_length=4).unused == []


def test_a_gap_that_nothing_fills_takes_any_word_of_a_pattern():
    assert ("bo", "said", "green", "today") in list(csparse.load("quotation").generate("_ said green today"))


def test_the_characters_of_a_string_in_a_value_are_tried():
    assert tuple("atgtag!") in list(csparse.load("strands").generate("atgtag_"))


def test_a_search_that_finds_nothing_more_says_once_that_it_goes_on(monkeypatch, tmp_path):
    monkeypatch.setattr("csparse.cli.generate._PATIENCE", -1)
    path = tmp_path / "hum.cfg"
    path.write_text("S -> 'a' | 'a' 'a' 'a'")
    result = CliRunner().invoke(command, [str(path)])
    assert result.stdout == "a\na a a\n"
    assert result.stderr.count("longer ones are tried") == 1
