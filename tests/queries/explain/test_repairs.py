"""Every repair parses, and what is said about fewer edits is true."""

import functools
import random

import pytest

import csparse
from csparse.queries.explain.words import other_forms
from tests import formalisms
from tests.queries.checks.random_cfgs import as_cfg, random_rules


def context_free(rng):
    return as_cfg(random_rules(rng.random())).replace("'c'", "'a'"), "cfg"


def one_edit_away(words):
    for at in range(len(words) + 1):
        before, after = words[:at], words[at:]
        yield from ((*before, new, *rest) for new in "ab" for rest in (after, after[1:]))
        yield before + after[1:]
        yield before + after[1::-1] + after[2:]


def applied(words, edits):
    words = list(words)
    for action, at, word in reversed(edits):
        taken, put = {"insert": (0, [word]), "delete": (1, []), "replace": (1, [word])}.get(action, (2, None))
        words[at : at + taken] = words[at : at + 2][::-1] if put is None else put
    return tuple(words)


@pytest.mark.parametrize("formalism", [context_free, *formalisms.FORMALISMS])
def test_repairs_on_random_grammars_against_trying_every_edit(formalism):
    repaired = 0
    is_slow = formalism is formalisms.gaps
    for seed in range((5 if is_slow else 10) * formalisms.ROUNDS):
        rng = random.Random(f"repairs {formalism.__name__} {seed}")
        text, notation = formalism(rng)
        grammar = csparse.loads(text, notation)
        parses = functools.cache(
            lambda words, grammar=grammar: bool(list(grammar.parse(words, limit=1, max_steps=6)))
        )
        for tokens in rng.sample(formalisms.STRINGS[:15], 4):
            explanation = grammar.explain(tokens, max_edits=2, effort=0.3 if is_slow else 3, max_steps=6)
            assert explanation.parses == parses(tokens)
            if explanation.verdict != "rejected":
                continue
            assert explanation.causes and str(explanation), (text, tokens)
            repairs = explanation.repairs
            for repair in repairs.found:
                assert parses(repair.tokens), (text, tokens)
                assert applied(tokens, repair.edits) == repair.tokens
            repaired += bool(repairs.found)
            needs_one = any(map(parses, one_edit_away(tokens)))
            assert not (needs_one and repairs.ruled_out), (text, tokens)
            if not is_slow:
                assert needs_one == any(len(repair.edits) == 1 for repair in repairs.found), (text, tokens)
            if repairs.ruled_out == 2:
                # A word is edited at most once, so nothing comes between two that were swapped.
                near = {far for words in one_edit_away(tokens) for far in one_edit_away(words)}
                assert not any(parses(words) for words in near if len(words) == len(tokens) or not tokens[1:])
    assert repaired


def repairs_of(grammar, sentence, **options):
    return (
        (csparse.load(grammar) if isinstance(grammar, str) else grammar).explain(sentence, **options).repairs
    )


@pytest.mark.parametrize(
    ("sentence", "edit"),
    [
        ("a c", ("insert", 1, "b")),
        ("a b b c", ("delete", 2, None)),
        ("a c c", ("replace", 1, "b")),
        ("a c b", ("swap", 1, None)),
        ("a b", ("insert", 2, "c")),
    ],
)
def test_each_kind_of_edit(sentence, edit):
    (repair,) = repairs_of(csparse.loads("S -> 'a' 'b' 'c'"), sentence).found
    assert repair == (("a", "b", "c"), (edit,))


def test_a_word_like_the_one_typed_is_preferred():
    assert repairs_of("concord", "these otter dived").found[0].tokens == ("these", "otters", "dived")


def test_other_forms_of_a_word_are_those_with_the_most_similar_entries():
    assert other_forms(csparse.load("concord").core, "her") == ["she", "us"]


def test_the_fewest_edits_are_claimed_only_when_fewer_are_ruled_out():
    closed = csparse.loads("S -> 'a' 'b' 'c'").explain("b")
    assert (closed.repairs.ruled_out, closed.repairs.are_fewest) == (1, True)
    assert "With 2 edits, and no fewer, it parses:" in str(closed)
    # No list of words can stand for all that a variable might take.
    open_ended = csparse.loads("s --> [a, b, N], { integer(N) }.", "pl").explain("b")
    assert (open_ended.repairs.ruled_out, open_ended.repairs.are_fewest) == (0, False)
    assert "With 2 edits (fewer may do) it parses:" in str(open_ended)


def test_each_unknown_word_needs_an_edit():
    repairs = repairs_of("concord", "shee wtches herr")
    assert repairs.found[0].tokens == ("she", "watches", "her")
    assert repairs.are_fewest


def test_it_says_how_far_the_search_went():
    grammar = csparse.loads("S -> 'a' 'b' 'c' 'd' 'e'")
    assert str(grammar.explain("a")).endswith("No repair has 3 edits or fewer.")
    assert len(repairs_of(grammar, "a", max_edits=4).found[0].edits) == 4
    assert repairs_of(grammar, "a", max_edits=0) is None
    assert repairs_of(grammar, "a", effort=1e-9).ruled_out == 0
    assert str(grammar.explain("a", effort=1e-9)).endswith("No repair was found.")
