"""Context-sensitive grammars, whose swaps are shared out by place and balanced there."""

import random
from itertools import permutations

import pytest

import csparse
from tests.oracles.rewriter import Rule, all_graphs, check_replay, text_of

SWAPPING_CATEGORIES = (
    "s > [a] s b c; s > [a] b c; c b > b c; [a] b > [a] [b]; [b] b > [b] [b];[b] c > [b] [c]; [c] c > [c] [c]"
)
SWAPPING_A_WORD = "s > [a] [b] [c]; s > [a] s b [c]; [c] b > b [c]; [b] b > [b] [b]"
SWAPS = ("y x > x y", "z x > x z", "z y > y z", "z y x > x y z", "[b] x > x [b]", "y y x > x y y")
EXTRAS = ("x > [b]", "y > []", "z > y", "x y > [a]", "z > [a] [b]", "[a] y > [a] [a]")


def rules_of(text):
    sides = [rule.split(">") for rule in text.split(";")]
    return [Rule(*(tuple(each for each in side.split() if each != "[]") for side in rule)) for rule in sides]


def abc(size):
    return ["a"] * size + ["b"] * size + ["c"] * size


def check_counts(rules, counts, sentences):
    grammar = csparse.loads(text_of(rules), "pl")
    for sentence in sentences:
        result = grammar.parse(sentence)
        graphs = [parse.graph for parse in result]
        for graph in graphs:
            check_replay(rules, graph, sentence.split())
        assert (len(graphs), result.complete) == (counts.get(sentence, 0), True), (text_of(rules), sentence)


def random_swaps(seed):
    """A few symbols, rules that sort them, and rules that make words of them. No derivation is long."""
    rng = random.Random(seed)
    start = " ".join(sorted(rng.choices("xyz", k=rng.choice((4, 5))), reverse=True))
    chosen = [SWAPS[0], *rng.sample(SWAPS[1:], 2), *rng.sample(EXTRAS, rng.randrange(2))]
    return rules_of(";".join([f"s > {start}", "x > [a]", "y > [b]", "z > [c]", *chosen]))


@pytest.mark.parametrize("text", [SWAPPING_CATEGORIES, SWAPPING_A_WORD])
def test_textbook_grammars_agree_with_the_rewriter(text):
    rules = rules_of(text)
    counts = all_graphs(rules, 12)
    assert counts[" ".join(abc(3))] == 1
    shuffled = sorted({" ".join(("a", "a", "a", *rest)) for rest in permutations("bbbccc")})
    check_counts(rules, counts, shuffled)


@pytest.mark.parametrize("text", [SWAPPING_CATEGORIES, SWAPPING_A_WORD])
def test_the_balance_leaves_few_spare_steps(text):
    result = csparse.loads(text_of(rules_of(text)), "pl").parse(" ".join(abc(8)))
    (parse,) = result
    assert result.complete
    assert result.stats["candidate_steps"] < 1.5 * len(parse.graph.steps)


@pytest.mark.parametrize("seed", range(6))
def test_random_swaps_agree_with_the_rewriter(seed):
    rules = random_swaps(seed)
    counts = all_graphs(rules, 30)
    accepted = random.Random(seed).sample(sorted(counts), min(3, len(counts)))
    check_counts(rules, counts, [*accepted, *(sentence[::-1] for sentence in accepted)])
