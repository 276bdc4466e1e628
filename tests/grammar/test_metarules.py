"""Which rules a metarule derives, and what it refuses."""

import itertools
import json
import random

import pytest

import csparse
from csparse.errors import CsparseError, LimitError
from tests.cli.running import run

WORDS = "".join(f"{name} --> [{name}].\n" for name in "abcd")


def language(text, longest=4):
    """Each sentence, once for each of its parses."""
    grammar = csparse.loads(f"{text}\n{WORDS}", "pl")
    sentences = grammar.generate(max_length=longest)
    return " ".join(sorted("".join(words) for words in sentences for _ in range(grammar.count(words).count)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("s --> a, b. (s --> a, b) ==> (s --> b, a).", "ab ba"),
        ("s --> a, b, c. (s --> a, b) ==> (s --> d).", "abc"),
        ("s --> t. t --> a. (s --> a) ==> (s --> d).", "a"),
        ("s --> a. (s --> gap(W)) ==> (s --> gap(W), b).", "a ab"),
        (
            "s --> a. (s --> gap(W)) ==> (s --> gap(W), b). (s --> gap(W)) ==> (s --> gap(W), c).",
            "a ab abc ac acb",
        ),
        (
            "s --> a. (s --> gap(W)) ==> (s --> gap(W), b). (s --> gap(W)) ==> (s --> c, gap(W)).",
            "a ab ca cab",
        ),
        ("s --> a, b, a. (s --> gap(X), a, gap(Y)) ==> (s --> gap(X), gap(Y)).", "ab aba ba"),
        ("s --> a, a. (s --> gap(X), a, gap(Y)) ==> (s --> gap(X), gap(Y)).", "a aa"),
        ("s --> a, b ; b, a. (s --> a, gap(W)) ==> (s --> gap(W), a).", "ab ba"),
        ("s --> a, (b ; c). (s --> gap(W), b) ==> (s --> gap(W), d).", "ab ac ad"),
        ("s --> [a], b. (s --> [W], b) ==> (s --> [W], [W]).", "aa ab"),
        ("s --> a, b. (s --> X, Y) ==> (s --> Y, X).", "ab ba"),
        ("s --> t. t --> a. (H --> a) ==> (H --> d).", "a d"),
        ("s --> a, b. (s --> a, gap(W)) ==> (s --> (c ; d), gap(W)).", "ab cb db"),
    ],
)
def test_ordered_rules(text, expected):
    assert language(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("s --> !([a, b]). (s --> !([b, a])) ==> (s --> d).", "ab ba d"),
        ("s --> !([a, b, c]). a < b < c. (s --> !([b, gap(W)])) ==> (s --> !([gap(W)])).", "abc ac"),
        ("s --> !([a, b]). a < b < c. (s --> !([gap(W)])) ==> (s --> !([c, gap(W)])).", "ab abc"),
        ("s --> a. (s --> !([a, gap(W)])) ==> (s --> !([a, b, gap(W)])).", "a ab ba"),
        ("s --> !([a, b]). (s --> !([a, b])) ==> (s --> !([b, a])).", "ab ba"),
        ("s --> !([a, b]). (s --> a, b) ==> (s --> d).", "ab ba"),
        ("s --> !([a, b, c]). a < b < c. (s --> !([a, gap(W)])) ==> (s --> gap(W), d).", "abc bcd"),
    ],
)
def test_unordered_rules(text, expected):
    assert language(text) == expected


@pytest.mark.parametrize(
    ("gap", "expected"),
    [("gap(W)", "ab abd ac acd"), ("gap([b], W)", "ab abd ac"), ("gap(~[b], W)", "ab ac acd")],
)
def test_restricted_gaps(gap, expected):
    assert language(f"s --> a, b. s --> a, c. (s --> a, {gap}) ==> (s --> a, gap(W), d).") == expected


def test_conditions_run_while_the_rules_are_derived():
    rules = "s --> a. s --> a, b. s --> a, b, c."
    assert language(f"{rules} (s --> gap(W), {{ length(W, 2) }}) ==> (s --> d, gap(W)).") == "a ab abc dab"
    assert language(f"{rules} (s --> X, {{ member(X-Y, [a-d]) }}) ==> (s --> Y).") == "a ab abc d"


def test_a_derived_rule_keeps_the_goals_of_its_source():
    text = "s(N) --> [A], [x], { N is A + 1 }.\n(s(N) --> gap(W), [x]) ==> (s(N) --> [y], gap(W))."
    assert [parse.label for parse in csparse.loads(text, "pl").parse("y 2")] == ["s(3)"]


