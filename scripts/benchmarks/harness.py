"""Timing whole processes beside their peers.

A group is a module in this package with a function `rows(bench: Bench) -> Iterator[Row]`:

    def rows(bench):
        grammar = bench.data("nltk/atis.cfg")
        ours = bench.measure("count", csparse("count", grammar, sentence))
        peer = bench.measure("NLTK", python(PEERS / "nltk_chart.py", "count", grammar), slow=True)
        yield Row("Count ATIS", ours, peer, faster=15, megabytes=500)
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
PEERS = Path(__file__).resolve().parent / "peers"
TABLE_HEADING = (
    "| Task | Wall s | CPU s | Peak MB | Peer | Peer wall s | Peer MB | Ratio | Answers | Target | Result |\n"
    "|---|--:|--:|--:|---|--:|--:|--:|---|---|---|"
)

Command = Sequence[str | Path]
Answer = Callable[[Iterable[str]], str]
"""Reduces the lines of a process's output to something that can be compared."""


class Skipped(Exception):
    """The rest of a group cannot run here. The message says what is missing."""


def python(*arguments: str | Path) -> Command:
    return [sys.executable, *arguments]


def csparse(*arguments: str | Path) -> Command:
    return python("-m", "csparse", *arguments)


def marpa(*arguments: str | Path) -> Command:
    """Debian has it as libmarpa-r2-perl. Without it the process fails, and the row is not judged."""
    return ["env", "perl", PEERS / "marpa.pl", *arguments]


def whole_text(lines: Iterable[str]) -> str:
    return "".join(lines).strip()


def line_count(lines: Iterable[str]) -> str:
    return str(sum(1 for _ in lines))


def same_lines(lines: Iterable[str]) -> str:
    """The lines in any order, as their number and a sum of their hashes."""
    number = total = 0
    for line in lines:
        number += 1
        total += int.from_bytes(hashlib.blake2b(line.strip().encode(), digest_size=8).digest())
    return f"{number} lines, hash {total % 2**64:016x}"


