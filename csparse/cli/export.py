"""`csparse export`."""

from __future__ import annotations

import time

import click

from csparse.cli.common import options
from csparse.cli.common.exits import YES
from csparse.cli.common.loader import Loader
from csparse.cli.common.output import open_output, show_stats
from csparse.export import MAX_EXPORTED_RULES, Target, export
from csparse.interpreter import building
from csparse.queries.results import public_errors


@click.command()
@options.grammar_argument()
@click.option("--to", type=click.Choice(["prolog", "cfg", "lepda"]), required=True, help="What to write.")
@click.option("--trees", is_flag=True, help="Make the Prolog program build parse trees.")
@options.output_option
@options.stats_option
@options.loading_options
def command(grammar: str, to: Target, trees: bool, output: str | None, stats: bool, loader: Loader) -> int:
    """Write a grammar as a Prolog program, context-free rules or LEPDA clauses."""
    max_rules = loader.options.get("max_rules", MAX_EXPORTED_RULES)
    core = loader.load(grammar).core
    started = time.perf_counter()
    with public_errors(), building():
        text = export(core, to, loader.budget, max_rules, trees=trees)
    with open_output(output) as out:
        out.write_source(text)
        if stats:
            out.note(show_stats({"characters": len(text), "seconds": time.perf_counter() - started}))
    return YES