def test_features_select_and_carry_over():
    text = """s --> v::{voice = active}.
    s --> [be], v::{voice = passive}.
    v::{voice = active} --> w::{takes = object}, b.
    v::{voice = active} --> w::{takes = nothing}, c.
    w::{takes = object} --> [see].  w::{takes = nothing} --> [go].
    (v::{voice = active} --> X::{takes = object}, _) ==> (v::{voice = passive} --> X)."""
    assert language(text) == "besee goc seeb"


def test_the_new_rule_may_replace_a_feature():
    text = """s --> [x], n::{case = acc, num = pl}.
    n::{case = acc, num = pl} --> [them].  n::{case = nom, num = pl} --> [they].  n::{case = nom, num = sg} --> [he].
    (s --> [x], X::{case = acc}) ==> (s --> X::{case = nom})."""
    assert language(text) == "they xthem"


def test_slash_categories():
    text = """top --> s ; b, s/b.
    s --> a, t.  t --> c, b.
    (H --> gap(W), b) ==> (H/b --> gap(W)).
    (s --> gap(W), X) ==> (s/b --> gap(W), X/b)."""
    assert language(text) == "acb bac"


def test_a_derived_rule_shows_its_origin():
    sentence = "is mary loved by john"
    shown = run("parse", "metarules", sentence).out
    assert "passive, from vp(F) --> v(trans, F), np" in shown
    assert "inversion, from vp(F) --> aux(be, F), vp(passive)" in shown
    assert "passive, from" in json.dumps(
        json.loads(run("parse", "metarules", sentence, "--format", "json").out)
    )


@pytest.mark.parametrize(
    ("metarule", "cause"),
    [
        ("(s --> a) ==> (s --> gap(W)).", "not in the pattern"),
        ("(s --> a) ==> b.", "a metarule is"),
        ("(s, a --> a) ==> (s --> b).", "one category on the left"),
        ("(s --> a) ==> (_ --> b).", "not a category"),
        ("(s --> a, { shell(ls) }) ==> (s --> b).", "shell/1"),
        ("(s --> a, { loop }) ==> (s --> b). loop :- loop.", "steps"),
    ],
)
def test_bad_metarules_are_located(metarule, cause):
    with pytest.raises(CsparseError, match=cause) as caught:
        csparse.loads(f"s --> a.\n{metarule}\n{WORDS}", "pl")
    assert caught.value.location.line == 2


def test_a_closure_past_the_limit_names_a_metarule():
    metarules = "".join(f"(s --> gap(W)) ==> (s --> gap(W), [{number}]).\n" for number in range(12))
    with pytest.raises(LimitError, match="more than 500 rules; --max-rules") as caught:
        csparse.loads(f"s --> [a].\n{metarules}", "pl", max_rules=500)
    assert 2 <= caught.value.location.line <= 13


def matches(pattern, word):
    """Capitals are gaps."""
    if not pattern:
        yield from [] if word else [{}]
    elif pattern[0].isupper():
        for size in range(len(word) + 1):
            yield from ({pattern[0]: word[:size], **rest} for rest in matches(pattern[1:], word[size:]))
    elif word[:1] == pattern[0]:
        yield from matches(pattern[1:], word[1:])


def closure(word, metarules):
    yield word
    for index, (pattern, template) in enumerate(metarules):
        for gaps in matches(pattern, word):
            made = "".join(gaps.get(symbol, symbol) for symbol in template)
            yield from closure(made, metarules[:index] + metarules[index + 1 :])


def as_rule(symbols):
    return "s --> " + (", ".join(f"gap({each})" if each.isupper() else each for each in symbols) or "[]")


def test_random_closures_are_those_of_every_order_of_application():
    derived = 0
    for seed in range(40):
        draw = random.Random(seed)
        bases = ["".join(draw.choices("abc", k=draw.randint(1, 3))) for _ in range(2)]
        metarules = []
        for _ in range(3):
            pattern = draw.choice(["X", "aX", "Xb", "XaY", "XcY", "XY", "ab"])
            template = [*filter(str.isupper, pattern), *draw.choices("abc", k=draw.randint(0, 1))]
            metarules.append((pattern, "".join(draw.sample(template, len(template)))))
        lines = [*map(as_rule, bases), *(f"({as_rule(p)}) ==> ({as_rule(t)})" for p, t in metarules)]
        grammar = csparse.loads("".join(f"{line}.\n" for line in lines) + WORDS, "pl")
        bodies = [rule.body for rule in grammar.core.rules_by_key["s"][2:]]
        expected = set(itertools.chain(*(closure(base, metarules) for base in bases))) - set(bases)
        assert sorted("".join(symbol.name for symbol in body) for body in bodies) == sorted(expected), seed
        derived += len(expected)
    assert derived > 100
