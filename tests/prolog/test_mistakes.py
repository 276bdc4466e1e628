"""What a goal asks for and the evaluator lacks is an error that names it, never a failure."""

import pytest

import csparse
from tests.prolog.support import answers


@pytest.mark.parametrize(
    ("goal", "named"),
    [
        ("X is cube(2)", "cube/1"),
        ("X is 2 * pie", "pie/0"),
        ("1 < size([a], 2)", "size/2"),
        ("helper(X)", "tau/0"),
        ("char_type(a, numeric)", "numeric"),
        ("code_type(0'a, width(_))", "width"),
        ("must_be(colour, red)", "colour"),
        ("is_of_type(list(colour), [red])", "colour"),
        ("sort(0, upward, [a], X)", "upward"),
        ("compare(less, 1, 2)", "less"),
        ("when(known(X), true)", "known"),
        ("aggregate_all(total(A), member(A, [1]), X)", "total"),
        ("aggregate_all(mean, true, X)", "mean"),
        ("labeling([sideways], [1])", "sideways"),
        ("format(atom(X), '~z', [])", "~z"),
        ("format(atm(X), '~w', [a])", "atm"),
        ("format(atom(X), '~w ~w', [a])", "not enough arguments"),
        ("format(atom(X), '~w', [a, b])", "too many arguments"),
    ],
)
def test_the_error_names_it(goal, named):
    grammar = csparse.loads(f"s --> [a], {{ {goal} }}.\nhelper(X) :- X is tau.", "pl")
    with pytest.raises(csparse.GrammarError, match=named) as caught:
        grammar.count("a")
    assert caught.value.location.line == 1


def test_a_word_without_a_value_only_removes_the_parse():
    grammar = csparse.loads("s(V) --> [W], { V is W + 1 }.  s(0) --> [_].", "pl")
    assert [parse.label for parse in grammar.parse("pear")] == ["s(0)"]


def test_it_can_be_caught():
    assert answers("catch(_ is cube(2), error(type_error(_, X), _), true)") == ["cube/1"]
