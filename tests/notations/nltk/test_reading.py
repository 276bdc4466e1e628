"""What the NLTK readers accept, and what they say about the rest."""

import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import csparse
from csparse.errors import Source
from tests.support import outside_data


def rules(text, notation="cfg", **options):
    core = csparse.loads(text, notation, **options).core
    return [core.dialect.show_rule(rule) for rule in core.rules]


@pytest.mark.parametrize("notation", ["cfg", "fcfg"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Top->'zed'", ["Top -> 'zed'"]),
        ("Top->Mid|'zed'", ["Top -> Mid", "Top -> 'zed'"]),
        ("Top -> PRP$ '#' # it's a comment", ["Top -> PRP$ '#'"]),
        ("\ufeffTop → ‘o’er’ “the”", ["Top -> 'o’er' 'the'"]),
        (r"Top -> 'o\'er' # it's", ['Top -> "o\'er"']),
        (r"Top -> '\'' | '\\'", ['Top -> "\'"', r"Top -> '\\'"]),
        (r"Top -> '\' 'a\b'", [r"Top -> '\\' 'a\\b'"]),
        ("Top -> 'a' | '' | | \"\"", ["Top -> 'a'", "Top ->", "Top ->", "Top ->"]),
        ("Top -> A \\\n  B \\  \n | C", ["Top -> A B", "Top -> C"]),
        ("# no continuation \\\nTop -> A # nor here \\\nA -> B", ["Top -> A", "A -> B"]),
        ("Top -> A\n  | B\n\n  | C", ["Top -> A", "Top -> B", "Top -> C"]),
        ("Top -> 'New York' \"|\" '->'", ["Top -> 'New York' '|' '->'"]),
        ("वाक्य -> संज्ञा -NONE- NP-SBJ", ["वाक्य -> संज्ञा -NONE- NP-SBJ"]),
    ],
)
def test_lines(text, expected, notation):
    assert rules(text, notation) == expected


def test_names_that_only_context_free_grammars_have():
    assert rules("S/NP -> NP^<S> A->B\nA->B -> 'x'") == ["S/NP -> NP^<S> A->B", "A->B -> 'x'"]


@pytest.mark.parametrize("name", ["atis.cfg", "toy.cfg"])
def test_same_rules_as_nltk(name):
    nltk = pytest.importorskip("nltk")
    text = outside_data(f"nltk/{name}").read_text("latin-1")
    start, productions = nltk.grammar.read_grammar(text, nltk.grammar.standard_nonterm_parser)
    assert rules(text) == [str(production).rstrip() for production in productions]
    assert csparse.loads(text, "cfg").core.start.term == start.symbol()


@pytest.mark.parametrize("notation", ["cfg", "fcfg"])
def test_start_and_undefined_categories(notation):
    grammar = csparse.loads("A -> 'a'\nB -> A A | Missing\n% start B", notation)
    assert [grammar.count(sentence).count for sentence in ("a", "a a")] == [0, 1]


@pytest.mark.parametrize("notation", ["cfg", "fcfg"])
def test_words_split_into_characters_with_the_input(notation):
    assert csparse.loads("S -> 'ab' S\nS -> 'c'", notation, chars=True).count("ababc").count == 1


@pytest.mark.parametrize("notation", ["cfg", "fcfg"])
def test_includes_and_lexicons(tmp_path, notation):
    main = tmp_path / f"main.{notation}"
    main.write_text("%include 'more rules.txt'\n# %include absent\nS -> A B")
    (tmp_path / "more rules.txt").write_text(f"%include {main.name}\nA -> 'a'")
    (tmp_path / "words.lex").write_text("B -> 'b'")
    grammar = csparse.load(main, lexicons=[tmp_path / "words.lex"])
    assert grammar.count("a b").count == 1
    assert len(grammar.core.rules) == 3
    main.write_text("S -> A\n%include absent.cfg")
    with pytest.raises(csparse.GrammarError, match=r"main\.f?cfg:2:1: .*absent\.cfg"):
        csparse.load(main)


