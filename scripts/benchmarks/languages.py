"""Verdicts on the grammars of real languages and protocols, and on versions of jq's."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from scripts.benchmarks.harness import Bench, Figures, Row, Run, csparse

_MEGABYTES = 1024
_SECONDS = 30
_OUTCOMES = {"ambiguous": "witnesses", "unambiguous": "proofs", "none-up-to": "open"}
_JQ = {"4f6045a9": "different", "12ce4e3b": "different", "dcaf701e": "proved"}
_KNOWN = {
    "rfc3986.abnf": "ambiguous",
    "json.abnf": "ambiguous",
    "awk.y": "ambiguous",
    "php.y": "unambiguous",
    "postgresql.y": "unambiguous",
}


def rows(bench: Bench) -> Iterator[Row]:
    once = replace(bench, repeats=1, timeout=4 * _SECONDS)

    def verdict(*arguments: object) -> Run:
        command = csparse("ambiguity", *map(str, arguments), "--format", "json")
        return once.measure(str(arguments[0]), command, answer=_verdict, codes=(0, 1, 3))

    for commit, expected in _JQ.items():
        pair = [bench.data(f"languages/jq-{commit}-{version}.y") for version in ("before", "after")]
        ours = bench.measure("compare", csparse("compare", *pair, "--format", "json"), answer=_comparison)
        yield Row(f"Compare jq around {commit}", ours, expected=expected, seconds=10, megabytes=_MEGABYTES)
    for name, expected in _KNOWN.items():
        ours = verdict(bench.data(f"languages/{name}"))
        yield Row(f"A verdict on {name}", ours, expected=expected, seconds=_SECONDS, megabytes=_MEGABYTES)
    samples = [verdict(path) for path in sorted(bench.data("languages").glob("*.gbnf"))]
    yield _slowest("GBNF samples", samples)
    index = bench.data("antlr/INDEX.tsv")
    entries = [line.split("\t") for line in index.read_text(encoding="utf-8").splitlines()[1:]]
    runs = [verdict(index.parent / folder / file, "--start", start) for folder, file, start, *_ in entries]
    yield _slowest("ANTLR grammars", runs)


def _verdict(lines: Iterable[str]) -> str:
    return str(json.loads("".join(lines))["verdict"])


def _comparison(lines: Iterable[str]) -> str:
    report = json.loads("".join(lines))
    return "proved" if report["proof"] else str(report["verdict"])


def _slowest(what: str, runs: Sequence[Run]) -> Row:
    ours = Run("csparse", partial(_tally, runs))
    return Row(
        f"A verdict on each of {len(runs)} {what}, the slowest",
        ours,
        seconds=_SECONDS,
        megabytes=_MEGABYTES,
        shows_answer=True,
    )


def _tally(runs: Sequence[Run]) -> Figures:
    verdicts = Counter(run.answer for run in runs)
    tally = ", ".join(f"{verdicts[verdict]} {outcome}" for verdict, outcome in _OUTCOMES.items())
    failure = next((f"{run.name}: {run.failure}" for run in runs if run.failure), None)
    wall, cpu = max(run.wall for run in runs), max(run.cpu for run in runs)
    return Figures(wall, cpu, max(run.megabytes for run in runs), tally, failure)
