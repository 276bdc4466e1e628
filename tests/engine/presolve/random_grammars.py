"""Seeded random grammars. Every rule that does not lead down the list of categories takes a word."""

from tests.oracles import patr_parses as oracle

FACTS = """
likes(a, b). likes(b, b). likes(f(a), a). likes(f(X), X).
size(a, 1). size(b, 2). size(f(_), 3).
double(X, Y) :- Y is 2 * X.
"""
PURE = [
    "A = B",
    "dif(A, B)",
    "likes(A, B)",
    "member(A, [a, f(b)])",
    "(A = a ; B = f(A))",
    "dif(f(A, B), f(B, a))",
]
IMPURE = ["A == B", "A \\== B", "atom(A)", "var(A)", "A \\= B", "(A = a -> B = b ; B = a)", "\\+ likes(A, B)"]
SUMS = [
    "V is A + B",
    "V is A - 2 * B",
    "V is A + 1, A < B",
    "V = A, A =\\= B",
    "V is A + B, V =< 3",
    "V #= B - A",
]
SUMS += ["dif(A, B), V is B", "V is A + 1, V = B", "(V is A ; V is B + 1)", "double(A, V), B >= 0"]
FRACTIONS = ["V is A / 2 + B", "V is A * B", "V is A / B", "V is max(A, B)", "V is 2 ** min(A, 3) - B"]


def _shapes(rng, categories=3):
    """Pairs of a head's number and its daughters: a number for a category, and text for a word."""
    for head in range(categories):
        lower = range(head + 1, categories)
        for _ in range(rng.randint(2, 3)):
            body = [
                rng.choice([*lower, *lower, rng.choice("ab")]) for _ in range(rng.choice([0, 1, 1, 2, 2]))
            ]
            if rng.random() < 0.3:
                body = rng.sample([rng.choice("ab"), rng.randrange(categories)], 2)
            yield head, body


def _term(rng, depth=2):
    kind = rng.choice("XXYYZab_" + "ffg" * (depth > 0))
    if kind in "fg":
        return f"{kind}({', '.join(_term(rng, depth - 1) for _ in range(1 + (kind == 'g')))})"
    return kind


def _goal(rng, goals):
    return "{" + rng.choice(goals).replace("A", rng.choice("XY")).replace("B", rng.choice("YZ")) + "}"


def _rules(rng, category, goals, unordered=False):
    lines = []
    for head, body in _shapes(rng):
        parts = [category(p) if isinstance(p, int) else f"[{rng.choice([p, p, 'X'])}]" for p in body]
        if unordered and len(parts) > 1 and rng.random() < 0.7:
            parts = [f"!([{', '.join(parts)}])"]
        if goals and rng.random() < 0.4:
            parts.insert(rng.randint(0, len(parts)), _goal(rng, goals))
        lines.append(f"{category(head)} --> {', '.join(parts) or '[]'}.")
    return "\n".join([*lines, FACTS])


def dcg(rng, goals=PURE):
    return _rules(rng, lambda number: f"n{number}({_term(rng)}, {_term(rng, 0)})", goals)


def impure_dcg(rng):
    return dcg(rng, PURE + IMPURE)


def cyclic_dcg(rng):
    """With rules from a category to itself, which only values can keep from repeating."""
    text = _rules(rng, lambda number: f"n{number}({rng.choice('abcXX')})", PURE[:2])
    for number in rng.choices(range(3), k=2):
        mother, daughter = rng.sample("abc", 2)
        text += f"n{number}({mother}) --> n{number}({daughter}).\n"
    return text


def unordered_dcg(rng):
    orders = rng.sample(["n1(a) < n2(_).", "n2(X) < n2(f(X)).", "[a] < n2(b).", "n1(b) < [b]."], 2)
    return _rules(rng, lambda number: f"n{number}({_term(rng, 1)})", PURE, unordered=True) + "\n".join(orders)


