"""Parsing at both presolve levels."""

import itertools
import random
from collections import Counter

import csparse
from csparse.errors import UsageError
from tests.engine.presolve import random_grammars

MOST_PARSES = 20
KINDS = {
    "dcg": ("pl", "ab"),
    "impure_dcg": ("pl", "ab"),
    "unordered_dcg": ("pl", "ab"),
    "cyclic_dcg": ("pl", "ab"),
    "dfg": ("pl", "ab"),
    "sums": ("pl", "ab"),
    "fractions": ("pl", "ab"),
    "fcfg": ("fcfg", "ab"),
    "qpatr": ("qpatr", "uv"),
}


def printed(result):
    parses = sorted(map(str, result))
    assert result.complete, result.reason
    return parses


def agree(grammar, sentence, solver="auto", context=""):
    """The figures of a search with `presolve="spans"`, whose parses must print as those at the full level do."""
    expected = printed(grammar.parse(sentence))
    result = grammar.parse(sentence, presolve="spans", solver=solver, timeout=30)
    assert printed(result) == expected, f"{sentence} with {solver}\n{context}"
    figures = Counter({name: value for name, value in result.stats.items() if isinstance(value, int)})
    return figures + Counter(parses=len(expected), fallbacks=len(result.notes))


def agree_if_able(grammar, sentence, solver, context=""):
    try:
        return agree(grammar, sentence, solver, context)
    except UsageError as error:
        assert solver != "z3" and "cannot decide this problem" in str(error)
        return Counter(refusals=1)


def compare(kind, seed, solver):
    notation, words = KINDS[kind]
    text = getattr(random_grammars, kind)(random.Random(seed))
    total = Counter()
    try:
        grammar = csparse.loads(text, notation)
    except csparse.GrammarError:
        # A random rule may contradict itself.
        return total
    for sentence in itertools.chain(*(itertools.product(words, repeat=length) for length in range(4))):
        try:
            known = grammar.count(sentence)
        except csparse.GrammarError:
            # An irrational power, for one. Only the full level is sure to meet it.
            continue
        if known.complete and known.count <= MOST_PARSES:
            total += agree_if_able(grammar, sentence, solver, f"seed {seed}\n{text}")
    return total
