"""`csparse shell`."""

from __future__ import annotations

import sys

import click

from csparse.cli.common import options
from csparse.cli.common.exits import YES
from csparse.cli.common.loader import Loader
from csparse.cli.interactive.session import Session
from csparse.files import open_binary, read_lines


@click.command()
@options.grammar_argument(required=False)
@options.format_option(*options.FORMATS, *options.TYPED_FORMATS)
@options.limit_option("Stop after N parses.")
@options.exact_option
@options.stats_option
@options.search_options
@options.loading_options
@click.pass_context
def command(ctx: click.Context, /, grammar: str | None, loader: Loader, **_: object) -> int:
    """Try sentences and commands on a grammar.

    The grammar is reloaded whenever its files change. The options become the first flags.
    """
    session = Session(ctx)
    if grammar is not None:
        session.load(grammar)
    if sys.stdin is not None and sys.stdin.isatty():
        from csparse.cli.interactive.prompt import typed_lines

        session.run(typed_lines(session))
    else:
        with open_binary("-") as stream:
            session.run(read_lines(stream, "<stdin>", loader.encoding, loader.max_file_size))
    return YES
