"""One body over every back end: exact enumeration, and the traps that each solver sets."""

import itertools
import operator
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from encoders.backends import backend, open_solver, solver_names
from encoders.backends.base import Unsupported
from encoders.budget import Budget, Stopped
from encoders.model import TRUE, Model
from tests.support import ROOT

RELATIONS = {"==": operator.eq, "!=": operator.ne, "<=": operator.le, "<": operator.lt}


@pytest.fixture(params=solver_names(), scope="module")
def solver(request):
    return request.param


def load(solver, model, seconds=None):
    return open_solver(solver, model, Budget(seconds))[1]


def takes_numbers(solver):
    model = Model()
    model.integer(0, 1)
    return backend(solver).obstacle(model) is None


def pigeonhole(holes):
    model = Model(determined=True)
    seats = [[model.decision() for _ in range(holes)] for _ in range(holes + 1)]
    for row in seats:
        model.require(*row)
    for column in zip(*seats, strict=True):
        for first, second in itertools.combinations(column, 2):
            model.require(-first, -second)
    return model


literals = st.sampled_from([sign * variable for variable in range(1, 6) for sign in (1, -1)])
linears = st.tuples(
    st.dictionaries(st.integers(0, 1), st.sampled_from([-2, -1, 0, 1, Fraction(1, 2)])),
    st.sampled_from(sorted(RELATIONS)),
    st.integers(-2, 3),
    st.lists(literals, max_size=2),
)


@settings(max_examples=80)
@given(
    st.lists(st.lists(literals, min_size=1, max_size=3), max_size=3),
    st.lists(st.tuples(literals, st.lists(literals, max_size=3)), max_size=2),
    st.lists(linears, max_size=3),
)
def test_random_models_agree_with_a_truth_table(solver, clauses, selections, constraints):
    model = Model()
    decisions = [model.decision() for _ in range(4)]
    if takes_numbers(solver):
        model.integer(0, 2)
        model.integer(-1, 1)
    else:
        constraints = []
    model.clauses += clauses
    for guard, options in selections:
        model.select(options, guard)
    for constraint in constraints:
        model.linear(*constraint)

    def satisfies(true, numbers):
        def holds(literal):
            return (abs(literal) in true) == (literal > 0)

        return (
            all(any(map(holds, clause)) for clause in clauses)
            and all(sum(map(holds, options)) == holds(guard) for guard, options in selections)
            and all(
                RELATIONS[relation](sum(c * numbers[i] for i, c in terms.items()), bound)
                for terms, relation, bound, when in constraints
                if all(map(holds, when))
            )
        )

    subsets = [{TRUE, *chosen} for size in range(5) for chosen in itertools.combinations(decisions, size)]
    points = list(itertools.product(range(3), range(-1, 2)))
    expected = [sorted(true) for true in subsets if any(satisfies(true, point) for point in points)]
    found = list(load(solver, model).solutions())
    assert sorted(sorted(solution.true) for solution in found) == sorted(expected)
    assert all(satisfies(*solution) for solution in found)


@pytest.mark.parametrize("determined", [True, False])
def test_no_solution_is_lost(solver, determined):
    model = Model(determined=determined)
    model.require(*[model.decision() for _ in range(9)])
    assert len({solution.true for solution in load(solver, model).solutions()}) == 511


def test_free_auxiliaries_do_not_multiply_solutions(solver):
    model = Model()
    model.decision()
    model.boolean()
    if takes_numbers(solver):
        model.integer(0, 5)
    assert len(list(load(solver, model).solutions())) == 2


@pytest.mark.parametrize("determined", [True, False])
def test_a_model_without_decisions_has_one_solution(solver, determined):
    assert len(list(load(solver, Model(determined=determined)).solutions())) == 1


def test_solutions_stream(solver):
    model = Model(determined=True)
    for _ in range(60):
        model.decision()
    assert len(list(itertools.islice(load(solver, model).solutions(), 300))) == 300


@pytest.mark.parametrize("seconds", [-1, 0, 0.0001, 0.2])
def test_a_time_out_is_not_an_answer(solver, seconds):
    with pytest.raises(Stopped, match="time limit"):
        list(load(solver, pigeonhole(16), seconds).solutions())


