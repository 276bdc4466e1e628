"""The solver against brute force, on seeded random grammars. Every derivation is replayed."""

import random
from functools import cache
from unittest import mock

import pytest

import csparse
from tests.ground.gapping.random_grammars import KINDS, random_grammar, sentences
from tests.oracles.rewriter import Gap, Rule, all_graphs, check_replay, text_of

GRAMMARS = 10
STEPS = 5
MOST_PARSES = 12
MOST_CANDIDATES = 12


def is_small(rules, sentence):
    """Erasing and moving gaps together can make models that take many seconds."""
    with mock.patch("csparse.engine.gapping.by_reachability", return_value=None):
        result = csparse.loads(text_of(rules), "pl").parse(sentence, max_steps=STEPS)
        return result.stats["candidate_steps"] <= MOST_CANDIDATES


@cache
def cases(kind):
    """Grammars that have short sentences, each with its counts for some of those and for some other strings."""
    found = []
    for seed in range(1000):
        rules = random_grammar(kind, seed)
        counts = all_graphs(rules, STEPS, most_states=400) or {}
        accepted = sorted(s for s, count in counts.items() if len(s.split()) <= 5 and count <= MOST_PARSES)
        rng = random.Random(seed)
        chosen = rng.sample(accepted, min(2, len(accepted))) + rng.sample(sentences(3), 1)
        if accepted and all(is_small(rules, sentence) for sentence in chosen):
            found.append((rules, {s: counts.get(s, 0) for s in chosen if counts.get(s, 0) <= MOST_PARSES}))
            if len(found) == GRAMMARS:
                return found
    raise AssertionError("too few grammars have sentences")


@pytest.mark.parametrize(
    ("model", "solver", "number"),
    [("links", "z3", GRAMMARS), ("links", "cpsat", 1), ("paths", "auto", GRAMMARS // 2)],
)
@pytest.mark.parametrize("kind", KINDS)
def test_counts_agree_with_the_rewriter(kind, model, solver, number, use_model):
    use_model(model)
    for rules, counts in cases(kind)[:number]:
        grammar = csparse.loads(text_of(rules), "pl")
        for sentence, count in counts.items():
            graphs = [parse.graph for parse in grammar.parse(sentence, max_steps=STEPS, solver=solver)]
            for graph in graphs:
                check_replay(rules, graph, sentence.split())
            assert sum(len(graph.steps) <= STEPS for graph in graphs) == count, (text_of(rules), sentence)


@pytest.mark.parametrize("kind", ["in place", "moving symbols", "restricted"])
def test_generation_gives_the_language_of_the_rewriter(kind):
    for rules, _ in cases(kind)[:4]:
        short = {s for s in all_graphs(rules, STEPS) if len(s.split()) <= 3}
        grammar = csparse.loads(text_of(rules), "pl")
        generated = {" ".join(words) for words in grammar.generate(max_length=3, max_steps=STEPS)}
        assert short <= generated, text_of(rules)
        for sentence in generated - short:
            check_replay(rules, next(grammar.parse(sentence, max_steps=STEPS)).graph, sentence.split())


def with_cuts(text, rng):
    lines = text.splitlines()
    for index, line in enumerate(lines[3:], 3):
        line = line.replace("gap(G0)", rng.choice(["gap(G0)", "gap(-, G0)"]))
        # A cut in an ordinary rule may leave no parse.
        is_gapping = "," in line.partition("-->")[0]
        lines[index] = f"{line[:-1]}, !." if is_gapping and rng.random() < 0.7 else line
    return "\n".join(lines)


@pytest.mark.parametrize("kind", ["in place", "context", "moving symbols", "restricted"])
def test_cuts_keep_some_parses_whichever_is_found_first(kind):
    rng = random.Random(kind)
    for rules, counts in cases(kind)[:5]:
        plain, cut = (csparse.loads(text, "pl") for text in (text_of(rules), with_cuts(text_of(rules), rng)))
        for sentence in counts:
            every = set(map(str, plain.parse(sentence, max_steps=STEPS)))
            kept, again = (
                set(map(str, cut.parse(sentence, max_steps=STEPS, solver=solver)))
                for solver in ("z3", "cpsat")
            )
            assert kept == again <= every and bool(kept) == bool(every), (text_of(rules), sentence)


def test_the_replay_refuses_a_graph_of_other_rules():
    start = Rule(("s",), ("x", "[a]", "y"))
    rules = [start, Rule(("x", Gap("G"), "y"), (Gap("G"), "[b]"))]
    (parse,) = csparse.loads(text_of(rules), "pl").parse("a b")
    check_replay(rules, parse.graph, ["a", "b"])
    stricter = [start, Rule(("x", Gap("G", never=("[a]",)), "y"), (Gap("G"), "[b]"))]
    with pytest.raises(AssertionError, match="does not lead"):
        check_replay(stricter, parse.graph, ["a", "b"])
