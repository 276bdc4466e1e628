"""Ambiguity and comparison beyond context-free rules, against parsing every string."""

import itertools
import random

import pytest

import csparse
from tests.formalisms import FORMALISMS, LONGEST, ROUNDS, gaps, parse_counts
from tests.queries.checks.random_cfgs import shortest


@pytest.mark.parametrize("formalism", FORMALISMS)
def test_verdicts_and_comparisons_are_those_of_parsing_every_string(formalism):
    verdicts, earlier = set(), None
    for seed in range(8 * ROUNDS):
        text, notation = formalism(random.Random(f"{formalism.__name__} {seed}"))
        grammar = csparse.loads(text, notation)
        if (counts := parse_counts(grammar)) is None:
            continue
        ambiguous = {row for row, count in counts.items() if count != 1}
        report = grammar.ambiguity(max_length=LONGEST)
        if ambiguous:
            assert report.verdict == "ambiguous", text
            assert tuple(report.sentence) in ambiguous, text
            assert report.length == shortest(ambiguous) or not report.shortest, text
        elif report.complete:
            assert report.verdict == "unambiguous" or (report.verdict, report.length) == (
                "none-up-to",
                LONGEST,
            ), text
        elif grammar.undefined:
            assert report.verdict != "ambiguous" and "lack of rules" in report.reason, text
        else:
            assert formalism is gaps and report.verdict == "none-up-to", text
        check_findings(grammar, counts, text)
        verdicts.add(report.verdict == "ambiguous")
        for other, theirs in filter(None, [earlier, (grammar, counts)]):
            check_comparison(grammar, other, counts.keys(), theirs.keys(), text)
        earlier = grammar, counts
    assert verdicts == {True, False}


def check_findings(grammar, counts, text):
    report = grammar.check(max_length=LONGEST)
    if counts:
        assert len(report.properties["shortest_sentence"]) == shortest(counts), text
    useless = {
        each.line for each in report.findings if each.kind in ("impossible", "unreachable", "unproductive")
    }
    for row in itertools.islice(counts, 8) if useless else ():
        nodes = [node for parse in grammar.parse(list(row), limit=8) for node in parse.nodes()]
        assert useless.isdisjoint(node.core_rule.location.line for node in nodes if node.core_rule), text


def check_comparison(first, second, one, other, text):
    for question, witnesses in [("equivalent", one ^ other), ("intersect", one & other)]:
        result = first.compare(second, question=question, max_length=LONGEST)
        if witnesses:
            assert result.sentence is not None and tuple(result.sentence) in witnesses, text
            assert result.length == shortest(witnesses), text
        else:
            assert result.sentence is None, text
            assert result.length == LONGEST or not result.complete, text
