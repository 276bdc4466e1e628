"""The Viterbi bound for the best parses, and the sum over all parses."""

import json
import math
import random
from fractions import Fraction

import pytest

import csparse
from csparse.engine import bounding, inside
from csparse.ground.viterbi import logarithm
from tests.cli.running import run
from tests.support import outside_data


def random_pcfg(rng):
    """With unary cycles, ties, rules written twice, and now and then a probability of 0."""
    rules = ["S -> A B [0.3]", "A -> 'a' [0.5]", "B -> 'b' [0.5]", "S -> S S [0.1]"]
    for _ in range(9):
        body = " ".join(rng.choices(["S", "A", "B", "'a'", "'b'"], k=rng.choice([1, 1, 2, 2, 3])))
        rules.append(f"{rng.choice('SAB')} -> {body} [{rng.choice([0.1, 0.2, 0.25, 0.5, 0.9, 1] * 4 + [0])}]")
    return csparse.loads("\n".join(rules), "pcfg")


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_keeps_the_best_parses(monkeypatch, seed):
    rng = random.Random(seed)
    grammar = random_pcfg(rng)
    links = [(at, at + 1, rng.choice("ab"), rng.choice([0.5, 2])) for at in range(4)]
    links += [(*sorted(rng.sample(range(5), 2)), rng.choice("ab"), 0.3) for _ in range(2)]
    for sentence in (rng.choices("ab", k=4), csparse.Lattice.of_links(links)):
        for best in (1, 3, 20):
            found = []
            for least in (math.inf, 0):
                monkeypatch.setattr(bounding, "LEAST_WORK", least)
                found.append([parse.probability for parse in grammar.parse(sentence, best=best)])
            assert found[0] == found[1]


def test_a_treebank_grammar_is_bounded_to_a_small_forest():
    grammar = csparse.load(outside_data("treebank/gum.pcfg"))
    for line in outside_data("treebank/best.tsv").read_text().splitlines():
        score, sentence = line.split("\t")
        result = grammar.parse(sentence, best=1)
        assert [logarithm(parse.probability) for parse in result] == [pytest.approx(float(score), abs=1e-5)]
        assert result.stats["edges"] < 1000


def total(text, sentence, notation="pcfg", **options):
    return csparse.loads(text, notation).count(sentence, probability=True, **options).probability


@pytest.mark.parametrize("presolve", ["auto", "spans"])
@pytest.mark.parametrize("notation", ["pcfg", "fcfg"])
def test_the_sum_is_that_of_the_listed_parses(notation, presolve):
    text = "S -> S S [0.3] | 'a' [0.5] | 'a' 'a' [0.2]"
    text = text.replace("S", "S[F=?f]") if notation == "fcfg" else text
    expected = sum(parse.probability for parse in csparse.loads(text, notation).parse("a a a a"))
    assert total(text, "a a a a", notation, presolve=presolve) == expected
    assert total(text, "b", notation) == 0


def test_the_sum_keeps_to_conditions():
    assert total("S -> A [0.3] | 'a' [0.7]\nA -> 'a' [1]", "a", where="A") == Fraction(3, 10)


def test_cycles_are_summed_to_their_limit():
    assert total("S -> A [0.5] | 'a' [0.5]\nA -> S [0.5] | 'b' [0.5]", "a") == Fraction(2, 3)
    assert total("S -> S [1] | 'a' [1]", "a") == math.inf
    assert total("S -> S S [0.6] | [0.4]", "") == pytest.approx(2 / 3, rel=1e-15)
    assert total("S -> S S [0.5] | [0.5]", "") == pytest.approx(1, rel=1e-15)


def test_a_large_forest_is_summed_to_thirty_digits(monkeypatch):
    text, words = "S -> S S [0.3] | S [0.1] | 'a' [0.6]", "a " * 12
    exact = total(text, words)
    monkeypatch.setattr(inside, "MOST_EXACT", 0)
    assert 0 < abs(total(text, words) / exact - 1) < 1e-29


def test_the_command(tmp_path):
    (tmp_path / "g.pcfg").write_text("S -> S S [0.5] | 'a' [0.5]")
    arguments = ("count", tmp_path / "g.pcfg", "--probability")
    assert run(*arguments, input="a a a\nb\n")[:2] == (1, "0.0625\n0\n")
    fields = json.loads(run(*arguments, "a a a", "--format", "json").out)
    assert (fields["count"], fields["probability"]) == (2, 0.0625)
    ran = run("count", "telescope", "we saw the man", "--probability")
    assert ran.code == 2
    assert "needs rule probabilities" in ran.err
