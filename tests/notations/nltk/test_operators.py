"""`nom|acc`, `(Det)` and `Adj*` in a .fcfg."""

from itertools import product

import pytest

import csparse
from csparse.notations.nltk import operators

WORDS = """
A[N=1] -> 'a1'
A[N=2] -> 'a2'
B[N=1|2] -> 'b'
"""
SENTENCES = [words for size in range(4) for words in product(["a1", "a2", "b"], repeat=size)]


def trees(rules):
    grammar = csparse.loads(f"%start S\n{rules}{WORDS}", "fcfg")
    return [sorted(map(str, grammar.parse(words))) for words in SENTENCES]


@pytest.mark.parametrize("most", [0, 256])
@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("(A[N=?n]) B[N=?n]", "A[N=?n] B[N=?n] | B[N=?n]"),
        ("A? 'b'", "A 'b' | 'b'"),
        ("(A) (A) | 'b'", "A A | A | | 'b'"),
        ("(A[N=?n] | B (A[N=2]))", "A[N=?n] | B | B A[N=2] |"),
        ("A[N=?n]*", "| A[N=?n] | A[N=?n] A[N=?n] | A[N=?n] A[N=?n] A[N=?n]"),
        ("A[N=?free]+ 'b'", "A 'b' | A A 'b'"),
        ("A* A* B[N=?n]", "B[N=?n] | A B[N=?n] | A A B[N=?n]"),
        ("(A[N=?n] 'b')+ (B[N=1])", "A[N=?n] 'b' | A[N=?n] 'b' B[N=1]"),
        ("'b' A[N=1 | 2]* 'b'", "'b' 'b' | 'b' A 'b'"),
        ("B[N=1|3, M=[K=x]|[K=y]]", "B[N=1, M=[K=x]] | B[N=1, M=[K=y]]"),
    ],
)
def test_operators_stand_for_plain_rules(monkeypatch, most, short, long):
    expected = trees(f"S[N=?n] -> {long}")
    monkeypatch.setattr(operators, "MOST_EXPANSIONS", most)
    assert trees(f"S[N=?n] -> {short}") == expected
    assert any(expected)


def test_values_are_computed_in_a_rule_with_operators():
    grammar = csparse.loads("%start S\nS[V=(?x+?y)] -> A[N=?x] 'b'* B[N=?y]" + WORDS, "fcfg")
    assert sorted(parse.label for parse in grammar.parse("a1 b b")) == ["S[V=(1, 1)]", "S[V=(1, 2)]"]


def test_thirty_optional_parts():
    names = [f"C{index}" for index in range(30)]
    rules = [
        "S -> " + " ".join(f"({name}[N=?n])" for name in names),
        *(f"{n}[N=1|2] -> '{n}'" for n in names),
    ]
    assert csparse.loads("\n".join(rules), "fcfg").count(names[::2]).count == 2


def test_check_notes_what_nltk_will_not_read():
    grammar = csparse.loads("S -> (A) B*" + WORDS, "fcfg")
    report = grammar.check()
    assert [note.partition(": ")[0] for note in report.notes if "NLTK will not read" in note] == [
        "<grammar>:1:6",
        "<grammar>:1:11",
        "<grammar>:4:1",
    ]
    assert not grammar.warnings
    assert not [each for each in report.findings if each.severity != "info"]


def test_a_set_stays_a_set():
    grammar = csparse.loads("S -> N[C={nom,acc}]\nN[C={acc,nom}] -> 'both'\nN[C=nom] -> 'one'", "fcfg")
    assert ([grammar.count(word).count for word in ("both", "one")], grammar.warnings) == ([1, 0], [])


@pytest.mark.parametrize("options", [{"start": "B[N=1|2]"}, {}])
def test_alternative_values_are_refused_in_a_start(options):
    with pytest.raises(csparse.CsparseError, match="only in a rule"):
        csparse.loads(("" if options else "%start B[N=1|2]") + WORDS, "fcfg", **options)


@pytest.mark.parametrize("value", ["{?a+?b}", "(?a+?b)", "(?a, ?b)", "[G={?a, ?b}]", "(c+?open)"])
@pytest.mark.parametrize("directive", ["", "%start S\n"])
def test_a_computed_value_in_the_start_is_as_in_nltk(directive, value):
    nltk = pytest.importorskip("nltk")
    text = f"{directive}S[F={value}] -> A[F=?a] A[F=?b]\nS -> 'b'\nA[F={{p}}] -> 'a'"
    theirs = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text))
    grammar = csparse.loads(text, "fcfg")
    for words in (["a", "a"], ["b"]):
        assert grammar.count(words).count == len(list(theirs.parse(words)))
    assert ["%start S" in warning for warning in grammar.warnings] == ([] if directive else [True])
