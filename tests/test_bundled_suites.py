import pytest

import csparse
from tests.support import ROOT

GRAMMARS = sorted(
    path for path in (ROOT / "grammars").glob("*/*") if path.suffix not in (".suite", ".lex", "")
)


def sentences(path):
    """Those whose parses can all be listed, shortest first."""
    lines = path.with_suffix(".suite").read_text(encoding="utf-8").splitlines()
    tests = [line.partition(":")[2].partition("=>")[0].strip() for line in lines if line[:1].isdigit()]
    return sorted(tests, key=len)


@pytest.mark.parametrize("path", GRAMMARS, ids=lambda path: path.stem)
def test_the_suite_passes(path):
    report = csparse.load(path.stem).test()
    assert report.passed > 0
    assert report.failed == 0


@pytest.mark.parametrize("path", GRAMMARS, ids=lambda path: path.stem)
def test_the_solvers_print_the_same_trees(path):
    grammar = csparse.load(path)
    solvers = ["cpsat", "z3"] if grammar.core.gapping_rules else ["cpsat", "z3", "constraint"]
    for sentence in sentences(path)[:6]:
        first, *others = (sorted(map(str, grammar.parse(sentence, solver=solver))) for solver in solvers)
        assert all(trees == first for trees in others), sentence
        assert len(set(first)) == len(first), sentence
