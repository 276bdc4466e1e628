"""Where results, notes and progress go."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import TextIO

import click

from csparse.cli.common.exits import discard, note
from csparse.display.escaping import visible
from csparse.errors import UsageError
from csparse.files import atomic_writer

_BAR_WIDTH = 30
_REDRAW_SECONDS = 0.1
# Their exit code is their answer, so they go on to the end when nobody reads their output.
_VERDICTS = ("ambiguity", "check", "compare", "test")


class Output:
    """Results go to a stream, and notes and a progress bar to standard error."""

    def __init__(self, stream: TextIO, *, outlives_reader: bool = False) -> None:
        self._stream = stream
        self._outlives_reader = outlives_reader
        self._is_terminal = stream.isatty()
        self.colour = (
            self._is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        )
        self._started = time.monotonic()
        self._drawn_at: float | None = None
        self._is_writing = self._is_held = self._was_interrupted = False

    def write(self, text: str) -> None:
        if self._is_terminal:
            self.hide_progress()
        self._is_writing = True
        try:
            self._stream.write(text)
        except BrokenPipeError as error:
            self._lose_reader(error)
        self._end_writing()

    def write_source(self, text: str) -> None:
        """A grammar or a suite. A file needs its words exact, but a terminal must not obey them."""
        self.write(visible(text) if self._is_terminal else text)

    def flush(self) -> None:
        self._is_writing = True
        try:
            self._stream.flush()
        except BrokenPipeError as error:
            self._lose_reader(error)
        self._end_writing()

    def _lose_reader(self, error: BrokenPipeError) -> None:
        if not self._outlives_reader:
            raise error
        discard(self._stream)

    def _end_writing(self) -> None:
        self._is_writing = False
        self._deliver_interrupt()

    def _deliver_interrupt(self) -> None:
        if self._was_interrupted and not self._is_held:
            self._was_interrupted = False
            raise KeyboardInterrupt

    @contextmanager
    def interrupts(self, *, held: bool) -> Iterator[None]:
        """Make Ctrl-C wait during the block; or, within such a block, let it through."""
        before, self._is_held = self._is_held, held
        try:
            self._deliver_interrupt()
            yield
        finally:
            self._is_held = before

    def on_interrupt(self, *_: object) -> None:
        """Ctrl-C waits for a write to end, which would otherwise lose text. A second one does not wait."""
        if not (self._is_writing or self._is_held) or self._was_interrupted:
            self._is_writing = self._was_interrupted = False
            raise KeyboardInterrupt
        self._was_interrupted = True

    def note(self, message: str) -> None:
        self.hide_progress()
        self.flush()
        note(message)

    def progress(self, done: int, total: int | None) -> None:
        """Draw the bar, on a terminal only. It has no thread, so workers can be forked under it."""
        now = time.monotonic()
        if not sys.stderr.isatty() or (self._drawn_at is not None and now - self._drawn_at < _REDRAW_SECONDS):
            return
        text = f"{done:,} done"
        if total:
            filled = min(_BAR_WIDTH, _BAR_WIDTH * done // total)
            text = f"{'━' * filled}{'┄' * (_BAR_WIDTH - filled)} {done:,}/{total:,} {done / total:4.0%}"
        print(f"\r{text}  {now - self._started:.0f} s\x1b[K", end="", file=sys.stderr, flush=True)
        self._drawn_at = now

    def hide_progress(self) -> None:
        if self._drawn_at is not None:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._drawn_at = None


class Recording:
    """What a worker would have written, kept to be written in its turn."""

    def __init__(self) -> None:
        self._entries: list[tuple[bool, str]] = []

    def write(self, text: str) -> None:
        self._entries.append((False, text))

    def note(self, message: str) -> None:
        self._entries.append((True, message))

    def replay(self, output: Output) -> None:
        for is_note, text in self._entries:
            (output.note if is_note else output.write)(text)


def refuse_to_overwrite_input(target: str | None) -> None:
    """A slip in `--output` must not cost the grammar, or any other file that the command names to be read."""
    if target is None or not os.path.isfile(target):
        return
    ctx = click.get_current_context()
    for param in ctx.command.params:
        is_grammar = isinstance(param, click.Argument) and param.type is click.STRING
        if (is_grammar or isinstance(param.type, click.Path)) and param.name not in ("output", "junit"):
            given = ctx.params.get(param.name or "") or ()
            for name in [given] if isinstance(given, str) else given:
                if os.path.exists(name) and os.path.samefile(name, target):
                    raise UsageError(f"{target} is an input of this command, so it is not overwritten")


@contextmanager
def open_output(path: str | None) -> Iterator[Output]:
    """Standard output, or a file that appears whole when the block ends, and not at all if it raises."""
    refuse_to_overwrite_input(path)
    with nullcontext(sys.stdout) if path is None else atomic_writer(path) as stream:
        ctx = click.get_current_context(silent=True)
        output = Output(stream, outlives_reader=ctx is not None and ctx.command.name in _VERDICTS)
        handles_ctrl_c = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        handles_ctrl_c &= threading.current_thread() is threading.main_thread()
        if handles_ctrl_c:
            signal.signal(signal.SIGINT, output.on_interrupt)
        try:
            yield output
        finally:
            if handles_ctrl_c:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            output.hide_progress()


def show_stats(stats: Mapping[str, object]) -> str:
    shown = {name: f"{value:.4f}" if isinstance(value, float) else value for name, value in stats.items()}
    return "stats: " + ", ".join(f"{name} {value}" for name, value in shown.items())
