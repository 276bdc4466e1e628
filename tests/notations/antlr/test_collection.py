"""Grammars of antlr/grammars-v4, with the trees that ANTLR gave for their examples."""

import csv

import csparse
from tests.oracles.antlr import lisp, plain
from tests.support import outside_data


def test_every_example_gives_antlrs_tree():
    folder, compared = outside_data("antlr"), 0
    for row in csv.DictReader((folder / "INDEX.tsv").read_text().splitlines(), delimiter="\t"):
        grammar = csparse.load(folder / row["name"] / row["grammar"])
        assert (grammar.core.start.name, grammar.warnings) == (row["start"], [])
        for example in (folder / row["name"]).glob("examples/*.txt"):
            expected = plain(example.with_suffix(".tree").read_text(encoding="utf-8").rstrip("\n"))
            assert [lisp(parse) for parse in grammar.parse(example, resolve=True)] == [expected], example
            compared += 1
    assert compared == 91