def test_a_core_suffices(solver):
    model = Model()
    first, second, idle = model.boolean(), model.boolean(), model.boolean()
    model.require(-first, second)
    loaded = load(solver, model)
    assumptions = [idle, first, -second]
    assert loaded.solve(assumptions) is None
    assert {first, -second} <= set(loaded.core(assumptions)) <= set(assumptions)
    assert loaded.solve([first]).holds(second)


@pytest.mark.parametrize("determined", [True, False])
def test_an_empty_clause_has_no_solution(solver, determined):
    model = Model(determined=determined)
    model.decision()
    model.require()
    assert list(load(solver, model).solutions()) == []
    assert load(solver, model).solve() is None


def test_a_model_may_grow_between_searches(solver):
    model = Model()
    options = [model.decision() for _ in range(12)]
    model.select(options)
    loaded = load(solver, model)
    assert loaded.solve([options[0]]).holds(-options[5])
    more = [model.boolean() for _ in range(12)]
    model.select(more, options[0])
    model.require(-more[0], options[1])
    assert loaded.solve([more[0]]) is None
    assert loaded.solve([more[11]]).holds(options[0])
    assert len(list(loaded.solutions())) == 12


def test_a_search_that_was_left_does_not_disturb_the_next(solver):
    model = Model(determined=True)
    model.require(*[model.decision() for _ in range(9)])
    left = load(solver, model.copy()).solutions()
    next(left)
    assert len(list(load(solver, model).solutions())) == 511
    assert len(list(left)) == 510


def test_threads_solve_side_by_side(solver):
    def count(bits):
        model = Model(determined=True)
        model.require(*[model.decision() for _ in range(bits)])
        return len(list(load(solver, model).solutions()))

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(count, [5, 6, 7])) == [31, 63, 127]


def test_variables_with_one_meaning_stay_apart(solver):
    model = Model()
    model.select([model.decision("same |)"), model.decision("same |)")])
    assert len(list(load(solver, model).solutions())) == 2


@pytest.mark.parametrize("value", [2**62, 10**5000, Fraction(1, 3)], ids=["2^62", "huge", "third"])
def test_only_z3_takes_numbers_of_any_size(solver, value):
    model = Model(determined=True)
    index = model.rational() if value < 1 else model.integer(0, value)
    model.linear({index: 1}, "==", value)
    if solver == "z3":
        assert load(solver, model).solve().numbers == load("auto", model).solve().numbers == [value]
    else:
        with pytest.raises(Unsupported, match="use z3"):
            load(solver, model)


@pytest.mark.parametrize("relation", sorted(RELATIONS))
@pytest.mark.parametrize("power", [31, 53, 60, 61, 62, 63, 64])
def test_large_integers_are_exact_or_refused(solver, power, relation):
    model = Model()
    first, second = (model.integer(2**power - 1, 2**power + 1) for _ in range(2))
    model.linear({first: 3, second: -2}, relation, 2**power - 5)
    if backend(solver).obstacle(model):
        assert solver != "z3" and (power > 53 or not takes_numbers(solver))
    elif solution := load(solver, model).solve():
        assert RELATIONS[relation](3 * solution.numbers[first] - 2 * solution.numbers[second], 2**power - 5)
    else:
        assert relation == "<"


@pytest.mark.parametrize("seconds", [None, 600])
def test_ctrl_c_interrupts_a_search(solver, seconds):
    program = f"""
import signal
from tests.encoders.test_backends import *
signal.signal(signal.SIGINT, signal.default_int_handler)
list(load({solver!r}, pigeonhole(2)).solutions())
loaded = load({solver!r}, pigeonhole(16), {seconds})
try:
    print("searching", flush=True)
    list(loaded.solutions())
except KeyboardInterrupt:
    print("interrupted")
"""
    with subprocess.Popen(
        [sys.executable, "-c", program], cwd=ROOT, stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            assert child.stdout.readline() == "searching\n"
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "interrupted\n"
        finally:
            child.kill()
