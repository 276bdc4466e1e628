"""The choices that tell parses apart, from a list of parses and from the forest."""

import random
from math import comb

import pytest

import csparse
from csparse.engine.session import Session
from csparse.queries.choices import find_choices
from csparse.queries.forest_choices import forest_choices
from csparse.settings import Settings
from encoders.budget import Budget


def listed(grammar, sentence):
    return find_choices(sentence.split(), list(grammar.parse(sentence)))


def counted(grammar, sentence, limit=1000):
    tokens = sentence.split()
    return forest_choices(Session.open(grammar.core, tokens, Settings(), Budget()).problem, tokens, limit)


def summary(choices):
    return {choice.question: {option.text: option.count for option in choice.options} for choice in choices}


@pytest.mark.parametrize("method", [listed, counted])
def test_one_attachment_is_one_choice(method):
    assert summary(method(csparse.load("telescope"), "we saw the man with a telescope")) == {
        "How is VP “saw the man with a telescope” built?": {
            "[V saw] [NP the man with a telescope]": 1,
            "[VP saw the man] [PP with a telescope]": 1,
        }
    }


@pytest.mark.parametrize("method", [listed, counted])
def test_independent_choices_do_not_multiply(method):
    grammar = csparse.loads("S -> W S | W\nW -> A | B\nA -> 'x'\nB -> 'x'", "cfg")
    choices = method(grammar, "x x x x x")
    assert [[option.count for option in choice.options] for choice in choices] == [[16, 16]] * 5


def test_a_choice_that_follows_from_another_is_left_out():
    rules = "S -> N[K=?k] V[K=?k]\nN[K=sg] -> 'sheep'\nN[K=pl] -> 'sheep'\nV[K=sg] -> 'ran'\nV[K=pl] -> 'ran'"
    assert summary(listed(csparse.loads(rules, "fcfg"), "sheep ran")) == {
        "Which rule builds N “sheep”?": {"rule 2: N[K=sg] -> 'sheep'": 1, "rule 3: N[K=pl] -> 'sheep'": 1}
    }


def test_values_that_goals_choose():
    grammar = csparse.loads("s(X) --> [a], {member(X, [1, 2])}.", "pl")
    assert summary(listed(grammar, "a")) == {"Which values does s “a” have?": {"s(1)": 1, "s(2)": 1}}


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("telescope", "we saw the man in the park on the hill with a telescope"),
        ("agreement", "the sheep saw the sheep"),
        ("abc", "a a a a b b b b c c c c"),
        ("dislocation", "a a a b b b c c c"),
    ],
)
def test_the_answers_single_out_each_parse(name, sentence):
    grammar = csparse.load(name)
    options = [option for choice in listed(grammar, sentence) for option in choice.options]
    count = grammar.count(sentence).count
    answers = {tuple(index in option.members for option in options) for index in range(count)}
    assert len(answers) == count > 1


def test_derivations_with_one_derived_tree():
    rules = "S -> 'a'"
    tokens = ["a"]
    first, second = (next(iter(csparse.loads(rules, "cfg").parse(tokens))) for _ in range(2))
    first.derivation, second.derivation = (
        next(iter(csparse.loads(f"{name} -> 'a'", "cfg").parse(tokens))) for name in ("alpha", "beta")
    )
    assert summary(find_choices(tokens, [first, second])) == {
        "What makes up the derivation?": {"the tree alpha": 1, "the tree beta": 1}
    }


def test_the_forest_counts_as_the_list_does():
    rng = random.Random(9)
    compared = 0
    for _ in range(150):
        lines = [
            f"{head} -> " + " ".join(rng.choices(["S", "A", "B", "'x'"], k=rng.choice([0, 1, 2, 2, 3])))
            for head in ["S", *rng.choices("SAB", k=4)]
        ]
        grammar = csparse.loads("\n".join([*lines, "A -> 'x'", "B -> 'x'"]), "cfg")
        if 1 < grammar.count("x x x x").count < 300:
            from_forest = {(each.name, each.spans): summary([each]) for each in counted(grammar, "x x x x")}
            for choice in listed(grammar, "x x x x"):
                if choice.spans[0][0] < choice.spans[0][1]:
                    assert from_forest[choice.name, choice.spans] == summary([choice]), lines
                    compared += 1
    assert compared > 50


def test_a_category_above_its_namesake_counts_each_parse_once():
    grammar = csparse.loads("S -> X\nX[L=2] -> X[L=1]\nX[L=1] -> A | B\nA -> 'a'\nB -> 'a'", "fcfg")
    assert summary(counted(grammar, "a")) == {"How is X “a” built?": {"[X a]": 2, "[A a]": 1, "[B a]": 1}}


def test_more_parses_than_could_be_listed():
    (choice,) = counted(csparse.loads("T -> T T | 'o'", "cfg"), "o " * 30, limit=1)
    assert len(choice.options) == 29
    assert sum(option.count for option in choice.options) == comb(58, 29) // 30


def test_a_choice_of_values_names_only_the_features_that_differ():
    assert summary(listed(csparse.load("agreement"), "she saw the sheep")) == {
        "What is agr.num in d “the”?": {"pl": 1, "sg": 1}
    }
    text = "s(F) :- F/cat *= s. w lex s(F) :: F/same *= x, (F/a *= 1 ; true)."
    assert summary(listed(csparse.loads(text, "qpatr"), "w")) == {
        "Which values does s “w” have?": {"a = 1": 1, "a is not set": 1}
    }


def test_independent_features_do_not_multiply():
    disjunctions = ", ".join(f"(F/f{n} *= x ; F/f{n} *= y)" for n in range(4))
    choices = listed(csparse.loads(f"s(F) :- F/cat *= s. w lex s(F) :: {disjunctions}.", "qpatr"), "w")
    assert summary(choices) == {f"What is f{n} in s “w”?": {"x": 8, "y": 8} for n in range(4)}


def test_values_that_differ_only_in_sharing_are_shown_whole():
    text = "s(F) :- F/cat *= s. w lex s(F) :: F/a/x *= 1, F/b/x *= 1, (F/a *= F/b ; true)."
    [choice] = listed(csparse.loads(text, "qpatr"), "w")
    assert len({option.text for option in choice.options if option.text.startswith("s::")}) == 2


def test_the_forest_says_nothing_where_the_solver_decides_an_order():
    words = "abcdefghijkl"
    daughters = ", ".join(f"w({word})" for word in words)
    grammar = csparse.loads(f"s --> !([{daughters}]).\nw(X) --> [X] ; v(X).\nv(X) --> [X].", "pl")
    sentence = " ".join(words)
    assert Session.open(grammar.core, sentence.split(), Settings(), Budget()).problem.residue
    assert counted(grammar, sentence) == []
