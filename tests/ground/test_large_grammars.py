"""NLTK's large grammars, whose test sentences come with their numbers of parses."""

import pytest

import csparse
from tests.support import SOLVERS, outside_data


@pytest.fixture(scope="module", params=[("atis", 98), ("commandtalk", 162)], ids=lambda param: param[0])
def corpus(request):
    name, size = request.param
    grammar = csparse.load(outside_data(f"nltk/{name}.cfg"))
    text = outside_data(f"nltk/{name}_sentences.txt").read_text(encoding="latin-1")
    tests = [line.split(":", 1) for line in text.splitlines() if line[:1].isdigit()]
    assert len(tests) == size
    return grammar, [(int(count), sentence.split()) for count, sentence in tests]


def test_every_count_is_right_and_that_many_distinct_trees_are_listed(corpus):
    grammar, tests = corpus
    for count, tokens in tests:
        assert grammar.count(tokens).count == count
        assert len(set(map(str, grammar.parse(tokens)))) == count


def test_the_solvers_print_the_same_trees(corpus):
    grammar, tests = corpus
    for _, tokens in [test for test in tests if 1 < test[0] < 60][::4]:
        first, *others = (sorted(map(str, grammar.parse(tokens, solver=solver))) for solver in SOLVERS)
        assert first
        assert others == [first, first]
