"""A notation is guessed only on good evidence."""

import pytest

import csparse
from csparse.detection import detect_notation, foreign_format
from csparse.files import read_source
from csparse.loading import bundled_paths

FOREIGN = {
    "tree-sitter": "module.exports = grammar({\n  name: 'x',\n  rules: { s: $ => seq('a', $.s) }\n});\n",
    "CUP": "terminal PLUS, NUM;\nnon terminal e;\ne ::= e PLUS e | NUM ;\n",
    "Lemon": "program ::= expr.\nexpr ::= expr PLUS expr.\nexpr ::= NUM.\n",
    "Menhir": "%token <int> INT\n%start <int> main\n%%\nmain:\n| i = INT { i }\n",
    "Happy": "%name calc\n%tokentype { Token }\n%%\nExp : int { $1 }\n",
    "PEG": "Sum <- Digit ('+' Digit)*\nDigit <- [0-9]\n",
    "pest": 'sum = { num ~ ("+" ~ num)* }\nnum = @{ ASCII_DIGIT+ }\n',
    "JavaCC": "PARSER_BEGIN(X)\nclass X {}\nPARSER_END(X)\nvoid s() : {} { <A> }\n",
    "lex or flex": "%%\n[0-9]+ { return NUM; }\n",
    "nearley": 'sum -> sum "+" num {% add %}\n',
    "Ohm": 'Sums {\n  Sum = Sum "+" digit -- plus\n    | digit\n}\n',
    "LBNF": 'EAdd. Exp ::= Exp "+" Exp ;\n',
    "JSGF": "#JSGF V1.0;\ngrammar hello;\npublic <greet> = hello | hi;\n",
    "GOLD": "\"Start Symbol\" = <S>\n<S> ::= 'a'\n",
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named(name):
    with pytest.raises(csparse.GrammarError, match=f"looks like {name}, which csparse does not read"):
        csparse.loads(FOREIGN[name])


@pytest.mark.parametrize("name", ["Lemon", "Happy"])
def test_another_format_with_the_same_extension_is_named(name):
    with pytest.raises(csparse.GrammarError, match=f"looks like {name}"):
        csparse.loads(FOREIGN[name], "y")


def test_an_extension_names_a_format(tmp_path):
    (tmp_path / "g.pegjs").write_text('start = "a" ;')
    with pytest.raises(csparse.GrammarError, match="looks like PEG"):
        csparse.load(tmp_path / "g.pegjs")
    assert csparse.load(tmp_path / "g.pegjs", notation="ebnf").count("a").count == 1


@pytest.mark.parametrize(
    "text",
    [
        "name = value\nother = 3\n",
        'start = a / b\na = "x"\nb = "y"\n',
        "int main() {\n  p = q->next;\n}\n",
        "def f(x) -> int:\n    return x\n",
        "likes(ada, tea).\n",
        '{"rules": [1]}',
        "Dear reader: see a -> b.",
    ],
)
def test_other_text_is_no_grammar(text):
    with pytest.raises(csparse.GrammarError, match="no notation fits this file"):
        csparse.loads(text)


@pytest.mark.parametrize(
    ("text", "notation"),
    [
        ("s ---> np, vp.\nnp ---> [].", "pl"),
        ("marker ... trace ---> [that].\ns ---> marker.", "xg"),
        ("1 # s(S) ---> n(N).", "qpatr"),
        ("Grammar with 1 productions (start state = S)\n    S -> NP|<A-B> -LRB- '('", "cfg"),
        ("Grammar with 1 productions (start state = S)\n    S -> 'a' [1.0]", "pcfg"),
        ('pair = 1*2bit\nbit = "0" / "1"', "abnf"),
        ("a = %x41", "abnf"),
        ("root ::= [0-9]{2}", "gbnf"),
        ('tail ::= "b"\nroot ::= "a" tail', "gbnf"),
        ('s = 3 * "a", [ s ] ;', "ebnf"),
        ("grammar X;\ns : 'a' ;", "g4"),
    ],
)
def test_signs(text, notation):
    assert (foreign_format(text), detect_notation(text)) == (None, notation)


def test_no_example_is_taken_for_a_foreign_format():
    assert {foreign_format(read_source(path).text) for path in bundled_paths().values()} == {None}
