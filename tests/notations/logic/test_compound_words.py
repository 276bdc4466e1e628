"""Words that are terms: typed, given from Python, and found by the searches over unknown words."""

import pytest

import csparse
from tests.notations.logic.support import labels

LANGUAGES = [
    ("s --> [tag(a)], [end].", {"tag(a) end"}),
    ("s --> [a-b], [[x, y]].", {"a-b [x,y]"}),
    ("s --> [num(N)], { member(N, [7, 8]) }.", {"num(7)", "num(8)"}),
    ("s --> [num(N)], { integer(N), N > 1 }.", {"num(2)"}),
    ("s --> [W/T], { lex(W, T) }. lex(dog, n). lex(naps, v).", {"dog/n", "naps/v"}),
    ("s --> [T], { T = id(X), name_(X) }. name_(x).", {"id(x)"}),
    ("s --> tok(op(+)). tok(T) --> [T].", {"op(+)"}),
    ("s --> [T], { token(T) }. token(kw(if)). token(t(f(X))) :- X = 1.", {"kw(if)", "t(f(1))"}),
    ("s --> p([key(a)]). p(Words) --> Words.", {"key(a)"}),
    ("s --> [W], { city(W) }. city('new york').", {"new york"}),
    ("s --> [name('Ada L')].", {"name('Ada L')"}),
]


@pytest.mark.parametrize(("text", "expected"), LANGUAGES)
def test_generate_finds_what_parses(text, expected):
    grammar = csparse.loads(text, "pl")
    found = list(grammar.generate(max_length=2))
    assert {" ".join(tokens) for tokens in found} == expected
    for tokens in found:
        assert grammar.count(grammar.core.dialect.join(tokens)).count == 1
    assert all(finding.kind != "no-sentence-found" for finding in grammar.check().findings)


def test_compare_and_ambiguity():
    first, second = (csparse.loads(f"s --> [tag({name})], [end].", "pl") for name in "ab")
    assert first.compare(second, max_length=3).verdict == "different"
    assert (
        csparse.loads("e --> e, [op(_)], e.  e --> [num(1)].", "pl").ambiguity(max_length=5).verdict
        == "ambiguous"
    )


def test_terms_from_python():
    grammar = csparse.loads("s(X, Y) --> [t(X)], [Y/_].", "pl")
    (parse,) = grammar.parse([("t", ["A b", 0.5]), ("/", "dog", ("n", 1))])
    assert parse.label == "s(['A b', 0.5], dog)"
    with pytest.raises(csparse.UsageError, match="is not a term"):
        grammar.parse([(1, 2)])


def test_a_word_stays_an_atom_where_no_term_is_wanted():
    assert labels("s(W) --> [W].", "f(x)") == ["s('f(x)')"]
    assert labels("s(W) --> [W], { adj(W) }, [_-_]. adj('well-known').", "well-known a-b") == [
        "s('well-known')"
    ]
    assert labels("s(F) --> [W], { W =.. [F|_] }.", "f(x)") == ["s(f)"]


@pytest.mark.parametrize(
    ("text", "unknown"),
    [
        ("s(X) --> [hi], [X].", []),
        ("s --> [hi], w(X), { atom_length(X, 4) }. w(X) --> [X].", []),
        ("s --> [hi], [X], { noun(X) }. noun(X) :- fruit(X). fruit(fig).", ["pear", "plum"]),
        ("s --> [hi], w(fig). w(X) --> [X].", ["pear", "plum"]),
        ("s --> [hi], [X], { integer(X) }.", ["pear", "plum"]),
    ],
)
def test_a_word_is_unknown_only_if_no_variable_takes_it(text, unknown):
    assert list(csparse.loads(text, "pl").count("hi pear plum").unknown_words) == unknown
