"""Gapping grammars, beside their plain top-down translation into SWI-Prolog or a breadth-first rewriter."""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Iterator
from dataclasses import replace

from csparse import load
from scripts.benchmarks.harness import PEERS, ROOT, Bench, Figures, Row, Run, csparse, line_count, python

_LATIN = {
    "in order": "vir bonus in agro rubro puellae parvae florem rubrum dat",
    "reversed": "dat rubrum florem parvae puellae rubro agro in bonus vir",
    "shuffled": "rubro florem bonus dat parvae in rubrum vir agro puellae",
}
_PROLOG_SECONDS = 20
_GAPS = ROOT / "grammars" / "gaps"
_REWRITING = {"abc-strict": 0, "copy-markers": 1, "doubling": 3}
"""Each with how much longer than the input a form may be, which the rewriter must be told."""
_CONVERSIONS = {"idlp-markers": 1, "idlp-clauses": 18, "gpsg-markers": 8}
"""Each with the number of sentences at the start of its suite that are the thesis's."""


def _words(**counts: int) -> str:
    return " ".join(word for word, count in counts.items() for _ in range(count))


def _swipl(bench: Bench, grammar: str, sentence: str) -> Run:
    name = "SWI-Prolog"
    if shutil.which("swipl") is None:
        return Run(name, lambda: Figures(0, 0, 0, "", "not installed"))
    program = bench.write(f"{grammar}-peer.pl", load(grammar).export("prolog"))
    goal = f'csparse_words("{sentence}", W), aggregate_all(count, phrase(csparse, W), N), print(N)'
    impatient = replace(bench, timeout=min(bench.timeout, _PROLOG_SECONDS))
    return impatient.measure(name, ["swipl", "-q", "-g", goal, "-t", "halt", program], codes=(0,))


def _suite(grammar: str) -> list[tuple[str, str]]:
    lines = (_GAPS / f"{grammar}.suite").read_text(encoding="utf-8").splitlines()
    tests = [line.partition(" : ") for line in lines if line[:1].isdigit()]
    return [(count, sentence) for count, _, sentence in tests]


def _counts(lines: Iterable[str]) -> str:
    return " ".join(line.split()[0] for line in lines)


def _rewriting_rows(bench: Bench) -> Iterator[Row]:
    for grammar, slack in _REWRITING.items():
        counts, sentences = zip(*_suite(grammar), strict=True)
        path = bench.write(f"{grammar}.txt", "".join(f"{sentence}\n" for sentence in sentences))
        ours = bench.measure("csparse", csparse("count", grammar, "--input", path), answer=_counts)
        command = python(PEERS / "rewriter.py", _GAPS / f"{grammar}.pl", path, str(slack))
        peer = bench.measure("rewriter", command, answer=_counts)
        yield Row(f"Count the suite of `{grammar}`", ours, peer, " ".join(counts), seconds=5, megabytes=1000)
    command = csparse("parse", "terminal-head-cut", _words(a=30, b=30, c=30), "--format", "bracket")
    ours = bench.measure("csparse", command, answer=line_count)
    yield Row("Parse aⁿbⁿcⁿ with a cut at a word, n = 30", ours, None, "1", seconds=5, megabytes=1000)
    for grammar, number in _CONVERSIONS.items():
        for count, sentence in _suite(grammar)[:number]:
            ours = bench.measure("csparse", csparse("count", grammar, sentence))
            yield Row(f"Count `{grammar}` on {sentence}", ours, None, count, seconds=2, megabytes=1000)


def rows(bench: Bench) -> Iterator[Row]:
    def row(task: str, grammar: str, sentence: str, seconds: float | None, parses: int = 1) -> Row:
        # An incomplete search exits with 3, which counts as a failure.
        command = csparse("parse", grammar, sentence, "--format", "bracket")
        ours = bench.measure("csparse", command, answer=line_count)
        return Row(task, ours, _swipl(bench, grammar, sentence), str(parses), seconds=seconds, megabytes=1000)

    for size in (10, 30, 50, 100):
        sentence = _words(a=size, b=size, c=size, d=size)
        yield row(f"Parse aᵐbⁿcᵐdⁿ, m = n = {size}", "cross-serial", sentence, 5 if size == 30 else None)
    misses = {
        "a word missing": _words(a=30, b=30, c=30, d=29),
        "two words swapped": f"{_words(a=30, b=30, c=29)} d c {_words(d=29)}",
    }
    for name, sentence in misses.items():
        yield row(f"Reject aᵐbⁿcᵐdⁿ, m = n = 30, with {name}", "cross-serial", sentence, 5, parses=0)
    for name, grammar in (
        ("a cut", "abc-cut"),
        ("a cut and two markers", "abc-markers"),
        ("nested gaps", "abc-nested"),
    ):
        yield row(f"Parse aⁿbⁿcⁿ with {name}, n = 30", grammar, _words(a=30, b=30, c=30), 5)
    for name, sentence in _LATIN.items():
        yield row(f"Parse ten Latin words, {name}", "latin", sentence, 1)
    yield from _rewriting_rows(bench)
