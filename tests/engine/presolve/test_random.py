"""Both presolve levels give the same parses for seeded random grammars, on each back end that can take them."""

from collections import Counter

import pytest

from tests.engine.presolve.support import KINDS, compare
from tests.support import SOLVERS

SEEDS = {"cyclic_dcg": 3, "sums": 2, "fractions": 2, "qpatr": 12}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_levels_agree(kind, solver):
    first = 100 * SOLVERS.index(solver)
    seeds = range(first, first + SEEDS.get(kind, 4))
    total = sum((compare(kind, seed, solver) for seed in seeds), Counter())
    assert total["parses"] > 0 and total["solutions"] > 0
    if kind in ("sums", "fractions", "fcfg"):
        assert total["rejected"] == 0
