import pytest

import csparse
from csparse.errors import GrammarError, UsageError


def lepda(text, **options):
    return csparse.loads(text, "lepda", **options)


def test_positions_are_shown_as_numbers(solver):
    (parse,) = csparse.load("adverbs").parse("ada sleeps soundly", solver=solver)
    assert parse.label == "s(0, 3, soundly(sleep(ada)))"
    adjoined = parse.children[1]
    assert (adjoined.label, adjoined.spans) == (
        "vp(1, 1, 2, 3, soundly(sleep(ada)), sleep(ada))",
        ((1, 1), (2, 3)),
    )


def test_without_a_directive_the_first_clause_is_the_start():
    grammar = lepda(
        """:- op(700, xfx, <-).
        s(A, D) <- []-[w(A, B, B, D)]-[].
        w(A, A, B, B) ← []-[]-[].
        w([‘a’|A], B, [b|C], D) <- []-[w(A, B, C, D)]-[].
        recognise(Words) :- s(Words, [])."""
    )
    assert [grammar.count(text).count for text in ("", "a a b b", "a b b")] == [1, 1, 0]


def test_without_a_directive_the_start_may_be_chosen():
    grammar = lepda("w([a|A], A). s(A, C) <- [w(A, B)]-[w(B, C)]-[].", start="s")
    assert grammar.count("a a").count == 1


def test_literals_without_positions_are_goals():
    grammar = lepda(
        """s(A, C, N) <- [pair(A, B, B, C, N)]-[N < 3]-[].
        pair(A, A, B, B, 0).
        pair(A, B, C, D, N) <- [A = [W|A1], opposite(W, V)]-[pair(A1, B, C, [V|D], M)]-[N is M + 1].
        opposite(up, down).
        opposite(in, out)."""
    )
    assert [parse.label for parse in grammar.parse("up in out down")] == ["s(0, 4, 2)"]
    assert [grammar.count(text).count for text in ("up out", "up up up down down down")] == [0, 0]


def test_clauses_that_become_the_same_are_one_parse():
    grammar = lepda("s(A, C) <- [w(A, B, B, C)]-[]-[]. w([a, b|A], A, [c|B], B). w([a, _|A], A, [c|B], B).")
    assert [grammar.count(text).count for text in ("a b c", "a z c")] == [1, 1]


def test_a_start_with_several_spans_is_refused():
    with pytest.raises(UsageError, match="several spans"):
        csparse.load("adverbs", start="vp(_, _, _, _, _, _)")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("s(A, B) <- [w(A, B)]-[].", "expected three lists"),
        ("s(A, B) <- [w(A, B)]-[w(A, B)]-[].", "two spans start, or two end"),
        ("s(A, B) <- [w(A, C)]-[]-[].", "nothing connects the position"),
        ("s(A, [b|B]) <- [w(A, B)]-[]-[].", "puts words back"),
        ("s([a], []) <- []-[]-[].", "must be a variable, or words before a variable"),
        ("s(A, B) <- [w(A, B), w(C, C)]-[]-[].", "a span of w/2 is in no span of the head"),
        ("s(A, B) <- [w(A, B), length(A, 1)]-[]-[].", "is used in more than two arguments"),
        ("s(A, B) <- [typo(A, B)]-[]-[].", "typo/2, which has no clauses"),
        ("s(A, B) <- [X]-[]-[].", "a literal is an atom or a compound term"),
        (":- start(s(A, B), A, C).", "must each be one argument"),
        (":- start(t(A, B), A, B).", "the start t/2 has no clauses"),
        ("s → w.", "--> belongs in a .pl file"),
        ("s(A, C) :- p(A, B, B, C). p(A, A, B, B). p(A, B, B, A).", "grammar rule over string positions"),
    ],
)
def test_what_is_no_grammar_is_located(text, cause):
    with pytest.raises(GrammarError, match=cause) as raised:
        lepda(f"s(A, B) <- [w(A, B)]-[]-[].\nw([a|A], A) <- []-[]-[].\n{text}")
    assert raised.value.location.line == 3
