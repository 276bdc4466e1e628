"""flex files as the lexers of yacc grammars, against flex itself where it is installed."""

import random
import shutil
import subprocess

import pytest

import csparse
from csparse.errors import Source
from encoders.budget import Budget

TOKENS = ["IF", "NAME", "NUMBER", "REAL", "RANGE", "STRING", "CALL", "HASH", "LAST", "LE", "WIDE"]
GRAMMAR = f"%token {' '.join(TOKENS)}\n%%\ns: %empty | s t ;\nt: {' | '.join(TOKENS)} | '+' | '<' | '(' ;\n"
SCANNER = r"""/* A comment
   of two lines */
%option noyywrap stack
%{
#include "tokens.h"
%}
D        [0-9]
ID       [[:alpha:]_]([a-z]|{D})*
%x COMMENT TEXT
%s LOUD
%%
    /* before the rules */
(?i:if)            return IF;
{ID}/"("           { return(CALL); }
{ID}$              return LAST;
{ID}               { if (yyleng > 3) { count++; } return NAME; /* } */ }
{D}+               |
0x[0-9a-f]{1,2}    return NUMBER;
{D}+"."{D}*        return REAL;
{D}+".."           { yyless(yyleng - 2); return NUMBER; }
".."               return RANGE;
^"#"               return HASH;
"<"|"<="           { return LE; }
<LOUD>"!"          { BEGIN 0; return '<'; }
"!"                BEGIN(LOUD);
"/*"               yy_push_state(COMMENT);
<COMMENT>
{
  "/*"             yy_push_state(COMMENT);
  "*/"             yy_pop_state();
  [^*/]*|.         ;
}
\"                 { BEGIN(TEXT); yymore(); }
<TEXT>[^"]         yymore();
<TEXT>\"           { BEGIN(INITIAL); return STRING; }
[\200-\377]+       return WIDE;
[ \t\n]+
[!-/]{-}[%]        return yytext[0];
%%
"""
PIECES = [
    "if",
    "IF",
    "x",
    "0",
    "1",
    "f",
    ".",
    "..",
    "(",
    "#",
    "\n",
    " ",
    "<",
    "=",
    "!",
    "/*",
    "*/",
    '"',
    "é",
    "+",
]


@pytest.fixture
def load(tmp_path):
    def load(scanner, grammar=GRAMMAR):
        (tmp_path / "g.y").write_text(grammar)
        (tmp_path / "s.l").write_text(scanner)
        return csparse.load(tmp_path / "g.y", lexicons=tmp_path / "s.l")

    return load


def lexed(grammar, text):
    return grammar.core.dialect.lexer.lattice(Source("input", text), Budget())


def terminals(grammar, text):
    return [reading for arc in lexed(grammar, text) for reading in arc.readings]


@pytest.mark.skipif(not (shutil.which("flex") and shutil.which("cc")), reason="needs flex and a C compiler")
def test_the_tokens_are_those_of_flex(load, tmp_path):
    grammar = load(SCANNER)
    assert grammar.warnings == []
    rng = random.Random(1)
    texts = ["".join(rng.choices(PIECES, k=rng.randint(1, 9))) for _ in range(1500)]
    (tmp_path / "tokens.h").write_text(
        f"enum {{ FIRST = 299, {', '.join(TOKENS)} }}; int count;\n"
        '#define ECHO { printf("fault"); return 0; }\n'
    )
    main = """int main(int n, char **texts) { for (int i = 1, t; i < n; i++) { yy_scan_string(texts[i]);
        while ((t = yylex())) printf("%d:%d ", t, yyleng); puts(""); yylex_destroy(); } }"""
    (tmp_path / "s.l").write_text(SCANNER + main)
    subprocess.run(["flex", "s.l"], cwd=tmp_path, check=True, capture_output=True)
    subprocess.run(["cc", "lex.yy.c", "-o", "scan"], cwd=tmp_path, check=True, capture_output=True)
    lines = subprocess.run([tmp_path / "scan", *texts], capture_output=True, text=True, check=True).stdout
    for text, line in zip(texts, lines.splitlines(), strict=True):
        lattice, ours = lexed(grammar, text), []
        for arc in lattice:
            (word,) = arc.readings
            code = 300 + TOKENS.index(word) if word in TOKENS else ord(word.strip("'"))
            ours.append(f"{code}:{len(arc.word.encode())}")
        assert ours + ["fault"] * bool(lattice.fault) == line.split(), text


def test_text_and_names_are_both_read(load):
    grammar = load(SCANNER)
    assert grammar.count("if x1+2.5 /* a /* b */ */").count == grammar.count("IF NAME + REAL").count == 1


