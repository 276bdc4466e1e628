"""Random ID/LP grammars, and their trees by way of every permutation that precedence allows."""

import itertools
import random
from collections import defaultdict
from functools import cache

WORDS = "abcdef"
LEXICAL = ("p", "q", "r", "t", "w(1)", "w(2)", "w(3)")
PHRASAL = ("s", "x")
OPTIONAL = "o"
ANY_W = "w(_)"


class TooMany(Exception):
    pass


class RandomIdLp:
    """Every phrase has two daughters with words, so that no category derives itself over the same ones."""

    def __init__(self, seed, sizes, extras=()):
        self.random = draw = random.Random(seed)
        self.lexicon = {name: draw.sample(WORDS, draw.choice([1, 1, 2])) for name in (*LEXICAL, OPTIONAL)}
        solid = [*LEXICAL, "[a]", "[b]", *({ANY_W} & set(extras))]
        self.rules = []
        for head in PHRASAL:
            for number in range(draw.randint(1, 2)):
                size = draw.choice(sizes)
                rest = [*solid, *2 * [*{OPTIONAL} & set(extras)]]
                daughters = draw.choices(solid, k=2) + draw.choices(rest, k=size - 2)
                if number or (head == "s" and draw.random() < 0.5):
                    daughters[0] = draw.choice(PHRASAL) if number else "x"
                around = [draw.choices(solid, k=draw.choice([0, 0, 0, 1])) for _ in range(2)]
                self.rules.append((head, around[0], daughters, around[1]))
        ranking = draw.sample([*LEXICAL, *PHRASAL, OPTIONAL, "[a]"], 11)
        self.pairs = [pair for pair in itertools.combinations(ranking, 2) if draw.random() < 0.12]
        self.before = set(self.pairs)
        for middle, first, last in itertools.product(ranking, repeat=3):
            if {(first, middle), (middle, last)} <= self.before:
                self.before.add((first, last))
        self.expansion = defaultdict(set)
        for head, left, daughters, right in self.rules:
            for *spoken, silent in self.orders(daughters):
                for ends in itertools.product(*map(instances, [*left, *right])):
                    self.expansion[head].add(((*ends[: len(left)], *spoken, *ends[len(left) :]), silent))

    def orders(self, daughters):
        """Each order of the daughters with words, followed by the number of those without."""
        choices = [[*instances(each), *[None] * (each == OPTIONAL)] for each in daughters]
        for bag in {tuple(sorted(filter(None, chosen))) for chosen in itertools.product(*choices)}:
            for order in set(itertools.permutations(bag)):
                if self.before.isdisjoint(itertools.combinations(order[::-1], 2)):
                    yield (*order, len(daughters) - len(bag))

    @property
    def text(self):
        lines = [
            f"{head} --> {', '.join([*left, '!([' + ', '.join(daughters) + '])', *right])}."
            for head, left, daughters, right in self.rules
        ]
        lines += [f"{name} --> [{word}]." for name, words in self.lexicon.items() for word in words]
        return "\n".join([*lines, f"{OPTIONAL} --> [].", *(f"{a} < {b}." for a, b in self.pairs)])

    def sample(self, symbol="s", depth=2):
        """Words that the grammar derives, if only in another order."""
        if symbol not in PHRASAL:
            return [symbol[1] if symbol[0] == "[" else self.random.choice(self.lexicon[symbol])]
        own = sorted(self.expansion[symbol])
        body, _ = self.random.choice([each for each in own if depth > 0 or "s" not in each[0]] or own)
        if depth < -3:
            raise TooMany
        return [word for part in body for word in self.sample(part, depth - 1)]

    def trees(self, words, most):
        @cache
        def of(symbol, start, end):
            if symbol not in PHRASAL:
                word = words[start]
                if end != start + 1 or word not in self.lexicon.get(symbol, symbol[1:2]):
                    return []
                return [word if symbol[0] == "[" else (symbol, word)]
            return [
                (symbol, *daughters, *[(OPTIONAL,)] * silent)
                for body, silent in self.expansion[symbol]
                for daughters in sequences(body, start, end)
            ]

        @cache
        def sequences(body, start, end):
            if not body or len(body) > end - start:
                return [()] * (not body and start == end)
            stops = range(start + 1, end - len(body) + 2) if body[0] in PHRASAL else [start + 1]
            found = [
                (first, *rest)
                for stop in stops
                if body[0] in PHRASAL or of(body[0], start, stop)
                for rest in sequences(body[1:], stop, end)
                for first in of(body[0], start, stop)
            ]
            if len(found) > most:
                raise TooMany
            return found

        found = of("s", 0, len(words))
        if len(found) > most:
            raise TooMany
        return found


def instances(symbol):
    return LEXICAL[-3:] if symbol == ANY_W else (symbol,)


def as_tuples(node):
    """A parse as `trees` has it: daughters without words come last."""
    if hasattr(node, "word"):
        return node.word
    return (node.category, *sorted(map(as_tuples, node.children), key=lambda child: child == (OPTIONAL,)))