def test_probabilities_are_exact():
    grammar = csparse.loads("S -> S 'a' [0.1] | 'a' [.9]", "pcfg")
    assert [parse.probability for parse in grammar.parse("a a a")] == [Fraction(9, 1000)]
    assert not grammar.warnings


@pytest.mark.parametrize(
    ("text", "notation", "warning"),
    [
        ("S -> 'a' [0.5] | 'b' [2e-1]", "pcfg", "1:1: the probabilities of S sum to 0.7, not 1"),
        ("S -> 'a' [1] | 'b'", "pcfg", "1:16: this rule for S has no probability, so it gets 0"),
        (
            "S -> N[C={nom,acc}]\nN[C=nom] -> 'a'",
            "fcfg",
            "1:10: {acc,nom} is a set, so it never matches C=nom",
        ),
        ("S -> NP [NUM=sg]", "fcfg", "1:9: after a space, [...] is a category of its own"),
        ("S[M=<(ff kim)>] -> 'a'", "fcfg", "1:5: (f a) in this expression is read as f(a)"),
        ("S[M=<ff(kim))>] -> 'a'", "fcfg", "1:5: an unmatched ')'"),
    ],
)
def test_warnings(text, notation, warning):
    (found,) = csparse.loads(text, notation).warnings
    assert warning in found


@pytest.mark.parametrize(
    ("text", "notation", "message"),
    [
        ("# nothing", "cfg", "1:1: the grammar has no rules"),
        ("S -> A\nA B", "cfg", "2:3: expected '->', found 'B'"),
        ("S-->A", "cfg", "1:2: the arrow in NLTK's notation is '->', not '-->'"),
        ("S ::= A", "fcfg", "1:3: the arrow in NLTK's notation is '->', not '::='"),
        ("S -> A -> B", "cfg", "1:8: a second arrow"),
        ("S -> A \\\n 'b", "cfg", "2:2: this quote is never closed"),
        ("S -> A, B", "cfg", "1:7: expected a category or a quoted word, found ','"),
        ("S -> (A) 'b'", "cfg", "1:6: a word needs quotes; an optional part in ( ) needs a .fcfg file"),
        ("S -> A* 'b'", "cfg", "1:7: a word needs quotes; a part with *, + or ? needs a .fcfg file"),
        ("S -> (A 'b'", "fcfg", "1:6: this bracket is not closed on its line"),
        ("S -> A) 'b'", "fcfg", "1:7: expected a category or a quoted word, found ')'"),
        ("S -> A[F=a|]", "fcfg", "1:12: expected a value"),
        ("'s' -> A", "cfg", "1:1: expected a category"),
        ("%begin S", "cfg", "1:1: the directives are"),
        ("%start S T", "cfg", "1:10: expected the end of the line, found 'T'"),
        ("S -> A[NUM=sg]", "cfg", "1:7: features need a .fcfg file"),
        ("S -> 'a' [1.5]", "pcfg", "1:10: a probability cannot be greater than 1"),
        ("S[F=a, G=b, F=c, ] -> A", "fcfg", "1:13: the feature F is given twice"),
        ("S[F=a\nA -> B", "fcfg", "1:2: this bracket is not closed on its line"),
        ("S[F=a -> A", "fcfg", "1:7: expected ',' or ']'"),
        ("S[F] -> A", "fcfg", "1:4: expected '=' after the feature F"),
        ("S[F=] -> A", "fcfg", "1:5: expected a value, found ']'"),
        ("S[F=(1)[]] -> A[G->(1)]", "fcfg", "1:18: nothing earlier in this category is tagged (1)"),
        ("S[F=(1)[], G=(1)[]] -> A", "fcfg", "1:15: the tag (1) is used twice"),
        ("S[F=(1)[a, ->(1)]] -> A", "fcfg", "1:12: a list cannot hold itself"),
        ("S[*odd*=a] -> A", "fcfg", "1:3: the only special features are"),
        ("S -> [a, b]", "fcfg", "1:6: a list cannot be a category"),
        ("S[F=(a b)] -> A", "fcfg", "1:8: expected ',', '+' or ')'"),
        (r"S[F='\x'] -> A", "fcfg", "1:5: this string has a bad escape"),
        ("S[F=<p(] -> A", "fcfg", "1:5: this logic expression is never closed"),
        ("S[F=<p &>] -> A", "fcfg", "1:5: bad logic expression"),
        (
            r"S[F=<(\P.P(P))(\P.P(P))>] -> A",
            "fcfg",
            "1:5: this logic expression is too large, or is not reduced",
        ),
        (r"S[F=<(\P.-P(P))(\P.-P(P))>] -> A", "fcfg", "1:5: this logic expression is too large, or is not"),
    ],
)
def test_errors(text, notation, message):
    with pytest.raises(csparse.GrammarError) as raised:
        csparse.loads(text, notation)
    assert f"<grammar>:{message}" in str(raised.value)


