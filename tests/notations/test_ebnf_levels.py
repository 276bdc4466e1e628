"""EBNF with tokens above characters."""

from random import Random

import pytest

import csparse
from tests.support import outside_data

MARKED = """
[1] list ::= (item [,;])*
[2a] item ::= 'let' name | name | NUMBER | 'NUMBER'
@terminals
name ::= [a-z]+
NUMBER ::= DIGIT+ ('.' DIGIT+)?
DIGIT ::= [0-9]
comment ::= '{' ([^{}] | comment)* '}'
@pass [#x20#xA]+ | comment
"""
CAPITALS = "sum ::= sum '+' NUMBER | NUMBER\nNUMBER ::= DIGIT+\nDIGIT ::= [0-9]"
REX = """<?xqlint sample?>
text ::= (Name | Quoted | 'end' '!')* EOF
Name ::= Name^Token | 'in'
<?TOKENS?>
Name ::= [a-z]+
Quoted? ::= '<' .* '>'
Blank ::= #x20 | '%' [^#xA]* (#xA | $) /* ws: definition */
EOF ::= $
Name^Token << 'in'
<?ENCORE?> anything { at all
"""


def tokens(grammar, text):
    from csparse.errors import Source
    from encoders.budget import Budget

    read = grammar.core.dialect.lexer.lattice(Source("", text), Budget())
    return None if read.fault else [(arc.word, *arc.readings) for arc in read]


def test_the_longest_match_wins_and_then_a_string():
    assert tokens(csparse.loads(MARKED, "ebnf"), "let{a{b}}lets,1.5;\nNUMBER") == [
        ("let", "let"),
        ("lets", "name"),
        (",", ","),
        ("1.5", "<NUMBER>"),
        (";", ";"),
        ("NUMBER", "NUMBER"),
    ]


def test_only_what_the_grammar_passes_is_skipped():
    grammar = csparse.loads(MARKED, "ebnf")
    assert tokens(grammar, "a\tb") is None and tokens(grammar, "a {{}") is None


def test_rex_has_shortest_matches_preferences_and_ties():
    grammar = csparse.loads(REX, "ebnf")
    assert tokens(grammar, "<a> <b>in end % c") == [
        ("<a>", "Quoted"),
        ("<b>", "Quoted"),
        ("in", "in"),
        ("end", "Name", "end"),
    ]
    assert grammar.count("<a> in x").count == 1
    assert "Name and end match the same text" in grammar.core.omissions[0].message


@pytest.mark.parametrize(
    ("sentence", "options"),
    [("12+3", {}), ("NUMBER + NUMBER", {}), ("12+3", {"chars": True}), ("12", {"start": "NUMBER"})],
)
def test_capitals_are_tokens_and_characters_keep_their_meaning(sentence, options):
    (parse,) = csparse.loads(CAPITALS, "ebnf", **options).parse(sentence)
    assert ("DIGIT" in str(parse)) == bool(options)


@pytest.mark.parametrize(
    "text", ["S ::= NP 'x'\nNP ::= [a-z]", "s ::= NP\nNP ::= 'the cat'", "s ::= [a-z] S\nS ::= [#x20]"]
)
def test_capitals_alone_make_no_lexer(text):
    assert csparse.loads(text, "ebnf").core.dialect.lexer is None


def test_a_left_recursive_token_is_refused():
    with pytest.raises(csparse.GrammarError, match=r"3:7: the token rule N is left-recursive"):
        csparse.loads("s ::= N\n@terminals\nN ::= N 'a' | 'a'", "ebnf")


def test_a_name_missing_from_a_token_is_warned_of():
    assert "no rule defines digt" in csparse.loads("s ::= n\n@terminals\nn ::= digt+", "ebnf").warnings[0]


def test_tokens_are_spelt_as_text_that_is_read_back():
    grammar = csparse.loads(MARKED, "ebnf")
    wanted = ["let", "name", ",", "<NUMBER>", ";"]
    for seed in range(5):
        text = grammar.core.dialect.lexer.spell(wanted, Random(seed))
        assert [each[1] for each in tokens(grammar, text)] == wanted


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("turtle.ebnf", '@prefix a: <http://b/#>.\na:c a """x"y"""@en, (1.5e3 _:d) ; a:e [] .'),
        ("sparql11.bnf", "PREFIX a:<b> SELECT ?x WHERE {?x a:p 'q' FILTER(?x<-3)} LIMIT 5"),
    ],
)
def test_published_grammars(name, text):
    grammar = csparse.load(outside_data(f"languages/{name}"))
    assert (grammar.count(text).count, grammar.warnings) == (1, [])
