"""Values that a chart cannot pack, with default options."""

from __future__ import annotations

import subprocess
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.harness import PEERS, Bench, Row, Run, csparse, line_count, python
from scripts.benchmarks.logic import swipl, total

_SCALE = 30
_SCALES = (8, 12, _SCALE, 50, 100)
# The largest scale that the peer finishes in a minute, with its predicates to table and its start.
_SUITES = {
    "agreement.fcfg": (0, "", ""),
    "basket.pl": (12, "items//1", "bill"),
    "trees.pl": (12, "e//1", "e(_)"),
    "meanings.fcfg": (8, "", ""),
}
_WORDS_AND_NUMBERS = (
    'split_string(Line, " ", "", Strings), maplist([S, W]>>term_string(W, S), Strings, Words)'
)
_ATTACHMENTS = """
s(s(A, B)) --> np(A), vp(B).
np(n) --> [n].
np(np(A, B)) --> np(A), pp(B).
pp(pp(A)) --> [p], np(A).
vp(vp(A)) --> [v], np(A).
vp(vp(A, B)) --> vp(A), pp(B).
"""


def _made(bench: Bench, scale: int) -> Path:
    folder = bench.scratch / f"hard-{scale}"
    if not folder.exists():
        folder.mkdir()
        subprocess.run(python(bench.data("../cases/hard/make.py"), folder, "1", str(scale)), check=True)
    return folder


def _row(bench: Bench, name: str, scale: int) -> Row:
    def measure(is_peer: bool) -> Run:
        grammar = _made(bench, scale) / name
        tests = grammar.with_suffix(".suite").read_text().splitlines()
        text = "".join(line.partition(":")[2].strip() + "\n" for line in tests)
        sentences = bench.write(f"{grammar.stem}-{scale}.txt", text)
        if not is_peer:
            return bench.measure("test", csparse("test", grammar), answer=lambda _: "", codes=[0])
        if not tabled:
            return bench.measure(
                "NLTK", python(PEERS / "nltk_chart.py", "count", grammar, sentences), answer=total
            )
        return swipl(bench, grammar.read_text(), tabled, start, sentences, _WORDS_AND_NUMBERS)

    reach, tabled, start = _SUITES[name]
    ours = Run("test", lambda: measure(is_peer=False).figures)
    peer = Run("SWI-Prolog, tabled" if tabled else "NLTK", lambda: measure(is_peer=True).figures)
    task = f"Pass the suite of {name} at scale {scale}"
    if scale == _SCALE:
        return Row(task, ours, seconds=3, megabytes=400)
    return Row(task, ours, peer if scale <= reach else None, compare=False)


def rows(bench: Bench) -> Iterator[Row]:
    bench.data("../cases/hard/make.py")
    for name in _SUITES:
        for scale in _SCALES:
            yield _row(bench, name, scale)

    command = csparse("generate", "binary", "--start", "numeral::{value = 1234567.625}", "--limit", "1")
    numeral = "100101101011010000111.101"
    yield Row(
        "Generate a numeral from its value", bench.measure("generate", command), expected=numeral, seconds=10
    )

    grammar = bench.write("attachments.pl", _ATTACHMENTS)
    command = csparse("parse", grammar, "n v n" + " p n" * 20, "--limit", "1", "--format", "bracket")
    first = bench.measure("parse", command, answer=line_count)
    yield Row("The first parse of a tree-building DCG on 20 PPs", first, expected="1", seconds=1)
