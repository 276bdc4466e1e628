"""Sampling by counting, covers through shortest contexts, and sentences as text."""

import json
from collections import Counter
from random import Random

import pytest

import csparse
from tests.cli.running import run

STATEMENTS = r"""%token NAME
%left '+'
%left '*'
%%
list: | list statement '\n' | list error '\n' ;
statement: NAME '=' e | 'p' e ;
e: e '+' e | e '*' e | '(' e ')' | '(' error ')' | NAME ;
"""
LINES = r"""grammar Lines;
file: (line NL)* EOF;
line: 'let' ID '=' value | value '=>' value | SHADOWED;
value: ID | NUMBER | STRING | '-' value | value '--';
ID: [a-z]+; SHADOWED: 'x'; NUMBER: [0-9]+; STRING: '"' ~["\n]* '"'; NL: '\n'; WS: ' ' -> skip;
"""


def random_cfg(random):
    symbols = ["'a'", "'b'", "S", "X", "Y"]
    rows = [" ".join(random.choices(symbols, k=random.choice([0, 1, 1, 2, 2, 3]))) for _ in range(9)]
    return "\n".join(f"{head} -> {row}" for head, row in zip("SXY" * 3, rows, strict=True))


def test_counting_gives_just_the_sentences_that_the_solver_lists(monkeypatch):
    """Cycles and empty rules included. Every length that has a sentence must be drawn from."""
    monkeypatch.setattr("csparse.queries.sampling._REPEATS", 20)
    compared = 0
    for seed in range(40):
        grammar = csparse.loads(text := random_cfg(Random(seed)), "cfg")
        listed = list(grammar.generate(min_length=1, max_length=4))
        assert sorted(grammar.generate(min_length=1, max_length=4, random=99, seed=1)) == sorted(listed), text
        compared += len(listed) > 5
    assert compared > 10


def test_long_samples_have_the_lengths_asked_for_and_no_error_token():
    grammar = csparse.loads(STATEMENTS, "y")
    samples = list(grammar.generate(random=30, min_length=60, max_length=80, seed=1))
    assert len(set(samples)) == 30 and len(set(map(len, samples))) > 10
    assert all(
        60 <= len(each) <= 80 and "error" not in each and grammar.count(each).count == 1 for each in samples
    )
    assert not any("error" in each for each in grammar.generate(max_length=6))
    assert list(grammar.generate("error _")) == [("error", "\\n")]


def test_a_length_is_not_lost_where_its_weight_is_tiny():
    grammar = csparse.loads("S -> 'a' S [0.0001] | 'b' [0.9999]", "pcfg")
    assert [len(each) for each in grammar.generate(random=5, min_length=400, max_length=400, limit=1)] == [
        400
    ]


def test_probabilities_weigh_a_sample():
    grammar = csparse.loads("S -> S W [0.5] | W [0.5]\nW -> 'a' [0.9] | 'b' [0.1]", "pcfg")
    words = Counter(word for each in grammar.generate(random=40, min_length=50, seed=1) for word in each)
    assert 0.07 < words["b"] / words.total() < 0.13


def test_min_length_holds_where_the_solver_generates():
    assert [len(each) for each in csparse.load("abc").generate(min_length=4, max_length=9)] == [6, 9]
    assert {len(each) for each in csparse.load("concord").generate(min_length=4, max_length=4, random=3)} == {
        4
    }
    with pytest.raises(csparse.UsageError, match="above the maximum"):
        csparse.load("abc").generate(min_length=4, max_length=3)


def test_a_cover_leaves_out_only_the_rules_for_errors(tmp_path):
    grammar = csparse.loads(STATEMENTS, "y")
    cover = grammar.cover()
    (tmp_path / "suite").write_text(cover.suite)
    report = grammar.test(tmp_path / "suite")
    assert report.ok and "error" not in cover.suite
    assert [("error" in rule) for rule in cover.unused] == [True] * len(report.unused_rules) == [True, True]


def test_a_cover_reaches_a_rule_that_only_a_long_sentence_has():
    rules = [f"N{depth} -> 'a' N{depth + 1} 'b' | 'c'" for depth in range(30)]
    grammar = csparse.loads("\n".join([*rules, "N30 -> 'd'"]), "cfg")
    assert grammar.cover().unused == [] and len(grammar.cover(max_length=59).unused) == 2


def test_text_is_read_back_as_its_tokens():
    grammar = csparse.loads(LINES, "g4")
    texts = list(grammar.generate(random=40, min_length=8, seed=1, text=True))
    assert len(texts) == 40 and {"--", "STRING", "=>"} <= {token for text in texts for token in text.tokens}
    for text in texts:
        assert grammar.count(text).count == grammar.count(text.tokens).count > 0


def test_the_cover_of_an_antlr_grammar_is_text_and_passes(tmp_path):
    (tmp_path / "Lines.g4").write_text(LINES)
    ran = run("generate", tmp_path / "Lines.g4", "--cover", "--output", tmp_path / "Lines.suite")
    assert ran.code == 0 and ran.err.count("Lines.g4") == 1 and "SHADOWED" in ran.err
    report = csparse.load(tmp_path / "Lines.g4").test()
    assert report.ok and [rule.text for rule in report.unused_rules] == ["line: SHADOWED"]


def test_text_on_the_command_line(tmp_path):
    (tmp_path / "g.g4").write_text("grammar g; s: ID ID | ID '!' | '!' '!' '!'; ID: [a]+;")
    ran = run("generate", tmp_path / "g.g4", "--text", "--format", "json")
    lines = [json.loads(line) for line in ran.out.splitlines()]
    assert [(line["tokens"], line["text"].lstrip("a")) for line in lines] == [
        (["ID", "!"], "!"),
        (["!"] * 3, "!!!"),
    ]
    assert ran.err == "note: no text was found for 1 sentence of tokens\n"
    (tmp_path / "g.y").write_text(STATEMENTS)
    ran = run("generate", tmp_path / "g.y", "p _ _", "--text")
    assert ran.out == "p NAME \n" and "has no lexer" in ran.err
