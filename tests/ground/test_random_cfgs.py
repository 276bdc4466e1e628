import math

import pytest
from hypothesis import given, settings

import csparse
from csparse import Leaf
from csparse.engine import forests
from tests.oracles.context_free import as_text, check_tree, count, grammars, strings


def check_parses(grammar, rules, tokens, solver):
    expected, listed = count(rules, tokens)
    if listed > 200:
        return
    result = grammar.parse(tokens, solver=solver)
    parses = list(result)
    assert (result.count, len(parses), len(set(map(str, parses)))) == (expected, listed, listed)
    assert result.complete
    for parse in parses:
        check_tree(parse, rules, tokens)


@settings(max_examples=120)
@given(grammars())
def test_counts_equal_those_of_a_naive_counter(rules):
    grammar = csparse.loads(as_text(rules), "cfg")
    for tokens in strings(4):
        assert grammar.count(tokens).count == count(rules, tokens)[0]


@settings(max_examples=40)
@given(rules=grammars())
def test_every_solver_lists_each_tree_once(rules, solver):
    grammar = csparse.loads(as_text(rules), "cfg")
    for tokens in strings(3):
        check_parses(grammar, rules, tokens, solver)


@settings(max_examples=60)
@given(grammars())
def test_splitting_into_cubes_loses_and_repeats_nothing(rules):
    grammar = csparse.loads(as_text(rules), "cfg")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forests, "MAX_CUBE", 3)
        patch.setattr(forests, "MAX_LIST", 8)
        for tokens in strings(4)[-20::3]:
            check_parses(grammar, rules, tokens, "auto")


@settings(max_examples=100)
@given(grammars())
def test_values_that_never_clash_change_no_count(rules):
    """The same grammar as a DCG with an argument goes through unification and not through the trie."""
    text = "".join(
        f"{head.lower()}(V) --> {', '.join(f'[{s}]' if s.islower() else f'{s.lower()}(V)' for s in body) or '[]'}.\n"
        for head, body in rules
    )
    defined = {head for head, _ in rules}
    text += "".join(f"{name.lower()}(_) --> [never].\n" for name in "AB" if name not in defined)
    grammar = csparse.loads(text, "pl")
    for tokens in strings(3):
        assert grammar.count(tokens).count == count(rules, tokens)[0]


@settings(max_examples=80)
@given(grammars())
def test_the_shortcuts_for_long_inputs_change_no_parse(rules):
    grammar = csparse.loads(as_text(rules), "cfg")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("csparse.ground.earley.chart._LONG_INPUT", 0)
        for tokens in strings(4):
            check_parses(grammar, rules, tokens, "auto")


def test_the_naive_counter_knows_catalan_numbers_and_cycles():
    assert count([("S", ("S", "S")), ("S", ("x",))], ("x",) * 5) == (14, 14)
    assert count([("S", ("S", "A")), ("S", ("x",)), ("A", ())], ("x",)) == (math.inf, 1)


def test_the_checker_refuses_a_wrong_tree():
    rules = [("S", ("x", "y"))]
    (parse,) = csparse.loads(as_text(rules), "cfg").parse("x y")
    check_tree(parse, rules, ("x", "y"))
    with pytest.raises(AssertionError):
        check_tree(parse, [("S", ("y", "x"))], ("x", "y"))
    parse.children = (Leaf("x", 0), Leaf("y", 0))
    with pytest.raises(AssertionError):
        check_tree(parse, rules, ("x", "y"))