@pytest.mark.parametrize(
    ("action", "expected", "warning"),
    [
        ("{ yylval.n = atoi(yytext); return NUMBER; }", ["NUMBER"], None),
        ("return yy::parser::make_NUMBER(1, loc);", ["NUMBER"], None),
        ("return (int) token::TOK_NUMBER;", ["NUMBER"], None),
        ("return (unsigned char) *yytext;", ["+"], None),
        ("%{ return '\\050'; %}", ["("], None),
        ("GIVE(NUM);", ["NUMBER"], None),
        ("return (yylval.token = REAL);", ["REAL"], None),
        ("LOOP;", [], "LOOP is not run"),
        ("{ line++; }", [], None),
        ("continue;", [], None),
        ("return TOK_YYEOF;", [], None),
        ("yyterminate();", [], None),
        ("{ note(); }", [], "note is not run"),
        ("ECHO;", [], "ECHO is not run"),
        ("{ if (known()) return IF; else return NAME; }", ["IF", "NAME"], "chooses among IF, NAME"),
        ("return known() ? IF : NAME;", ["IF", "NAME"], "chooses among IF, NAME"),
        ("return kind();", ["REAL", "NAME"], "chooses among REAL, NAME"),
        ("return OTHER;", ["OTHER"], "not a token of the grammar"),
    ],
)
def test_what_an_action_returns(load, action, expected, warning):
    helper = "static int kind(void)\n{ switch (x) { case 1: return REAL; default: return NAME; } }"
    helper += "\n#define GIVE(t) do { note(); \\\n return t ## BER; } while (0)\n#define LOOP LOOP"
    grammar = load(f'%%\n"+" {action}\n%%\n{helper}')
    assert terminals(grammar, "+") == expected
    assert len(grammar.warnings) == (warning is not None)
    assert all("s.l:2:1" in each and warning in each for each in grammar.warnings)


@pytest.mark.parametrize(
    "action",
    [
        "REJECT;",
        "comment();",
        "{ while (input() != 'x'); }",
        "return lookup(yytext);",
        "{ if (--n) BEGIN(0); }",
        "if (n) return IF;",
    ],
)
def test_text_that_needs_c_is_refused_and_other_text_is_read(load, action):
    grammar = load(f"%%\na return NAME;\nb {action}\n%%\nvoid comment(void) {{ while (input()); }}")
    assert ["s.l:3:1" in each for each in grammar.warnings] == [True]
    assert grammar.count("aa").count == 1
    with pytest.raises(csparse.GrammarError, match=r"1:2: this cannot be read without running C.*s\.l:3"):
        grammar.count("ab")


def test_the_end_of_the_file_has_rules(load):
    grammar = load('%x C\n%%\n"{" BEGIN C;\n<C>. ;\n<C><<EOF>> yyerror("open");\n<<EOF>> return LAST;\n')
    assert terminals(grammar, "") == ["LAST"]
    assert "s.l:5:1 reports an error" in lexed(grammar, "{a").fault.cause


def test_a_rule_that_reads_nothing_does_not_loop(load):
    with pytest.raises(csparse.GrammarError, match="without end"):
        load("%%\na yyless(0);\n").count("a")


def test_tokens_are_spelled_out(load):
    grammar = load(SCANNER)
    wanted = ["IF", "NAME", "+", "REAL", "LE", "NUMBER"]
    assert terminals(grammar, grammar.core.dialect.lexer.spell(wanted, random.Random(0))) == wanted


@pytest.mark.parametrize(
    ("scanner", "place", "cause"),
    [
        ("a return NAME;", "1:1", "needs a line %%"),
        ("%%\n", "2:1", "no rules"),
        ("%%\na* return NAME;", "2:1", "matches the empty text"),
        ("%%\n{X} ;", "2:1", "X is not defined"),
        ("X a{X}\n%%\n{X} ;", "1:4", "uses itself"),
        ("%%\n<S>a ;", "2:1", "S is not declared"),
        ("%%\n[a ;\n", "2:1", "not closed"),
        ("%%\n[z-a] ;", "2:2", "backwards"),
        ("%%\n(a ;", "2:1", "never closed"),
        ("%%\na { return NAME;", "2:3", "never closed"),
        ("%%\na |", "2:1", "share its action"),
        ("%%\n(a{1000}){1000} ;", "2:16", "more than 200,000 parts"),
        ("%{\n%%\na ;", "1:1", "has no %}"),
    ],
)
def test_a_fault_in_the_file_is_located(load, scanner, place, cause):
    with pytest.raises(csparse.GrammarError, match=f"s.l:{place}: .*{cause}"):
        load(scanner)
