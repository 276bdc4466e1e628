"""PC-PATR rules with many optional parts have the parses of their expansions."""

import random
from itertools import product

import pytest

import csparse
from csparse.notations.pcpatr import rules

LEXICON = (
    "\\w a\n\\c A\n\\f <n> = 1\n\\w a\n\\c A\n\\f <n> = 2\n\\w b\n\\c B\n\\f <n> = {1 2}\n\\w c\n\\c B\n"
)


def load(tmp_path, text, lexicon=LEXICON):
    (tmp_path / "g.lex").write_text(lexicon)
    return csparse.loads(text, "grm", lexicons=[tmp_path / "g.lex"])


def random_rule(rng, mother, categories):
    symbols = [f"{rng.choice(categories)}_{index}" for index in range(rng.randint(1, 4))]
    parts = [
        rng.choice(["({})", "({})", "{}", "({} B)", "{{{} / A_9}}"]).format(symbol) for symbol in symbols
    ]
    forms = ["<{} n> = <{} n>", "<{} n> = <{} n>", "<{} m> = !1", "<{} n> <= <{} n>", "<{}> == ~[n: 2]"]
    forms.append("{{<{} k> = 1 / <{} k> = 2}}")
    said = [rng.choice(forms).format(*rng.choices([mother, *symbols], k=2)) for _ in range(rng.randint(0, 3))]
    return f"Rule {mother} -> {' '.join(parts)}: {' '.join(said)}"


@pytest.mark.parametrize("seed", range(14))
def test_a_chain_gives_the_parses_of_the_expansions(tmp_path, monkeypatch, seed):
    rng = random.Random(seed)
    text = "\n".join([random_rule(rng, "S", "ABP"), random_rule(rng, "S", "AB"), random_rule(rng, "P", "AB")])
    sentences = [words for size in range(3) for words in product("abc", repeat=size)] + [("a", "c", "a")]
    found = []
    for most in (1000, 3, 0):
        monkeypatch.setattr(rules, "MOST_EXPANSIONS", most)
        grammar = load(tmp_path, text)
        found.append([sorted(map(str, grammar.parse(words))) for words in sentences])
    assert found[0] == found[1] == found[2]


def test_twenty_agreeing_optional_daughters_with_two_entries_each(tmp_path):
    names = [f"C{index}" for index in range(20)]
    lexicon = "".join(f"\\w {name.lower()}\n\\c {name}\n\\f <n> = {n}\n" for name in names for n in (1, 2))
    text = f"Rule S -> {' '.join(f'({name})' for name in names)} " + " ".join(
        f"<S n> = <{n} n>" for n in names
    )
    grammar = load(tmp_path, text, lexicon)
    assert len(grammar.core.rules) < 400
    assert sorted(parse.label for parse in grammar.parse(" ".join(names).lower())) == ["S[n:1]", "S[n:2]"]
    assert [grammar.count(sentence).count for sentence in ("c3 c7", "c7 c3")] == [2, 0]
    assert grammar.count("c3 c7", presolve="spans").count == 2


def test_forty_optional_daughters_of_one_category(tmp_path):
    grammar = load(tmp_path, "Rule S -> " + " ".join(f"(B_{index})" for index in range(40)))
    assert [grammar.count(["c"] * size).count for size in (0, 20, 40, 41)] == [1, 1, 1, 0]


def test_x_in_a_long_rule(tmp_path):
    optional = " ".join(f"(C{index})" for index in range(12))
    grammar = load(tmp_path, f"Rule S -> A\nRule X -> X_1 B {optional} <X cat> = <X_1 cat>")
    assert grammar.count("a c").count == 4
