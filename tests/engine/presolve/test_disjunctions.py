"""Disjunctions that depend on one another are the solver's to decide."""

import itertools
import random
from collections import Counter

import pytest

import csparse
from csparse.engine.equalities import decoding
from encoders.backends import solver_names
from tests.engine.presolve.support import agree, compare, printed

MACROS = "s(F) :- F/cat *= s.\nw(F) :- F/cat *= w.\n"


def clauses(features, count):
    """Random disjunctions of three equations, all of which one hidden structure meets."""
    rng = random.Random(0)
    hidden = [rng.choice("xy") for _ in range(features)]
    made = ([(n, rng.choice("xy")) for n in rng.sample(range(features), 3)] for _ in itertools.count())
    return list(itertools.islice((c for c in made if any(hidden[n] == v for n, v in c)), count))


def described(disjunctions):
    return ", ".join(f"({' ; '.join(f'F/f{n} *= {v}' for n, v in options)})" for options in disjunctions)


def puzzle(features, count, extra=""):
    """The entry gives each feature two values to choose from, and the rule has the clauses."""
    values = described([[(n, "x"), (n, "y")] for n in range(features)])
    rule = f"1 # s(S) ---> w(F) :: {described(clauses(features, count))}."
    return csparse.loads(f"{MACROS}{rule}\nword lex w(F) :: {values}.\n{extra}", "qpatr")


@pytest.mark.parametrize("solver", solver_names())
def test_options_that_overlap_give_each_structure_once(solver):
    needed = clauses(9, 30)
    count = sum(
        all(any(values[n] == v for n, v in options) for options in needed)
        for values in itertools.product("xy", repeat=9)
    )
    result = puzzle(9, 30).parse("word", presolve="spans", solver=solver, max_goal_steps=500)
    parses = printed(result)
    assert len(parses) == len(set(parses)) == count > 1


@pytest.mark.parametrize("homonym", ["", "word lex w(F) :: F/other *= x."])
def test_two_hundred_tangled_disjunctions(homonym):
    result = puzzle(40, 160, homonym).parse("word", presolve="spans", limit=3, timeout=60)
    parses = list(result)
    assert len(set(map(str, parses))) == 3 and result.reason is None
    for parse in parses:
        values = parse.children[0].features
        assert all(any(values.get(f"f{n}") == v for n, v in options) for options in clauses(40, 160))


def test_a_chain_in_which_each_shares_a_feature_with_the_next():
    links = [f"(F/f{n} *= x, F/f{n + 1} *= y ; F/f{n} *= y, F/f{n + 1} *= x)" for n in range(60)]
    rule = f"1 # s(S) ---> w(F) :: {', '.join(links[::2] + links[1::2])}."
    grammar = csparse.loads(f"{MACROS}{rule}\nword lex w(_).", "qpatr")
    assert len(printed(grammar.parse("word", presolve="spans", max_goal_steps=500))) == 2


def test_a_hard_rule_does_not_leave_an_easy_one_incomplete():
    grammar = puzzle(9, 30, "2 # s(S) ---> w(F), w(_).\nend lex w(_).")
    assert grammar.count("end end", presolve="spans", max_goal_steps=500).complete


def test_labels_survive_the_solvers_choice_of_options(monkeypatch):
    monkeypatch.setattr(decoding, "_STEPS_BEFORE_SOLVING", 1)
    text = f"{MACROS}big(F) :- w(F), F/size *= big.\n1 # s(S) ---> w(F) :: (F/v *= x ; F/v *= y).\n"
    assert agree(csparse.loads(f"{text}word lex big(_).", "qpatr"), "word")["parses"] == 2


@pytest.mark.parametrize("steps", [1, 3, 8])
def test_random_grammars_decoded_by_options(monkeypatch, steps):
    monkeypatch.setattr(decoding, "_STEPS_BEFORE_SOLVING", steps)
    total = sum((compare("qpatr", 10 * steps + seed, "auto") for seed in range(6)), Counter())
    assert total["parses"] > 0
