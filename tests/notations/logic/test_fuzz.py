"""Damaged grammars give a parse or a message, and never a traceback."""

import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import csparse
from tests.support import ROOT

SAMPLES = {
    "pl": [
        "logic/control.pl",
        "logic/meta.pl",
        "logic/calculator.pl",
        "order/london.pl",
        "order/metarules.pl",
    ],
    "dcg": ["logic/binary.pl", "logic/relatives.pl", "order/puella.pl", "order/scrambling.pl"],
    "hold": ["logic/ellipsis.hold"],
    "xg": ["gaps/islands.xg", "gaps/abc-nested.xg"],
}
PIECES = [
    *r"""( ) [ ] { } , . ; | ! : :: :- --> ==> ==>* =: -> \+ < > ... ^ = ' " ` % /* 0' 1 -1 X _ a s [] {}
    "ab" [X] [a|X] {X} {!} f() call call(X) call(a,X) phrase(X) !(X) !([a,X]) gap(G) forall in yield
    HOLD HELD PROLOG HOLD(np,X)< >: forbidden(a,X) start(X) op(1,2,3) s::{a=1} X::Y""".split(),  # noqa: SIM905
    "\n",
    "\0",
]
TOKEN = re.compile(r"\w+|\s+|-->|:-|::|.")


def check(text, notation, sentence):
    try:
        grammar = csparse.loads(text, notation, max_rules=2000)
    except csparse.CsparseError as error:
        assert error.location is not None, error
        return
    with suppress(csparse.CsparseError):
        for parse in grammar.parse(sentence, limit=2, timeout=2, max_depth=10, max_goal_steps=2000):
            assert parse.to_dict()["category"] == parse.category


@pytest.mark.parametrize("notation", SAMPLES)
@settings(max_examples=80)
@given(data=st.data())
def test_damaged_samples(notation, data):
    path = ROOT / "grammars" / data.draw(st.sampled_from(SAMPLES[notation]))
    tokens = TOKEN.findall(re.sub(r"(?m)^%.*", "", path.read_text(encoding="utf-8")))
    for _ in range(data.draw(st.integers(1, 2))):
        place = data.draw(st.integers(0, len(tokens) - 1))
        tokens[place : place + data.draw(st.integers(0, 1))] = [data.draw(st.sampled_from(["", *PIECES]))]
    first_test = re.search(r"(?m)^[1-9+] : ([^=\n]*)", path.with_suffix(".suite").read_text(encoding="utf-8"))
    check("".join(tokens), notation, first_test[1].strip())


LEAVES = st.sampled_from(
    [*'a s X Y _ 1 [] [a] [X] [a|X] "a" ! {} {X} {!} {X=a} {a=1} f() gap(X) a(X) library(x)'.split()]  # noqa: SIM905
)
FORMS = """(A,B) (A;B) (A->B) (A*->B) \\+(A) {A} [A,B] !(A) !([A,B]) !(A,B) (A::B) (A::{f=B}) (A=:B) (A==>*B)
    call(A) call(A,B) phrase(A) {phrase(A,B)} (A:B) (A^B) (A\\B) (A-->B) (A<B) seq(A) gap(A,B) '...'(A,B)"""
STATEMENTS = """s-->A. s-->A,B. A-->B. s,A-->B. A:-B. :-A. A==>B. (s-->A)==>(s-->B). A<B. :-start(A).
    forbidden(A,B). forall(in(X,A)),B. :-dynamic(A). :-module(A,B). A=>B. a(A)-->B."""


def filled(forms, parts):
    return st.builds(
        lambda form, a, b: re.sub("[AB]", lambda hole: f" {a if hole[0] == 'A' else b} ", form),
        st.sampled_from(forms.split()),
        parts,
        parts,
    )


TERMS = st.recursive(LEAVES, lambda inner: filled(FORMS, inner), max_leaves=4)


@pytest.mark.parametrize("notation", ["pl", "xg", "hold"])
@settings(max_examples=100)
@given(st.lists(filled(STATEMENTS, TERMS), min_size=1, max_size=2))
def test_well_formed_terms_in_odd_places(notation, statements):
    check("\n".join(["s --> a.", "a --> [a].", *statements]), notation, "a")
