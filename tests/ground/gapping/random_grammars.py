"""Seeded random gapping grammars over the words a and b."""

import random
from itertools import product

from tests.oracles.rewriter import Gap, Rule


def sentences(most_words):
    return [" ".join(words) for length in range(most_words + 1) for words in product("ab", repeat=length)]


KINDS = (
    "context",
    "in place",
    "moving symbols",
    "swapping gaps",
    "erasing",
    "restricted",
    "arguments",
    "dominators",
    "goals",
    "mixed",
)


def random_grammar(kind, seed):
    """Ordinary rules for a few categories, and one to three rules of a kind."""
    rng = random.Random(f"{kind} {seed}")
    categories = ["x", "y", "z"]
    words = ["[a]", "[b]"]

    def some(low, high, word_share=0.4):
        chosen = [
            rng.choice(words if rng.random() < word_share else categories)
            for _ in range(rng.randint(low, high))
        ]
        if kind in ("arguments", "mixed"):
            return [f"x({rng.choice('12VV')})" if each == "x" else each for each in chosen]
        return chosen

    def gap(name, restricted):
        listed = tuple(rng.sample(["y", "z", *words], 2))
        if restricted:
            return rng.choice([Gap(name, listed), Gap(name, None, listed)])
        return Gap(name, length=rng.randint(0, 2) if kind == "goals" and rng.random() < 0.7 else None)

    def special(own):
        count = {"context": 0, "swapping gaps": rng.choice([2, 2, 3])}.get(own, rng.choice([1, 1, 2]))
        gaps = [
            gap(f"G{index}", own == "restricted" or (own != "in place" and rng.random() < 0.15))
            for index in range(count)
        ]
        least = (
            0
            if own in ("moving symbols", "swapping gaps", "erasing")
            or (own == "restricted" and rng.random() < 0.4)
            else 1
        )
        left = (
            some(least, 2 - bool(count) * (rng.random() < 0.8), 0.15)
            if count
            else some(rng.choice([0, 2, 2, 2, 2]), 2, 0.25)
        )
        kept = [Gap(each.name) for each in gaps[own == "erasing" :]]
        if own == "swapping gaps":
            rng.shuffle(kept)
        right = some(0, 2 - bool(kept) * (rng.random() < 0.6), 0.6)
        for each in gaps:
            left += [each, *some(least, 1, 0.15)]
        for each in kept:
            right += [each, *some(0, 1, 0.6)]
        return Rule(tuple(left), tuple(right))

    rules = [Rule(("s",), tuple(some(2, 4, 0.2)))]
    for _ in range(rng.randint(2, 4)):
        rules.append(Rule(tuple(some(1, 1, 0)), tuple(some(0, 2, 0.7))))
    rules += [special(rng.choice(KINDS[:6]) if kind in KINDS[6:] else kind) for _ in range(rng.randint(1, 3))]
    # Rules that could become identical are one rule to the engine, but two here.
    distinct = {}
    for rule in rules:
        distinct.setdefault(
            tuple(
                tuple(each if isinstance(each, Gap) else each.split("(")[0] for each in side)
                for side in rule[:2]
            ),
            rule,
        )
    rules = list(distinct.values())
    for index, rule in enumerate(rules) if kind in ("dominators", "mixed") else ():
        if index and rule.left and rng.random() < 0.4:
            writer = rng.choice([0, rng.randrange(len(rules))])
            rules[index] = rule._replace(dominator=(rng.randrange(len(rule.left)), writer))
    return rules


def random_cut_grammar(seed):
    """An ambiguous grammar that rewrites in place, in which gapping rules with and without cuts compete."""
    rng = random.Random(f"cuts {seed}")

    def below(category, most):
        later = ["[a]", "[a]", "[b]", *"xyz"["xyz".index(category) + 1 :]]
        return tuple(rng.choice(later) for _ in range(rng.randint(0, most)))

    rules = [Rule(("s",), tuple(rng.choice("xyz") for _ in range(rng.randint(3, 5))))]
    for category in rng.choices("xyz", k=rng.randint(2, 5)):
        rules.append(Rule((category,), below(category, 2)))
    for _ in range(rng.randint(2, 4)):
        head, *partners = rng.choices("xxyz") + rng.choices("xyz", k=rng.choice([1, 1, 1, 2]))
        left, right = (head,), below(head, 1)
        for index, partner in enumerate(partners):
            never = (rng.choice(["y", "z", "[b]"]),) if rng.random() < 0.15 else ()
            left += (Gap(f"G{index}", never=never, longest=rng.random() < 0.3), partner)
            right += (Gap(f"G{index}"), *below(partner, 1))
        rules.append(Rule(left, right, cut=rng.random() < 0.7))
    sides = [tuple(str(each)[:8] for each in (*rule.left, "-->", *rule.right)) for rule in rules]
    return [rule for index, rule in enumerate(rules) if sides[index] not in sides[:index]]


def marker_grammar(kind, seed):
    """Markers that pass over words, rewrite them, vanish, or carry symbols of which a dominator then asks."""
    rng = random.Random(f"markers {kind} {seed}")
    words, markers = ["[a]", "[b]"], ["x", "y"]

    def some(symbols, low, high):
        return tuple(rng.choices(symbols, k=rng.randint(low, high)))

    start = [*some(words, 1, 2), *some(markers, 1, 2), "z"]
    rng.shuffle(start)
    rules = [Rule(("s",), tuple(start)), Rule(("z",), some(words, 0, 1))]
    for marker in markers:
        word, step = rng.choice(words), rng.choice([1, -1])
        rules.append(Rule((marker, word)[::step], (*some(words, 1, 2), rng.choice(markers))[::step]))
        rules.append(Rule((marker, *some([*words, "z"], 0, 1))[::step], some(words, 0, 1)))
    if kind == "erasing":
        rules.append(Rule((rng.choice(markers), Gap("G"), rng.choice(["z", *words])), some(words, 0, 1)))
    if kind == "carrying":
        first, last = rng.sample(["x", "y", "z"], 2)
        rules.append(Rule((first, Gap("G"), last), (*some(markers, 0, 1), Gap("G"), *some(words, 0, 1))))
        rules.append(Rule((rng.choice(words),), some(words, 0, 2), (0, len(rules) - 1)))
        for index in rng.sample(range(1, len(rules) - 1), 2):
            dominator = rng.randrange(len(rules[index].left)), rng.choice([0, len(rules) - 2])
            rules[index] = rules[index]._replace(dominator=dominator)
    return rules if kind == "carrying" else list(dict.fromkeys(rules))
