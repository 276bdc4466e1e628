"""Seeded random grammars over the words a and b, one maker for each formalism, and their parse counts."""

import itertools
import os

import csparse
from tests.ground.gapping import random_grammars
from tests.oracles import random_mcfgs, random_tags, rewriter

ROUNDS = int(os.environ.get("CSPARSE_ROUNDS", "1"))
LONGEST = 4
STRINGS = [row for length in range(LONGEST + 1) for row in itertools.product("ab", repeat=length)]


def skeleton(rng):
    """Rules without cycles: one with no word uses only later categories."""
    for index, head in enumerate("stu"):
        for _ in range(rng.randint(2, 3)):
            words = rng.choices("ab", k=rng.choice([0, 1, 1, 1]))
            usable = "stu"[0 if words else index + 1 :]
            body = words + (rng.choices(usable, k=rng.choice([0, 0, 1, 1, 2])) if usable else [])
            yield head, rng.sample(body, len(body))


def features(rng):
    def symbol(name):
        return f"'{name}'" if name in "ab" else f"{name}[F={rng.choice(['x', 'y', '?p', '?p', '?q'])}]"

    rules = "".join(f"{symbol(head)} -> {' '.join(map(symbol, body))}\n" for head, body in skeleton(rng))
    return "%start s\n" + rules, "fcfg"


def patr(rng):
    def condition(variables):
        one, other = rng.choice(variables), rng.choice(variables)
        x, y = (f"{one}/f *= {value}" for value in "xy")
        return rng.choice([x, y, f"{one}/f *= {other}/f", f"({x} ; {y})", f"not ({x})"])

    text = "".join(f"{name}(F) :- F/cat *= {name}.\n" for name in ("s", "t", "u", "wa", "wb"))
    for number, (head, body) in enumerate(skeleton(rng), 1):
        names = [f"w{name}" if name in "ab" else name for name in body or ["a"]]
        daughters = ", ".join(f"{name}(D{index})" for index, name in enumerate(names))
        variables = ["M", *(f"D{index}" for index in range(len(names)))]
        text += f"{number} # {head}(M) ---> {daughters} :: {condition(variables)}.\n"
    return text + "a lex wa(F) :: F/f *= x.\nb lex wb(_).\n", "qpatr"


def logic_rule(head, parts):
    return f"{head} --> {', '.join(parts) or '[]'}.\n"


def meanings(rng):
    """Values that are built up, and now and then also matched."""
    text = ""
    for head, body in skeleton(rng):
        values = {
            index: rng.choice([f"M{index}"] * 5 + ["f(_)"])
            for index, name in enumerate(body)
            if name in "stu"
        }
        parts = [
            f"{n}({rng.choice('xyVV')}, {values[i]})" if i in values else f"[{n}]" for i, n in enumerate(body)
        ]
        built = f"{rng.choice('fg')}([{', '.join(values.values())}])"
        text += logic_rule(f"{head}({rng.choice('xyVV')}, {built})", parts)
    return text, "pl"


def arithmetic(rng):
    text = ""
    for head, body in skeleton(rng):
        parts = [f"[{name}]" if name in "ab" else f"{name}(N{index})" for index, name in enumerate(body)]
        total = " + ".join(
            [str(rng.randint(0, 2)), *(f"N{i}" for i, name in enumerate(body) if name in "stu")]
        )
        test = rng.choice(["true", "N mod 2 =:= 0", "N < 3", "N > 1", "N =\\= 2"])
        text += logic_rule(f"{head}(N)", [*parts, f"{{ N is {total}, {test} }}"])
    return text, "pl"


def goals(rng):
    text = "pick(x).\npick(y).\n"
    for head, body in skeleton(rng):
        parts = [f"[{name}]" if name in "ab" else f"{name}({rng.choice('xyVV')})" for name in body]
        extra = rng.choice([[], [], [], ["{ pick(V) }"], ["{ dif(V, x) }"]])
        text += logic_rule(f"{head}({rng.choice('xyVV')})", parts + extra)
    return text, "pl"


def control(rng):
    text = ""
    for head, body in skeleton(rng):
        parts = [f"[{name}]" if name in "ab" else name for name in sorted(body, key="stu".__contains__)]
        if rng.random() < 0.4:
            parts.insert(rng.randint(0, len(parts)), rng.choice(["!", "!", "\\+ [a]", "\\+ [b]"]))
        text += logic_rule(head, parts)
    return text, "pl"


def unordered(rng):
    text = ""
    for head, body in skeleton(rng):
        parts = [f"w{name}" if name in "ab" else name for name in body]
        text += logic_rule(head, [f"!([{', '.join(parts)}])"] if parts and rng.random() < 0.6 else parts)
    order = rng.sample(["s", "t", "u", "wa", "wb"], 5)
    text += "".join(f"{a} < {b}.\n" for a, b in itertools.combinations(order, 2) if rng.random() < 0.5)
    return text + "wa --> [a].\nwb --> [b].\n", "pl"


def tag(rng):
    return random_tags.as_tag(random_tags.random_grammar(rng, disjunctions=False), rng.random() < 0.5), "tag"


def mcfg(rng):
    return random_mcfgs.as_mcfg(random_mcfgs.random_grammar(rng)), "mcfg"


def gaps(rng):
    kind = rng.choice(random_grammars.KINDS)
    rules = random_grammars.random_grammar(kind, rng.random())
    # Most of these grammars have no sentence unless each category can end.
    endings = [rewriter.Rule((name,), (rng.choice(["[a]", "[b]"]),)) for name in ("y", "z")]
    text = rewriter.text_of(list(dict.fromkeys(rules + endings)))
    is_bounded = csparse.loads(text, "pl").check(max_length=0).properties["terminates"]
    return (text, "pl") if is_bounded else gaps(rng)


FORMALISMS = [features, patr, meanings, arithmetic, goals, control, unordered, tag, mcfg, gaps]


def parse_counts(grammar):
    """None if a bound leaves some count open."""
    counts = {}
    for row in STRINGS:
        result = grammar.count(list(row))
        if not result.complete:
            return None
        if result.count:
            counts[row] = result.count
    return counts
