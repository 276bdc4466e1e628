"""Reading yacc and Bison files, and using them with every command."""

import json

import pytest

import csparse
from csparse.errors import GrammarError
from tests.cli.running import run
from tests.queries.checks.samples import CALCULATOR


def grouped(node):
    if not hasattr(node, "children"):
        return node.word
    parts = list(map(grouped, node.children))
    return parts[0] if len(parts) == 1 else f"[{' '.join(parts)}]"


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("NUM - NUM - NUM", ["[[NUM - NUM] - NUM]"]),
        ("NUM ^ NUM ^ NUM", ["[NUM ^ [NUM ^ NUM]]"]),
        ("NUM + NUM * NUM", ["[NUM + [NUM * NUM]]"]),
        ("- NUM * NUM", ["[[- NUM] * NUM]"]),
        ("- NUM ^ NUM", ["[- [NUM ^ NUM]]"]),
        ("NUM < NUM < NUM", []),
        ("number '+' NUM", ["[number '+' NUM]"]),
        ("ID = NUM", ["[ID = NUM]"]),
        ("if NUM then IF NUM THEN NUM else NUM", ["[if NUM then [IF NUM THEN NUM else NUM]]"]),
    ],
)
def test_precedence_filters_the_parses(sentence, expected):
    grammar = csparse.loads(CALCULATOR, "y", start="stmt")
    assert list(map(grouped, grammar.parse(sentence))) == expected
    assert grammar.count(sentence).count == len(expected)


def test_a_real_file_loads_without_a_warning():
    grammar = csparse.loads(CALCULATOR, "y")
    assert grammar.warnings == []
    assert [str(parse) for parse in grammar.parse(r"\n")] == [r"(input (input ) (line \n))"]


def test_without_declarations_every_parse_is_kept():
    assert csparse.loads("%%\ne: 'n' | e '+' e", "y").count("n + n + n + n").count == 5


def test_an_action_inside_a_rule_makes_a_conflict_but_no_node():
    grammar = csparse.loads("%%\ns: { f(); } 'a' 'b' | 'a' 'c';", "y")
    assert [str(parse) for parse in grammar.parse("a b")] == ["(s a b)"]
    assert grammar.check().properties["lalr1"] is False
    assert grammar.ambiguity().verdict == "unambiguous"


def test_a_literal_and_a_token_of_one_spelling_stay_apart():
    grammar = csparse.loads("%token a\n%%\ns: a 'a';", "y")
    assert (grammar.count("a 'a'").count, grammar.count("a a").count) == (1, 0)


def test_characters():
    grammar = csparse.loads("%left '+'\n%%\ne: '1' | e '+' e | e ' ';", "y", chars=True)
    assert grammar.count("1+1+1").count == grammar.count("1 ").count == 1


@pytest.fixture
def calculator(tmp_path):
    (tmp_path / "calc.y").write_text(CALCULATOR, encoding="utf-8")
    return tmp_path / "calc.y"


def test_conditions_see_categories_as_they_are_written(calculator):
    def count(*arguments):
        return run("count", calculator, "--start", "stmt", *arguments).out

    assert count("NUM + NUM * NUM", "--where", "exp over 2-5") == "1\n"
    assert count("NUM + NUM * NUM", "--where", "exp over 0-3") == "0\n"
    assert count("NUM + [exp NUM * NUM ]") == "1\n"


def test_no_output_shows_a_variant(calculator):
    for flags in (["--format", "json"], ["--trace"], ["--format", "dot"]):
        ran = run("parse", calculator, r"NUM + NUM * NUM \n", *flags)
        assert ran.code == 0 and "exp#" not in ran.out + ran.err
    assert json.loads(run("parse", calculator, r"NUM \n", "--format", "json").out)["count"] == 1


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("%%\ns: 'a' { if (x) { y; }\n", "2:8", "this { is never closed"),
        ("%{\nint x;\n%%\ns: ;", "1:1", "this %{ has no %}"),
        ("%%\ns: 'a ;\n", "2:4", "quote is not closed"),
        ("%%\ns: a /* b\n", "2:6", "comment is never closed"),
        ("%token A\ns: A;", "2:1", "expected %% before the rules"),
        ("%%\n", "2:1", "expected a rule"),
        ("%%\ns 'a';", "2:3", "a colon after s"),
        ("%%\ns: a + b;", "2:6", "a literal token needs quotes"),
        ("%%\ns: '';", "2:4", "cannot be empty"),
        ("%%\ns: '\\q';", "2:4", "not a valid escape"),
        ("%%\ns: 'a' %empty;", "2:8", "%empty stands in a rule that is not empty"),
        ("%%\ns: 'a' %prec;", "2:13", "a token after %prec"),
        ("%tokn A\n%%\ns: A;", "1:1", "did you mean %token?"),
        ("%token <int A\n%%\ns: A;", "1:8", "this < has no >"),
        ("%token A\n%%\ns: A;\nA: 'a';", "4:1", "A is a token"),
        ("%left A\n%right A\n%%\ns: A;", "2:8", "already has a precedence"),
        ('%token A "x" B "x"\n%%\ns: A;', "1:10", "alias of two tokens"),
        ("%start t\n%%\ns: ;", "1:8", "t has no rules"),
    ],
)
def test_a_broken_file_gets_a_located_message(text, place, cause):
    with pytest.raises(GrammarError) as raised:
        csparse.loads(text, "y")
    assert f":{place}: " in str(raised.value) and cause in str(raised.value)


