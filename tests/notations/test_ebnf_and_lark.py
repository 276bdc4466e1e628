"""Reading BNF, EBNF and Lark."""

import itertools
import math
import random
import re

import lark
import pytest

import csparse
from csparse.errors import CsparseError, GrammarError
from tests.queries.checks.random_cfgs import random_rules, tree_counts
from tests.queries.checks.samples import LISTS

REFERENCE = "L -> '(' ')' | '(' Is ')'\nIs -> I | Is ',' I\nI -> 'x' | L"


@pytest.mark.parametrize("style", LISTS)
def test_each_style(style):
    notation, text = LISTS[style]
    grammar = csparse.loads(text, notation)
    assert grammar.warnings == []
    assert grammar.compare(csparse.loads(REFERENCE, "cfg"), max_length=9).verdict == "same-up-to"
    assert grammar.ambiguity().verdict == "unambiguous"


def test_operators_leave_no_nodes():
    grammar = csparse.loads('s = "a", { t }, [ "c" ] ; t = "b" ;', "ebnf")
    assert [str(parse) for parse in grammar.parse("a b b c")] == ["(s a (t b) (t b) c)"]


def test_only_different_trees_are_an_ambiguity():
    assert csparse.loads("s ::= 'a'* 'a'*", "ebnf").ambiguity().verdict == "unambiguous"
    assert csparse.loads("s ::= t*\nt ::= 'a'+", "ebnf").ambiguity().sentence == ["a", "a"]
    assert csparse.loads("s ::= t*\nt ::= 'a'?", "ebnf").count("a").count == math.inf


@pytest.mark.parametrize(
    ("text", "accepted", "rejected"),
    [
        ('s = 3 * "a" ;', ["aaa"], ["aa", "aaaa"]),
        ('s = l - "b" ; l = "a" | "b" | "c" ;', ["a", "c"], ["b"]),
        ('s = { "a" }- ;', ["a", "aa"], [""]),
        ('s = "0" .. "7" ;', ["0", "5"], ["8"]),
        ("s ::= [a-c_#x41]+", ["a_A"], ["d", ""]),
        ("s ::= '\"' [^\"]* '\"'", ['"é ☃"'], ['"""']),
        ("s ::= [#x100-#x3B1]", ["\u0100", "\u0234", "\u03b1"], ["\u00ff", "\u03b2"]),
        ("s ::= '<' (c* - (c* '>' c*)) '>'\nc ::= [a>]", ["<aa>"], ["<a>a>"]),
    ],
)
def test_characters(text, accepted, rejected):
    grammar = csparse.loads(text, "ebnf", chars=True)
    assert [grammar.count(each).count for each in accepted + rejected] == [1] * len(accepted) + [0] * len(
        rejected
    )


def random_expression(rng, depth):
    """As W3C writes it, which is also a regular expression."""
    if not depth:
        return rng.choice(["'a'", "'b'"])
    parts = [random_expression(rng, rng.randrange(depth)) for _ in range(rng.randint(1, 3))]
    return f"({rng.choice([' ', ' | ']).join(parts)}){rng.choice(['', '?', '*', '+'])}"


@pytest.mark.parametrize("notation", ["ebnf", "lark"])
def test_operators_match_as_regular_expressions_do(notation):
    strings = ["".join(row) for length in range(6) for row in itertools.product("ab", repeat=length)]
    for seed in range(25):
        expression = random_expression(random.Random(seed), 3)
        text = f"s ::= {expression}" if notation == "ebnf" else "start: " + expression.replace("'", '"')
        grammar, pattern = csparse.loads(text, notation), re.sub("[' ]", "", expression)
        for string in strings:
            assert grammar.count(list(string)).count == bool(re.fullmatch(pattern, string)), (text, string)


def test_lark_accepts_the_same_sentences():
    for seed in range(8):
        rules = random_rules(seed)
        bodies = {head: [body for name, body in rules if name == head] for head, _ in rules}
        text = "".join(
            f"{head.lower()}: "
            + " | ".join(" ".join(s.lower() if s.isupper() else f'"{s}"' for s in b) for b in found)
            + "\n"
            for head, found in bodies.items()
        )
        ours = {"".join(sentence) for sentence in csparse.loads(text, "lark").generate(max_length=4)}
        assert ours == tree_counts(rules, 4).keys()
        parser = lark.Lark(text, start="s")
        assert all(parser.parse(sentence) for sentence in ours)


def test_a_lark_terminal_is_one_token():
    grammar = csparse.loads(
        'start: NAME EQ NUMBER~1..2\nNAME: /[a-z]+/\nEQ: "="\n%import common.NUMBER', "lark"
    )
    counts = [grammar.count(each).count for each in ("NAME = NUMBER", "NAME EQ NUMBER NUMBER", "x = 1")]
    assert counts == [1, 1, 0]
    assert grammar.count("x=1").count == 1


def test_a_lark_import_is_read_beside_the_file(tmp_path):
    (tmp_path / "parts.lark").write_text('pair: "a" "b"\n')
    (tmp_path / "main.lark").write_text("%import .parts.pair\nstart: pair+\n")
    assert csparse.load(tmp_path / "main.lark").count("a b a b").count == 1


def test_a_witness_cites_the_lines_of_the_alternatives():
    report = csparse.loads('start: "x"\n  | start "+" start\n  | "-" start\n', "lark").ambiguity()
    assert [rule.location.line for rule in report.witnesses[0].rules] == [2, 3]


