"""Grammars that the readers' tests and the fuzzer share."""

LISTS = {
    "ISO": (
        "ebnf",
        '(* ISO *)\na list = "(", [ an item, { ",", an item } ], ")" ;\nan item = "x" | a list .',
    ),
    "ISO, other signs": ("ebnf", "l = '(', (/ i, (: ',', i :) /), ')' . i = 'x' / l ."),
    "Wirth": ("ebnf", 'l = "(" [ i { "," i } ] ")" .\ni = "x" | l .'),
    "W3C": ("ebnf", "/* W3C */\n[1] l ::= '(' ( i ( #x2C i )* )? ')' [ wfc: none ]\n[2] i ::= [x] | l"),
    "angles": (
        "bnf",
        '<l> ::= "(" ")" | "(" <some items> ")"\n<some items> ::= <i> | <i> "," <some items>\n<i> ::= "x"\n | <l>',
    ),
    "plain": ("bnf", "<l> ::= ( ) | ( <is> )\n<is> ::= <i> | <i> , <is>\n<i> ::= x | <l>"),
    "Lark": ("lark", '?start: l\nl: "(" [i ("," i)*] ")" // list\n?i: X -> ex\n | l\nX: "x"\n%ignore " "'),
    "Lark template": ("lark", 'start: "(" sep{i, ","}? ")"\nsep{a, b}: a (b a)*\ni: "x" | start'),
}

CALCULATOR = r"""%{
#include <stdio.h>
static const char *brace = "%} }";  /* %% */
%}
%require "3.2"
%define api.value.type {struct value}
%code requires { struct value { int n; }; }
%union { double number; std::vector<std::pair<int, int>> *pairs; }
%destructor { free($$); } <*> ID
%token <number> NUM 258 "number"
%token IF "if" THEN "then" ELSE "else" ID
%type <std::vector<int>> exp stmt
%precedence THEN
%precedence ELSE
%nonassoc '<'
%left '-' '+'
%left '*'
%precedence NEG
%right '^'
%start input
%%
line: stmt '\n' | '\n' ;   // before the start
input: %empty | input line
stmt[result]: exp { printf("%g }\n", $1); /* { */ if (c == '}') { x(); } }
    | "if" exp "then" stmt
    | "if" exp "then" stmt "else" stmt
    | ID <number>{ begin(); } '=' exp[value] { $result = $value; }
    | error
    ;
exp: NUM
   | exp '<' exp
   | exp '+' exp { $$ = $1 + $3; }
   | exp '-' exp
   | exp '*' exp
   | '-' exp %prec NEG { $$ = -$2; }
   | exp '^' exp
   | '(' exp ')'
   ;
%%
int main() { return yyparse(); } ' " {
"""
