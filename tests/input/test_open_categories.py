"""Open categories for unknown words."""

from fractions import Fraction

import pytest

import csparse

GRAMMARS = {
    "cfg": "%open N V\nS -> 'the' N V\nN -> 'dog'\nV -> 'barks'",
    "pcfg": "%open N [0.5] V [0.5]\nS -> 'the' N V [1]\nN -> 'dog' [0.5]\nV -> 'barks' [0.5]",
    "fcfg": "%open N[NUM=sg] V\nS -> 'the' N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'dog'\nV[NUM=sg] -> 'barks'",
    "pl": """:- open_category(n(sg)). :- open_category(v(_)).
        s --> [the], n(N), v(N). n(sg) --> [dog]. v(N) --> [W], {verb(W, N)}. verb(barks, sg).""",
}


@pytest.mark.parametrize("notation", GRAMMARS)
def test_only_an_unknown_word_takes_an_open_category(notation):
    grammar = csparse.loads(GRAMMARS[notation], notation)
    sentences = ("the dog barks", "the wug barks", "the wug zibs", "the barks dog", "wug dog barks")
    assert [grammar.count(each).count for each in sentences] == [1, 1, 1, 0, 0]
    assert [leaf.word for leaf in next(grammar.parse("the wug zibs")).leaves()] == ["the", "wug", "zibs"]
    assert not grammar.warnings
    assert not [each for each in grammar.check().findings if each.severity != "info"]


@pytest.mark.parametrize("notation", GRAMMARS)
def test_case_and_punctuation_are_still_forgiven(notation):
    result = csparse.loads(GRAMMARS[notation], notation).count("The wug barks.", exact=False)
    assert result.count == 1
    assert any("wug" in note and "open categor" in note for note in result.notes)


@pytest.mark.parametrize("notation", GRAMMARS)
def test_a_tag_overrules_them(notation):
    grammar = csparse.loads(GRAMMARS[notation], notation)
    sentences = ("the/D wug/N zibs/V", "the/D wug/V zibs/V", "the/D wug/X zibs/V")
    assert [grammar.count(each, input_format="tagged").count for each in sentences] == [1, 0, 1]


def test_they_have_probabilities():
    [parse] = csparse.loads(GRAMMARS["pcfg"], "pcfg").parse("the wug barks", best=1)
    assert parse.probability == Fraction(1, 4)


def test_a_logic_grammar_can_have_the_word():
    grammar = csparse.loads("s(X) --> [hi], name(X). :- open_category(name(person(W)), W).", "pl")
    assert [parse.category for parse in grammar.parse("hi kim")] == ["s(person(kim))"]


@pytest.mark.parametrize(
    ("text", "notation"),
    [("S -> N\n%open", "cfg"), ("S -> N\n%open 'x'", "fcfg"), ("s --> n.\n:- open_category(n, w).", "pl")],
)
def test_a_bad_declaration_is_located(text, notation):
    with pytest.raises(csparse.GrammarError, match=":2:"):
        csparse.loads(text, notation)
