"""What `check`, `ambiguity` and `compare` share: a status line while they search, and the report's way out."""

from __future__ import annotations

import importlib
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from csparse.cli.common.exits import INTERRUPTED, OPEN, note
from csparse.cli.common.output import Output, Recording, show_stats

if TYPE_CHECKING:
    from csparse import Parse
    from csparse.queries.reports import Report

    Witnesses = Sequence[tuple[Sequence[str], Sequence[Parse]]]

_QUIET_SECONDS = 1

max_length_option = click.option(
    "--max-length", type=click.IntRange(min=0), metavar="N", help="Search all sentences of up to N words."
)
require_proof_option = click.option(
    "--require-proof", is_flag=True, help="Exit with 3 if the answer only holds up to a length."
)


class Status:
    """A terminal gets one line that is redrawn. A log gets a new line now and then."""

    def __init__(self) -> None:
        self.started = self._shown_at = time.monotonic()
        self._is_drawn = False

    def __call__(self, message: str) -> None:
        now = time.monotonic()
        text = f"{message} ({now - self.started:.0f} s)"
        if sys.stderr.isatty():
            print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)
            self._is_drawn = True
        elif now - self._shown_at > _QUIET_SECONDS:
            note(text)
            self._shown_at = now

    def clear(self) -> None:
        if self._is_drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


@contextmanager
def status_line(stats: bool) -> Iterator[Status]:
    status = Status()
    try:
        yield status
    finally:
        status.clear()
    if stats:
        note(show_stats({"seconds": time.monotonic() - status.started}))


def write_report(
    report: Report, format: str, out: Output, *, everything: bool = False, streamed: bool = False
) -> None:
    from csparse.display.json_format import to_json
    from csparse.display.reports import show_report

    if format == "json":
        out.write(to_json(report.to_dict()) + "\n")
    elif format == "sarif":
        from csparse import __version__
        from csparse.display.sarif import sarif

        arguments = click.get_current_context().params
        out.write(to_json(sarif(report, arguments.get("grammar") or arguments["second"], __version__)) + "\n")
    else:
        lines = show_report(report, colour=out.colour, everything=everything, streamed=streamed)
        out.write("".join(f"{line}\n" for line in lines))


def write_witnesses(report: Report, witnesses: Witnesses, format: str, out: Output) -> None:
    """`bracket` and the pictures hold only the witnesses' parses, so the verdict goes with the notes."""
    if format in ("text", "tree", "json", "sarif"):
        write_report(report, format, out)
        return
    out.note(str(report).partition("\n")[0])
    if format == "bracket":
        out.write("".join(f"{parse}\n" for _, parses in witnesses for parse in parses))
    else:
        out.write("".join(importlib.import_module(f"csparse.display.{format}").document(witnesses)))


def without_proof(out: Output) -> int:
    out.note("incomplete: there is no proof, and --require-proof asks for one")
    return OPEN


def finish(report: Report, code: int, out: Output | Recording, *, is_answered: bool = False) -> int:
    """Write the notes, and give the exit code: `code`, unless something left the question open."""
    for message in report.notes:
        out.note(f"note: {message}")
    if report.interrupted:
        out.note("incomplete: interrupted")
        return INTERRUPTED
    if report.reason is not None:
        out.note(f"incomplete: stopped by {report.reason}")
    return code if report.reason is None or is_answered else OPEN
