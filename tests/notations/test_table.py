"""Another package can add a notation."""

import pytest

import csparse
from csparse.notations import notation_names

READER = """
from csparse.grammar.core import Category, CoreGrammar, Rule, Word
from csparse.grammar.dialect import Dialect

def read(source, options):
    rules = [Rule(Category("S"), tuple(map(Word, line.split()))) for line in source.text.splitlines()]
    return CoreGrammar(rules, Category("S"), Dialect())
"""


@pytest.fixture
def installed(tmp_path, monkeypatch):
    info = tmp_path / "plug-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: plug\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[csparse.notations]\nwords = plug_reader\nlost = plug_missing\n")
    (tmp_path / "plug_reader.py").write_text(READER)
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path


def test_an_entry_point_adds_a_reader(installed):
    (installed / "g.words").write_text("good day\nhello")
    assert "words" in notation_names()
    assert csparse.load(installed / "g.words").count("good day").count == 1


def test_a_reader_that_cannot_be_imported_is_named(installed):
    with pytest.raises(csparse.UsageError, match=r"the reader for \.lost cannot be imported"):
        csparse.loads("hello", "lost")
