"""HTK lattices."""

import json
import math
import random
from fractions import Fraction

import pytest

import csparse
from csparse.ground.viterbi import logarithm
from tests.cli.running import run

GRAMMAR = "S -> 'wreck' 'a' N | 'recognise' N\nN -> 'speech' | 'beach'"
ON_NODES = """VERSION=1.0
UTTERANCE=one
lmscale=2.0 wdpenalty=-1
N=8 L=9
I=0 t=0.00 W=!NULL
I=1 W=<s>
I=2 W=wreck
I=3 W=a
I=4 W=recognise
I=5 W=speech
I=6 W=peach
I=7 W=</s>
J=0 S=0 E=1
J=1 S=1 E=2 a=-3000 l=-1
J=2 S=2 E=3 a=-1000 l=-1
J=3 S=1 E=4 a=-4003 l=-1
J=4 S=3 E=5 a=-500
J=5 S=4 E=5 a=-499
J=6 S=4 E=6 a=-1
J=7 S=5 E=7 l=-0.5
J=8 S=6 E=7
"""


def parses(text, grammar=GRAMMAR, **options):
    return list(csparse.loads(grammar, "cfg").parse(text, input_format="slf", **options))


def words(parse):
    return " ".join(leaf.word for leaf in parse.leaves())


def test_best_is_the_best_path_that_is_grammatical():
    found = [(words(parse), logarithm(parse.probability)) for parse in parses(ON_NODES, best=5)]
    assert found == [("recognise speech", pytest.approx(-4507)), ("wreck a speech", pytest.approx(-4508))]


@pytest.mark.parametrize(
    ("header", "score"), [("base=0", "0.01"), ("base=10", "-2"), ("", str(math.log(0.01)))]
)
def test_scores_multiply_with_the_probabilities_of_rules(header, score):
    text = f'{header}\nNODES=2 LINKS=1\nJ=0 START=0 END=1 WORD="caf\\303\\251" acoustic={score} # one'
    [parse] = parses(text, "S -> 'café' [0.5] | 'tea' [0.5]")
    assert parse.probability == (Fraction(1, 200) if header else pytest.approx(0.005))


@pytest.mark.parametrize("seed", range(20))
def test_the_count_and_probability_are_the_sums_over_the_paths(seed):
    rng = random.Random(seed)
    pairs = [(at, at + 1) for at in range(5)] + [sorted(rng.sample(range(6), 2)) for _ in range(6)]
    links = [(*pair, rng.choice(["a", "a", "b", "!NULL"]), rng.randint(1, 3)) for pair in pairs]
    text = "base=0\n" + "\n".join("J={} S={} E={} W={} a={}".format(n, *link) for n, link in enumerate(links))
    grammar = csparse.loads("S -> S S | 'a' | 'b' 'a'", "cfg")

    def paths(at):
        if at == 5:
            yield [], 1
        for _, end, word, weight in (link for link in links if link[0] == at):
            for rest, product in paths(end):
                yield rest if word == "!NULL" else [word, *rest], weight * product

    counts = [(grammar.count(path).count, weight) for path, weight in paths(0)]
    result = grammar.count(text, input_format="slf", probability=True)
    assert result.count == sum(count for count, _ in counts)
    assert result.probability == sum(count * weight for count, weight in counts)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("J=4 S=3 E=5", "J=4 S=3 E=2", "22:1: the lattice has a cycle"),
        ("J=8 S=6 E=7\n", "", "25:5: the header says 9 links, but there are 8"),
        ("J=8 S=6 E=7", "J=8 S=6 E=9", "42:9: there is no node 9"),
        ("J=8 S=6 E=7", "J=8 S=6", "42:1: this link has no E="),
        ("J=8 S=6 E=7", "J=7 S=6 E=7", "42:1: J=7 is given twice"),
        ("a=-499", "a=nan", "39:13: a is a number"),
        ("a=-499", "a=-1e8", "39:1: this link's score is beyond"),
        ("I=3 W=a", "I=3 a", "29:5: expected a field"),
        ("I=3 W=a", "I=3 L=sub", "29:1: a sub-lattice is not supported"),
    ],
)
def test_a_bad_lattice_is_located_and_costs_only_itself(tmp_path, old, new, message):
    (tmp_path / "g.cfg").write_text(GRAMMAR)
    (tmp_path / "t.slf").write_text(ON_NODES + ON_NODES.replace(old, new) + ON_NODES)
    ran = run("count", tmp_path / "g.cfg", "--input", tmp_path / "t.slf")
    assert (ran.code, ran.out.split()) == (2, ["2", "error", "2"])
    assert f"t.slf:{message}" in ran.err


def test_the_command_shows_a_score_that_no_float_can_hold(tmp_path):
    (tmp_path / "g.cfg").write_text(GRAMMAR)
    (tmp_path / "t.lat").write_text(ON_NODES)
    arguments = ("parse", tmp_path / "g.cfg", "--file", tmp_path / "t.lat", "--best", 1)
    assert "e-1958)" in run(*arguments).out
    [parse] = json.loads(run(*arguments, "--format", "json").out)["parses"]
    assert parse["log_probability"] == pytest.approx(-4507)
