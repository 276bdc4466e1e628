"""Seeded random DCGs whose goals walk terms of many sizes, and test them afterwards, agree with SWI-Prolog."""

import random
import re

import pytest

import csparse
from tests.notations.logic.support import counts, needs_swipl, run_swipl

SIZES = [0, 1, 4, 19, 35, 70]
WALKERS = """
make(0, _, Leaf, Leaf).
make(N, Kind, Leaf, T) :- N > 0, M is N - 1, node(Kind, N, Below, T), make(M, Kind, Leaf, Below).
node(list, N, T, [N|T]).
node(holes, _, T, [_|T]).
node(chain, _, T, f(T)).
node(tree, N, T, g(_, T, N)).
dup(X, X) :- var(X).
dup(X, Y) :- nonvar(X), X =.. [F|As], dups(As, Bs), Y =.. [F|Bs].
dups([], []).
dups([A|As], [B|Bs]) :- dup(A, B), dups(As, Bs).
fresh(X, _) :- var(X), !.
fresh(X, Y) :- functor(X, F, N), functor(Y, F, N), fresh(N, X, Y).
fresh(0, _, _) :- !.
fresh(N, X, Y) :- arg(N, X, A), arg(N, Y, B), fresh(A, B), M is N - 1, fresh(M, X, Y).
fill(X, Y) :- ( var(X) -> Y = hole ; X =.. [F|As], maplist(fill, As, Bs), Y =.. [F|Bs] ).
odd([], []).
odd([X|Xs], [X|Ys]) :- even(Xs, Ys).
odd(f(X), f(Y)) :- even(X, Y).
even([], []).
even([_|Xs], Ys) :- odd(Xs, Ys).
even(f(X), Y) :- odd(X, Y).
even(g(_, X, _), Y) :- odd(X, Y).
rev(Xs, Ys) :- rev(Xs, [], Ys).
rev([], Ys, Ys).
rev([X|Xs], Done, Ys) :- rev(Xs, [X|Done], Ys).
peel(X, X).
peel(X, Y) :- X = f(f(f(f(f(f(f(f(f(Z))))))))), peel(Z, Y).
nat(z).
nat(s(N)) :- nat(N).
"""
STEPS = [
    *(f"{walker}(A, B)" for walker in ("dup", "dup", "fresh", "fill", "odd", "even", "rev", "peel")),
    "append(A, [end], B)",
    "append(B, [_], A)",
    "copy_term(A, B)",
    "B = pair(A, _)",
    "term_variables(A, B)",
    "length(B, _)",
    "member(A, B)",
    "nat(B)",
]
TESTS = [
    "nonvar(A)",
    "nonvar(A)",
    "( var(A) -> B = free ; B = bound )",
    "( ground(A) -> B = ground ; B = open )",
    "( is_list(A) -> B = list ; B = other )",
    "( A = [_, _|_] -> B = long ; B = short )",
    "\\+ A = z",
    "A \\== []",
    "functor(A, B, _)",
    "findall(x, A = f(_), B)",
]


def random_grammar(seed):
    """A row of goals over shared variables, spread over clauses, braces and rules."""
    chance = random.Random(seed)
    kind = chance.choice(["list", "list", "holes", "chain", "tree"])
    leaf = chance.choice(["[]", "[]", "[]", "_"])
    parts, helpers, last = [f"{{make(N, {kind}, {leaf}, V0)}}"], [], 0
    for number in range(1, chance.randint(3, 6)):
        goal = chance.choice(STEPS if number == 1 or chance.random() < 0.4 else TESTS)
        source = last if chance.random() < 0.8 else chance.randrange(number)
        last = number if goal in STEPS else last
        name, args = f"p{seed}_{number}", f"(V{source}, V{number})"
        cut = chance.choice(["", "", "", ", !"])
        match chance.randrange(4):
            case 0:
                helpers.append(f"{name}(A, B) :- {goal}{cut}.")
                parts.append(f"{{{name}{args}}}")
            case 1:
                helpers.append(f"{name}(A, B) --> {{{goal}}}{cut}.")
                parts.append(name + args)
            case _:
                written = re.sub(r"\bB\b", f"V{number}", re.sub(r"\bA\b", f"V{source}", goal))
                parts.append(f"{{{written}}}{cut}")
    parts.insert(chance.randint(1, len(parts)), "[w]")
    body = ", ".join(parts)
    body = body.replace("}, {", ", ") if chance.random() < 0.3 else body
    values = ", ".join(f"V{each}" for each in range(1, number + 1))
    return "\n".join([f"s{seed}(v({values})) --> [N], {body}.", *helpers])


def compare(folder, seeds, sizes):
    """How many sentences both systems settled."""
    grammars = {seed: random_grammar(seed) for seed in seeds}
    main = f"""
        main :- set_prolog_flag(occurs_check, true), forall((member(Seed, {list(seeds)}), member(N, {sizes})), (
            atom_concat(s, Seed, Name), Start =.. [Name, V], All = findall(V, limit(60, phrase(Start, [N, w])), Vs),
            (   catch(call_with_inference_limit(All, 20000, Ended), _, fail), Ended \\== inference_limit_exceeded,
                length(Vs, Count), Count < 60
            ->  forall(member(X, Vs), (print(X), write(' ')))
            ;   write(endless) ), nl))."""
    expected = iter(run_swipl(folder, "\n".join([WALKERS, *grammars.values(), main])))
    settled = 0
    for text in grammars.values():
        grammar = csparse.loads(text + WALKERS, "pl")
        for size in sizes:
            wanted = {anonymous(value) for value in next(expected).split()}
            if wanted == {"endless"}:
                continue
            result = grammar.parse(f"{size} w", max_goal_steps=20_000)
            found = {anonymous(parse.label.partition("(")[2][:-1]) for parse in result}
            if not result.complete and re.search("nat|member|length", text):
                # Only a cut in another rule ends that search in Prolog.
                assert found <= wanted, f"size {size}\n{text}"
                continue
            assert result.complete, f"size {size}: {result.reason}\n{text}"
            assert found == wanted, f"size {size}\n{text}"
            settled += 1
    return settled


def anonymous(value):
    return re.sub(r"\b[A-Z_]\w*", "_", value.replace(" ", ""))


@needs_swipl
def test_random_programs(tmp_path):
    assert compare(tmp_path, range(20, 60), SIZES) > 100


@pytest.mark.parametrize(
    "rules",
    [
        "s --> [N], { make(N, list, [], L), dup(pair(_, L), Copy), nonvar(Copy) }.",
        "s --> [N], { make(N, holes, [], L), odd(L, Half) }, test(Half). test(X) --> { nonvar(X) }.",
        "s --> half(Half), { nonvar(Half) }. half(H) --> [N], { make(N, holes, [], L), odd(L, H) }.",
    ],
)
def test_no_size_is_special(rules):
    sizes = [*range(30, 40), 150, 400]
    assert counts(rules + WALKERS, *map(str, sizes)) == [1] * len(sizes)
