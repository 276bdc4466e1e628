"""Seeded random grammars of each kind keep their parses when they are exported."""

import itertools
import random
from contextlib import suppress

import pytest

import csparse
from csparse.errors import GrammarError
from tests.export.support import needs_swipl, prolog_counts, run_prolog
from tests.notations.logic.test_against_swipl import RandomDcg
from tests.oracles import patr_parses as oracle
from tests.oracles import random_mcfgs, random_tags
from tests.oracles.order_expansion import ANY_W, OPTIONAL, RandomIdLp, TooMany

SEEDS = range(6)
MOST_TREES = 100


def sentences_over(letters, longest):
    return [" ".join(words) for n in range(longest + 1) for words in itertools.product(letters, repeat=n)]


def tag(seed):
    trees = random_tags.random_grammar(random.Random(seed), disjunctions=False)
    return csparse.loads(random_tags.as_tag(trees, feature_sets=seed % 2), "tag"), sentences_over("ab", 4)


def mcfg(seed):
    rules = random_mcfgs.random_grammar(random.Random(seed))
    return csparse.loads(random_mcfgs.as_mcfg(rules), "mcfg"), sentences_over("ab", 3)


def id_lp(seed):
    made, sentences = RandomIdLp(seed, (2, 3, 4), (ANY_W, OPTIONAL)), []
    for _ in range(4):
        with suppress(TooMany):
            words = made.sample()
            sentences += [words, made.random.sample(words, len(words))] if len(words) < 10 else []
    return csparse.loads(made.text, "pl"), [" ".join(words) for words in sentences]


def qpatr(seed):
    draw = random.Random(seed)
    while True:
        # Some rules contradict themselves, and are refused.
        with suppress(GrammarError):
            text = oracle.write(oracle.random_grammar(draw))
            return csparse.loads(text, "qpatr"), sentences_over("uv", 2)


def dcg(seed):
    return csparse.loads("\n".join(RandomDcg(seed, ["or"]).plain), "pl"), sentences_over("ab", 3)


def with_values(seed):
    """Recursive, with rules that become identical and rules that differ only in what they pass down."""
    draw = random.Random(seed)

    def category():
        return f"{draw.choice('spq')}({draw.choice('XXYab')})"

    def body():
        parts = [category() for _ in range(draw.choice([0, 0, 1, 1, 2]))] + [f"[{draw.choice('ab')}]"]
        draw.shuffle(parts)
        return ", ".join(parts + draw.choice([[], [], [], ["{ member(X, [a, b]) }"], ["{ X = Y }"]]))

    rules = ["top --> s(X), { member(X, [a, b]) }.", *(f"{category()} --> {body()}." for _ in range(9))]
    return csparse.loads("\n".join(rules), "pl"), sentences_over("ab", 4)


def counted(make, seed):
    grammar, sentences = make(seed)
    counts = {sentence: grammar.count(sentence).count for sentence in sentences}
    return grammar, {sentence: count for sentence, count in counts.items() if count <= MOST_TREES}


@needs_swipl
@pytest.mark.parametrize("make", [dcg, id_lp, qpatr, tag, mcfg])
def test_prolog_finds_as_many_distinct_trees(make, tmp_path):
    total = 0
    for seed in SEEDS:
        grammar, counts = counted(make, seed)
        assert prolog_counts(tmp_path, grammar, list(counts)) == list(counts.values()), seed
        total += sum(counts.values())
    assert total > len(SEEDS)


@needs_swipl
def test_spans_that_overlap_do_not_multiply_the_trees(tmp_path):
    grammar, counts = counted(mcfg, 211)
    assert prolog_counts(tmp_path, grammar, list(counts)) == list(counts.values())


def shape(node):
    return "w" if hasattr(node, "word") else f"{node.name}({''.join(map(shape, node.children))})"


SHAPES = """
shape(node(Category, _, Children)) :-
    !, functor(Category, Name, _), format('~w(', [Name]), maplist(shape, Children), write(')').
shape(_) :- write(w).
"""


@needs_swipl
@pytest.mark.parametrize("kinds", ["or if not cut", "or if not cut goal call"])
def test_prolog_finds_the_same_trees_under_control_constructs(kinds, tmp_path):
    goal = "csparse_trees(Words, Trees), forall(member(Tree, Trees), (shape(Tree), write(' ')))"
    sentences, total = sentences_over("ab", 3), 0
    for seed in SEEDS:
        grammar = csparse.loads("\n".join(RandomDcg(seed, kinds.split()).plain), "pl")
        lines = run_prolog(tmp_path, grammar.export("prolog", trees=True) + SHAPES, goal, sentences)
        for sentence, line in zip(sentences, lines, strict=True):
            if len(line.split()) <= MOST_TREES:
                assert set(line.split()) == set(map(shape, grammar.parse(sentence))), (seed, sentence)
                total += bool(line)
    assert total > len(SEEDS)


@pytest.mark.parametrize("make", [dcg, id_lp, with_values])
def test_cfg_gives_the_same_counts(make):
    total = 0
    for seed in [*SEEDS, *(100 + seed for seed in SEEDS)]:
        grammar, counts = counted(make, seed)
        plain = csparse.loads(grammar.export("cfg"), "cfg")
        assert {sentence: plain.count(sentence).count for sentence in counts} == counts, seed
        total += sum(counts.values())
    assert total > len(SEEDS)