def dfg(rng):
    def features(depth):
        names = rng.sample("pqr", rng.randint(1, 2))
        values = [features(depth - 1) if depth and rng.random() < 0.3 else _term(rng, 0) for _ in names]
        return "{" + ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True)) + "}"

    return _rules(rng, lambda number: f"n{number}::{features(2)}", PURE[:3])


def sums(rng, goals=SUMS):
    lines = [":- use_module(library(clpfd))."]
    lines += [f"s(V) --> e(V), {{{rng.choice(['true', 'V > 0', 'V = 2', 'dif(V, 1)', 'size(_, V)'])}}}."]
    for body in rng.sample(["e(A), e(B)", "e(A), [a], {B = 1}", "[b], e(B), {A = 2}", "e(B), e(A)"], 2):
        goal = f"{{{rng.choice(goals)}}}"
        lines.append(f"e(V) --> {body}, {goal}.")
    lines += [f"e({rng.randint(-1, 3)}) --> [{word}]." for word in "aab"]
    return "\n".join([*lines, FACTS])


def fractions(rng):
    return sums(rng, SUMS[:3] + FRACTIONS)


def qpatr(rng):
    """Without the dummy macro, which would make all categories one and let it repeat over the same words."""
    rules = oracle.random_grammar(rng)
    return oracle.write([([n.replace("any", "p") for n in names], *rest) for names, *rest in rules])


def fcfg(rng):
    """Variables stand for whole structures as often as for atoms, so that parts are shared across rules."""

    def value(depth):
        kind = rng.choice(["?x", "?x", "?y", "?z", "a", *["nest", "nest"] * (depth > 0)])
        return structure(depth - 1) if kind == "nest" else rng.choice("aab") if kind == "a" else kind

    def structure(depth):
        return f"[{', '.join(f'{name}={value(depth)}' for name in rng.sample('FG', rng.choice([1, 2, 2])))}]"

    def symbol(part):
        return f"N{part}{structure(2)}" if isinstance(part, int) else f"'{part}'"

    return "\n".join(
        ["%start N0", *(f"{symbol(head)} -> {' '.join(map(symbol, body))}" for head, body in _shapes(rng))]
    )


def builders(rng):
    """Ambiguous rules that build trees, lists and sums. Now and then something looks at one."""
    looks = [
        "{A = x}",
        "{A \\= f(_, _)}",
        "{nonvar(B)}",
        "{dif(A, B)}",
        "{N < 3}",
        "!",
        "\\+ n1(A, _)",
        "{A = f(B, _)}",
    ]
    lines = []
    for head in (0, 0, 1, 1):
        body = [f"n{rng.randrange(2)}(A, M)", f"n{rng.randrange(2)}(B, N)"]
        body += [rng.choice(["{V is M + N}", "{V is M * N + 1}", "{V = M}"])]
        built = rng.choice(["f(A, B)", "f(B, A)", "[A|B]", "A", "f(A, _)"])
        if rng.random() < 0.25:
            body.append(rng.choice(looks))
        lines.append(f"n{head}({built}, V) --> [{rng.choice('ab')}], {', '.join(body)}.")
        if rng.random() < 0.5 and body[-1] not in looks[5:7]:
            lines[-1] = f"n{head}({built}, V) --> {', '.join(body)}."
    lines += [
        f"n{head}({rng.choice('xy_')}, {rng.randint(1, 2)}) --> [{word}]." for head in (0, 1) for word in "ab"
    ]
    return "\n".join(lines)


def tag_labels(rng):
    """Labels that record where trees adjoined. A few ask for one value."""

    def foot():
        return rng.choice(["X", "X", "X", "e", "l(X)"])

    return f"""start_symbol s(_).
initial one: s(T)/s(e) - [[a]].
initial two: s(T)/s(p(X, Y)) - [subst(s(X)), [b], subst(s({rng.choice("YYe")}))].
auxiliary left: s(T)/s(l(X)) - [[b], foot(s({foot()}))].
auxiliary right: s(T)/s(r(X)) - [foot(s({foot()})), [{rng.choice("ab")}]].
"""
