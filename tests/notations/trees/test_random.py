"""The readers and the grounder against brute-force derivation, on seeded random grammars."""

import itertools
import random
from collections import Counter

import pytest

import csparse
from csparse.engine.session import Session
from csparse.settings import Settings
from csparse.terms import Struct, deref
from csparse.trees import Leaf
from encoders.budget import Budget
from encoders.problem.forest import Token
from tests.oracles import random_mcfgs, random_tags

LONGEST = 4
SENTENCES = [words for length in range(LONGEST + 1) for words in itertools.product("ab", repeat=length)]
SEEDS = range(30)


def derivation_of(node):
    return node.label, tuple(derivation_of(child) for child in node.children if not isinstance(child, Leaf))


def derived_of(node):
    if isinstance(node, Leaf):
        return node.word
    value = deref(node.term.args[0] if isinstance(node.term, Struct) else deref(node.feature_term).items["f"])
    return node.name, value if isinstance(value, str) else None, tuple(map(derived_of, node.children))


@pytest.mark.parametrize("form", ["terms", "feature sets", "xml"])
def test_tag_parses_are_the_derivations(form):
    compared = 0
    for seed in SEEDS:
        trees = random_tags.random_grammar(random.Random(f"{form} {seed}"), disjunctions=form == "xml")
        if form == "xml":
            trees = random_tags.without_obligations(trees)
            grammar = csparse.loads(random_tags.as_xml(trees), "xml")
        else:
            grammar = csparse.loads(random_tags.as_tag(trees, form == "feature sets"), "tag")
        expected = random_tags.derivations(trees, LONGEST)
        for sentence in SENTENCES:
            wanted = expected.get(sentence, Counter())
            result = grammar.count(list(sentence))
            assert (result.count, result.complete) == (wanted.total(), True), (seed, sentence)
            if 0 < wanted.total() <= 20:
                parses = grammar.parse(list(sentence))
                found = Counter((derivation_of(parse.derivation), derived_of(parse)) for parse in parses)
                assert found == wanted, (seed, sentence)
                compared += wanted.total()
    assert compared > 100


@pytest.mark.parametrize("notation", ["mcfg", "lepda"])
def test_several_spans_count_as_string_tuples_do(notation):
    parsed = 0
    for seed in SEEDS:
        rng = random.Random(f"{notation} {seed}")
        rules = random_mcfgs.random_grammar(rng)
        text = random_mcfgs.as_mcfg(rules) if notation == "mcfg" else random_mcfgs.as_lepda(rules, rng)
        grammar = csparse.loads(text, notation)
        expected = random_mcfgs.sentence_counts(rules, LONGEST)
        for sentence in SENTENCES:
            count = expected.get(sentence, 0)
            assert grammar.count(list(sentence)).count == count, (seed, sentence)
            if 0 < count <= 10:
                leaves = [[(x.position, x.word) for x in p.leaves()] for p in grammar.parse(list(sentence))]
                assert leaves == [list(enumerate(sentence))] * count, (seed, sentence)
                parsed += count
    assert parsed > 200


def sentences_in(node, known):
    """The words under a node of an acyclic forest, with the number of ways to each."""
    if isinstance(node.label, Token):
        return Counter({((node.label.position, node.label.word),): 1})
    if node not in known:
        known[node] = Counter()
        for _, children in node.edges:
            for parts in itertools.product(*(sentences_in(child, known).items() for child in children)):
                ways = 1
                for _, count in parts:
                    ways *= count
                known[node][tuple(sorted(leaf for leaves, _ in parts for leaf in leaves))] += ways
    return known[node]


def test_open_slots_give_every_sentence_of_that_length():
    for seed in SEEDS:
        rules = random_mcfgs.random_grammar(random.Random(seed))
        grammar = csparse.loads(random_mcfgs.as_mcfg(rules), "mcfg").core
        session = Session.among(grammar, [["a", "b"]] * LONGEST, Settings(), Budget())
        found = sentences_in(session.forest.whole, {})
        counts = random_mcfgs.sentence_counts(rules, LONGEST)
        assert found == {tuple(enumerate(words)): n for words, n in counts.items() if len(words) == LONGEST}
        assert not session.bounds
