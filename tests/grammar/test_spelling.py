"""The index of near matches gives what `difflib` gives on the whole list."""

import difflib
import random

import pytest

from csparse.grammar.spelling import Names


@pytest.mark.parametrize("letters", ["ab", "abcdefg", "aä日 1\n"])
def test_it_agrees_with_difflib(letters):
    rng = random.Random(1)
    words = ["".join(rng.choices(letters, k=rng.randrange(10))) for _ in range(360)]
    names, found = Names(sorted(set(words[:300]))), 0
    for word in words[300:]:
        alike = [name for name in names if abs(len(name) - len(word)) <= 3 + len(word) // 3]
        assert names.near(word) == difflib.get_close_matches(word, alike, 3, 0.65)
        found += bool(names.near(word))
    assert found > 20


def test_the_end_of_a_large_lexicon_is_searched_too():
    names = Names([*(f"{number:07}" for number in range(30_000)), "Zealous"])
    assert names.near("zealuos") == ["Zealous"]
    assert ("Zealous" in names, "zealous" in names) == (True, False)
