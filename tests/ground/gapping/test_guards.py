"""Cuts in ordinary rules act as in Prolog, although the grammar has gapping rules too."""

import random
from itertools import product

import pytest

import csparse

GAPPING = "top --> s, x, y.\nx, gap(G), y --> gap(G).\n"


@pytest.mark.parametrize("solver", ["z3", "cpsat"])
@pytest.mark.parametrize(
    ("rules", "counts"),
    [
        ("s --> [a], !. s --> [a], [b].", {"a": 1, "a b": 0}),
        ("s --> as, [a]. as --> [a], !, as. as --> [].", {"a a": 0}),
        ("s --> as, as. as --> [a], as, !. as --> [].", {"a a": 1}),
        ("s --> ([a] -> [] ; [a], [b]).", {"a": 1, "a b": 0}),
        ("s --> d(1). d(N) --> ({N = 1} -> [a] ; [b]).", {"a": 1, "b": 0}),
        ("s --> d(2). d(N) --> ({N = 1} -> [a] ; [b]).", {"a": 0, "b": 1}),
        ("s --> d(1). d(1) --> !, [a]. d(_) --> [b].", {"a": 1, "b": 0}),
        ("s --> {member(W, [a, b])}, !, [W].", {"a": 1, "b": 0}),
        ("s --> {member(N, [1, 2])}, d(N). d(1) --> [a], !. d(_) --> e. e --> [a].", {"a": 2}),
        ("s --> d, [c], !. s --> [a], [b], [c]. d --> [a], !. d --> [a], [b].", {"a b c": 1}),
        ("s --> l, !. l --> l, [a]. l --> [a].", {"a a": 1}),
        ("s --> [] ; d, s. d --> [a], !. d --> e. e --> [a].", {"a " * 12: 1}),
    ],
)
def test_a_guard_commits_whatever_follows(rules, counts, solver):
    grammar = csparse.loads(GAPPING + rules, "pl")
    assert {sentence: grammar.count(sentence, solver=solver).count for sentence in counts} == counts


def random_rules(seed):
    rng = random.Random(seed)
    lines = []
    for index, name in enumerate(["s", "p(X)", "q(X)"]):
        later = ["p(X)", "p(1)", "q(X)", "q(2)", "q(_)"][2 * index :] * (index < 2)
        for tag in range(rng.randint(2, 3)):
            body = rng.choices(["[a]", "[a]", "[b]", "{X = 1}", "{X = 2}", *later], k=rng.randint(0, 3))
            if rng.random() < 0.6:
                body.insert(rng.randint(0, len(body)), "!")
            # The tag keeps rules from becoming identical.
            lines.append(f"{name} --> {', '.join([*body, f't({tag})'])}.")
    return "\n".join([*lines, "t(_) --> []."])


def test_an_idle_gapping_rule_changes_no_count():
    seeds = range(20)
    accepted = 0
    for rules in map(random_rules, seeds):
        plain, gapping = csparse.loads(rules, "pl"), csparse.loads(GAPPING + rules, "pl")
        for words in (list(each) for length in range(4) for each in product("ab", repeat=length)):
            count = plain.count(words).count
            assert gapping.count(words).count == count, (rules, words)
            accepted += count
    assert accepted >= len(seeds) // 2
