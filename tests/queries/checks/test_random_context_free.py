"""Verdicts, proofs and comparisons on random context-free grammars, against brute force."""

import contextlib
import itertools
import os
import random
from collections import Counter
from functools import cache

import pytest

import csparse
from csparse.grammar.analysis.backbone import backbone
from csparse.grammar.analysis.cancelling import shared_phrase
from csparse.grammar.analysis.determinism import Determinism
from csparse.grammar.analysis.lalr import Automaton, TooMuchWork, Work
from csparse.grammar.analysis.noncanonical import runs_never_rejoin
from csparse.grammar.analysis.overlap import no_overlap
from encoders.budget import Budget
from tests.queries.checks.random_cfgs import (
    as_cfg,
    as_dcg,
    as_yacc,
    random_rules,
    shortest,
    shortest_ambiguous,
    tree_counts,
)

ROUNDS = int(os.environ.get("CSPARSE_ROUNDS", "1"))
LONGEST = 7


@cache
def sample(seed):
    rules = random_rules(seed)
    return rules, tree_counts(rules, LONGEST)


def test_the_brute_force_counts_trees():
    assert tree_counts([("S", "SS"), ("S", "a")], 3) == {"a": 1, "aa": 1, "aaa": 2}
    assert tree_counts([("S", "S"), ("S", "")], 1) == {"": 2}


@pytest.mark.parametrize("seed", range(150 * ROUNDS))
def test_the_verdict_is_that_of_brute_force(seed):
    rules, counts = sample(seed)
    report = csparse.loads(as_cfg(rules), "cfg").ambiguity(max_length=LONGEST)
    assert report.complete
    if (length := shortest_ambiguous(counts)) is None:
        assert report.verdict == "unambiguous" or (report.verdict, report.length) == ("none-up-to", LONGEST)
    else:
        assert (report.verdict, report.length, report.shortest) == ("ambiguous", length, True)
        assert counts["".join(report.sentence)] == 2
        assert len(set(map(str, report.parses))) == 2


def steps():
    return Work(Budget(), 20_000)


PROOFS = {
    "LALR(1)": lambda cfg: Determinism(cfg, Budget()).is_lalr,
    "LR(1)": lambda cfg: Determinism(cfg, Budget()).is_lr1,
    "noncanonical 1": lambda cfg: runs_never_rejoin(Automaton(cfg, steps()), 1, steps()),
    "noncanonical 3": lambda cfg: runs_never_rejoin(Automaton(cfg, steps()), 3, steps()),
    "mirrored": lambda cfg: runs_never_rejoin(Automaton(cfg.mirrored, steps()), 2, steps()),
    "regular": lambda cfg: no_overlap(cfg, steps()),
}


@pytest.mark.parametrize("method", PROOFS)
def test_no_method_proves_an_ambiguous_grammar(method):
    """Each is asked directly, since the command would find the witness before it tried some of them."""
    seen = Counter()
    for seed in range(240 * ROUNDS):
        rules, counts = sample(seed)
        cfg = backbone(csparse.loads(as_cfg(rules), "cfg").core).reduced
        with contextlib.suppress(TooMuchWork):
            is_ambiguous, is_proved = 2 in counts.values(), PROOFS[method](cfg)
            assert not (is_ambiguous and is_proved), (seed, rules)
            seen["ambiguous"] += is_ambiguous
            seen["proved"] += bool(is_proved)
            seen["beyond LR(1)"] += bool(is_proved and not PROOFS["LR(1)"](cfg))
    assert seen["ambiguous"] > 50 and seen["proved"] > 50
    assert seen["beyond LR(1)"] > 3 or "LR(1)" in method


def test_a_phrase_found_by_cancelling_is_ambiguous():
    found = 0
    for seed in range(150 * ROUNDS):
        rules, counts = sample(seed)
        cfg = backbone(csparse.loads(as_cfg(rules), "cfg").core).reduced
        with contextlib.suppress(TooMuchWork):
            sentence = shared_phrase(cfg, Work(Budget(), 300))
            if sentence is not None and len(sentence) <= LONGEST:
                assert counts["".join(sentence)] == 2, seed
                found += 1
    assert found > 20


@pytest.mark.parametrize("seed", range(30 * ROUNDS))
def test_all_lists_each_cause_once(seed):
    rules, counts = sample(seed)
    report = csparse.loads(as_cfg(rules), "cfg").ambiguity(max_length=4, all_causes=True)
    causes = [frozenset(each.rules) for each in report.witnesses]
    assert len(set(causes)) == len(causes)
    assert all(counts["".join(witness.sentence)] == 2 for witness in report.witnesses)
    assert bool(causes) == any(count > 1 and len(sentence) <= 4 for sentence, count in counts.items())


def edited(rules, rng):
    rules, index = list(rules), rng.randrange(len(rules))
    head, body = rules[index]
    change = rng.choice(["add", "replace", "unfold"])
    inner = next((symbol for symbol in body if symbol.isupper()), None)
    if change == "unfold" and inner:
        rules[index : index + 1] = [(head, body.replace(inner, b, 1)) for name, b in rules if name == inner]
    else:
        rules[index : index + (change == "replace")] = [(head, body[::-1] + rng.choice(["", "a", "S"]))]
    return list(dict.fromkeys(rules))


@pytest.mark.parametrize("seed", range(60 * ROUNDS))
def test_comparisons_are_those_of_brute_force(seed):
    rng, longest = random.Random(seed), 5
    rules = random_rules(seed)
    others = random_rules(-seed - 1) if seed % 4 == 0 else edited(rules, rng)
    one, other = set(tree_counts(rules, longest)), set(tree_counts(others, longest))
    first = csparse.loads(as_cfg(rules), "cfg")
    write, notation = rng.choice([(as_cfg, "cfg"), (as_yacc, "y"), (as_dcg, "pl")])
    second = csparse.loads(write(others), notation)
    for question, witnesses, yes, no in [
        ("equivalent", one ^ other, "different", "same-up-to"),
        ("subset", one - other, "different", "subset-up-to"),
        ("intersect", one & other, "overlap", "disjoint-up-to"),
    ]:
        result = first.compare(second, question=question, max_length=longest)
        assert result.complete
        assert (result.verdict, result.length) == ((yes, shortest(witnesses)) if witnesses else (no, longest))
        if witnesses:
            sentence = "".join(result.sentence)
            assert sentence in witnesses
            assert result.accepted_by == (
                "second" if sentence not in one else "both" if sentence in other else "first"
            )


@pytest.mark.parametrize("seed", range(80 * ROUNDS))
def test_properties_of_the_language_are_those_of_brute_force(seed):
    rules, counts = sample(seed)
    properties = csparse.loads(as_cfg(rules), "cfg").check(universal=True, max_length=4).properties
    if counts:
        assert "".join(properties["shortest_sentence"]) in counts
        assert len(properties["shortest_sentence"]) == shortest(counts)
    else:
        assert properties["language"] == "empty" or len(properties["shortest_sentence"]) > LONGEST
    words = sorted({symbol for _, body in rules for symbol in body if symbol.islower()})
    strings = {"".join(row) for length in range(5) for row in itertools.product(words, repeat=length)}
    if rejected := strings - counts.keys():
        assert "".join(properties["rejected"]) in rejected
        assert len(properties["rejected"]) == shortest(rejected)
    else:
        assert properties["universal"] == "up to 4 words"
