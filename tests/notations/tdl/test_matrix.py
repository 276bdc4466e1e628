"""Grammars from the Grammar Matrix, with ACE's readings. The benchmark runs all of them."""

import pytest

import csparse
from csparse.errors import Source
from csparse.notations.tdl.syntax import Defined, ListTypes, Parser
from tests.support import outside_data

tdl = pytest.importorskip("delphin.tdl")


@pytest.mark.parametrize("name", ["Slave", "clausalmods-wambaya", "infostr-foc-v2-final", "multi-wd-lex"])
def test_counts_derivations_and_meanings_are_those_of_ace(name):
    from scripts.benchmarks.peers.ace_readings import verdicts

    folder = outside_data(f"matrix/{name}")
    assert csparse.load(folder / "ace" / "config.tdl").test(folder / "gold.suite").ok
    assert {verdict for _, verdict in verdicts(folder)} - {"equal but for renamed rules"} == {"equal"}


def test_pydelphin_reads_the_same_definitions():
    path = outside_data("matrix/core/matrix.tdl")
    theirs = [
        (each.identifier, [str(parent).lower() for parent in each.supertypes], {*map(first, each.features())})
        for event, each, _ in tdl.iterparse(path)
        if event in ("TypeDefinition", "TypeAddendum")
    ]
    items = Parser(Source(path.name, path.read_text(encoding="utf-8")), ListTypes(), 100).items()
    ours = [
        (name, [value for path, value, _ in stated if not path], {path[0] for path, _, _ in stated if path})
        for name, _, stated in (item.definition for item in items if isinstance(item, Defined))
    ]
    assert ours == theirs


def first(feature):
    return feature[0].partition(".")[0].upper()
