"""Random grammars, against ANTLR 4 itself. CSPARSE_ROUNDS multiplies their number."""

import os
from random import Random

import pytest

import csparse
from csparse.errors import Source
from csparse.grammar.analysis.backbone import backbone
from encoders.budget import Budget
from tests.notations.antlr.random_grammars import lexer_grammar, operator_grammar, parser_grammar
from tests.oracles.antlr import Antlr, lisp, needs_antlr

pytestmark = needs_antlr
ROUNDS = int(os.environ.get("CSPARSE_ROUNDS", "1"))


@pytest.fixture(scope="module")
def antlr():
    with Antlr() as oracle:
        yield oracle


def accepted(antlr, folder, make, number):
    """The grammars that ANTLR takes, each with its text. Those that it refuses must get a warning."""
    for seed in range(number * ROUNDS):
        random = Random(seed)
        text = make(random)
        (folder / "G.g4").write_text(text)
        grammar = csparse.load(folder / "G.g4")
        if antlr.load(folder / "G.g4"):
            assert not grammar.warnings, text
            yield grammar, text, random


def texts_for(grammar, random):
    """Sentences, and each again with one token changed."""
    cfg = backbone(grammar.core).reduced
    for _ in range(12):
        words, todo, steps = [], [cfg.start], 0
        while todo:
            symbol, steps = todo.pop(), steps + 1
            if symbol < cfg.terminals:
                words.append(cfg.names[symbol])
            elif steps < 25:
                todo += reversed(cfg.productions[random.choice(cfg.alternatives[symbol])].body)
            else:
                todo += reversed(cfg.shortest[symbol].body)
        yield " ".join(words[:9])
        if words:
            words[random.randrange(len(words))] = random.choice("abcd")
            yield " ".join(words[:9])


def test_the_lexer_gives_antlrs_tokens(antlr, tmp_path):
    (tmp_path / "P.g4").write_text("parser grammar P; options { tokenVocab = L; } s: .* EOF;")
    compared = 0
    for seed in range(40 * ROUNDS):
        random = Random(seed)
        (tmp_path / "L.g4").write_text(written := lexer_grammar(random))
        if not antlr.load(tmp_path / "L.g4"):
            continue
        dialect = csparse.load(tmp_path / "P.g4").core.dialect
        for _ in range(40):
            text = "".join(random.choices("aaabbbcCA", k=random.randint(0, 9)))
            expected = antlr.tokens(text)
            read = dialect.lexer.lattice(Source("", text), Budget())
            assert (read.fault is None) == (expected is not None), (written, text)
            if expected:
                compared += 1
                named = [(start, stop, dialect.readings(name)) for start, stop, name in expected]
                assert read.lexemes == named, (written, text)
    assert compared > 150


@pytest.mark.parametrize("make", [parser_grammar, operator_grammar])
def test_resolve_gives_antlrs_tree(antlr, tmp_path, make):
    ambiguous = 0
    for grammar, written, random in accepted(antlr, tmp_path, make, 16):
        for text in texts_for(grammar, random):
            expected, count = antlr.parse("s", text), grammar.count(text).count
            trees = [lisp(parse) for parse in grammar.parse(text, resolve=True)]
            assert trees == ([expected[0]] if expected else []), (written, text)
            assert bool(count) == bool(expected), (written, text)
            if count > 1:
                ambiguous += 1
                assert expected[1], (written, text)
    assert ambiguous > 10


@pytest.mark.parametrize("make", [parser_grammar, operator_grammar])
def test_antlr_confirms_each_witness_and_finds_nothing_against_a_proof(antlr, tmp_path, make):
    verdicts = []
    for grammar, written, random in accepted(antlr, tmp_path, make, 12):
        report = grammar.ambiguity(max_length=7)
        verdicts.append(report.verdict)
        for witness in report.witnesses:
            assert antlr.parse("s", " ".join(witness.sentence))[1], (written, witness.sentence)
        if report.verdict == "unambiguous":
            assert all(grammar.count(text).count < 2 for text in texts_for(grammar, random)), written
            # ANTLR also counts two ways to one tree, and then the verdict has a note.
            for text in () if report.notes else texts_for(grammar, random):
                assert not (antlr.parse("s", text) or ("", False))[1], (written, text)
    assert "ambiguous" in verdicts and len(verdicts) > 3
