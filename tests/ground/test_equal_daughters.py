"""Swapping unordered daughters that come to be equal gives the same parse."""

import random
from itertools import permutations, product

import pytest

import csparse

LEXICON = {"u": [("a", "p")], "v": [("a", "p"), ("a", "q")], "w": [("b", "p")], "x": [("b", "q"), ("a", "q")]}


def fits(daughters, entries):
    bound = {"p": "p", "q": "q"}
    return all(
        name == category and (term == "_" or bound.setdefault(term, value) == value)
        for (name, term), (category, value) in zip(daughters, entries, strict=True)
    )


@pytest.mark.parametrize("form", ["{}({})", "{}::{{f = {}}}"])
@pytest.mark.parametrize("test", ["", ", \\+ [z]"])
def test_one_parse_for_each_choice_of_entries(form, test):
    for seed in range(15):
        chance = random.Random(seed)
        daughters = [
            (chance.choice("aab"), chance.choice("XXY_pq")) for _ in range(chance.choice([2, 3, 4, 6]))
        ]
        text = f"s --> !([{', '.join(form.format(*each) for each in daughters)}]).\n"
        text += "".join(f"{form.format(*entry)} --> [{w}]{test}.\n" for w in LEXICON for entry in LEXICON[w])
        words = [chance.choice("uuv" if name == "a" else "wwx") for name, _ in daughters]
        chance.shuffle(words)
        orders = set(permutations(daughters))
        choices = product(*(LEXICON[word] for word in words))
        expected = sum(any(fits(order, entries) for order in orders) for entries in choices)
        assert csparse.loads(text, "pl").count(words).count == expected, (text, words)
