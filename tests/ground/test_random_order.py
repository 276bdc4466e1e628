"""Seeded random ID/LP grammars have exactly the trees of their expansions."""

from collections import Counter
from contextlib import suppress

import pytest

import csparse
from tests.oracles.order_expansion import ANY_W, OPTIONAL, RandomIdLp, TooMany, as_tuples

MOST_TREES = 60
MOST_WORDS = 14


def compare(seeds, sizes, extras, solver="auto"):
    outcomes = Counter()
    for seed in seeds:
        made = RandomIdLp(seed, sizes, extras)
        grammar = csparse.loads(made.text, "pl")
        for attempt in range(4):
            with suppress(TooMany):
                words = made.sample()
                if len(words) > MOST_WORDS:
                    continue
                if attempt % 2:
                    made.random.shuffle(words)
                wanted = Counter(made.trees(words, MOST_TREES))
                result = grammar.parse(words, solver=solver)
                assert Counter(map(as_tuples, result)) == wanted, f"seed {seed}, {words}\n{made.text}"
                assert result.complete
                assert grammar.count(words, solver=solver).count == len(wanted)
                outcomes[min(len(wanted), 2)] += 1
    assert outcomes[0] and outcomes[2], outcomes


@pytest.mark.parametrize("extras", [(), (OPTIONAL,), (ANY_W, OPTIONAL)], ids=["plain", "optional", "values"])
@pytest.mark.parametrize(("sizes", "seeds"), [((2, 3, 4), 40), ((2, 6, 6), 20)], ids=["few", "many"])
def test_against_the_expansion(sizes, seeds, extras):
    compare(range(seeds), sizes, extras)


def test_every_solver_orders_daughters(solver):
    compare(range(100, 108), (6,), (), solver)
