"""A threshold may change the time, or make a result incomplete. It never changes an answer."""

import importlib
import pkgutil
import random
import re

import pytest

import csparse
from tests.formalisms import FORMALISMS, STRINGS
from tests.notations.logic.support import counts

PACKAGES = ("csparse.ground", "csparse.engine", "csparse.prolog.goals", "encoders")
NAME = re.compile(r"MOST|MAX|MIN|FEW|LONG_|SHORT|DEPTH|DENSE|GROWING|MANY|TINY|ROWS|STEPS_BEFORE|WIDE")


def thresholds():
    for package in map(importlib.import_module, PACKAGES):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            module = importlib.import_module(found.name)
            for name, value in vars(module).items():
                if type(value) is int and NAME.search(name):
                    yield module, name, value


def answers(formalism, presolve):
    results = []
    for seed in range(1):
        grammar = csparse.loads(*formalism(random.Random(seed)))
        for words in STRINGS[1::5]:
            result = grammar.parse(words, presolve=presolve, limit=30)
            results.append((len(list(result)), result.reason))
    return results


@pytest.mark.parametrize("presolve", ["full", "spans"])
@pytest.mark.parametrize("formalism", FORMALISMS, ids=lambda each: each.__name__)
def test_every_threshold_at_its_lowest(formalism, presolve, monkeypatch):
    expected = answers(formalism, presolve)
    lowered = list(thresholds())
    assert len(lowered) > 20
    for module, name, value in lowered:
        monkeypatch.setattr(module, name, min(value, 2))
    for (found, reason), (wanted, bound) in zip(answers(formalism, presolve), expected, strict=True):
        assert found == wanted or bound or (reason and found < wanted)


@pytest.mark.parametrize("others", [0, 70])
def test_rules_that_look_alike(others):
    text = "s --> n(sg).  n(sg) --> w.  n(_) --> w.  w --> [a]." + "".join(
        f" n(k{n}) --> w." for n in range(others)
    )
    assert counts(text, "a") == [2]


@pytest.mark.parametrize("size", [3, 9, 30])
def test_many_choices_in_one_rule(size):
    assert counts("s --> [x]" + ", ( [a] ; [] )" * size + ".", "x a", "x a a") == [1, 1]
    assert counts("s --> [x]" + ", ( [a] ; [b] )" * size + ".", "x" + " a" * size) == [1]


def test_too_many_choices_that_overlap_get_a_warning():
    text = "s --> " + ", ".join(f"( [w{n}] ; [] )" for n in [*range(14), 0]) + "."
    assert ["may count twice" in warning for warning in csparse.loads(text, "pl").warnings] == [True]


@pytest.mark.parametrize("depth", [5, 40])
def test_a_test_behind_a_variable_symbol_sees_a_growing_value(depth):
    text = f"""s --> p(0, z).
        p(N, X) --> {{ N < {depth}, M is N + 1 }}, p(M, s(X)).
        p({depth}, X) --> {{ G = known }}, call(G, X).
        known(X) --> {{ nonvar(X) }}, [a]."""
    assert counts(text, "a") == [1]
