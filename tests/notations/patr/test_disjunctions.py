"""Many disjunctions that nothing resolves are counted and listed without being multiplied out."""

import random
from itertools import product

import pytest

import csparse
from csparse.errors import GrammarError
from csparse.ground import factoring
from csparse.terms import variant_key
from tests.notations.patr.test_qpatr import load
from tests.notations.patr.test_random_qpatr import compare

ENOUGH = 20
"""Seconds. Multiplying out would take years."""


def forty(node, template="({0}/f{1} *= x ; {0}/f{1} *= y)"):
    return ", ".join(template.format(node, n) for n in range(40))


@pytest.mark.parametrize(
    "text",
    [
        f"1 # s(S) ---> a(A) :: {forty('S')}. w lex a(_).",
        f"1 # s(S) ---> a(A) :: {forty('A')}. w lex a(_).",
        f"1 # s(S) ---> b(_). 2 # b(B) ---> a(A) :: B/g *= A/g. w lex a(F) :: {forty('F/g')}.",
        f"1 # s(S) ---> a(A) :: {forty('A', '({0}/f{1} *= x ; {0}/g{1} *= x)')}. w lex a(_).",
    ],
    ids=["mother", "daughter", "entry", "different attributes"],
)
def test_forty_independent_disjunctions(text, solver):
    grammar = load(text)
    assert grammar.count("w", timeout=ENOUGH).count == 2**40
    parses = [str(parse) for parse in grammar.parse("w", limit=5, solver=solver, timeout=ENOUGH)]
    assert len(set(parses)) == 5
    assert all(parse.count("=x") + parse.count("=y") in (40, 80) for parse in parses)


@pytest.mark.parametrize(
    ("more", "count"),
    [
        ("S/z *== x", 0),
        (
            "(S/p *= x, S/q *= x ; S/p *= y, S/q *= y), (S/p *= x, S/q *= y ; S/p *= y, S/q *= x)",
            0,
        ),
        ("not (S/f0 *= x, S/f1 *= x)", 3 * 2**38),
        ("S/f0 *== S/f39", 2**39),
        ("(Unseen *= x ; Unseen *= y)", 2**40),
    ],
)
def test_goals_beside_them(more, count):
    result = load(f"1 # s(S) ---> a(_) :: {forty('S')}, {more}. w lex a(_).").count("w", timeout=ENOUGH)
    assert (result.count, result.complete) == (count, True)


def test_one_disjunction_from_each_word():
    text = """1 # s(S) ---> a(A), s(R) :: S/first *= A/n, S/rest *= R.
              2 # s(S) ---> b(_).
              w lex a(F) :: F/n *= sg ; F/n *= pl.
              end lex b(_)."""
    assert load(text).count("w " * 40 + "end", timeout=ENOUGH).count == 2**40


def test_pcpatr_disjunctions(tmp_path):
    (tmp_path / "w.lex").write_text("\\w w\n\\c A\n\\f " + " ".join(f"<f{n}> = {{x y}}" for n in range(40)))
    text = "Rule S -> A: " + " ".join(f"{{<S g{n}> = x / <S g{n}> = y}}" for n in range(40))
    grammar = csparse.loads(text, "grm", lexicons=[tmp_path / "w.lex"])
    assert grammar.count("w", timeout=ENOUGH).count == 2**80


NINE = ", ".join(f"(A/f{n} *= x ; A/f{n} *= y)" for n in range(9))


def test_conditions_see_the_chosen_values_and_rules_stay_as_written():
    grammar = load(f"1 # s(S) ---> a(A) :: {NINE}. w lex a(_).")
    assert grammar.count("w", where=["a.f0 = x", "a.f8 = y"]).count == 2**7
    assert {parse.rule for parse in grammar.parse("w", limit=2)} == {f"1 # s(S) ---> a(A) :: {NINE}"}
    assert list(grammar.generate()) == [("w",)]


def test_an_embedded_path_sees_the_choice_that_names_its_attribute():
    assert (
        load(f"1 # s(S) ---> a(A) :: {NINE}, A/(A/f0) *= z, A/x *= none. w lex a(_).").count("w").count
        == 2**8
    )


