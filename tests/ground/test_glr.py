"""Propagation by LR tables gives the chart's parses."""

import random

import pytest

import csparse
from csparse import Lattice
from csparse.engine import presolve
from csparse.grammar.analysis.slr import tables_of
from csparse.input.reading import read_sentence
from csparse.input.syntax_errors import furthest
from encoders.budget import Budget

LISTS = 'start: item*\nitem: "x" | "(" [item ("," item)*] ")" | pair\npair: "y" "y"? | "y"+ "z"\n%ignore " "'


@pytest.fixture
def both(monkeypatch):
    """The answer to a question with LR tables, and with the chart alone."""

    def both(question, *arguments):
        answers = []
        for shortest in (0, 10**9):
            monkeypatch.setattr(presolve, "LONG", shortest)
            answers.append(question(*arguments))
        return answers

    return both


def random_grammar(rng):
    symbols = ["S", "A", "B", "'a'", "'b'"]
    bodies = [" ".join(rng.choices(symbols, k=rng.choice([0, 1, 1, 2, 2, 3]))) for _ in range(7)]
    return "\n".join(f"{head} -> {body}" for head, body in zip("SSSAABB", bodies, strict=True))


def described(result):
    nodes = [[(node.spans, node.rule, node.hidden_rules) for node in parse.nodes()] for parse in result]
    return result.count, sorted(map(repr, nodes)) if result.complete else None


def test_random_grammars_on_random_lattices(both):
    rng = random.Random(3)
    ambiguous = by_tables = 0
    for _ in range(100):
        text = random_grammar(rng)
        grammar = csparse.loads(text, "cfg")
        for _ in range(6):
            length = rng.randint(1, 5)
            links = [(at, at + 1, rng.choice("ab")) for at in range(length)]
            for start in rng.choices(range(length), k=rng.choice([0, 0, 1, 3])):
                links.append((start, rng.randint(start + 1, length), rng.choice("ab")))
            lattice = Lattice.of_links(links)
            ours, charted = both(lambda g, each: described(g.parse(each, limit=30)), grammar, lattice)
            assert ours == charted, (text, links)
            position, _, may_end = furthest(
                tables_of(grammar.core), read_sentence(grammar.core, lattice, Budget()), Budget()
            )
            assert (position == length and may_end) == (ours[0] > 0), (text, links)
            ambiguous += 1 < ours[0] < float("inf")
        by_tables += both(lambda g, each: "lr_states" in g.count(each).stats, grammar, lattice)[0]
    assert ambiguous > 30
    assert by_tables > 40


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"where": "pair over 1-3"},
        {"where": "count(pair) >= 5"},
        {"solver": "z3"},
        {"minimize": "count(pair)"},
    ],
)
def test_helper_rules_and_queries(both, options):
    grammar = csparse.loads(LISTS, "lark")
    ours, charted = both(lambda: described(grammar.parse("x y y y z (x, (y, x), ()) y y", **options)))
    assert ours == charted
    assert ours[0] > 0


def test_a_forced_subtree_is_one_node_of_the_forest():
    result = csparse.loads(LISTS, "lark").parse("(x, (x)) " * 2000 + "y y")
    assert (result.count, result.stats["words"]) == (2, 14_002)
    assert result.stats["nodes"] < 20
    assert len(next(result).leaves()) == 14_002


def test_very_ambiguous_input_is_left_to_the_chart(both):
    grammar = csparse.loads("T -> T T T T | T T | 'o'", "cfg")
    ours, charted = both(lambda: grammar.count("o " * 40))
    assert ours.count == charted.count
    assert "lr_states" not in ours.stats
