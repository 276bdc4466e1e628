"""The Alvey grammar, on a sample of its sentences."""

import pytest

import csparse
from tests.support import outside_data

# By line: the file says 447, 320 and 52, but NLTK's FeatureChartParser gives these.
CORRECTED = {229: 375, 241: 360, 245: 62}


@pytest.fixture(scope="module")
def grammar():
    return csparse.load(outside_data("nltk/alvey.fcfg"))


@pytest.fixture(scope="module")
def sentences():
    lines = outside_data("nltk/alvey_sentences.txt").read_text("latin-1").splitlines()
    tests = {number: line.split(":") for number, line in enumerate(lines, 1) if line[:1].isdigit()}
    return {number: (words, int(count)) for number, (count, words) in tests.items()}


def test_every_twelfth_count(grammar, sentences):
    sample = [test for number, test in sentences.items() if number not in CORRECTED][::12]
    assert len(sample) == 19
    assert [(words, grammar.count(words).count) for words, _ in sample] == sample


@pytest.mark.parametrize("line", CORRECTED)
def test_counts_that_the_file_has_wrong(grammar, sentences, line):
    words, listed = sentences[line]
    assert grammar.count(words).count == CORRECTED[line] != listed


def test_as_many_distinct_trees_as_counted(grammar, sentences):
    words, count = next(test for test in sentences.values() if test[1] > 20)
    assert len({str(parse) for parse in grammar.parse(words)}) == count
