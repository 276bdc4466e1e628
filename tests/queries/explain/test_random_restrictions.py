"""Cores of precedence, gaps and adjunction, checked by writing the grammar again with only their members."""

import random
from itertools import combinations, product

import csparse


def check(write, notation, sentences, kind, key):
    """`write` gives the grammar with only some restrictions, or with all. Gives the size of each core."""
    grammar, sizes = csparse.loads(write(None), notation), []

    def parses(kept, tokens):
        return csparse.loads(write(kept), notation).count(tokens).count > 0

    for tokens in sentences:
        if grammar.count(tokens).count or not parses(set(), tokens):
            continue
        (cause,) = grammar.explain(tokens, max_edits=0, effort=30).causes
        core = set(map(key, cause.core)) - {None}
        assert cause.kind == kind
        assert not parses(core, tokens), (write(None), tokens)
        for member in core:
            assert parses(core - {member}, tokens), (write(None), tokens, member)
        sizes.append(len(core))
    return sizes


def test_precedence():
    sizes = []
    for seed in range(15):
        rng = random.Random(seed)
        statements = [f"{a} < {b}" for a, b in rng.sample(list(combinations("abcdef", 2)), 6)]
        daughters = rng.sample("abcdef", 3)

        def write(kept, statements=statements, daughters=daughters):
            rules = [f"s --> !([{', '.join(daughters)}])", *(f"{each} --> [{each}]" for each in "abcdef")]
            return "".join(f"{x}.\n" for x in rules + [s for s in statements if kept is None or s in kept])

        sentences = [rng.sample(daughters, 3) for _ in range(2)]
        sizes += check(write, "pl", sentences, "precedence", lambda m: m.text if "<" in m.text else None)
    assert len(sizes) > 10 and max(sizes) > 1


def test_gaps():
    shown = {"[x]": "“x”", "[y]": "“y”", "f": "f", "g": "g"}
    sizes = []
    for seed in range(8):
        rng = random.Random(seed)
        banned = rng.sample(list(shown), 3)
        rules = f"f --> [{rng.choice('xy')}].\ng --> [{rng.choice('xy')}].\n"

        def write(kept, banned=banned, rules=rules):
            never = [b for b in banned if kept is None or f"the gap may not hold {shown[b]}" in kept]
            gap = f"gap(~[{', '.join(never)}], G)" if never else "gap(G)"
            return f"s --> l, f, g, r.\nl, {gap}, r --> gap(G), [ok].\n{rules}"

        sentences = [[*words, "ok"] for words in product("xy", repeat=2)]
        sizes += check(write, "pl", sentences, "gap", lambda member: member.text)
    assert len(sizes) > 3 and max(sizes) > 1


def test_adjunction():
    trees = {
        "one": ("initial", "s - [[a], {} - [[b]]]"),
        "two": ("initial", "s - [{} - [[a]], [b]]"),
        "three": ("initial", "s - [{} - [[a], [b]]]"),
        "before": ("auxiliary", "{} - [[c], foot(v)]"),
        "after": ("auxiliary", "{} - [foot(v), [c]]"),
    }
    sizes = []
    for seed in range(10):
        rng = random.Random(seed)
        marks = {name: rng.choice(["oa(v)", "na(v)", "v"]) for name in trees}

        def write(kept, marks=marks):
            nodes = {name: mark if kept is None or name in kept else "v" for name, mark in marks.items()}
            return "".join(f"{kind} {n}: {tree.format(nodes[n])}.\n" for n, (kind, tree) in trees.items())

        sentences = [list(each) for each in ("ab", "acb", "cab", "abc", "cacb", "ccab")]
        sizes += check(
            write, "tag", sentences, "adjunction", lambda m: list(trees)[m.source.location.line - 1]
        )
    assert len(sizes) > 10 and max(sizes) > 1
