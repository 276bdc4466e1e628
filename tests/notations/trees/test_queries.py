"""Conditions, generation and checks see the trees that users see, not the rules that they are lowered to."""

import random
from collections import Counter

import pytest

import csparse
from csparse.errors import UsageError
from csparse.ground.mcfg import is_dead_end
from csparse.input.lattice import Lattice
from encoders.budget import Budget
from tests.notations.trees.test_random import LONGEST, SENTENCES
from tests.oracles import random_mcfgs, random_tags

STACKED = "initial a: s - [np - [[a]]].\nauxiliary b: np - [np - [foot(np), [b]]]."


def random_tag(seed, as_xml=False):
    trees = random_tags.random_grammar(random.Random(seed), disjunctions=as_xml)
    if as_xml:
        trees = random_tags.without_obligations(trees)
        return trees, csparse.loads(random_tags.as_xml(trees), "xml")
    return trees, csparse.loads(random_tags.as_tag(trees, feature_sets=True), "tag")


@pytest.mark.parametrize("as_xml", [False, True], ids=["tag", "xml"])
def test_conditions_keep_the_derived_trees_that_meet_them(as_xml):
    outcomes = Counter()
    for seed in range(12):
        trees, grammar = random_tag(seed, as_xml)
        for words in list(random_tags.derivations(trees, 3))[:3]:
            parses = list(grammar.parse(words))
            for node in [node for parse in parses[:2] for node in parse.nodes()][:6]:
                (start, end), value = node.spans[0], node.features.get("f")
                tests = {
                    f"{node.name} over {start}-{end}": lambda other, node=node: other.spans == node.spans
                }
                if value in ("x", "y", "z"):
                    tests[f"{node.name}.f = {value}"] = lambda other, f=value: other.features.get("f") == f
                for condition, test in tests.items():
                    kept = sum(any(n.name == node.name and test(n) for n in p.nodes()) for p in parses)
                    assert grammar.count(words, where=condition).count == kept, (seed, words, condition)
                    assert grammar.count(words, where=f"not {condition}").count == len(parses) - kept
                    outcomes[kept < len(parses)] += 1
            if parses and (value := parses[0].features.get("f")) in ("x", "y", "z"):
                kept = sum(parse.features.get("f") == value for parse in parses)
                assert grammar.count(words, where=f"f = {value}").count == kept, (seed, words)
    assert outcomes[True] and outcomes[False]


@pytest.mark.parametrize(
    ("name", "sentence", "count"),
    [
        ("dinner", "george [vp [vp hates broccoli] violently]", 1),
        ("dinner", "george hates [vp broccoli violently]", 0),
        ("copy", "a [s b [s a b]]", 1),
        ("copy", "[s a b] a b", 0),
        ("respectively", "[Pairs Ada and birds sleeps and sing] respectively", 1),
        ("respectively", "Ada [Pairs and birds] sleeps and sing respectively", 0),
    ],
)
def test_brackets(name, sentence, count):
    assert csparse.load(name).count(sentence).count == count


def test_a_condition_may_name_a_tree_but_not_a_helper():
    grammar = csparse.loads(STACKED, "tag")
    assert [grammar.count("a b b", where=c).count for c in ("rule b", "not rule b", "np over 0-2")] == [
        2,
        0,
        2,
    ]
    with pytest.raises(UsageError, match="no category np\\*"):
        grammar.count("a b", where="np*")


def test_positions_are_numbers_in_conditions_and_traces():
    grammar, lines = csparse.load("adverbs"), []
    assert [grammar.count("ada sleeps soundly", where=f"arg2 = {end}").count for end in (3, 2)] == [1, 0]
    grammar.count("ada sleeps soundly", trace=lines.append)
    assert any("s(0, 3, soundly(sleep(ada)))" in line for line in lines)


def test_a_trace_has_only_nodes_of_the_derived_tree():
    lines = []
    csparse.loads(STACKED, "tag").count("a b", trace=lines.append)
    assert {line.split(" by ")[0].split(maxsplit=1)[1] for line in lines} == {"0-1 np", "0-2 np", "0-2 s"}


def test_generation_and_ambiguity_agree_with_brute_force():
    verdicts = set()
    for seed in range(12):
        trees, grammar = random_tag(seed)
        counts = {words: found.total() for words, found in random_tags.derivations(trees, LONGEST).items()}
        assert sorted(grammar.generate(max_length=LONGEST)) == sorted(counts), seed
        fitting = [words for words in counts if len(words) > 1 and words[1] == "a"]
        assert sorted(grammar.generate("_ a ...", max_length=LONGEST) if fitting else []) == sorted(fitting)
        verdict = grammar.ambiguity(max_length=LONGEST).verdict
        assert (verdict == "ambiguous") == (max(counts.values(), default=0) > 1), seed
        verdicts.add(verdict)
    assert len(verdicts) > 1


def test_no_beginning_of_a_sentence_is_a_dead_end():
    dead = 0
    for seed in range(15):
        rules = random_mcfgs.random_grammar(random.Random(seed))
        grammar = csparse.loads(random_mcfgs.as_mcfg(rules), "mcfg").core
        beginnings = {w[:n] for w in random_mcfgs.sentence_counts(rules, LONGEST) for n in range(len(w))}
        found = {
            words
            for words in SENTENCES
            if is_dead_end(grammar, Lattice.of_words(words, grammar.dialect), Budget())
        }
        assert found.isdisjoint(beginnings), seed
        dead += len(found)
    assert dead


@pytest.mark.parametrize(("name", "pattern", "count"), [("auxiliaries", None, 4), ("dinner", "hates ...", 0)])
def test_generation_ends_when_no_sentence_is_left(name, pattern, count):
    sentences = csparse.load(name).generate(pattern, timeout=30)
    assert len(list(sentences)) == count
    assert sentences.complete


def test_a_trace_says_what_became_of_a_sentence_without_a_parse():
    text = "initial a: s - [subst(np(sg)), [b]]. initial n: np(pl) - [[a]]. auxiliary c: s - [foot(s), [c]]."
    grammar, clashing, uncovered = csparse.loads(text, "tag"), [], []
    grammar.count("a b", trace=clashing.append)
    grammar.count("b a", trace=uncovered.append)
    assert [line.split(" by ")[0] for line in clashing] == ["discarded 0-1 np(pl)"]
    assert uncovered == ["built     nothing: no tree covers these words, whatever its values"]
