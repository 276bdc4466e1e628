"""Whatever is done to a file, reading it gives a grammar or a located error."""

import random
import re

import pytest

import csparse
from csparse.errors import CsparseError
from tests.notations.patr.test_pcpatr import ANALYSES
from tests.support import ROOT

FOLDER = ROOT / "grammars/features"
NOISE = [
    *"()[]{}<>=:/.,;|!~&@#%$\\'\"\n→’",
    "*=",
    "*==",
    "::",
    "--->",
    "lex",
    "not",
    "<=",
    "==",
    "X",
    "_",
    "Let",
    "$1",
]


def mutate(text, rng):
    tokens = re.findall(r"\w+|\s+|.", text)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(tokens))
        tokens[start : start + rng.choice((0, 1, 1, 3))] = [
            rng.choice([rng.choice(NOISE), rng.choice(tokens), ""])
        ]
    return "".join(tokens)


def survives(seed, name, sentence, folder):
    rng = random.Random(seed)
    files = {file: (FOLDER / file).read_text() for file in ("agreement.qpatr", "orchard.grm", "orchard.lex")}
    files["text.ana"] = ANALYSES
    files[name] = mutate(files[name], rng)
    grammar = name if name.endswith(".qpatr") else "orchard.grm"
    lexicons = [] if grammar == name != "orchard.grm" else [name if name == "text.ana" else "orchard.lex"]
    for file in (grammar, *lexicons):
        (folder / file).write_text(files[file])
    try:
        loaded = csparse.load(folder / grammar, lexicons=[folder / file for file in lexicons])
        assert loaded.count(sentence, predict=True, max_depth=5).count >= 0
    except CsparseError as error:
        assert error.location is not None, files[name]
        assert 0 <= error.location.offset <= len(error.location.source.text)
        return False
    return True


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("agreement.qpatr", "the sheep spoke to her"),
        ("orchard.grm", "she never picked any deer"),
        ("orchard.lex", "the deer were picked"),
        ("text.ana", "cans cans"),
    ],
)
def test_damaged_files(name, sentence, tmp_path):
    assert {survives(seed, name, sentence, tmp_path) for seed in range(100)} == {True, False}
