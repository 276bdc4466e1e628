"""`--limit` hides no bound and changes no order, and a prefix before a cut is no dead end."""

import pytest
from click.testing import CliRunner

import csparse
from csparse.cli import main

SLOW = (
    "t(1) --> [k]. t(2) --> [k]. t(3) --> [k], { spin(500) }. spin(0). spin(N) :- N > 0, M is N - 1, spin(M)."
)


@pytest.mark.parametrize(
    ("arguments", "code", "shown"),
    [
        (["count", "k"], 0, "at least 2"),
        (["parse", "k"], 0, "1 parse, and there may be more"),
        (["parse", "k", "--maximize", "arg1"], 3, "incomplete"),
        (["generate"], 0, "may be missing"),
    ],
)
def test_a_bound_is_named_beside_the_limit(arguments, code, shown, tmp_path):
    (tmp_path / "g.pl").write_text(SLOW)
    command, *rest = arguments
    options = ["--limit", "1", "--max-goal-steps", "100"]
    done = CliRunner().invoke(main, [command, str(tmp_path / "g.pl"), *rest, *options])
    assert done.exit_code == code
    assert shown in done.output
    assert "--max-goal-steps" in done.output


@pytest.mark.parametrize("name", ["concord", "telescope"])
def test_a_limit_gives_the_first_sentences(name):
    grammar = csparse.load(name)
    longer = list(grammar.generate(limit=600, max_length=5))
    for limit in (1, 2, 7, 30):
        assert list(grammar.generate(limit=limit, max_length=5)) == longer[:limit]


@pytest.mark.parametrize(
    ("text", "pattern", "sentence"),
    [
        ("s --> np, !, vp. np --> [the], [dog]. vp --> [barks].", "the ...", "the dog barks"),
        ("s --> [b], [b], [b], !.", None, "b b b"),
        ("s --> ( [a], [b], [c] -> [d] ; [e] ).", "a ...", "a b c d"),
        ("s --> \\+ \\+ ( [a], [a], [a] ), [a], [a], [a].", None, "a a a"),
        ("s --> p. p(S, R) :- S = [a, b, c|R].", "a ...", "a b c"),
    ],
)
def test_generation_goes_on_past_a_prefix(text, pattern, sentence):
    assert list(csparse.loads(text, "pl").generate(pattern, max_length=4)) == [tuple(sentence.split())]


def test_explain_counts_the_words_before_a_cut():
    grammar = csparse.loads("s --> np, !, vp. np --> [the], [dog]. vp --> [barks].", "pl")
    (cause,) = grammar.explain("the barks", max_edits=0).causes
    assert cause.message == "“barks” cannot come after “the”. Expected there: “dog”."
