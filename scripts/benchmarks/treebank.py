"""The best parse under a treebank's grammar."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator

from scripts.benchmarks.harness import PEERS, Bench, Row, csparse, python


def rows(bench: Bench) -> Iterator[Row]:
    def logarithms(lines: Iterable[str]) -> str:
        return "\n".join(f"{math.log(json.loads(line)['parses'][0]['probability']):.4f}" for line in lines)

    grammar = bench.data("treebank/gum.pcfg")
    table = [line.split("\t") for line in bench.data("treebank/best.tsv").read_text().splitlines()]
    sentences = bench.write("tags.txt", "\n".join(tags for _, tags in table))
    command = csparse("parse", grammar, "--input", sentences, "--best", "1", "--format", "json")
    ours = bench.measure("csparse", command, answer=logarithms)
    peer = bench.measure("CKY in NumPy, scores only", python(PEERS / "numpy_cky.py", grammar, sentences))
    expected = "\n".join(f"{float(score):.4f}" for score, _ in table)
    task = f"Best parse of {len(table)} sentences of 10 to 40 tags, GUM treebank"
    yield Row(task, ours, peer, expected=expected, seconds=3, megabytes=300)
