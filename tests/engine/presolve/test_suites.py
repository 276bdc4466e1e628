"""Both presolve levels give the same parses on the bundled grammars and on NLTK's."""

from collections import Counter

import pytest

import csparse
from csparse.queries.suites import read_suite
from tests.engine.presolve.support import agree
from tests.support import ROOT, outside_data

AREAS = ("features", "logic", "order", "trees")
GRAMMARS = [
    path
    for area in AREAS
    for path in sorted((ROOT / "grammars" / area).iterdir())
    if path.suffix not in (".suite", ".lex", "") and path.with_suffix(".suite").exists()
]
DECIDED_BY_THE_SOLVER = {"agreement", "binary", "clauses", "concord", "counters", "dinner", "ellipsis"}
DECIDED_BY_THE_SOLVER |= {"meanings", "metarules", "newwords", "questions", "relatives", "sums", "wide"}


@pytest.mark.parametrize("path", GRAMMARS, ids=lambda path: path.name)
def test_bundled_suites(path):
    grammar, suite = csparse.load(path), read_suite(path.with_suffix(".suite"))
    total = Counter()
    for test in suite.tests:
        if test.expected == "+" or test.expected <= 200:
            total += agree(grammar, suite.split(test, grammar.core)[0])
    assert total["parses"] > 0
    if path.stem in DECIDED_BY_THE_SOLVER:
        assert total["solutions"] > 0
        assert total["fallbacks"] == total["rejected"] == 0


def test_knuths_numerals_pass_their_suite_in_z3():
    report = csparse.load(ROOT / "grammars/logic/binary.pl").test(presolve="spans", solver="z3")
    assert report.ok


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("bindop", "a mouse walks a cat", "feeds john"),
        ("discourse", "every boxer is a person", "all dog barks"),
        ("drt", "every girl chases a dog", "a dogs barks"),
        ("event", "Pat walks slowly in Stockbridge", "Angus walk"),
        ("feat0", "Kim likes children", "this dogs walk"),
        ("feat1", "who do you claim that you like", "you like"),
        ("german", "ich folge den Katzen", "ich folge den Hund"),
        ("gluesemantics", "David eats pizzas with a telescope", "him walks"),
        ("np", "those students", "this girls"),
        ("sem2", "John sees a girl with a dog in Noosa", "all dog barks"),
        ("sql0", "What cities are located in China", "cities are in China"),
        ("storage", "Angus gives a bone to every man", "Cyril gives"),
    ],
)
def test_nltk_sample_grammars(name, good, bad):
    grammar = csparse.load(outside_data(f"nltk/{name}.fcfg"))
    accepted, refused = agree(grammar, good), agree(grammar, bad)
    assert accepted["parses"] > 0
    assert refused["parses"] == refused["rejected"] == accepted["rejected"] == accepted["fallbacks"] == 0
