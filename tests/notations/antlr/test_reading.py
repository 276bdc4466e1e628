"""What the ANTLR reader takes, and what it says about the rest."""

import pickle
from random import Random

import pytest

import csparse
from csparse.errors import CsparseError, GrammarError, Source
from encoders.budget import Budget
from tests.notations.antlr.random_grammars import lexer_grammar, operator_grammar

SPACE = "WS: [ \\n]+ -> skip;"
CALC = f"""grammar Calc;
e: <assoc=right> e '^' e | '-' e | e '*' e | e '+' e | e '!' | 'not' e | '(' e ')' | N;
N: [0-9]; {SPACE}"""


def load(text, **options):
    return csparse.loads(text, "g4", **options)


def tokens(grammar, text):
    read = grammar.core.dialect.lexer.lattice(Source("", text), Budget())
    return None if read.fault else [(text[start:stop], word) for start, stop, (word,) in read.lexemes]


def grouped(node):
    if not hasattr(node, "children"):
        return node.word
    inside = "".join(map(grouped, node.children))
    return f"[{inside}]" if len(node.children) > 1 else inside


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.g4").write_text(text)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("1+2*3+4", "[[1+[2*3]]+4]"),
        ("1^2^3", "[1^[2^3]]"),
        ("-1^2*3", "[[-[1^2]]*3]"),
        ("1^-2^3", "[1^[-[2^3]]]"),
        ("1+2!*3", "[[[1+2]!]*3]"),
        ("1*not 2+3", "[1*[not[2+3]]]"),
    ],
)
def test_the_order_of_alternatives_is_their_precedence(text, tree):
    parses = list(load(CALC).parse(text))
    assert [grouped(parse) for parse in parses] == [tree]
    assert {node.name for node in parses[0].nodes()} == {"e"}


def test_precedence_is_no_ambiguity_and_its_variants_are_not_reported():
    grammar = load(CALC)
    assert grammar.ambiguity().proof == "LR(1)"
    assert [each.message for each in grammar.check().findings].count("e is left-recursive") == 1


def test_what_only_matters_to_generated_code_is_passed_over():
    grammar = load(r"""
        /** A comment. */ grammar G;
        options { superClass = a.b.Base; language = 'Java'; }
        tokens { EXTRA, }
        @parser::members { String s = "}"; char c = '}'; /* } */ void f() { } }
        s[int n] returns [int[] v] throws A, B locals [String t = "]"] options { k = 1; } @init { go(); }
          : all+=item[1] (options { greedy = true; } : ',' last=item<x=y> { }) * EOF  # List
          | { n > 0 }?<fail={"no"}> signs=('+' | '-') options_                          # Sign
          ;
          catch [Exception e] { } finally { }
        item: ID; options_: ; ID: [a-z\]]+ { count++; };
    """)
    assert [grammar.count(text).count for text in ("a,b]", "+", "a,")] == [1, 1, 0]
    assert any("predicates count as true" in note for note in grammar.ambiguity().notes)


def test_sets_and_the_wildcard_are_about_tokens():
    grammar = load(f"grammar G; s: ~(A | 'b') . EOF; A: 'a'; C: 'c'; D: 'd' -> channel(HIDDEN); {SPACE}")
    assert sorted(grammar.generate()) == [("c", "a"), ("c", "b"), ("c", "c")]


def test_the_end_of_the_input_may_stand_anywhere_and_is_in_no_tree():
    grammar = load(f"grammar G; s: line+ EOF; line: 'a' (';' | EOF); {SPACE}")
    assert [str(parse) for parse in grammar.parse("a; a")] == ["(s (line a ;) (line a))"]
    assert grammar.count("a a").count == 0


