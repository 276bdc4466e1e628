"""The command line.

A command is a module here that holds a click command called `command`, whose function returns the exit code.
It is found by its name and imported only when it runs.
"""

from __future__ import annotations

import atexit
import gc
import importlib
import io
import os
import sys
from typing import Any

import click

from csparse import __version__
from csparse.cli.common.exits import BAD_INPUT, YES, describe, drop_unwritable_output, guarded, note

_HELP = {"help_option_names": ["-h", "--help"], "max_content_width": 110}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        files = os.listdir(os.path.dirname(__file__))
        return sorted(name[:-3] for name in files if name.endswith(".py") and name[0] not in "_.")

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        command.name = cmd_name
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        names = self.list_commands(ctx)
        if args[0] not in names and not args[0].startswith("-") and not ctx.resilient_parsing:
            from difflib import get_close_matches

            near = "".join(f" Did you mean {name!r}?" for name in get_close_matches(args[0], names, 1))
            ctx.fail(f"No such command {args[0]!r}.{near}")
        return super().resolve_command(ctx, args)

    def main(self, *args: Any, **options: Any) -> Any:
        _prepare_output()
        try:
            return super().main(*args, **options)
        except OSError as error:
            # Click could not write the help, the version or a usage error.
            note(describe(error)[0])
            sys.exit(BAD_INPUT)
        finally:
            drop_unwritable_output()

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """`--help` and `--version` write from here."""
        try:
            return super().parse_args(ctx, args)
        except BrokenPipeError:
            ctx.exit(YES)

    def invoke(self, ctx: click.Context) -> Any:
        # Python's last search for garbage can take as long as the work that made it.
        atexit.register(gc.freeze)
        # Trees are freed without the collector, and remembered unifications stay, so it seldom finds anything.
        gc.set_threshold(200_000, 10, 10)
        run = super().invoke
        try:
            ctx.exit(guarded(lambda: run(ctx)))
        except click.NoSuchOption as error:
            if error.option_name.lstrip("-")[:1].isalpha():
                raise
            advice = "Put -- before a sentence that begins with a dash."
            raise click.UsageError(f"{error.message} {advice}", error.ctx) from None


def _prepare_output() -> None:
    for name in ("stdout", "stderr"):
        # Python has None for a closed stream, and `print` would then send notes among the results.
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper):
        return
    if isinstance(stream.buffer, io.FileIO):
        # Under PYTHONUNBUFFERED each line would be a system call, and a signal could cut one short.
        stream = sys.stdout = open(stream.fileno(), "w", encoding=stream.encoding, closefd=False)  # noqa: SIM115
    # JSON, SVG and JUnit XML are UTF-8 whatever the locale is, and so is what `--output` writes.
    keeps_encoding = stream.isatty() or os.environ.get("PYTHONIOENCODING")
    stream.reconfigure(encoding=stream.encoding if keeps_encoding else "utf-8", errors="backslashreplace")


@click.group(cls=_Commands, name="csparse", context_settings=_HELP)
@click.version_option(__version__)
def main() -> None:
    """A parser whose engine is a constraint solver.

    GRAMMAR is a file, or the name of an example that `csparse grammars` lists.

    \b
    Exit codes:
        0  yes: it parsed, the suite passed, nothing was found wrong
        1  no: no parse, a failed test, an error, an ambiguity, a difference
        2  bad usage, or a file that cannot be read
        3  a time-out or a bound left the answer open
      130  interrupted
    """