def test_a_rule_written_twice_counts_once():
    text = f"1 # s(S) ---> a(A) :: {NINE}. 2 # s(S) ---> a(A) :: {NINE}. w lex a(_)."
    assert load(text).count("w").count == 2**9


def test_choices_give_the_parses_that_brute_force_finds(monkeypatch):
    monkeypatch.setattr(factoring, "MOST_MULTIPLIED", 0)
    assert sum(map(compare, range(15))) > 100


def fibonacci(n):
    low, high = 0, 1
    for _ in range(n):
        low, high = high, low + high
    return low


def no_two_ys(first, second):

    one, other = f"A/f{first}", f"A/f{second}"
    return f"({one} *= x, {other} *= x ; {one} *= x, {other} *= y ; {one} *= y, {other} *= x)"


CHAIN = [no_two_ys(n, n + 1) for n in range(39)]


@pytest.mark.parametrize(
    ("goals", "count"),
    [
        (CHAIN, fibonacci(42)),
        (random.Random(1).sample(CHAIN, len(CHAIN)), fibonacci(42)),
        ([*CHAIN, no_two_ys(39, 0)], fibonacci(39) + fibonacci(41)),
        ([no_two_ys(0, n) for n in range(1, 40)], 2**39 + 1),
        ([forty("A"), *(f"not (A/f{n} *= y, A/f{n + 1} *= y)" for n in range(39))], fibonacci(42)),
        ([forty("A"), f"not ({forty('A', '{0}/f{1} *= y')})"], 2**40 - 1),
        # Each link sets one of its two ends, so the 39 links cannot set all forty.
        ([f"(A/f{n} *= x ; A/f{n + 1} *= x)" for n in range(39)], fibonacci(42) - 1),
        ([*CHAIN, "(A/f20 *= y, A/f21 *= y ; A/f30 *= y, A/f31 *= y)"], 0),
    ],
    ids=["chain", "shuffled", "ring", "star", "negations", "one negation", "overlapping", "contradiction"],
)
def test_forty_disjunctions_that_depend_on_one_another(goals, count):
    grammar = load(f"1 # s(S) ---> a(A) :: {', '.join(goals)}. w lex a(_).")
    result = grammar.count("w", timeout=ENOUGH)
    assert (result.count, result.complete) == (count, True)
    assert len({str(parse) for parse in grammar.parse("w", limit=5, timeout=ENOUGH)}) == min(count, 5)


def test_the_solver_lists_a_chain(solver):
    grammar = load(f"1 # s(S) ---> a(A) :: {', '.join(CHAIN[:7])}. w lex a(_).")
    parses = grammar.parse("w", solver=solver)
    found = sorted("".join(parse.children[0].features[f"f{n}"] for n in range(8)) for parse in parses)
    assert found == [text for text in map("".join, product("xy", repeat=8)) if "yy" not in text]


def random_goals(rng):
    def side():
        return "/".join([rng.choice("AAAH"), *rng.choices("fgh", k=rng.choice([1, 1, 1, 2]))])

    def equation():
        left, right = side(), rng.choice(["x", "x", "y", side()])
        return f"{left} {rng.choice(['*='] * 6 + ['*=='])} {'x' if left == right else right}"

    def formula(depth):
        kind = rng.random()
        if kind < 0.6 or not depth:
            return equation()
        if kind < 0.7:
            return f"(not {formula(depth - 1)})"
        return f"({formula(depth - 1)} {',' if kind < 0.85 else ';'} {formula(depth - 1)})"

    return [f"({formula(2)} ; {formula(2)})" for _ in range(rng.randint(2, 5))] + [formula(1)]


def compare_with_multiplying_out(seed, monkeypatch):
    text = f"1 # s(S) ---> a(A) :: {', '.join(random_goals(random.Random(seed)))}. w lex a(_)."
    found = []
    for most in (0, 10**9):
        monkeypatch.setattr(factoring, "MOST_MULTIPLIED", most)
        try:
            parses = load(text).parse("w")
        except GrammarError:
            return 0
        found.append(sorted(repr(variant_key([parse.children[0].feature_term])) for parse in parses))
    assert found[0] == found[1], text
    return len(found[0])


def test_layers_give_what_multiplying_out_gives(monkeypatch):
    assert sum(compare_with_multiplying_out(seed, monkeypatch) for seed in range(60)) > 100
