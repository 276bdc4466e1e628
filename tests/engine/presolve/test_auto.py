"""`auto` gives the parses of `full` and `spans`, wherever its thresholds lie."""

import itertools
import math
import random
from collections import Counter

import pytest

import csparse
from csparse.engine import forests, presolve, turns
from csparse.ground.restrictor import Restrictor, steps_into
from csparse.queries.suites import read_suite
from tests.engine.presolve import random_grammars
from tests.engine.presolve.support import KINDS, printed
from tests.support import ROOT

KINDS = KINDS | {"builders": ("pl", "ab"), "tag_labels": ("tag", "ab")}
SEEDS = range(2)


def hide_everything(patch):
    """Begin as if every argument and feature had been crowded."""
    as_needed = presolve._as_needed

    def hiding_all(task, restrictor):
        heads = [rule.head for rule in task.grammar.rules]
        paths = {(step,) for head in heads for step in steps_into(head.term) | steps_into(head.features)}
        return as_needed(task, Restrictor(frozenset(paths) - restrictor.tested, restrictor.tested))

    patch.setattr(presolve, "_as_needed", hiding_all)


def thresholds(many, most, after=()):
    def set_them(patch):
        patch.setattr(presolve, "MANY", many)
        patch.setattr(presolve, "MOST", most)
        patch.setattr(turns, "TURNS", after)

    return set_them


def leave_conditions_to_the_model(patch):
    patch.setattr(forests, "GROWTH", 0)
    patch.setattr(forests, "SPARE_EDGES", 0)


SETTINGS = [
    hide_everything,
    thresholds(2, 10**9),
    thresholds(2, 1),
    thresholds(2, 1, after=(2,)),
    thresholds(10**9, 10**9),
    leave_conditions_to_the_model,
]


def agree(grammar, sentence, context="", **query):
    """How often values were put off or solved."""
    expected = printed(grammar.parse(sentence, presolve="full", **query))
    figures = Counter(parses=len(expected))
    for number, setting in enumerate(SETTINGS):
        with pytest.MonkeyPatch.context() as patch:
            setting(patch)
            result = grammar.parse(sentence, **query)
            assert printed(result) == expected, f"setting {number}, {sentence}, {query}\n{context}"
            if query.keys() <= {"where"}:
                assert grammar.count(sentence, **query).count == len(expected), f"{sentence}\n{context}"
        figures["put off"] += result.stats.get("values_put_off", "none") != "none"
        figures["solved"] += result.stats.get("values_solved") == "all"
    return figures


def sentences(grammar, words, longest):
    for sentence in itertools.chain(*(itertools.product(words, repeat=n) for n in range(longest + 1))):
        try:
            known = grammar.count(sentence, presolve="full")
        except csparse.GrammarError:
            continue
        if known.complete and known.count <= 12:
            yield sentence, known.count


def compare(kind, seed):
    notation, words = KINDS[kind]
    chance = random.Random(seed)
    text = getattr(random_grammars, kind)(chance)
    try:
        grammar = csparse.loads(text, notation)
    except csparse.GrammarError:
        return Counter()
    found = sorted(sentences(grammar, words, 4), key=lambda each: -each[1])
    tried = found[:2] + chance.sample(found, min(2, len(found)))
    return sum((agree(grammar, sentence, f"seed {seed}\n{text}") for sentence, _ in tried), Counter())


@pytest.mark.parametrize("kind", KINDS)
def test_random_grammars(kind):
    total = sum((compare(kind, seed) for seed in SEEDS), Counter())
    assert total["parses"] and total["put off"] + total["solved"]


SUITES = [
    path for area in ("features", "logic", "order", "trees") for path in ROOT.glob(f"grammars/{area}/*.suite")
]


@pytest.mark.parametrize("suite", sorted(SUITES), ids=lambda path: path.stem)
def test_bundled_grammars_with_every_value_hidden(suite, monkeypatch):
    grammar = csparse.load(suite.stem)
    hide_everything(monkeypatch)
    tests = read_suite(suite)
    for sentence, _ in (tests.split(test, grammar.core) for test in tests.tests[:6]):
        full = grammar.parse(sentence, presolve="full")
        if full.complete and full.count < 50:
            assert printed(grammar.parse(sentence)) == printed(full), sentence


