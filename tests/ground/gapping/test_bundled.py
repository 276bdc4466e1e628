"""The bundled gapping grammars."""

import re

import pytest

import csparse
from tests.oracles.rewriter import Gap, Rule, all_graphs, check_replay
from tests.support import ROOT

FOLDER = ROOT / "grammars" / "gaps"
GRAMMARS = sorted([*FOLDER.glob("*.pl"), *FOLDER.glob("*.xg")])


def words(**counts):
    return [word for word, count in counts.items() for _ in range(count)]


@pytest.mark.parametrize("solver", ["z3", "cpsat"])
@pytest.mark.parametrize("path", GRAMMARS, ids=lambda path: path.stem)
def test_its_suite_passes(path, solver):
    report = csparse.load(path).test(solver=solver)
    assert (
        report.passed == len(re.findall(r"^[\d+]", path.with_suffix(".suite").read_text(), re.MULTILINE)) > 0
    )


def plain_rules(path):
    """The rules of a grammar with no arguments, cuts or restrictions, for the rewriter."""

    def side(text):
        items = [item for item in text.split(", ") if item != "[]"]
        return tuple(Gap(item[4:-1]) if item.startswith("gap(") else item for item in items)

    return [
        Rule(*map(side, sides)) for sides in re.findall(r"^([^%\n]+) --> (.+)\.$", path.read_text(), re.M)
    ]


@pytest.mark.parametrize(
    ("name", "steps"),
    [
        ("abc", 6),
        ("abc-pair", 5),
        ("context", 7),
        ("cross-serial", 4),
        ("dislocation", 4),
        ("dislocation-heads", 6),
        ("dislocation-inserted", 4),
        ("dislocation-targets", 5),
        ("nested-head", 3),
        ("swap", 2),
        ("terminal-head", 5),
    ],
)
def test_every_short_sentence_has_the_parses_that_brute_force_finds(name, steps):
    rules, grammar = plain_rules(FOLDER / f"{name}.pl"), csparse.load(name)
    counts = all_graphs(rules, steps)
    assert counts
    for sentence, count in counts.items():
        result = grammar.parse(sentence)
        graphs = [parse.graph for parse in result]
        assert result.complete
        assert sum(len(graph.steps) <= steps for graph in graphs) == count, sentence
        for graph in graphs:
            check_replay(rules, graph, sentence.split())


def test_long_cross_serial_input_needs_one_candidate_for_each_step():
    grammar = csparse.load("cross-serial")
    result = grammar.count(words(a=30, b=30, c=30, d=30))
    assert (result.count, result.complete) == (1, True)
    assert result.stats["candidate_steps"] < 70
    miss = grammar.count(words(a=30, b=30, c=30, d=29))
    assert (miss.count, miss.complete, miss.solver) == (0, True, None)


@pytest.mark.parametrize("name", ["abc-cut", "abc-markers", "abc-nested"])
def test_one_parse_is_chosen_without_listing_the_others(name):
    # Without the control there are at least 9! parses.
    result = csparse.load(name).count(words(a=10, b=10, c=10), timeout=60)
    assert (result.count, result.complete) == (1, True)