def test_the_start_is_a_rule_with_eof_that_no_other_uses():
    text = "grammar G; item: 'a'; file: item item EOF;"
    assert (load(text).count("aa").count, load(text, start="item").count("a").count) == (1, 1)


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        ("IF: 'if'; ID: [a-z]+;", "if iffy", [("if", "if"), ("iffy", "ID")]),
        ("ID: [a-z]+; IF: 'if';", "if", [("if", "ID")]),
        ("C: '<' .*? '>';", "<a> <b>", [("<a>", "C"), ("<b>", "C")]),
        ("C: '<' (C | ~[<>])* '>';", "<a<b>>", [("<a<b>>", "C")]),
        ("C: '#' ~[\\n]* ('\\n' | EOF);", "#a", [("#a", "C")]),
        ("Q: '\"' -> more; ID: [a-z]+;", '"ab', [('"ab', "ID")]),
        ("A: 'a' -> type(B); B: [b]; H: 'h' -> channel(2);", "ahb", [("a", "B"), ("b", "B")]),
        (r"L: [\p{Lu}] [\P{L}\u{1F600}] '\u00e9';", "Ж😀é", [("Ж😀é", "L")]),
        ("options { caseInsensitive = true; } W: 'a' [b-c] ~'d';", "ACe", [("ACe", "W")]),
        ("options { caseInsensitive = true; } W: 'a' [b-c] ~'d';", "ACD", None),
        (r"A: '\uD83D\uDE00' '!'; B: 'b' -> Skip;", "😀!b", [("😀!", "A")]),
        ("t: 'a'; A options { caseInsensitive = true; }: 'a';", "aA", [("a", "a"), ("A", "A")]),
        ("A: 'a' -> popMode;", "a", None),
        ("A: 'a'*;", "b", None),
    ],
)
def test_the_lexer(rules, text, expected):
    assert tokens(load(f"grammar G; s: .*; {rules} {SPACE}"), text) == expected


@pytest.fixture
def strings(tmp_path):
    write(
        tmp_path,
        Lex="lexer grammar Lex; import Names; OPEN: '\"' -> pushMode(IN); SHUT: '}' -> popMode;"
        "mode IN; CLOSE: '\"' -> popMode; HOLE: '{' -> pushMode(DEFAULT_MODE); TEXT: ~[\"{]+;",
        Names=f"lexer grammar Names; ID: [a-z]+; OPEN: 'never'; {SPACE}",
        Values="parser grammar Values; value: 'overridden'; name: ID;",
        Par="parser grammar Par; options { tokenVocab = Lex; } import Values;"
        "value: name | OPEN (TEXT | '{' value '}')* CLOSE;",
    )
    return tmp_path


def test_split_grammars_with_imports_and_modes(strings):
    grammar = csparse.load(strings / "Par.g4")
    assert [word for _, word in tokens(grammar, '"a {b}"')] == ['"', "TEXT", "{", "ID", "}", "CLOSE"]
    assert grammar.count('"x { "y {z}" }"').count == 1
    assert len(grammar.files) == 4
    parse = next(grammar.parse("a"))
    assert str(pickle.loads(pickle.dumps(parse))) == "(value (name a))"


def test_a_lexer_elsewhere_is_named_as_a_lexicon(strings):
    (strings / "far").mkdir()
    for name in ("Lex.g4", "Names.g4"):
        (strings / name).rename(strings / "far" / name)
    with pytest.raises(GrammarError, match=r"Par.g4:1:44: the lexer Lex.g4 is not beside this file"):
        csparse.load(strings / "Par.g4")
    assert csparse.load(strings / "Par.g4", lexicons=strings / "far" / "Lex.g4").count('"a"').count == 1


