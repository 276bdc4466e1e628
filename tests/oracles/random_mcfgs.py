"""Random multiple context-free grammars, and their derivations by building tuples of strings."""

import itertools
from collections import Counter
from functools import cache

CATEGORIES = "SABC"


def random_grammar(rng):
    """Rules as (head, daughters, layout). One without a word uses only later categories, so none cycles."""
    fan_outs = {"S": 1, "a": 1, "b": 1} | {name: rng.randint(1, 3) for name in CATEGORIES[1:]}
    rules = []
    for index, head in enumerate(CATEGORIES):
        for number in range(rng.randint(2, 3)):
            words = rng.choices("ab", k=rng.choice([0, 0, 1, 1, 2]))
            pool = CATEGORIES if words and number else CATEGORIES[index + 1 :]
            daughters = words + (rng.choices(pool, k=rng.choice([0, 1, 1, 2, 3])) if pool else [])
            rng.shuffle(daughters)
            pieces = [(i, span) for i, name in enumerate(daughters) for span in range(fan_outs[name])]
            rng.shuffle(pieces)
            cuts = [0, *sorted(rng.choices(range(len(pieces) + 1), k=fan_outs[head] - 1)), len(pieces)]
            rules.append(
                (head, tuple(daughters), tuple(tuple(pieces[a:b]) for a, b in itertools.pairwise(cuts)))
            )
    return list(dict.fromkeys(rules))


def as_mcfg(rules):
    lines = []
    for head, daughters, layout in rules:
        body = " ".join(name if name.isupper() else f'"{name}"' for name in daughters)
        spans = "".join("[" + ";".join(f"{i},{span}" for i, span in pieces) + "]" for pieces in layout)
        lines.append(f"{head} --> {body} {spans}")
    return "\n".join(lines)


def as_lepda(rules, rng):
    """Each predicate orders its positions in its own way, and a number sets each clause apart."""
    orders = {head: rng.sample(range(2 * len(spans) + 1), 2 * len(spans) + 1) for head, _, spans in rules}

    def literal(name, arguments):
        return f"c{name}({', '.join(arguments[i] for i in orders[name])})"

    lines = [f":- start({literal('S', ['In', 'Out', '_'])}, In, Out)."]
    for number, (head, daughters, layout) in enumerate(rules):
        ends, head_ends = {}, []
        for span, pieces in enumerate(layout):
            # From right to left, so that each word goes in front of the position after it.
            position = right = f"P{span}"
            for place, piece in reversed(list(enumerate(pieces))):
                if daughters[piece[0]].islower():
                    position = f"[{daughters[piece[0]]}|{position}]"
                else:
                    ends[piece] = [f"P{span}_{place}", position]
                    position = ends[piece][0]
            head_ends += [position, right]
        lists = [[], [], []]
        for index, name in enumerate(daughters):
            if name.isupper():
                arguments = [end for span in range(len(orders[name]) // 2) for end in ends[index, span]]
                rng.choice(lists).append(literal(name, [*arguments, "_"]))
        body = "-".join(f"[{', '.join(part)}]" for part in lists)
        lines.append(f"{literal(head, [*head_ends, str(number)])} <- {body}.")
    return "\n".join(lines)


def sentence_counts(rules, longest):
    @cache
    def tuples(name, room):
        if name.islower():
            return {(name,): 1}
        found = Counter()
        for head, daughters, layout in rules:
            left = room - sum(daughter.islower() for daughter in daughters)
            if head == name and left >= 0:
                for parts, count in choices(daughters, left):
                    found[tuple("".join(parts[i][span] for i, span in pieces) for pieces in layout)] += count
        return found

    def choices(daughters, room):
        if not daughters:
            yield (), 1
            return
        for strings, count in tuples(daughters[0], room).items():
            used = 0 if daughters[0].islower() else sum(map(len, strings))
            for rest, more in choices(daughters[1:], room - used):
                yield (strings, *rest), count * more

    return {tuple(strings[0]): count for strings, count in tuples("S", longest).items()}
