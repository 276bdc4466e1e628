import pytest

import csparse
from tests.cli.running import run
from tests.support import ROOT
from tests.test_bundled_suites import sentences


@pytest.mark.parametrize("name", ["copy.tag", "dinner.tag", "adverbs.lepda", "broccoli.lepda"])
def test_the_clauses_have_the_parses_of_the_grammar(name):
    path = ROOT / "grammars" / "trees" / name
    grammar = csparse.load(path)
    exported = csparse.loads(grammar.export("lepda"), "lepda")
    counts = [(grammar.count(each).count, exported.count(each).count) for each in sentences(path)]
    assert all(ours == theirs for ours, theirs in counts) and any(ours for ours, _ in counts)


def test_what_adjoins_is_current_with_what_it_wraps():
    text = "initial i: s - [subst(n), v - [[ran]]].\ninitial n: n - [[al]].\nauxiliary a: na(v) - [foot(v), [far]]."
    clauses = csparse.loads(text, "tag").export("lepda")
    assert "<- []-['v*'(P0, P2, P3, P1), 'i@2.bottom'(P2, P3)]-[]." in clauses
    assert "([ran|P0], P0) <- []-[]-[]." in clauses


def test_undefined_and_clashing_categories_keep_the_language():
    grammar = csparse.loads("S -> 'a' X | 'b' Gone | 'c'\nX -> \"it's\" | S", "cfg")
    exported = csparse.loads(grammar.export("lepda"), "lepda")
    assert [exported.count(each).count for each in (["a", "it's"], "b", "a c")] == [1, 0, 1]


@pytest.mark.parametrize(("name", "cause"), [("abc", "gapping rule"), ("auxiliaries", "feature sets")])
def test_what_the_notation_lacks_is_refused(name, cause):
    result = run("export", name, "--to", "lepda")
    assert (result.code, result.out) == (2, "") and cause in result.err
