"""Plain text under a Lark grammar's terminals, against Lark's own parsers."""

import itertools
import os
import pickle
import random
from pathlib import Path

import lark
import pytest
from lark.indenter import PythonIndenter
from lark.visitors import CollapseAmbiguities

import csparse
from csparse.errors import Source
from encoders.budget import Budget

PYTHON = Path(lark.__file__).parent / "grammars" / "python.lark"
BLOCKS = r"""
start: _NL? node+
node: NAME _NL [_INDENT node+ _DEDENT]
NAME: /\w+/
_NL: /(\r?\n[\t ]*)+/
%ignore " "
%declare _INDENT _DEDENT
"""


def words(parse):
    return [leaf.word for leaf in parse.leaves()]


def larks_trees(parser, text):
    try:
        tree = parser.parse(text)
    except lark.UnexpectedInput:
        return set()
    return set(map(bracketed, CollapseAmbiguities().transform(tree)))


def bracketed(tree):
    if isinstance(tree, str):
        return tree.replace(" ", "-SP-")
    return f"({tree.data} {' '.join(map(bracketed, tree.children))})"


@pytest.mark.parametrize(
    ("rules", "alphabet"),
    [
        ('start: k n | n n | n\nk: "ab"\nn: /[ab]+/\n%ignore " "', "ab "),
        ('start: x | start x\nx: a | b | c\na: "a"\nb: "b"\nc: "ab"', "ab"),
        ('start: n | n "." n | f\nn: /1+/\nf: /1+\\.1*/', "1."),
        ('start: x | start "/" x\nx: "a"\n%ignore /\\/\\/[^;]*;?/', "a/;"),
        ('start: k | n k\nk: "ab"i\nn: /[a]+(?!b)/i | "A".."B"', "aAbB"),
        ('start: q | q q\nq: /a.a/s | /b a/x\n%ignore "b"', "ab."),
    ],
)
def test_the_parses_are_those_of_larks_dynamic_lexer(rules, alphabet):
    ours = csparse.loads(rules, "lark")
    theirs = lark.Lark(rules, ambiguity="explicit", keep_all_tokens=True)
    texts = ["".join(each) for size in range(1, 6) for each in itertools.product(alphabet, repeat=size)]
    accepted = 0
    for text in random.Random(0).sample(texts, min(len(texts), 250)):
        lattice = ours.core.dialect.lexer.lattice(Source("text", text), Budget())
        found = set(map(str, ours.parse(lattice)))
        assert found == larks_trees(theirs, text), text
        accepted += bool(found)
    assert accepted > 3


def test_two_terminals_for_one_text_are_two_parses():
    grammar = csparse.loads("start: A | B\nA: /[a-z]+/\nB: /\\w+/", "lark")
    assert [grammar.count(each).count for each in ("x", "x1", "A")] == [2, 1, 1]


@pytest.mark.parametrize(
    "rules",
    [
        'start: "not" "x" | NAME\nNAME: /[a-z]{4}/',
        'start: "(" (k | NAME) ")"\nk: "if"\nNAME: /[a-z]+/',
        "start: INT | n\nn: NUMBER\n%import common (INT, NUMBER)",
        'start: "<" "<" | "<<"\n%ignore " "',
    ],
)
def test_ambiguity_finds_a_text_with_two_cuts(rules):
    (witness,) = csparse.loads(rules, "lark").ambiguity().witnesses
    assert len(larks_trees(lark.Lark(rules, ambiguity="explicit", keep_all_tokens=True), witness.text)) > 1


def test_terminals_that_overlap_in_different_places_are_no_ambiguity():
    rules = 'start: "let" NAME "=" INT\nNAME: /[a-z]+/\nINT: /[0-9]+/\n%ignore " "'
    assert csparse.loads(rules, "lark").ambiguity().verdict == "unambiguous"


def test_a_phrase_is_quoted_as_it_stands():
    grammar = csparse.loads('start: e\ne: e "+" e | /\\d/\n%ignore " "', "lark")
    assert [str(each) for each in grammar.parse("1+2 +3", where='e over "2 +3"')] == [
        "(start (e (e 1) + (e (e 2) + (e 3))))"
    ]


def test_explain_quotes_a_token_that_another_cut_divides():
    (choice,) = csparse.loads('start: "no" N | N\nN: /[a-z]+/', "lark").explain("note").choices
    assert "no" not in [option.text for option in choice.options]


