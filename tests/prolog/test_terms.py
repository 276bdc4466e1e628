"""The term reader and writer."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from csparse.errors import GrammarError, LimitError, Source
from csparse.prolog import Operators, Text, read_term, read_terms, write_term
from csparse.terms import Struct, Var, make_list, variant_key
from tests.notations.logic.support import needs_swipl, run_swipl

AS_IN_SWIPL = r"""
a :- b, c ; d -> e
1 - 2 - 3 + 4 * 5 ** 6
2 ^ 3 ^ 4
- 1 + -1 - (-1) - -(1) - - a
-(-(1))
- (1)
-(1, 2)
\+ a, \+ (b, c), \+(d)
f(+, -, *, ;, :-, !, [], {}, '|')
[+, - | mod]
f(a :- b, c)
(a, b ; c | d)
{a, b}
'{}'(x)
[a, b | T] = [T, _, _]
a:b:c
dynamic a/1, b/2
X = (dynamic), Y = - , Z = (:-)
'it''s' + 'a\'b' + 'tab\t' + '\x41\\101\\u00e9' + '\e\0\\s'
"say ""hi"" \"twice\""
`ab`
0'a + 0''' + 0'\n + 0'  + 0'% + 0'"
0xff + 0o17 + 0b101 + 36'z + 1_000_000 + 123456789012345678901234567890
1.5 + 2.5e-3 + 1r3
a /* one */ + /* two * / */ b
f(x)is y mod 2 rdiv 3
=..(a, b) =.. c
größe(Ärger, 猫, Ärger, _ärger, λ)
- - 1
* = *
\ a + @(b)
foo()
""".strip().splitlines()


def read(text):
    return read_term(Source("term", text)).term


@needs_swipl
def test_terms_are_read_as_swipl_reads_them(tmp_path):
    texts = write_term(make_list(map(Text, AS_IN_SWIPL)))
    shown = "write_term(T, [quoted(true), ignore_ops(true)])"
    lines = run_swipl(tmp_path, f"main :- forall(member(S, {texts}), (term_string(T, S), {shown}, nl)).")
    for text, line in zip(AS_IN_SWIPL, lines, strict=True):
        assert variant_key([read(text)]) == variant_key([read(line)]), text


def test_decimals_are_exact():
    assert read("0.1") == Fraction(1, 10)
    assert type(read("2.0e1")) is int


def test_an_operator_holds_from_its_declaration_until_it_is_removed():
    text = ":- op(700, xfx, [likes, hates]), op(200, yf, done).\na likes b done.\n:- op(0, xfx, likes).\na likes b."
    clauses = read_terms(Source("file", text))
    next(clauses)
    assert next(clauses).term == read("likes(a, done(b))")
    with pytest.raises(GrammarError, match="file:4:3: expected an operator"):
        list(clauses)


def test_a_declaration_does_not_leak_into_the_next_file():
    list(read_terms(Source("first", ":- op(700, xfx, likes).")))
    assert "likes" not in Operators()


def test_clauses_end_at_a_full_stop_before_layout():
    text = "#!/usr/bin/env swipl\na. b.% c.\nd('. ', 0'., 1.5).\nend_of_file.\nnot read ("
    assert [clause.text for clause in read_terms(Source("file", text))] == ["a", "b", "d('. ', 0'., 1.5)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f(a,\n  b c).", "2:5: expected a comma or ), found c"),
        ("a :- b\nc.", "2:1: expected an operator or a full stop, found c"),
        ("a = b = c.", "1:7: operator priority clash at ="),
        ("f('a).\ng('b').", "1:3: this quote is not closed"),
        ("a. /* b.", "1:4: this comment is not closed"),
        ("[a|b, c].", "1:5: expected an operator or ]"),
        ("F(a).", "1:1: F is a variable, so it cannot have arguments"),
        (r"a('\q').", r"1:4: unknown escape \q"),
        (r"a('\xD800\').", "1:4: this escape is not a character"),
        ("a(1r0).", "1:3: a rational number cannot have the denominator 0"),
        ("a(1e99999).", "1:3: an exponent can be at most"),
        ("a(2'12).", "1:3: this is not a number in base 2"),
        ("a(\x01).", "1:3: unexpected character U+0001"),
        ("a(b)", "1:4: expected an operator or a full stop, but the text ends"),
        (":- op(1300, xfx, a).", "1:4: an operator's priority is"),
        (":- op(200, xxf, a).", "1:4: an operator's type is"),
        (":- op(200, xfx, ',').", "1:4: ',' cannot be declared"),
    ],
)
def test_syntax_errors_are_located(text, message):
    with pytest.raises(GrammarError) as caught:
        list(read_terms(Source("file", text)))
    assert str(caught.value).startswith(f"file:{message}")


def test_nesting_is_limited_but_length_is_not():
    deep = "f(" * 5000 + "a" + ")" * 5000
    assert write_term(read(deep)) == deep
    assert write_term(read(str(list(range(20_000))))) == str(list(range(20_000)))
    with pytest.raises(LimitError, match="--max-nesting"):
        read("(" * 20_000 + "a" + ")" * 20_000)


NAMES = st.sampled_from([*r"a - + \+ :- , | ; mod is dynamic {} [] [|] . ^ = $ A".split(), "", "a b", "/*"])  # noqa: SIM905
LEAVES = st.one_of(
    NAMES,
    st.text(max_size=3),
    st.integers(-2, 2),
    st.sampled_from([Fraction(-1, 4), Fraction(1, 3), Var("X"), Var("Y")]),
    st.builds(Text, st.text(max_size=3)),
)
TERMS = st.recursive(
    LEAVES, lambda inner: st.builds(Struct, NAMES, st.lists(inner, min_size=1, max_size=2).map(tuple))
)


@given(TERMS, st.booleans())
def test_what_is_written_reads_back(term, spaces):
    assert variant_key([read(write_term(term, spaces=spaces))]) == variant_key([term])
