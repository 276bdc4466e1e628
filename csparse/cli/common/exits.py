"""Exit codes, and the one place where an exception becomes a message."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TextIO

import click

from csparse.display.escaping import visible
from csparse.errors import CsparseError, IncompleteError
from csparse.interpreter import recursing
from encoders.budget import Stopped, TooLarge

YES, NO, BAD_INPUT, OPEN, INTERRUPTED = 0, 1, 2, 3, 130


def note(message: str) -> None:
    """Tell the user something that is no part of the result."""
    # The result must not be lost because nobody reads the notes.
    with suppress(OSError):
        print(visible(message), file=sys.stderr, flush=True)


def describe(error: Exception) -> tuple[str, int]:
    """The message and exit code for an exception. CSPARSE_DEBUG=1 lets an unexpected one through."""
    if isinstance(error, IncompleteError):
        return f"incomplete: {error}", OPEN
    if isinstance(error, CsparseError):
        return f"error: {error}", BAD_INPUT
    if isinstance(error, Stopped):
        return f"incomplete: stopped by {error}", OPEN
    if isinstance(error, TooLarge):
        return f"error: {error}; --max-model raises the limit", BAD_INPUT
    if isinstance(error, MemoryError):
        return "incomplete: out of memory", OPEN
    if isinstance(error, RecursionError):
        return "error: a term is nested too deeply", BAD_INPUT
    if isinstance(error, OSError):
        return f"error: {error.filename or 'input or output failed'}: {error.strerror or error}", BAD_INPUT
    if os.environ.get("CSPARSE_DEBUG"):
        raise error
    return f"internal error: {error!r}; CSPARSE_DEBUG=1 shows where", BAD_INPUT


def guarded(action: Callable[[], int | None]) -> int:
    """Run a command and give its exit code, whatever happens."""
    code = YES
    try:
        with recursing():
            code = action() or YES
        sys.stdout.flush()
    except (click.ClickException, click.exceptions.Exit):
        raise
    except (KeyboardInterrupt, click.Abort):
        note("interrupted")
        code = INTERRUPTED
    except BrokenPipeError:
        # A listing that is cut off has done its job, and an answer that was reached keeps its code.
        pass
    except Exception as error:
        message, code = describe(error)
        note(message)
    drop_unwritable_output()
    return code


def drop_unwritable_output() -> None:
    """Python flushes again at exit, and would complain there about a closed pipe or a full disk."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            discard(stream)


def discard(stream: TextIO) -> None:
    """Let whatever is written to it from now on go nowhere."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
