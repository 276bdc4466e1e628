"""Generation and conditions against parsing every string, in each formalism."""

import fnmatch
import random
from collections import Counter

import pytest

import csparse
from tests.formalisms import FORMALISMS, LONGEST, ROUNDS, parse_counts
from tests.queries.checks.random_cfgs import as_cfg, random_rules


def context_free(rng):
    return as_cfg(random_rules(rng.random())).replace("'c'", "'a'"), "cfg"


def samples(formalism):
    """Grammars whose counts are all known, with those counts."""
    for seed in range(10 * ROUNDS):
        rng = random.Random(f"backwards {formalism.__name__} {seed}")
        text, notation = formalism(rng)
        grammar = csparse.loads(text, notation)
        if (counts := parse_counts(grammar)) is not None:
            yield rng, text, grammar, counts


@pytest.mark.parametrize("formalism", [context_free, *FORMALISMS])
def test_generation_gives_the_strings_that_parse(formalism):
    compared = 0
    for rng, text, grammar, counts in samples(formalism):
        sentences = list(grammar.generate(max_length=LONGEST))
        assert sorted(sentences) == sorted(counts), text
        assert list(map(len, sentences)) == sorted(map(len, sentences)), text
        assert sorted(grammar.generate(max_length=LONGEST, random=100, seed=1)) == sorted(counts), text
        compared += len(sentences)

        known = sorted({word for sentence in sentences for word in sentence})
        pattern = rng.choices([*known, "_", "...", "..."], k=3)
        glob = "".join(pattern).replace("...", "*").replace("_", "?")
        fitting = [sentence for sentence in counts if fnmatch.fnmatch("".join(sentence), glob)]
        assert sorted(grammar.generate(" ".join(pattern), max_length=LONGEST)) == sorted(fitting), (
            text,
            glob,
        )
    assert compared > 5


@pytest.mark.parametrize("formalism", [context_free, *FORMALISMS])
def test_a_condition_keeps_exactly_the_parses_that_meet_it(formalism):
    compared = 0
    for rng, text, grammar, counts in samples(formalism):
        for sentence in [sentence for sentence, count in counts.items() if count < 30 and sentence][-4:]:
            parses = list(grammar.parse(sentence))
            phrases = [{(n.name, *n.spans[0]) for n in p.nodes() if len(n.spans) == 1} for p in parses]
            options = sorted(phrase for phrase in set().union(*phrases) if phrase[1] < phrase[2])
            if not options or any(len(node.spans) > 1 for parse in parses for node in parse.nodes()):
                continue
            phrase = rng.choice(options)
            for prefix in ("", "not "):
                condition = "{}{} over {}-{}".format(prefix, *phrase)
                wanted = [
                    p for p, own in zip(parses, phrases, strict=True) if (phrase in own) != bool(prefix)
                ]
                found = grammar.parse(sentence, where=condition)
                assert Counter(map(str, found)) == Counter(map(str, wanted)), (text, sentence, condition)
                compared += 1
    assert compared > 3


@pytest.mark.parametrize("formalism", [context_free, *FORMALISMS])
def test_a_cover_passes_as_a_suite_and_uses_every_rule_that_a_sentence_can(formalism, tmp_path):
    def unused(grammar, lines):
        (tmp_path / "suite").write_text(lines)
        report = grammar.test(tmp_path / "suite")
        assert report.failed == 0
        return report.unused_rules

    compared = 0
    for _, text, grammar, counts in samples(formalism):
        if counts:
            every = "".join(f"+ : {' '.join(sentence)}\n" for sentence in counts)
            assert unused(grammar, grammar.cover(max_length=LONGEST).suite) == unused(grammar, every), text
            compared += 1
    assert compared