def test_the_command_refuses_a_broken_file_with_exit_2(tmp_path):
    (tmp_path / "bad.y").write_text("%%\ns: 'a' {\n")
    ran = run("ambiguity", tmp_path / "bad.y")
    assert ran.code == 2 and "bad.y:2:8: " in ran.err


@pytest.mark.parametrize(
    ("text", "sentence", "count"),
    [
        ("%token END 0 A\n%%\ns: l END; l: A | l A;", "A A", 1),
        ('%token END 0x0 "end of file"\n%token A\n%%\ns: A "end of file";', "A END", 1),
        ("%token END 0 A\n%%\ns: A | A END;", "A", 2),
        ("%token END 0 A\n%%\ns: A END A;", "A A", 0),
        ("%token END 0 A\n%%\ns: A END A;", "A END A", 0),
        ("%%\ns: l | s l; l: 'a' ';' | 'a' YYEOF;", "a ; a", 1),
        ("%%\ns: l | s l; l: 'a' ';' | 'a' YYEOF;", "a a ;", 0),
        ("%%\ns: 'a' YYEOF o YYEOF; o: | 'b';", "a", 1),
        ("%left '+'\n%%\ns: e YYEOF; e: e '+' e | 'n';", "n + n + n", 1),
        ("%%\ns: YYerror ';' | YYUNDEF;", "error ;", 1),
        ("%%\ns: 'a' %prec X | X;", "X", 1),
        ("%%\ns: A\n%token A;", "A", 1),
        ("%%\ns: A\n%left A;\nt: ;", "A", 1),
        ("%%\ns: 'a' { x = 'ab}'; // \\\n }\n <% y; %> };", "a", 1),
        ("%type <std::map<int,\nint>> s\n%%\ns: 'a';", "a", 1),
    ],
)
def test_as_bison_reads_it(text, sentence, count):
    assert csparse.loads(text, "y").count(sentence).count == count


def test_the_end_of_the_input_is_an_empty_node():
    grammar = csparse.loads("%%\ns: l | s l; l: 'a' ';' | 'a' YYEOF;", "y")
    assert list(map(str, grammar.parse("a ; a"))) == ["(s (s (l a ;)) (l a (YYEOF )))"]
    assert {finding.severity for finding in grammar.check().findings} == {"info"}


@pytest.mark.parametrize(
    "rules", ["s: 'n' | 'n' YYEOF;", "s: e | e YYEOF; e: e '+' e | 'n';", "s: e | s YYEOF; e: e '+' e | 'n';"]
)
def test_an_optional_end_is_an_ambiguity(rules):
    assert csparse.loads(f"%left '+'\n%%\n{rules}", "y").ambiguity().sentence == ["n"]


def test_rules_that_only_an_action_tells_apart_are_declared():
    (omission,) = csparse.loads("%%\ns: 'a' { f(); } 'b'\n | 'a' 'b';", "y").core.omissions
    assert omission.location.line == 3 and "differ only in actions" in omission.message
    assert csparse.loads("%%\ns: 'a' { f(); } 'b' | 'a' 'c';", "y").core.omissions == []


@pytest.mark.parametrize(
    ("sentence", "count"), [("ID = ID ;", 0), ("id = id", 0), ("ID=ID.", 0), ("ID=ID", 1)]
)
def test_case_and_punctuation_count(sentence, count):
    assert csparse.loads("%token ID\n%%\ns: ID '=' ID;", "y").count(sentence, exact=False).count == count
