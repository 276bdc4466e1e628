"""Grounding by reachability, against brute force and against the model of links."""

import random

import pytest

import csparse
from csparse.engine.gapping import reaching
from tests.ground.gapping.random_grammars import marker_grammar, sentences
from tests.oracles.rewriter import all_graphs, check_replay, text_of

STEPS = 7


def words(**counts):
    return [word for word, count in counts.items() for _ in range(count)]


@pytest.mark.parametrize("kind", ["moving", "erasing", "carrying"])
def test_markers_have_the_parses_that_brute_force_finds(kind, use_model):
    use_model("paths")
    accepted = by_paths = 0
    for seed in range(8, 40):
        rules = marker_grammar(kind, seed)
        counts = all_graphs(rules, STEPS, most_states=300)
        if not counts:
            continue
        grammar, rng = csparse.loads(text_of(rules), "pl"), random.Random(seed)
        short = sorted(s for s, count in counts.items() if len(s.split()) <= 5 and count <= 20)
        for sentence in rng.sample(short, min(2, len(short))) + rng.sample(sentences(3), 1):
            result = grammar.parse(sentence, max_steps=STEPS)
            graphs = [parse.graph for parse in result if len(parse.graph.steps) <= STEPS]
            assert len(graphs) == counts.get(sentence, 0), (text_of(rules), sentence)
            for graph in graphs:
                check_replay(rules, graph, sentence.split())
            accepted += bool(graphs)
            by_paths += "forms" in result.stats
    assert accepted >= 15 and by_paths >= 15


def test_a_grammar_that_never_shortens_a_form_gets_complete_answers():
    grammar = csparse.load("abc-strict")
    for sentence, count in ((words(a=3, b=3, c=3), 2), ("a a b c b c", 0)):
        result = grammar.count(sentence)
        assert (result.count, result.complete, result.notes) == (count, True, [])


def test_a_cut_is_followed_best_choice_first():
    result = csparse.load("terminal-head-cut").count(words(a=30, b=30, c=30))
    assert (result.count, result.complete) == (1, True)
    assert result.stats["candidate_steps"] == 60


def test_a_sentence_that_no_choice_leads_to_is_rejected_under_a_cut():
    for sentence in ("a b a b c c", "a a b c b c", "a a b b c"):
        result = csparse.load("terminal-head-cut").count(sentence)
        assert (result.count, result.complete) == (0, True)


def test_both_models_keep_the_same_parse_under_a_cut(use_model):
    found = []
    for model in ("links", "paths"):
        use_model(model)
        found.append(list(map(str, csparse.load("terminal-head-cut").parse(words(a=4, b=4, c=4)))))
    assert found[0] == found[1] and len(found[0]) == 1


def test_past_the_budget_the_links_give_the_same_answer(monkeypatch):
    grammar = csparse.load("terminal-head")
    within = grammar.count(words(a=3, b=3, c=3))
    monkeypatch.setattr(reaching, "WORK", 100)
    past = grammar.count(words(a=3, b=3, c=3))
    assert "forms" in within.stats and "links" in past.stats
    assert (within.count, within.complete) == (past.count, past.complete) == (4, True)


@pytest.mark.parametrize("model", ["links", "paths"])
def test_a_symbol_belongs_to_the_last_rule_that_carried_it(model, use_model):
    use_model(model)
    rules = "first: s --> a, m, b.\nr: a, gap(G), b --> c, gap(G), d.\n"
    for owner, count in (("r", 1), ("first", 0)):
        assert csparse.loads(f"{rules}c, m^{owner}, d --> [x].", "pl").count("x").count == count
    carried = "sentence r.\ns --> a, [m], b.\nr: a, gap(G), b --> [c], gap(G)."
    assert csparse.loads(carried, "pl").count("c m").count == 1


def test_a_gap_may_be_a_list_pattern():
    text = """s --> m, q(a), q(b), m.  s --> m, q(a), m.
        m, gap(A), m --> gap([X,Y|Z]), {strip(A, [X,Y|Z])}.
        strip([], []).  strip([q(X)|T], [X|U]) :- strip(T, U).
        a --> [a].  b --> [b]."""
    grammar = csparse.loads(text, "pl")
    assert [grammar.count(sentence).count for sentence in ("a b", "a")] == [1, 0]
    kept = csparse.loads(
        "s --> x, w, y.\nw --> [] ; [b].\nx, gap([H|T]), y --> [a], gap([H|T]), {H = [_]}.", "pl"
    )
    assert [kept.count(sentence).count for sentence in ("a b", "a")] == [1, 0]


def test_a_grammar_that_needs_assert_is_refused():
    text = "s --> m, x, {ready}.\nm, x --> [a], {prepare}.\n:- dynamic on/0.\nprepare :- assertz(on).\nready :- on."
    with pytest.raises(csparse.GrammarError, match="assertz/1 is not supported"):
        csparse.loads(text, "pl").count("a")
