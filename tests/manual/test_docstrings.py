"""The examples in the public docstrings are run as they are printed."""

import doctest

import pytest

import csparse
import csparse.batch

METHODS = ["split", "parse", "count", "explain", "encode", "generate", "cover", "test", "check", "ambiguity"]
DOCUMENTED = [
    csparse.load,
    csparse.loads,
    csparse.Parse,
    *(getattr(csparse.Grammar, name) for name in [*METHODS, "compare", "export"]),
    csparse.batch.parse_each,
    csparse.batch.count_each,
    csparse.batch.run_each,
]


@pytest.mark.parametrize("documented", DOCUMENTED, ids=lambda each: each.__name__)
def test_the_example_gives_what_it_shows(documented):
    names = {"csparse": csparse, **vars(csparse.batch)}
    example = doctest.DocTestParser().get_doctest(documented.__doc__, names, documented.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
