"""The logarithm of each sentence's best probability, by CKY in NumPy. It builds no tree.

Usage: numpy_cky.py GRAMMAR SENTENCES. The grammar has one rule a line, and no empty rule.
"""

import math
import sys

import numpy as np


def main(grammar: str, sentences: str) -> None:
    numbers: dict[object, int] = {}
    pairs: dict[tuple[int, int], int] = {}
    rules = []

    def number(symbol: object) -> int:
        return numbers.setdefault(symbol, len(numbers))

    with open(grammar, encoding="utf-8") as lines:
        start = number(next(lines).split()[-1])
        for head, _, first, *rest, weight in map(str.split, lines):
            body = number(first)
            for symbol in map(number, rest):
                body = pairs.setdefault((body, symbol), number((body, symbol)))
            rules.append((number(head), body, math.log(float(weight[1:-1]))))
    left, right = np.array(list(pairs)).T
    joined = np.array(list(pairs.values()))
    heads, bodies, scores = map(np.array, zip(*rules, strict=True))

    with open(sentences, encoding="utf-8") as lines:
        for words in map(str.split, lines):
            chart = np.full((len(words), len(words) + 1, len(numbers)), -np.inf)
            for size in range(1, len(words) + 1):
                for begin in range(len(words) - size + 1):
                    end = begin + size
                    cell = chart[begin, end]
                    if size == 1:
                        cell[numbers[repr(words[begin])]] = 0
                    else:
                        firsts, seconds = chart[begin, begin + 1 : end], chart[begin + 1 : end, end]
                        cell[joined] = (firsts.take(left, axis=1) + seconds.take(right, axis=1)).max(axis=0)
                    while (better := cell[bodies] + scores > cell[heads]).any():
                        np.maximum.at(cell, heads[better], cell[bodies[better]] + scores[better])
            print(f"{chart[0, len(words), start]:.4f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
