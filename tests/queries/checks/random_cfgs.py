"""Seeded random context-free grammars, and their sentences by brute force. Nothing here uses the product."""

import random
from collections import Counter

WORDS = "abc"


def random_rules(seed):
    """Rules as (head, body), each once. Capitals are categories, and the first head is the start."""
    rng = random.Random(seed)
    categories, words = "STUV"[: rng.randint(1, 4)], WORDS[: rng.randint(2, 3)]
    word_share = rng.choice([0.45, 0.6, 0.7])

    def body():
        size = rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4])
        return "".join(rng.choice(words if rng.random() < word_share else categories) for _ in range(size))

    return list(dict.fromkeys((head, body()) for head in categories for _ in range(rng.randint(2, 3))))


def as_cfg(rules):
    def symbol(name):
        return name if name.isupper() else f"'{name}'"

    return "".join(f"{head} -> {' '.join(map(symbol, body))}\n" for head, body in rules)


def as_yacc(rules):
    return f"%token {' '.join(WORDS)}\n%%\n" + "".join(f"{head}: {' '.join(body)};\n" for head, body in rules)


def as_dcg(rules):
    def symbol(name):
        return f"{name.lower()}(_)" if name.isupper() else f"[{name}]"

    return "".join(f"{symbol(head)} --> {', '.join(map(symbol, body)) or '[]'}.\n" for head, body in rules)


def tree_counts(rules, longest):
    """For each sentence of at most `longest` words, as a string: 1 if it has one tree, and 2 if it has more."""
    # phrases[symbol][length] counts the trees of each string.
    phrases = {name: [Counter() for _ in range(longest + 1)] for name in "STUV" + WORDS}
    for word in WORDS if longest else ():
        phrases[word][1][word] = 1

    def spelled(body, length):
        if not body:
            return Counter({"": 1} if length == 0 else {})
        found = Counter()
        for size, firsts in enumerate(phrases[body[0]][: length + 1]):
            for rest, many in spelled(body[1:], length - size).items() if firsts else ():
                found.update({first + rest: count * many for first, count in firsts.items()})
        return found

    for length in range(longest + 1):
        is_growing = True
        while is_growing:
            is_growing = False
            for head in dict(rules):
                total = sum((spelled(body, length) for name, body in rules if name == head), Counter())
                capped = Counter({phrase: min(count, 2) for phrase, count in total.items()})
                is_growing |= capped != phrases[head][length]
                phrases[head][length] = capped
    return {phrase: count for table in phrases[rules[0][0]] for phrase, count in table.items()}


def shortest(sentences):
    return min(map(len, sentences), default=None)


def shortest_ambiguous(counts):
    return shortest(sentence for sentence, count in counts.items() if count > 1)