SUMS = """
e(A + B, V) --> e(A, X), [+], e(B, Y), {V is X + Y}.
e(A - B, V) --> e(A, X), [-], e(B, Y), {V is X - Y}.
e(N, N) --> [N], {integer(N)}.
e(1, V) --> [1], {V is 1 * 1}.
"""
ATOMS = ["e over 0-3", "e over 2-5", "rule 2 over 0-5", "rule 4", "arg2 = 2", "arg2 > 0", "e.arg2 < 0"]
ATOMS += ["e.arg2 = 1 over 2-7", "e(_ - _, _) over 2-7", "e.arg1 = 3 - 2", "count(e.arg2 > 2) <= 3"]


def formula(chance, depth):
    if not depth:
        return chance.choice(["", "not "]) + chance.choice(ATOMS)
    return f"({formula(chance, depth - 1)}) {chance.choice(['and', 'or'])} {formula(chance, depth - 1)}"


@pytest.mark.parametrize("where", ATOMS + [formula(random.Random(seed), 1 + seed % 2) for seed in range(3)])
def test_conditions_on_values_that_are_put_off_or_solved(where):
    figures = agree(csparse.loads(SUMS, "pl"), "4 - 3 - 2 + 1", where=where)
    assert figures["solved"]


@pytest.mark.parametrize(
    "rank",
    [
        [("minimize", "arg2")],
        [("maximize", "arg2")],
        [("maximize", "count(e.arg2 < 0)"), ("minimize", "arg2")],
        [("minimize", "count(e over 2-5)"), ("maximize", "arg2")],
    ],
)
def test_preferences_on_values_that_are_put_off_or_solved(rank):
    assert 0 < agree(csparse.loads(SUMS, "pl"), "4 - 3 - 2 + 1", rank=rank)["parses"] < 10


def test_rules_that_only_hidden_values_make_identical_are_one_parse():
    grammar = csparse.loads(
        "s(X) --> t(X).  s(n(o, Y)) --> t(n(o, Y)).  t(n(A, B)) --> t(A), t(B).  t(o) --> [o].", "pl"
    )
    assert agree(grammar, "o o o o")["parses"] == 5


def test_a_tree_that_is_only_built_stays_out_of_the_chart():
    grammar = csparse.loads("e(A + B) --> e(A), [+], e(B).  e(x) --> [x].", "pl")
    result = grammar.parse(" + ".join("x" * 25))
    assert result.count == math.comb(48, 24) // 25
    assert result.stats["values_put_off"] == "e.arg1"
    assert next(result).category.count("x") == 25


def test_a_sum_with_too_many_values_goes_to_the_solver():
    rules = "s --> t(1234567).  t(0) --> [].  t(S) --> t(A), i(B), {S is A + B}. "
    rules += "i(N) --> [N], {integer(N)}.  i(0) --> [_]."
    result = csparse.loads(rules, "pl").count([str(2**n) for n in range(24)])
    assert (result.count, result.stats["values_solved"]) == (1, "all")


def test_generation_from_a_value_needs_no_pattern():
    grammar = csparse.load("binary", start="numeral::{value = 1234.5}")
    assert ["".join(each) for each in grammar.generate(limit=1)] == ["10011010010.1"]


def test_a_named_solver_gets_no_model_that_it_cannot_take(monkeypatch):
    thresholds(2, 1)(monkeypatch)
    result = csparse.loads(SUMS, "pl").parse("4 - 3 - 2", where="arg2 > 0", solver="cadical")
    assert [parse.label for parse in result] == ["e(4-(3-2), 3)"]


def test_propagation_counts_where_the_solver_would_only_list(monkeypatch):
    thresholds(2, 2, after=(1, 100))(monkeypatch)
    result = csparse.load("sums").parse("9 - 8 / 7 - 6 / 5 - 4")
    assert result.stats["values_solved"] == "all"
    assert (result.count, result.stats["values_solved"], len(list(result))) == (42, "none", 42)
