"""The bundled logic grammars and unordered grammars pass their suites."""

import pytest

import csparse
from tests.support import ROOT

GRAMMARS = [
    path
    for folder in ("logic", "order")
    for path in sorted((ROOT / "grammars" / folder).iterdir())
    if path.suffix != ".suite"
]


@pytest.mark.parametrize("path", GRAMMARS, ids=lambda path: path.stem)
def test_suite(path):
    grammar = csparse.load(path)
    report = grammar.test()
    # That grammar exists to show a metarule that does not match.
    assert len(grammar.warnings) == (path.stem == "metarule-scope"), grammar.warnings
    assert report.passed > 0
    assert report.failed == 0
