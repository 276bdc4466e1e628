"""A damaged grammar either loads and can be used, or gets an error with a place."""

import contextlib
import random
import re

import pytest

import csparse
from csparse.errors import CsparseError, GrammarError
from tests.notations.trees.test_xmg import LEMMAS, MORPHS, TREES
from tests.notations.trees.xml_text import grammar
from tests.support import ROOT

JUNK = ["→", "“", "”", "‘", "\0", "\n", "[]", "X", "0", "9" * 30, "{}", "::", "/", "-", "(*", "&a;", "<fs/>"]
ROUNDS = 150


def bundled(name):
    return (ROOT / "grammars" / "trees" / name).read_text(encoding="utf-8")


SAMPLES = {
    "terms": ("tag", bundled("dinner.tag"), "george hates cooked broccoli violently"),
    "feature sets": ("tag", bundled("auxiliaries.tag"), "ada has been singing"),
    "lepda": ("lepda", bundled("adverbs.lepda"), "ada sleeps soundly"),
    "mcfg": ("mcfg", bundled("respectively.mcfg"), "Ada and Bo sings and sleeps respectively"),
    "xml": ("xml", f"<all>{grammar(*TREES)}{LEMMAS}{MORPHS}</all>", "sheep slept often"),
}


def damaged(text, rng):
    """Mostly whole names are swapped, since damage that still parses reaches further into a reader."""
    tokens = re.findall(r'"[^"\n]*"|\w+|\s+|.', text)
    for _ in range(rng.randint(1, 3)):
        index = rng.randrange(len(tokens))
        if rng.random() < 0.7:
            kind = rng.choice([str.isalnum, lambda token: token.startswith('"')])
            alike = [i for i, token in enumerate(tokens) if kind(token)] or [index]
            tokens[rng.choice(alike)] = tokens[rng.choice(alike)]
        else:
            tokens[index] = rng.choice(["", rng.choice(JUNK), rng.choice(tokens)])
    return "".join(tokens)


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_grammars(name):
    notation, text, sentence = SAMPLES[name]
    rng = random.Random(name)
    refused = 0
    for _ in range(ROUNDS):
        try:
            loaded = csparse.loads(damaged(text, rng), notation)
        except GrammarError as error:
            assert error.location is not None, error
            refused += 1
        else:
            with contextlib.suppress(CsparseError):
                assert all(str(parse) for parse in loaded.parse(sentence, limit=2, max_depth=5))
    assert 0 < refused < ROUNDS
