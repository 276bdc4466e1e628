"""Conditions on parses, and generation."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator

from scripts.benchmarks.harness import Bench, Row, csparse, line_count


def rows(bench: Bench) -> Iterator[Row]:
    command = csparse("generate", bench.data("nltk/feat0.fcfg"), "--limit", "1000")
    ours = bench.measure("csparse", command, answer=lambda lines: str(len(set(lines))))
    yield Row("Generate 1,000 sentences of feat0.fcfg", ours, expected="1000", seconds=5, megabytes=1000)
    yield from _where(bench)
    yield from _at_real_sizes(bench)


def _where(bench: Bench) -> Iterator[Row]:
    """The target is for the time after loading, so a whole process within it is more than enough."""
    grammar = bench.data("nltk/atis.cfg")
    sentences, counts = bench.corpus("nltk/atis_sentences.txt")
    sentence = sentences.read_text(encoding="utf-8").splitlines()[counts.index(max(counts))]
    arguments = (grammar, sentence, "--where", 'PP_NP over "from minneapolis"')
    count = bench.measure("csparse", csparse("count", *arguments))
    trees = bench.measure("csparse", csparse("parse", *arguments, "--format", "bracket"), answer=line_count)
    task = f"`--where` on the ATIS sentence with {max(counts):,} parses"
    yield Row(f"{task}: count", count, seconds=1, megabytes=1000)
    yield Row(
        f"{task}: print those kept",
        trees,
        expected=lambda kept: kept == count.answer,
        seconds=1,
        megabytes=1000,
    )


def _at_real_sizes(bench: Bench) -> Iterator[Row]:
    grammar = bench.data("languages/postgresql.y")

    def fitting(lines: Iterable[str]) -> str:
        sentences = {tuple(line.split()) for line in lines}
        return str(sum(50 <= len(tokens) <= 100 and "error" not in tokens for tokens in sentences))

    lengths = ("--min-length", "50", "--max-length", "100")
    command = csparse("generate", grammar, "--start", "stmt", "--random", "1000", "--seed", "1", *lengths)
    ours = bench.measure("csparse", command, answer=fitting)
    yield Row(
        "1,000 statements of 50 to 100 tokens of PostgreSQL",
        ours,
        expected="1000",
        seconds=10,
        megabytes=1000,
    )

    suite = bench.write("postgresql.suite", "")
    ours = bench.measure("csparse", csparse("generate", grammar, "--cover", "--output", suite))
    yield Row("A suite that covers PostgreSQL", ours, seconds=30, megabytes=1000)
    ours = bench.measure(
        "csparse", csparse("test", grammar, suite, "--format", "json"), answer=_failed_and_unused
    )
    yield Row("Run that suite: no test fails, and no rule is unused", ours, expected="0 0")

    command = csparse("generate", bench.data("languages/rfc3986.abnf"), "--random", "3", "--seed", "1")
    yield Row("Three URIs of RFC 3986", bench.measure("csparse", command, answer=line_count), expected="3")


def _failed_and_unused(lines: Iterable[str]) -> str:
    report = json.loads("".join(lines))
    return f"{report['failed']} {len(report['unused_rules'])}"
