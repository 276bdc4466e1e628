"""Running the command line, in this process or in one of its own."""

import gc
import subprocess
import sys
from typing import NamedTuple

from click.testing import CliRunner

from csparse.cli import main

AMBIGUOUS = "we saw the man with a telescope"
PROGRAM = [sys.executable, "-m", "csparse"]


class Ran(NamedTuple):
    code: int
    out: str
    err: str


def run(*arguments, input=None):
    """What a command sets up for a process of its own is undone, so that it cannot help another test."""
    try:
        result = CliRunner().invoke(main, list(map(str, arguments)), input=input, catch_exceptions=False)
    finally:
        gc.unfreeze()
    assert "internal error" not in result.stderr
    return Ran(result.exit_code, result.stdout, result.stderr)


def start(*arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([*PROGRAM, *map(str, arguments)], text=True, **pipes | options)
