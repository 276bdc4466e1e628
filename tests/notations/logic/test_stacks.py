"""HOLD/HELD and extraposition grammars."""

import itertools
import random

import pytest

import csparse
from tests.notations.logic.support import counts, failure, labels, needs_swipl, run_swipl

NOUN = "\nnp(N)-->PROLOG(member(N,[ada,bo])):N:.\n"


def test_held_takes_what_hold_saved():
    text = "s(R)-->np(X):tries:HOLD(np,X)<inf(R):>:.\ninf(go(X))-->HELD(np,X):to:go:." + NOUN
    assert labels(text, "bo tries to go", "hold") == ["s(go(bo))"]
    assert counts(text, "to go", notation="hold", start="inf") == [0]


def test_the_automatic_rule_fills_any_one_place():
    text = "s(R)-->np(X):who:HOLD(np,X)<c(R):>:.\nc(saw(A,B))-->np(A):saw:np(B):." + NOUN
    assert labels(text, "ada who saw bo", "hold") == ["s(saw(ada, bo))"]
    assert labels(text, "ada who bo saw", "hold") == ["s(saw(bo, ada))"]
    assert counts(text, "ada who bo saw bo", "ada who saw", notation="hold") == [0, 0]
    (parse,) = csparse.loads(text, "hold").parse("ada who saw bo")
    assert parse.children[2].children[0].rule == "np(X)-->HELD(np,X):"


def test_an_inner_holding_hides_an_outer_one():
    inside = "s(A,B)-->HOLD(np,out)<HOLD(np,in)<np(A):np(B):>:>:." + NOUN
    after = "s(A,B)-->HOLD(np,out)<HOLD(np,in)<np(A):>:np(B):>:." + NOUN
    assert labels(inside, "", "hold") == []
    assert labels(after, "", "hold") == ["s(in, out)"]


def test_only_the_held_type_is_filled():
    assert counts("s-->HOLD(pp,x)<np(_):>:.\npp(x)-->here:." + NOUN, "", "ada", notation="hold") == [0, 0]


def test_the_papers_other_spellings():
    text = (
        "s(S) → np(X):HOLD(np,X)<v(V):>S=act(X,V).\nv(V)-->HELD(np,_):PROLOG(verb(V)):V.\nverb(naps)." + NOUN
    )
    assert labels(text, "ada naps", "hold") == ["s(act(ada, naps))"]


@pytest.mark.parametrize(
    ("notation", "text", "message"),
    [
        ("hold", "s-->a:.\ns-->HOLD(np,X)<a:.", "2:5: this HOLD is not closed by >"),
        ("hold", "s-->HOLD(np,X):a:.", "1:15: expected < after HOLD(...)"),
        ("hold", ":s-->a:.", "1:1: expected a term"),
        ("hold", "s-->a>:.", "1:6: this > belongs to no HOLD"),
        ("hold", "s-->HELD:.", "1:5: expected arguments, as in HELD(np,X)"),
        ("hold", "s-->PROLOG():.", "1:5: expected arguments"),
        ("hold", "s-->(HOLD(np,X)<a:>):.", "1:6: HOLD cannot stand inside other brackets"),
        ("xg", "s --> a ... b.", "1:7: ... stands only on the left side"),
        ("xg", "s --> a.\n[a] ... b --> c.", "2:1: [a] cannot be the left side"),
        ("xg", "s --> a.\na ... X --> [a].", "2:7: a left side holds only categories, words, goals"),
    ],
)
def test_errors_are_located(notation, text, message):
    assert failure(text, notation).startswith(message)


def test_an_extraposed_category_carries_its_values():
    text = "s(X) --> front, [saw], np(X).  np(ada) --> [ada].  front ... np(W) --> [W]."
    assert labels(text, "who saw", "xg") == ["s(who)"]
    assert labels(text, "who saw ada", "xg") == []


def test_a_comma_allows_no_words_between():
    assert counts("s --> a, [y], b.  a ... b --> [x].", "x y", notation="xg") == [1]
    assert counts("s --> a, [y], b.  a, b --> [x].", "x y", notation="xg") == [0]
    assert counts("s --> a, [w], [y].  a, [w] --> [x].", "x y", notation="xg") == [1]


def test_gaps_nest():
    rules = "a ... c --> [a].  b ... d --> [b]."
    assert counts(f"s --> a, b, d, c. {rules}", "a b", notation="xg") == [1]
    assert counts(f"s --> a, b, c, d. {rules}", "a b", notation="xg") == [0]


# An interpreter for the rules, with the stack that Pereira's translation threads.
PEREIRA = """
derive(_, [], [], S, S, X, X).
derive(G, [Part|Parts], [T|Ts], S0, S, X0, X) :- part(G, Part, T, S0, S1, X0, X1), derive(G, Parts, Ts, S1, S, X1, X).
part(_, Part, moved(Part), S, S, [_-Part|X], X).
part(_, [W], W, [W|S], S, X, X) :- ( X = [] ; X = [gap-_|_] ).
part(G, Name, t(Name, Moved, Ts), S0, S, X0, X) :-
    rule(G, Name, Moved, Body), derive(G, Body, Ts, S0, S, X0, X1), append(Moved, X1, X).
"""


def random_xg(seed):
    draw = random.Random(seed)
    written, facts = [], []
    for level in range(4):
        lower = ["[a]", "[b]", *2 * [f"n{below}" for below in range(level + 1, 4)]]
        for _ in range(2):
            body = draw.choices(lower, k=draw.randint(level < 2, 3 - level // 2))
            moved = [
                (draw.choice(["gap", "gap", "adjacent"]), draw.choice(["[a]", "n2", "n3"]))
                for _ in range(draw.choice([0, 0, 1, 2]) if level else 0)
            ]
            left = "".join(f"{' ...' if context == 'gap' else ','} {symbol}" for context, symbol in moved)
            written.append(f"n{level}{left} --> {', '.join(body) or '[]'}.")
            facts.append(f"rule({seed}, n{level}, [{', '.join(map('-'.join, moved))}], [{', '.join(body)}]).")
    return "\n".join(written), "\n".join(facts)


@needs_swipl
def test_random_extraposition_grammars(tmp_path):
    seeds = range(25)
    sentences = [list(words) for length in range(4) for words in itertools.product("ab", repeat=length)]
    made = [random_xg(seed) for seed in seeds]
    main = f"""main :- forall((member(G, {list(seeds)}), member(Words, {sentences})), (
        aggregate_all(set(T), part(G, n0, T, Words, [], [], []), Ts), length(Ts, N), print(N), nl))."""
    expected = iter(run_swipl(tmp_path, "\n".join([PEREIRA, *(facts for _, facts in made), main])))
    parsed = 0
    for text, _ in made:
        wanted = [int(next(expected)) for _ in sentences]
        assert counts(text, *sentences, notation="xg") == wanted, text
        parsed += sum(map(bool, wanted))
    assert parsed > len(seeds)


@pytest.mark.parametrize("notation", ["xg", "pl"])
@pytest.mark.parametrize("header", ["", ":- op(1200, xfx, --->). :- op(1001, xfy, ...).\n"])
def test_the_long_arrow(notation, header):
    text = header + "s ---> wh, [naps], np.\nwh ... np ---> [who].\nnp --> [ada]."
    assert counts(text, "who naps", "who naps ada", notation=notation) == [1, 0]
