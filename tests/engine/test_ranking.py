import random

import pytest

import csparse

DIFFERENCES = """
    e::{ (value = V :- V is A - B) } --> e::{ value = A }, [-], e::{ value = B }.
    e::{ value = N } --> [N], { number(N) }.
"""


def random_pcfg(rng):
    lines = []
    for head in "SAB":
        bodies = sorted({" ".join(rng.choices(["S", "A", "B"], k=rng.randint(2, 3))) for _ in range(3)})
        bodies += ["'x'", "'y'"]
        cuts = [0, *sorted(rng.sample(range(1, 100), len(bodies) - 1)), 100]
        lines += [
            f"{head} -> {body} [{(b - a) / 100}]" for body, a, b in zip(bodies, cuts, cuts[1:], strict=False)
        ]
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(15))
def test_the_best_parse_is_that_of_viterbi(seed):
    nltk = pytest.importorskip("nltk")
    rng = random.Random(seed)
    text, tokens = random_pcfg(rng), rng.choices("xy", k=7)
    theirs = list(nltk.ViterbiParser(nltk.PCFG.fromstring(text)).parse(tokens))
    ours = list(csparse.loads(text, "pcfg").parse(tokens, best=1))
    assert [float(parse.probability) for parse in ours] == pytest.approx(
        [t.prob() for t in theirs], rel=1e-9, abs=0
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_best_few_are_the_first_of_all_parses_sorted(seed, solver):
    rng = random.Random(seed)
    grammar, tokens = csparse.loads(random_pcfg(rng), "pcfg"), rng.choices("xy", k=5)
    every = sorted((parse.probability for parse in grammar.parse(tokens)), reverse=True)
    best = list(grammar.parse(tokens, best=7, solver=solver))
    assert [parse.probability for parse in best] == every[:7]
    assert len(set(map(str, best))) == len(best)


def test_the_best_of_very_many_parses():
    grammar = csparse.loads("T -> T T [0.4] | T 'o' [0.3] | 'o' [0.3]", "pcfg")
    (parse,) = grammar.parse(["o"] * 30, best=1)
    assert {node.rule.partition(" [")[0] for node in parse.nodes()} == {"T -> T 'o'", "T -> 'o'"}


def test_the_best_parse_that_meets_a_condition():
    grammar, sentence = csparse.load("noodles"), "children eat noodles with sauce"
    (free,), (held,) = (grammar.parse(sentence, best=1, where=where) for where in ((), "NP over 2-5"))
    assert free.probability > held.probability


@pytest.mark.parametrize(
    ("options", "values"),
    [
        ({"minimize": "value"}, [1]),
        ({"maximize": "value"}, [7]),
        ({"maximize": "value", "best": 3}, [7, 5, 5]),
    ],
)
def test_a_feature_is_minimized_or_maximized(options, values, solver):
    grammar = csparse.loads(DIFFERENCES, "pl")
    every = sorted(parse.features["value"] for parse in grammar.parse("8 - 4 - 2 - 1"))
    assert every == [1, 3, 5, 5, 7]
    parses = grammar.parse("8 - 4 - 2 - 1", solver=solver, **options)
    assert [parse.features["value"] for parse in parses] == values


def test_ranking_needs_something_to_rank_by():
    with pytest.raises(csparse.UsageError, match="probabilities"):
        csparse.load("telescope").parse("we saw", best=1)
    with pytest.raises(csparse.UsageError, match="not a number"):
        csparse.load("concord").parse("we dive", minimize="TENSE")
    with pytest.raises(csparse.UsageError, match="did you mean value"):
        csparse.loads(DIFFERENCES, "pl").parse("1", minimize="valu")