class Figures(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    answer: str
    failure: str | None


@dataclass
class Run:
    """A process is run when its figures are first asked for, so a row that is not chosen costs nothing."""

    name: str
    _measure: Callable[[], Figures]

    @cached_property
    def figures(self) -> Figures:
        return self._measure()

    @property
    def wall(self) -> float:
        return self.figures.wall

    @property
    def cpu(self) -> float:
        return self.figures.cpu

    @property
    def megabytes(self) -> float:
        """The peak of the largest single process."""
        return self.figures.megabytes

    @property
    def answer(self) -> str:
        return self.figures.answer

    @property
    def failure(self) -> str | None:
        """Why the figures mean nothing, if the process timed out or gave an unexpected exit code."""
        return self.figures.failure


@dataclass(frozen=True)
class Row:
    """One line of the table. Answers are compared with `expected`, and with the peer's if `compare`."""

    task: str
    ours: Run
    peer: Run | None = None
    expected: str | Callable[[str], bool] | None = None
    """The answer, or a test of it."""
    compare: bool = True
    faster: float | None = None
    """Target: at least this many times faster than the peer."""
    seconds: float | None = None
    megabytes: float | None = None
    growth: float | None = None
    """Target: at most this many times the time of the peer, which may be a smaller run of ours."""
    memory_growth: float | None = None
    shows_answer: bool = False
    """For a tally, which has no one right value."""

    @property
    def agrees(self) -> bool | None:
        answer, checks = self.ours.answer, []
        if self.expected is not None:
            checks.append(self.expected(answer) if callable(self.expected) else answer == self.expected)
        if self.compare and self.peer is not None and self.peer.failure is None:
            checks.append(answer == self.peer.answer)
        return all(checks) if checks else None

    def targets(self) -> list[tuple[str, bool | None]]:
        """Each target, and whether it was met. None if that needs a peer that did not run."""
        ours = self.ours
        peer = self.peer if self.peer is not None and self.peer.failure is None else None
        found: list[tuple[str, bool | None]] = []
        if self.faster is not None:
            found.append(
                (f"≥ {self.faster:g}x", None if peer is None else peer.wall >= self.faster * ours.wall)
            )
        if self.growth is not None:
            met = None if peer is None else ours.wall <= self.growth * peer.wall
            found.append((f"≤ {self.growth:g}x the time", met))
        if self.memory_growth is not None:
            met = None if peer is None else ours.megabytes <= self.memory_growth * peer.megabytes
            found.append((f"≤ {self.memory_growth:g}x the memory", met))
        if self.seconds is not None:
            found.append((f"≤ {self.seconds:g} s", ours.wall <= self.seconds))
        if self.megabytes is not None:
            found.append((f"< {self.megabytes:g} MB", ours.megabytes < self.megabytes))
        return found

    @property
    def result(self) -> str:
        verdicts = [met for _, met in self.targets()]
        if self.ours.failure is not None:
            return f"FAILED: {self.ours.failure}"
        if self.agrees is False:
            return "WRONG"
        if False in verdicts:
            return "MISSED"
        if None in verdicts:
            return "not judged" + (f" (peer: {self.peer.failure})" if self.peer else "")
        return "met" if verdicts else ""

    @property
    def is_bad(self) -> bool:
        return self.result.startswith(("FAILED", "WRONG", "MISSED"))

    def markdown(self) -> str:
        ours, peer = self.ours, self.peer
        cells = [self.task, f"{ours.wall:.2f}", f"{ours.cpu:.2f}", f"{ours.megabytes:.0f}"]
        if peer is None or peer.failure is not None:
            cells += ["" if peer is None else peer.name, "", "", ""]
        else:
            cells += [peer.name, f"{peer.wall:.2f}", f"{peer.megabytes:.0f}", _ratio(peer.wall / ours.wall)]
        cells.append(
            {True: "agree", False: "DIFFER", None: ours.answer if self.shows_answer else ""}[self.agrees]
        )
        cells += [", ".join(target for target, _ in self.targets()), self.result]
        return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _ratio(times: float) -> str:
    return f"{times:.{0 if times >= 100 else 1 if times >= 2 else 2}f}x"


@dataclass
class Bench:
    scratch: Path
    data_folder: Path
    repeats: int = 3
    slow_peers: bool = True
    timeout: float = 1800

    def data(self, relative: str) -> Path:
        """A file of other people's data, which is not in the repository."""
        if not (self.data_folder / relative).exists():
            raise Skipped(f"needs {relative} in the folder that --data names")
        return self.data_folder / relative

    def write(self, name: str, text: str) -> Path:
        """A scratch file. One that is written again goes elsewhere, as a run may still need the old one."""
        path = self.scratch / name
        if path.exists() and path.read_text(encoding="utf-8") != text:
            path = Path(tempfile.mkdtemp(dir=self.scratch), name)
        path.write_text(text, encoding="utf-8")
        return path

    def corpus(self, relative: str, every: int = 1, times: int = 1) -> tuple[Path, list[int]]:
        """The sentences of a suite, one a line in a scratch file, and their counts."""
        lines = self.data(relative).read_text(encoding="latin-1").splitlines()
        tests = [line.partition(":") for line in lines if line[:1].isdigit()][::every] * times
        text = "".join(sentence.strip() + "\n" for _, _, sentence in tests)
        return self.write(f"{every}-{times}-{Path(relative).name}", text), [int(test[0]) for test in tests]

    def measure(
        self,
        name: str,
        command: Command,
        *,
        answer: Answer = whole_text,
        codes: Sequence[int] = (0, 1),
        cores: int = 1,
        slow: bool = False,
    ) -> Run:
        """The fastest of a few runs, or one run if it takes over five seconds. `slow` marks a slow peer."""

        def fastest() -> Figures:
            if slow and not self.slow_peers:
                return Figures(0, 0, 0, "", "not run")
            runs = [self._run(command, answer, codes, cores)]
            while len(runs) < self.repeats and runs[-1].wall < 5 and runs[-1].failure is None:
                runs.append(self._run(command, answer, codes, cores))
            return runs[-1] if runs[-1].failure else min(runs, key=lambda run: run.wall)

        return Run(name, fastest)

    def _run(self, command: Command, answer: Answer, codes: Sequence[int], cores: int) -> Figures:
        # As an installed program runs: with cached bytecode and buffered output.
        unwanted = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
        environment = {key: value for key, value in os.environ.items() if key not in unwanted} | {
            "PYTHONUTF8": "1"
        }
        with tempfile.TemporaryFile("w+", encoding="utf-8") as out, tempfile.TemporaryFile("w+") as errors:
            started = time.perf_counter()
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=errors,
                cwd=ROOT,
                env=environment,
                preexec_fn=lambda: _pin(cores),
            )
            timer = threading.Timer(self.timeout, process.kill)
            timer.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
                wall = time.perf_counter() - started
                process.returncode = os.waitstatus_to_exitcode(status)
            finally:
                timer.cancel()
                timer.join()
                process.kill()
            out.seek(0)
            errors.seek(0)
            complaint = errors.read()
            failure = None
            if wall >= self.timeout:
                failure = f"over {self.timeout:g} s"
            elif process.returncode not in codes or "Traceback (most recent" in complaint:
                failure = f"exit {process.returncode}, {''.join(complaint.splitlines()[-1:])[:80]}"
            megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            # The output of a process that failed may be anything, and so may break `answer`.
            found = "" if failure else answer(out)
            return Figures(wall, usage.ru_utime + usage.ru_stime, megabytes, found, failure)


def _pin(cores: int) -> None:
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])