def test_limits():
    deep = "S" + "[F=" * 3000 + "a" + "]" * 3000 + " -> 'a'"
    assert csparse.loads(deep, "fcfg").count("a").count == 1
    with pytest.raises(csparse.LimitError, match="--max-nesting"):
        csparse.loads(deep, "fcfg", max_nesting=100)
    with pytest.raises(csparse.LimitError, match="--max-rules"):
        csparse.loads("S -> 'a' | 'b' | 'c'", "cfg", max_rules=2)


def test_logic_without_nltk(monkeypatch):
    monkeypatch.setitem(sys.modules, "nltk.sem.logic", None)
    assert csparse.loads("S[F=(a+?x)] -> 'a'", "fcfg").count("a").count == 1
    with pytest.raises(csparse.GrammarError, match=r"1:5: logic expressions need NLTK"):
        csparse.loads("S[F=<p>] -> 'a'", "fcfg")


@pytest.mark.parametrize(
    "category",
    [
        "Act[K=one]",
        "S/NP",
        "V[+AUX, -INV, N=3, T='two words', U='3', V=None]/?x",
        "A[F=(1)B[G=[]], H->(1)]/NP[CASE=acc]/PP",
        "A[F=[a, [b], ?x], S={a, b}, T=(a, (), {/}), U=(?x+a), V={?x+?y}]",
        r"A[M=<\x.(?pp(x) -> qq(x,@y))>]",
        "(1)A[SELF->(1)]",
        "?x[F=a]",
        "[F=a]",
    ],
)
def test_categories_print_as_written(category):
    assert rules(f"{category} -> 'a'", "fcfg") == [f"{category} -> 'a'"]


def test_values_read_alone():
    dialect = csparse.load("questions").core.dialect
    for text in ("sg", "3", "'a b'", "(a, b)", "NP[F=a]/PP"):
        assert dialect.show_value(dialect.read_value(Source("value", text))) == text
    with pytest.raises(csparse.GrammarError, match="value:1:3: expected nothing more"):
        dialect.read_value(Source("value", "a b"))


PIECES = [
    *"SAa1 \n\\|#'\"[](){}<>=,+-/?*%.‘’→",
    *(" -> ", "S -> ", "%start ", "[0.5]", "[F=", "?x", "(1)", "->(1)", "*type*", "*slash*", "<\\x.pp(x)>", "'a'"),
    *("(A)*", "|b", "E'", "ε", "Grammar with 1 productions (start state = S)\n"),
]  # fmt: skip
SEEDS = [
    "",
    "S -> A 'b' [0.5] | [0.5]",
    "S[F=(1)[G=?x], H->(1), M=<?f(a)>, T=(?x+{a})]/B -> A[+F, L=[a, b], ] 'b'",
]


@pytest.mark.parametrize("notation", ["cfg", "pcfg", "fcfg"])
@settings(max_examples=120)
@given(
    st.sampled_from(SEEDS),
    st.integers(0, 80),
    st.integers(0, 3),
    st.lists(st.sampled_from(PIECES) | st.characters(), max_size=8),
)
def test_any_text_is_a_grammar_or_a_located_error(notation, seed, at, cut, pieces):
    try:
        assert rules(seed[:at] + "".join(pieces) + seed[at + cut :], notation)
    except csparse.GrammarError as error:
        assert 0 <= error.location.offset <= len(error.location.source.text)