@pytest.mark.parametrize("times", [1, 600])
def test_a_priority_decides_only_where_both_readings_parse(times):
    grammar = csparse.loads('start: (a | b | "!" b)+\na: A\nb: B\nA.2: /x+/\nB: /x+/\n%ignore " "', "lark")
    (parse,) = grammar.parse("xx ! x " * times)
    assert [node.name for node in parse.nodes()] == ["start", *["a", "b"] * times]


def test_text_that_can_all_be_skipped_may_be_empty():
    rules = 'start: NL%s\nNL: "\\n"\n%%ignore /\\s/'
    assert [csparse.loads(rules % each, "lark").count("\n").count for each in ("", "~0")] == [1, 1]


def test_text_is_taken_as_it_is(tmp_path):
    grammar = csparse.loads('start: (S "\\n")+\nS: /"[^"]*"/', "lark")
    string = '"a\xa0\u2028e\u0301"'
    (tmp_path / "text").write_bytes(f"\ufeff{string}\r\n".encode())
    (parse,) = grammar.parse(tmp_path / "text")
    assert words(parse) == [string, "\n"]


def test_a_leaf_knows_its_place():
    (parse,) = csparse.loads("start: /\\w+/+\n%ignore /\\s/", "lark").parse("ab é\n  cd")
    places = [(1, 1), (1, 4), (2, 3)]
    assert [(leaf.line, leaf.column) for leaf in pickle.loads(pickle.dumps(parse)).leaves()] == places
    assert [(leaf["line"], leaf["column"]) for leaf in parse.to_dict()["children"]] == places


@pytest.mark.parametrize(
    ("definition", "cause"), [("/a*/", "empty text"), ('"a"?', "empty text"), ("/a(/", "not a valid pattern")]
)
def test_a_bad_terminal_is_refused(definition, cause):
    with pytest.raises(csparse.GrammarError, match=f":2:1: A .*{cause}"):
        csparse.loads(f"start: A\nA: {definition}", "lark")


def test_unicode_properties_are_known():
    assert csparse.loads("start: /\\p{Greek}+/", "lark").count("αβ").count == 1


def test_a_pattern_that_backtracks_stops_at_the_time_limit():
    result = csparse.loads("start: /(a|aa|a)+b(?=c)/", "lark").count("a" * 80 + "bd bc", timeout=0.2)
    assert not result.complete
    assert "time limit" in result.reason


@pytest.mark.parametrize("text", ["a\n  b\n    c\n\n  d\ne\n", "a\r\n\tb\r\n\t\tc\r\n\td\r\ne"])
def test_indentation_makes_blocks(text):
    (parse,) = csparse.loads(BLOCKS, "lark").parse(text)
    blocks = [
        "".join(word for word in words(node) if len(word) == 1).replace("\n", "") for node in parse.nodes()
    ]
    assert blocks[1:] == ["abcd", "bc", "c", "d", "e"]


def test_a_line_that_fits_no_block_is_located():
    error = csparse.loads(BLOCKS, "lark").count("a\n    b\n  c\n").syntax_error
    assert (error.location.line, error.location.column) == (3, 3)
    assert "indented" in error.cause


def test_python_is_read_as_lark_reads_it():
    ours = csparse.load(PYTHON, start="file_input")
    theirs = lark.Lark(PYTHON.read_text(), parser="lalr", postlex=PythonIndenter(), start="file_input")
    library = Path(os.__file__).parent
    texts = [(library / name).read_text() for name in ("bisect.py", "queue.py")]
    for text in [*texts, "from ... import _\nmatch x:\n  case [_, *y]: pass\nmatch = not_found\n"]:
        tokens = [each for each in theirs.parse_interactive(text).iter_parse() if "DENT" not in each.type]
        leaves = next(ours.parse(text)).leaves()
        found = [
            (leaf.word, leaf.line, leaf.column) for leaf in leaves if leaf.word not in ("_INDENT", "_DEDENT")
        ]
        assert found == [(str(each), each.line, each.column) for each in tokens]
    assert [ours.count(each).count for each in ("pass", "pass = 1\n", "if x:\ny\n")] == [1, 0, 0]


def test_tokens_are_spelled_out():
    rules = 'start: "if"i NAME "=" (NUMBER | ESCAPED_STRING)\nNAME: /[a-z]+/\n%ignore " "\n'
    rules += "%import common (NUMBER, ESCAPED_STRING)"
    grammar, parser = csparse.loads(rules, "lark"), lark.Lark(rules, parser="lalr")
    for seed, sentence in itertools.product(range(10), list(grammar.generate())):
        text = grammar.core.dialect.lexer.spell(sentence, random.Random(seed))
        assert [token.type for token in parser.parse(text).children] == [sentence[1], sentence[3]]
