"""The bundled libraries, against those of SWI-Prolog."""

import csparse
from tests.notations.logic.support import counts, labels, needs_swipl, run_swipl

HEADER = ":- use_module(library(dcg/basics)).\n:- use_module(library(dcg/high_order)).\n"
BODIES = [
    "integer(X)",
    "number(N), { X is round(N * 10) }",
    "float(N), { X is round(N * 10) }",
    "xinteger(X)",
    "xinteger(26), { X = 1 }",
    "xdigits(X)",
    "sequence(digit, X)",
    "sequence(digit, `,`, X)",
    "sequence(nonblanks, `,`, X)",
    "sequence(digit, `,`, [A, B]), { X = A-B }",
    "sequence(`(`, digit, `,`, `)`, X)",
    "optional(digit(X), { X = none })",
    "foreach(member(_, [a, b]), digit(X))",
    "string_without(`,`, X)",
    "blanks, nonblanks(X)",
    "atom(1-2), { X = 1 }",
    "alpha_to_lower(X)",
    "prolog_var_name(X)",
]
INPUTS = ["12", "11", "-3", "+1a", "1a", "1.5", "1e2", "1.", "1,2", "1,2,", "(1,2)", "()", "1-2", "Ab c", ","]


@needs_swipl
def test_same_answers_as_swipl(tmp_path):
    rules = "".join(f"s{n}(r(X, R)) --> {body}, remainder(R).\n" for n, body in enumerate(BODIES))
    inputs = ", ".join(f"`{each}`" for each in INPUTS)
    main = f"""main :- forall((between(1, {len(BODIES)}, M), N is M - 1, member(In, [{inputs}])), (
        atom_concat(s, N, Name), S =.. [Name, _], findall(S, phrase(S, In), All), sort(All, Set),
        forall(member(T, Set), (writeq(T), write(' '))), nl))."""
    expected = iter(run_swipl(tmp_path, HEADER + rules + main))
    for body, rule in zip(BODIES, rules.splitlines(), strict=True):
        grammar = csparse.loads(HEADER + rule, "pl", codes=True)
        for text in INPUTS:
            found = {parse.label.replace(" ", "") for parse in grammar.parse(text)}
            assert found == set(next(expected).split()), (body, text)


def test_dcgs_of_other_systems():
    header = ":- use_module(library(dcgs)).\n"
    assert counts(header + 'top --> seq("ab").', "ab", "abab", chars=True) == [1, 0]
    assert labels(header + 's(X) --> ..., "(", seq(X), ")", ... .', "x(ab)y", chars=True) == ["s([a, b])"]