@pytest.mark.parametrize(
    ("notation", "text", "place", "cause"),
    [
        ("ebnf", 's = ( "a" ;', "1:11", "expected ) for the ( on line 1"),
        ("ebnf", 's = "a" ;\nt = "b ;', "2:5", "quote is not closed"),
        ("ebnf", 's = "a" ;\n(* t', "2:1", "comment is never closed"),
        ("ebnf", 's = "a", ;', "1:10", "a symbol after the comma"),
        ("ebnf", 's "a" ;', "1:3", "::= or = after s"),
        ("ebnf", "s ::= [z-a]", "1:7", "not a range"),
        ("ebnf", "s ::= #x110000", "1:7", "not a character"),
        ("ebnf", "s ::= 'a' s? - s", "1:14", "recursive"),
        ("bnf", "", "1:1", "expected a rule"),
        ("lark", 'start: "a"\nb: ("c"\n', "2:8", "a bracket is still open"),
        ("lark", 'start: "a"\nb: missing\n', "2:4", "missing"),
        ("lark", 'start: t{"a"}\nt{x}: t{u{x}}\nu{x}: x', "2:7", "without end"),
    ],
)
def test_a_broken_file_gets_a_located_message(notation, text, place, cause):
    with pytest.raises(GrammarError) as raised:
        csparse.loads(text, notation)
    assert f":{place}: " in str(raised.value) and cause in str(raised.value)


@pytest.mark.parametrize("text", ['s = 999999 * "a" ;', "s ::= ('a'|'b')* 'a'" + " ('a'|'b')" * 30])
def test_operators_that_explode_meet_a_limit(text):
    with pytest.raises(CsparseError, match="--max-rules"):
        csparse.loads(text, "ebnf", max_rules=5_000)


@pytest.mark.parametrize(
    "comment", ['(* was: (* t = "x"; *) s = "b"; *)', "(* a (* b (* c *) *) d *)", "(* one (* is open *)"]
)
def test_iso_comments_nest(comment):
    grammar = csparse.loads(f'{comment}\ns = "a" ; (* the end *)', "ebnf")
    assert [grammar.count(word).count for word in "ab"] == [1, 0]


def test_back_quotes():
    grammar = csparse.loads('s = `"` { `\\` | "`" } `"` .', "ebnf", chars=True)
    assert grammar.count('"\\`"').count == 1


def test_what_only_an_exception_uses_is_reachable():
    text = "s ::= name - keyword\nname ::= letter+\nletter ::= [a-z]\nkeyword ::= 'if'\nspare ::= name - 'x'"
    findings = csparse.loads(text, "ebnf", chars=True).check().findings
    assert [each.line for each in findings if each.kind == "unreachable"] == [5]


def test_a_misspelt_exception_is_pointed_out():
    (warning,) = csparse.loads("s ::= [a-z]+ - keywrd\nkeyword ::= 'if'", "ebnf", chars=True).warnings
    assert "no rule defines keywrd" in str(warning)


def test_operators_in_plain_bnf_are_pointed_out():
    (warning,) = csparse.loads("<l> ::= <c> [ { , <c> }... ]\n<c> ::= id", "bnf").warnings
    assert "}... is a word" in str(warning)


@pytest.mark.parametrize(
    ("text", "accepted", "rejected"),
    [
        ("c ::= [^\"\\] | '\\' [nt]", "\\n", "\\"),
        ('s ::= [^q\\] "x" [a-z]', "axb", "\\xb"),
        ("s ::= [a\\]]", "]", "\\"),
        ('s = a-b; a = "x" | "y"; b = "y";', "x", "y"),
        ('s = long\n  name, "y";\nlong name = "x";', "xy", "y"),
        ('s = long name other;\nlong name = "x"; other = "y";', "xy", "y"),
        ('s = xs - ; xs = {"x"};', "x", ""),
        ('s = (* ends with "*)" *) "x";', "x", ""),
        ("s = (* it's *) 'x' (* isn't it *);", "x", ""),
    ],
)
def test_the_standards_small_print(text, accepted, rejected):
    grammar = csparse.loads(text, "ebnf", chars=True)
    assert (grammar.count(accepted).count, grammar.count(rejected).count) == (1, 0)


def test_a_rule_in_prose_is_a_word_and_not_empty():
    grammar = csparse.loads(
        "word = letter { letter } e .\nletter = /* any letter */ .\ne = /* empty */ .", "ebnf"
    )
    assert (grammar.count("letter letter").count, grammar.count("").count) == (1, 0)
    assert len(grammar.warnings) == 1 and "letter is defined only by a comment" in grammar.warnings[0]


@pytest.mark.parametrize(
    ("text", "overlaps"),
    [
        ("'a'+ 'a'+", True),
        ("('a'+)+", True),
        ("'a'? | 'b'?", True),
        ("[a-c] | 'b'", True),
        ("'a'? 'a'?", True),
        ("'a'* 'a'", False),
        ("('a' | 'a' 'b')* 'c'?", False),
        ("[a-c]+ - 'ab'", False),
    ],
)
def test_operators_that_match_in_two_ways_are_declared(text, overlaps):
    omissions = csparse.loads(f"s ::= {text}", "ebnf", chars=True).core.omissions
    assert ["in two ways" in each.message for each in omissions] == ([True] if overlaps else [])


def test_characters_read_as_words_are_declared():
    (omission,) = csparse.loads("s ::= 'a' g g 'b'\ng ::= [#x20#x9]*", "ebnf").core.omissions
    assert "--chars" in omission.message


@pytest.mark.parametrize("chars", [False, True])
def test_a_lark_string_is_caseless_only_with_its_flag(chars):
    grammar = csparse.loads('start: "go"i | a | "on"\na: "go"', "lark", chars=chars)
    counts = [grammar.count(each, exact=False).count for each in ("go", "GO", "gO", "on", "ON")]
    assert counts == [2, 1, 1, 1, 0]
