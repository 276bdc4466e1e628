"""`csparse check`."""

from __future__ import annotations

from typing import Any

import click

from csparse.cli.common import options
from csparse.cli.common.exits import NO, YES
from csparse.cli.common.loader import Loader
from csparse.cli.common.output import open_output
from csparse.cli.common.reporting import finish, max_length_option, status_line, write_report
from csparse.settings import Settings


@click.command()
@options.grammar_argument()
@click.option(
    "--universal", is_flag=True, help="Ask whether every string of the grammar's words is a sentence."
)
@max_length_option
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help="List every finding: information too, and however many of one kind.",
)
@options.format_option("text", "json", "sarif")
@options.output_option
@options.stats_option
@options.search_options
@options.loading_options
def command(
    grammar: str,
    universal: bool,
    max_length: int | None,
    everything: bool,
    format: str,
    output: str | None,
    stats: bool,
    settings: Settings,
    loader: Loader,
) -> int:
    """Report a grammar's properties and likely mistakes.

    Only errors give exit code 1; warnings and information do not.
    """
    loader.options["tolerant"] = True
    loaded = loader.load(grammar, warn=False)
    with open_output(output) as out:
        with status_line(stats):
            arguments: dict[str, Any] = options.keywords(settings) | {"timeout": loader.budget}
            report = loaded.check(universal=universal, max_length=max_length, **arguments)
        write_report(report, format, out, everything=everything)
        return finish(report, NO if report.errors else YES, out, is_answered=bool(report.errors))
