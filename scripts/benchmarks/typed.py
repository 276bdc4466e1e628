"""Typed feature structures, on grammars from the Grammar Matrix."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from scripts.benchmarks.harness import PEERS, Bench, Figures, Row, Run, csparse, python


def _passed(lines: Iterable[str]) -> str:
    return list(lines)[-1].split()[0]


def _together(runs: list[Run]) -> Figures:
    failure = next((run.failure for run in runs if run.failure), None)
    passed = "" if failure else str(sum(int(run.answer) for run in runs))
    wall, cpu = sum(run.wall for run in runs), sum(run.cpu for run in runs)
    return Figures(wall, cpu, max(run.megabytes for run in runs), passed, failure)


def rows(bench: Bench) -> Iterator[Row]:
    folders = sorted(path.parent for path in bench.data("matrix").glob("*/gold.suite"))
    command = csparse(
        "parse", bench.data("matrix/German/ace/config.tdl"), "der Mann schläft", "-f", "bracket"
    )
    tree = "(S (NP (D der) (N Mann)) (VP schläft))"
    yield Row(
        "One sentence, small Matrix grammar", bench.measure("csparse", command), expected=tree, seconds=1
    )

    commands = [csparse("test", each / "ace" / "config.tdl", each / "gold.suite") for each in folders]
    runs = [bench.measure("csparse", command, answer=_passed) for command in commands]
    lines = [
        line for each in folders for line in (each / "gold.suite").read_text(encoding="utf-8").split("\n")
    ]
    tests = sum(line[:1].isdigit() for line in lines)
    task = f"All {len(folders)} Matrix suites, one process each ({tests:,} sentences)"
    yield Row(task, Run("csparse", lambda: _together(runs)), expected=str(tests), seconds=30, megabytes=1000)
    slowest = Run("csparse", lambda: max(runs, key=lambda run: run.wall).figures)
    yield Row("The slowest Matrix suite", slowest, seconds=10, megabytes=1000)

    compared = bench.measure("csparse", python(PEERS / "ace_readings.py", *folders))
    yield Row("Derivations and MRSs beside ACE's", compared, shows_answer=True)
