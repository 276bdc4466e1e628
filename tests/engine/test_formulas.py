"""`and`, `or`, `not` and `count` in conditions, and ranked preferences, against sifting the list of parses."""

import pytest

import csparse
from csparse.engine import forests

SENTENCE = "we saw the man in the park with a telescope"


def count(parse, name, span=None):
    return sum(node.name == name and span in (None, node.spans[0]) for node in parse.nodes())


@pytest.fixture(params=["propagated", "in the model"])
def grammar(request, monkeypatch):
    if request.param == "in the model":
        monkeypatch.setattr(forests, "GROWTH", 0)
        monkeypatch.setattr(forests, "SPARE_EDGES", 0)
    return csparse.load("telescope")


@pytest.mark.parametrize(
    ("where", "holds"),
    [
        ("NP over 2-7 or NP over 5-10", lambda p: count(p, "NP", (2, 7)) or count(p, "NP", (5, 10))),
        (
            "NP over 2-7 and not NP over 2-10",
            lambda p: count(p, "NP", (2, 7)) and not count(p, "NP", (2, 10)),
        ),
        ("not (NP over 2-7 or VP over 1-4)", lambda p: not count(p, "NP", (2, 7)) + count(p, "VP", (1, 4))),
        ("count(VP) <= 1", lambda p: count(p, "VP") <= 1),
        ("count(VP) > 2 or count(VP) < 2", lambda p: count(p, "VP") != 2),
        ("count(VP) != 2 and PP", lambda p: count(p, "VP") != 2),
        ("count(VP) = 2", lambda p: count(p, "VP") == 2),
        ("VP over 1-4 or VP over 1-7 and NP over 2-7", lambda p: count(p, "VP") > 1),
    ],
)
def test_formulas(grammar, where, holds):
    expected = sorted(str(parse) for parse in grammar.parse(SENTENCE) if holds(parse))
    assert 0 < len(expected) < 5
    assert sorted(map(str, grammar.parse(SENTENCE, where=where))) == expected
    assert grammar.count(SENTENCE, where=where).count == len(expected)


def test_a_connective_may_be_a_word_of_the_sentence():
    grammar = csparse.loads("E -> E 'and' E | E 'or' E | 'a' | 'b'", "cfg")
    for where in ('E over "a and b"', "E over a and b", "rule E -> E 'and' E over 0-3"):
        assert grammar.count("a and b or a", where=where).count == 1


def test_earlier_preferences_outrank_later_ones(grammar):
    rank = [("maximize", "count(VP over 1-4)"), ("minimize", "count(VP)")]
    costs = [(-count(p, "VP", (1, 4)), count(p, "VP")) for p in grammar.parse(SENTENCE, rank=rank, best=5)]
    assert costs == sorted((-count(p, "VP", (1, 4)), count(p, "VP")) for p in grammar.parse(SENTENCE))
    assert grammar.parse(SENTENCE, rank=rank, where="PP").count == 1


def test_preferences_keep_their_order_on_the_command_line():
    from click.testing import CliRunner

    from csparse.cli.parse import command

    def best(*flags):
        return CliRunner().invoke(command, ["telescope", SENTENCE, "--format", "bracket", *flags]).stdout

    fewest, most = ["--minimize", "count(VP)"], ["--maximize=count(VP)"]
    assert best(*fewest, *most) == best(*fewest) != best(*most) == best(*most, *fewest)


def test_brackets_cost_what_their_number_does():
    grammar = csparse.loads("E -> E '+' E | E '*' E | 'n'", "cfg")
    assert grammar.count(" + ".join(["[n * n]"] * 16), max_model=100_000).count == 9694845


def test_counts_under_gapping_rules():
    grammar, sentence = csparse.load("latin"), "puella bona puerum parvum amat"
    assert grammar.count(sentence, where="count(adjective) = 2").count == grammar.count(sentence).count > 0
    assert grammar.count(sentence, where="count(adjective) < 2 or prep").count == 0


def test_a_preference_under_gapping_rules():
    grammar = csparse.loads("s --> x, x.  x --> a.  x --> b.  a, gap(G) --> gap(G), [w].  b --> [w].", "pl")
    counts = [count(parse, "b") for parse in grammar.parse("w w")]
    for direction, pick in (("minimize", min), ("maximize", max)):
        found = [count(parse, "b") for parse in grammar.parse("w w", rank=[(direction, "count(b)")])]
        assert found == [each for each in counts if each == pick(counts)] != counts
