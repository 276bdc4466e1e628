"""Two versions of a grammar: proofs from the rules, and a search aimed at those that differ."""

import json
import random
from itertools import product

import pytest

import csparse
from tests.cli.running import run
from tests.support import outside_data

SUMS = "%left '+'\n%left '*'\n%%\ne: e '+' e | e '*' e | atom;\natom: 'n' | '(' e ')';"
SWAPPED = SUMS.replace("'+'\n%left '*'", "'*'\n%left '+'")


def compare(one, other, notation, **options):
    return csparse.loads(one, notation).compare(csparse.loads(other, notation), **options)


@pytest.mark.parametrize(
    ("notation", "one", "other", "proof"),
    [
        ("pl", "s --> [X], {atom(X)}, s.\ns --> [].", "s --> [X], {atom(X)}, s.\ns --> [].", "same text"),
        ("y", SUMS, SUMS.replace("'n' | '(' e ')'", "'(' e ')'\n | 'n'"), "being the same"),
        ("y", SUMS, SUMS.replace("atom", "primary").replace(" e ", " x ").replace("\ne:", "\nx:"), "names"),
        ("y", SUMS, SUMS.replace("atom;\natom:", ""), "inlined"),
        (
            "cfg",
            "S -> A S B |\nA -> 'a' A 'c' | 'a'\nB -> 'b'",
            "S -> B S A |\nB -> 'a' B 'c' | 'a'\nA -> 'b'",
            "names",
        ),
        (
            "cfg",
            "S -> O S O | 'n'\nO -> 'a' | 'b'",
            "S -> 'a' S O | 'b' S O | 'n'\nO -> 'a' | 'b'",
            "inlined",
        ),
        ("ebnf", "s ::= '(' list ')'\nlist ::= s*", "s ::= '(' s* ')'", "inlined"),
        ("abnf", 's = "a" *( "," "a" ) DIGIT', 's = *"a," "a" %x30-39', "inlined"),
    ],
)
def test_proofs(notation, one, other, proof):
    for result in (compare(one, other, notation), compare(other, one, notation)):
        assert (result.verdict, result.exhaustive) == ("same-up-to", True) and proof in result.proof


def test_an_added_rule_leaves_a_subset():
    more = SUMS.replace("'n' |", "'n' | 'f' '(' e ')' |")
    assert compare(SUMS, more, "y", question="subset").proof
    assert compare(more, SUMS, "y", question="subset").sentence == list("f(n)")


def test_a_difference_beyond_the_lengths_that_are_searched():
    one = "S -> 'x' S 'y' | " + "'a' " * 30 + "T\nT -> 'b' T 'c' | 'd'"
    assert compare(one, one + " | 'e'", "cfg").sentence == [*"a" * 30, "e"]
    bounded = compare(one, one + " | 'e'", "cfg", max_length=5)
    assert (bounded.verdict, bounded.proof) == ("same-up-to", None) and "31 words" in bounded.notes[0]


def test_a_swap_of_precedence_changes_only_the_trees():
    assert compare(SUMS, SWAPPED, "y", max_length=5).verdict == "same-up-to"
    result = compare(SUMS, SWAPPED, "y", trees=True)
    assert sorted(result.sentence) == sorted("n+n*n") and str(result.parse) != str(result.other_parse)
    assert compare(SUMS, SUMS + "\n", "y", trees=True).proof


def test_trees_with_values():
    one, other = (f"s --> [a], t({value}).\nt(_) --> [b]." for value in "xy")
    assert compare(one, other, "pl").sentence is None
    assert compare(one, other, "pl", trees=True).sentence == ["a", "b"]


def test_a_change_in_a_token_is_shown_as_text():
    one, other = (f"s ::= 'go' ARG\nARG ::= [{letters}]+" for letters in ("a-f", "0-9"))
    result = compare(one, other, "ebnf")
    assert result.verdict == "different" and result.text.startswith("go ")
    assert [csparse.loads(each, "ebnf").count(result.text).count for each in (one, other)] == [1, 0]


def test_require_proof(tmp_path):
    for name, text in (("a.y", SUMS), ("b.y", SUMS + "\n"), ("c.y", SWAPPED)):
        (tmp_path / name).write_text(text)
    options = ["--require-proof", "--max-length", 3, "--format", "json"]
    proved, open_ = (run("compare", tmp_path / "a.y", tmp_path / name, *options) for name in ("b.y", "c.y"))
    assert (proved.code, open_.code, json.loads(open_.out)["proof"]) == (0, 3, None)
    assert "the rules for e differ" in open_.err


def test_a_change_in_jq():
    before, after = (csparse.load(outside_data(f"languages/jq-12ce4e3b-{n}.y")) for n in ("before", "after"))
    result = before.compare(after)
    assert (result.accepted_by, result.length) == ("second", 9)


def changed(rules, chance):
    """One use of a category gives way to its rules, or one symbol to another."""
    index = chance.randrange(len(rules))
    head, body = rules[index]
    place = chance.randrange(len(body) + 1)
    symbol = body[place : place + 1]
    if symbol.isupper() and chance.random() < 0.6:
        parts = [theirs for name, theirs in rules if name == symbol]
    else:
        parts = [chance.choice(["", *"abSTU"])]
    return [
        *rules[:index],
        *((head, body[:place] + part + body[place + 1 :]) for part in parts),
        *rules[index + 1 :],
    ]


def language(rules, longest):
    found = {symbol: {symbol} for symbol in "ab"} | {symbol: set() for symbol in "STU"}
    while True:
        size = sum(map(len, found.values()))
        for head, body in rules:
            rows = {""}
            for symbol in body:
                rows = {
                    row + more for row, more in product(rows, found[symbol]) if len(row + more) <= longest
                }
            found[head] |= rows
        if size == sum(map(len, found.values())):
            return found["S"]


@pytest.mark.parametrize("seed", range(60))
def test_no_proof_or_witness_is_false(seed):
    chance = random.Random(seed)
    one = [(head, "".join(chance.choices("abSTU", k=chance.randint(0, 3)))) for head in "SSTTU"]
    one += [(head, chance.choice(["a", "b", "ab"])) for head in "STU"]
    other = changed(one, chance)
    texts = [
        "".join(
            f"{head} -> {' '.join(s if s.isupper() else repr(s) for s in body)}\n" for head, body in rules
        )
        for rules in (one, other)
    ]
    result = compare(*texts, "cfg", max_length=3)
    differing = language(one, 7) ^ language(other, 7)
    if result.sentence is not None:
        assert "".join(result.sentence) in differing and result.length == min(map(len, differing))
    else:
        assert all(len(each) > 3 for each in differing) and not (result.proof and differing), texts