def test_without_a_lexer_tokens_are_typed_by_name(tmp_path):
    write(tmp_path, P="parser grammar P; options { tokenVocab = L; } s: ID '+' ID PLUS;")
    (tmp_path / "L.tokens").write_text("ID=1\nPLUS=2\n'+'=2\n")
    assert csparse.load(tmp_path / "P.g4").count("ID PLUS ID +").count == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s: 'a';", "1:1: expected `grammar NAME;`"),
        ("grammar G; s: 'a'\nt: 'b';", "2:1: expected ; to end the rule s"),
        ("grammar G; s: ('a' ;", "1:20: expected ) for the ( on line 1"),
        ("grammar G; s: itme; item: 'a';", "1:15: no rule defines itme; did you mean item?"),
        ("grammar G; s: A; s: A;", "1:18: s is already defined"),
        ("grammar G; s: 'a;", "1:15: this literal is not closed"),
        ('grammar G; s: "a";', '1:15: unexpected "; a literal has single quotes'),
        ("grammar G; s: { ;", "1:15: this { is not closed"),
        ("grammar G; s: '';", "1:15: a literal cannot be empty"),
        ("grammar G; s: 'a'..'z';", "1:15: only a lexer rule can have a range"),
        ("grammar G; s: ~s;", "1:16: ~ takes tokens"),
        ("grammar G; s: s 'a';", "1:12: every alternative of s begins with s"),
        ("grammar G; s: A; A: B;", "1:21: no lexer rule defines B"),
        ("grammar G; s: A; A: s;", "1:21: a lexer rule cannot use the parser rule s"),
        ("grammar G; s: A; A: A? 'a';", "1:18: ANTLR refuses the left recursion of A"),
        ("grammar G; s: A; A: [z-a];", "1:21: the range from 'z' to 'a' is empty"),
        (r"grammar G; s: A; A: '\q';", r"1:21: \q is not an escape"),
        (r"grammar G; s: A; A: [\p{Nope}];", r"1:21: \p{Nope} is not a Unicode property"),
        ("grammar G; s: A; A: ~'ab';", "1:22: in a lexer rule, ~ takes single characters"),
        ("grammar G; s: A; A: 'a' -> skipp;", "1:28: there is no command skipp"),
        ("grammar G; s: A; A: 'a' -> pushMode(M);", "1:37: there is no mode called M"),
        ("grammar G; s: A; mode M;", "1:23: only a lexer grammar can have modes"),
        ("grammar G; import Gone; s: 'a';", "1:19: the imported Gone.g4 is not beside this file"),
        ("lexer grammar L; A: 'a';", "1:15: L has no parser rules"),
        ("parser grammar P; s: A; A: 'a';", "1:25: A is a lexer rule, but this is a parser grammar"),
    ],
)
def test_errors_have_a_place(text, message):
    with pytest.raises(GrammarError) as raised:
        load(text)
    assert f"<grammar>:{message}" in str(raised.value)


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("s: NAMES; NAME: 'a';", "no lexer rule gives NAMES; did you mean NAME?"),
        ("s: F; fragment F: 'a';", "F is a fragment"),
        ("s: t 'a' | 'b'; t: s;", "ANTLR refuses the left recursion of s, t"),
        ("s: ('a'?)*;", "ANTLR refuses this loop"),
    ],
)
def test_warnings(rules, warning):
    assert [warning in each for each in load(f"grammar G; {rules}").warnings] == [True]


def test_a_damaged_grammar_loads_or_gets_a_place():
    random, refused = Random(1), 0
    for _ in range(400):
        text = operator_grammar(random) + lexer_grammar(random).partition(";")[2].replace("mode M;", "")
        text = text.replace("(M)", "(DEFAULT_MODE)").replace("options { caseInsensitive = true; }", "")
        at = random.randrange(len(text))
        try:
            load(text[:at] + random.choice(["", *"()[]{}<>~'\\|;:.#@=,-"]) + text[at + random.randrange(4) :])
        except CsparseError as error:
            refused += 1
            assert error.location is not None
    assert 100 < refused < 390


def test_spelled_tokens_are_read_back(strings):
    lexer = csparse.load(strings / "Par.g4").core.dialect.lexer
    assert lexer.spell(['"', "TEXT", "TEXT", "CLOSE"], Random(0)) is None
    assert lexer.spell(["TEXT"], Random(0)) is None
    grammar = load("grammar G; s: ('-' | '--' | ID)*; ID: [a-z]+; C: '/*' .*? '*/' -> skip;")
    lines = load(r"grammar G; s: .*; ID: 'a'; NL: '\r'? '\n'; C: '#' ~'\n'* ('\n' | EOF) -> type(NL);")
    assert lines.core.dialect.lexer.spell(["NL", "a"], Random(0)) == "\na"
    for words in (["-", "-"], ["ID", "ID", "--"], []):
        text = grammar.core.dialect.lexer.spell(words, Random(0))
        assert [word for _, word in tokens(grammar, text)] == words
