import random

import pytest

import csparse
from csparse.errors import GrammarError
from csparse.terms import deref
from tests.oracles import patr_parses as oracle


def items_of(value):
    if isinstance(value, str):
        return None
    return {name: deref(item) for name, item in getattr(value, "items", {}).items()}


def compare(seed):
    """The number of parses on which csparse and brute force agree."""
    rules = oracle.random_grammar(random.Random(seed))
    text = oracle.write(rules)
    try:
        grammar = csparse.loads(text, "qpatr")
    except GrammarError as error:
        assert "contradict" in error.cause, text
        return 0
    total = 0
    for words in map(list, ("u", "v", "uu", "uv", "vu", "vv", "uvu")):
        ours = [
            oracle.canonical([deref(node.feature_term) for node in parse.nodes()], items_of)
            for parse in grammar.parse(words)
        ]
        assert sorted(ours) == oracle.parses(rules, words), f"seed {seed}: {words}\n{text}"
        total += len(ours)
    return total


@pytest.mark.parametrize("first", range(0, 30, 10))
def test_random_grammars_have_the_parses_that_brute_force_finds(first):
    assert sum(compare(seed) for seed in range(first, first + 10)) > 0
