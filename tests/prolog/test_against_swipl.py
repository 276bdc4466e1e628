"""Each line of agreed.txt is a goal that must give X the values that it gets in SWI-Prolog."""

from pathlib import Path

import pytest

from tests.prolog.support import answers, needs_swipl, run_swipl

GOALS = Path(__file__).with_name("agreed.txt").read_text(encoding="utf-8").splitlines()
PROGRAM = """
biggest(X, Y, X) :- X >= Y, !.
biggest(_, Y, Y).
size([], 0).
size([_|T], N) :- size(T, M), N is M + 1.
fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H ).
first_big(X) :- member(X, [1, 5, 7]), ( X > 2 -> ! ; fail ).
first_big(none).
down(0, []).
down(N, [N|T]) :- N > 0, M is N - 1, down(M, T).
look_up(K, [K-V|_], W) :- !, V = W.
look_up(K, [_|T], V) :- look_up(K, T, V).
"""
DRIVER = """
:- use_module(library(clpfd)).
show(Text) :-
    term_string(Goal, Text, [variable_names(Names)]), memberchk('X' = X, Names),
    forall(Goal, (term_variables(X, Vs), maplist(=('$VAR'('_')), Vs), writeq(X), write('\\t'))), nl.
main :- read_file_to_string('%s', Text, [encoding(utf8)]), set_stream(user_output, encoding(utf8)),
    split_string(Text, "\\n", "\\n", Lines), maplist(show, Lines).
"""


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    path = tmp_path_factory.mktemp("swipl") / "driver.pl"
    path.write_text(PROGRAM + DRIVER % Path(__file__).with_name("agreed.txt"))
    return dict(zip(GOALS, run_swipl(path, "main"), strict=True))


@needs_swipl
@pytest.mark.parametrize("goal", GOALS)
def test_same_answers(goal, expected):
    assert answers(goal, PROGRAM) == expected[goal].split("\t")[:-1]
