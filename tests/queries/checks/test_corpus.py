"""Bas Basten's collection of ambiguous and unambiguous grammars."""

from collections import Counter

import csparse
from tests.support import outside_data


def test_every_grammar_gets_its_known_verdict():
    table = outside_data("yacc/verdicts.tsv")
    verdicts = Counter()
    for line in table.read_text(encoding="utf-8").splitlines()[1:]:
        name, verdict, _, note = line.split("\t")
        grammar = csparse.load(table.parent / name)
        # With a limit of the caller's, a busy machine cannot end the search early.
        report = grammar.ambiguity(timeout=300)
        is_ambiguous = verdict == "ambiguous" or "ambiguous beyond" in note
        assert report.verdict == ("ambiguous" if is_ambiguous else "unambiguous"), name
        assert not is_ambiguous or grammar.count(report.sentence).count != 1, name
        assert len(set(map(str, report.parses))) == 2 * is_ambiguous, name
        verdicts[report.proof or report.verdict] += 1
    assert verdicts == {
        "ambiguous": 70,
        "LR(1)": 32,
        "the noncanonical unambiguity test": 7,
        "regular approximation": 3,
    }
