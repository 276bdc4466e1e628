"""Exported models are read back by each solver's own reader, and their solutions counted over all variables."""

import re

import pytest
from hypothesis import given, settings

import csparse
from tests.oracles.context_free import as_text, count, grammars, strings


def smt2_solutions(text):
    import z3

    solver = z3.Solver()
    solver.from_string(text)
    variables = [z3.Bool(name) for name in re.findall(r"^\(declare-const (\S+) Bool\)", text, re.MULTILINE)]
    found = 0
    while solver.check() == z3.sat:
        model = solver.model()
        solver.add(z3.Or([variable != model.eval(variable, True) for variable in variables]))
        found += 1
    return found


def dimacs_solutions(text):
    from pysat.formula import CNF
    from pysat.solvers import Solver

    variables = int(re.search(r"^p cnf (\d+)", text, re.MULTILINE)[1])
    mentions = [[number, -number] for number in range(1, variables + 1)]
    with Solver(name="minisat22", bootstrap_with=[*mentions, *CNF(from_string=text).clauses]) as solver:
        return sum(1 for _ in solver.enum_models())


def cpsat_solutions(text):
    from ortools.sat.python import cp_model

    class Counter(cp_model.CpSolverSolutionCallback):
        found = 0

        def on_solution_callback(self):
            self.found += 1

    model, solver, counter = cp_model.CpModel(), cp_model.CpSolver(), Counter()
    assert model.proto.parse_text_format(text)
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    assert solver.solve(model, counter) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return counter.found


SOLUTIONS = {"smt2": smt2_solutions, "dimacs": dimacs_solutions, "cpsat": cpsat_solutions}


@pytest.mark.parametrize("to", SOLUTIONS)
@settings(max_examples=25)
@given(rules=grammars())
def test_a_model_has_one_solution_for_each_parse(rules, to):
    grammar = csparse.loads(as_text(rules), "cfg")
    for tokens in strings(3)[::2]:
        listed = count(rules, tokens)[1]
        if listed <= 40:
            assert SOLUTIONS[to](grammar.encode(tokens, to)) == listed


@pytest.mark.parametrize("to", SOLUTIONS)
def test_a_long_choice_keeps_the_number_of_solutions(to):
    rules = "".join(f"S -> C{n}\nC{n} -> 'a'\n" for n in range(30))
    assert SOLUTIONS[to](csparse.loads(rules, "cfg").encode("a", to)) == 30


@pytest.mark.parametrize("to", SOLUTIONS)
def test_comments_explain_the_variables_and_words_stay_inside_them(to):
    word = '")(assert\rfalse)|'
    grammar = csparse.loads("s --> a | b. a --> [_]. b --> [_].", "pl")
    text = grammar.encode([word], to)
    assert "a over 0-1" in text or "s over 0-1" in text
    assert SOLUTIONS[to](text) == 2
