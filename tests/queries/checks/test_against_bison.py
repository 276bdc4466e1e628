"""LR verdicts and the effect of precedence declarations, on random grammars."""

import itertools
import os
import random

import csparse
from tests.oracles.bison import Tables, needs_bison
from tests.queries.checks.random_cfgs import as_yacc, random_rules, shortest

pytestmark = needs_bison
ROUNDS = int(os.environ.get("CSPARSE_ROUNDS", "1"))
LR1_BUT_NOT_LALR = [("S", "aTa"), ("S", "bTb"), ("S", "aUb"), ("S", "bUa"), ("T", "c"), ("U", "c")]


def test_lalr_and_canonical_lr_verdicts(tmp_path):
    seen = set()
    for rules in [LR1_BUT_NOT_LALR, *map(random_rules, range(25 * ROUNDS))]:
        text = as_yacc(rules)
        properties = csparse.loads(text, "y").check().properties
        if properties["language"] != "empty":
            theirs = [not Tables(text, tmp_path, kind).has_conflicts for kind in ("lalr", "canonical-lr")]
            assert [properties["lalr1"], properties["lr1"]] == theirs, text
            seen.add(tuple(theirs))
    assert seen == {(True, True), (False, True), (False, False)}


def with_precedence(rng):
    """Operators a, b and c over the operand n. No category derives itself over the same words."""
    shapes = [
        "e ? e",
        "e ? e",
        "e ? e",
        "? e",
        "e ?",
        "e e",
        "e ? e ? e",
        "? e ? e",
        "e o e",
        "e p ? e",
        "e ? p e",
    ]
    lines = ["e: n"]
    for shape in rng.sample([*shapes, "t ? e", "e ? {} ? e", "? t"], rng.randint(2, 4)):
        body = " ".join(rng.choice("abc") if part == "?" else part for part in shape.split())
        lines.append(f"e: {body}")
    lines = [
        line + (f" %prec {rng.choice('abc')}" if rng.random() < 0.3 else "") for line in dict.fromkeys(lines)
    ]
    lines += ["o: a | b", f"p: %empty {rng.choice(['', '%prec a', '%prec b'])} | c", "t: e"]
    levels = "".join(
        f"%{rng.choice(['left', 'left', 'right', 'nonassoc', 'precedence'])} {' '.join(group)}\n"
        for group in rng.choice([["a", "b", "c"], ["ab", "c"], ["c", "ab"], ["abc"], ["b", "a"]])
    )
    return f"%token n a b c\n{levels}%%\n" + "".join(f"{line};\n" for line in lines)


def test_precedence_keeps_the_trees_that_bisons_tables_build(tmp_path):
    strings = [row for size in range(1, 6) for row in itertools.product("nabc", repeat=size)]
    verdicts = set()
    for seed in range(20 * ROUNDS):
        text = with_precedence(random.Random(seed))
        grammar, tables = csparse.loads(text, "y"), Tables(text, tmp_path)
        trees = {row: found for row in strings if (found := tables.trees(row))}
        assert {tuple(sentence) for sentence in grammar.generate(max_length=5)} == trees.keys(), text
        for row in random.Random(seed).sample(sorted(trees), min(len(trees), 12)):
            assert sorted(map(str, grammar.parse(list(row)))) == trees[row], text
        report = grammar.ambiguity(max_length=5)
        length = shortest(row for row, found in trees.items() if len(found) > 1)
        assert length == (report.length if report.verdict == "ambiguous" else None), text
        assert report.verdict == "unambiguous" or tables.has_conflicts, text
        verdicts.add(report.verdict)
    assert {"ambiguous", "unambiguous"} <= verdicts
