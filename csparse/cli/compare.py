"""`csparse compare`."""

from __future__ import annotations

from typing import Any

import click

from csparse.cli.common import options
from csparse.cli.common.exits import NO, YES
from csparse.cli.common.loader import Loader
from csparse.cli.common.output import open_output
from csparse.cli.common.reporting import (
    finish,
    max_length_option,
    require_proof_option,
    status_line,
    without_proof,
    write_witnesses,
)
from csparse.errors import UsageError
from csparse.settings import Settings


@click.command()
@options.grammar_argument("first")
@options.grammar_argument("second")
@max_length_option
@click.option("--subset", is_flag=True, help="Ask whether the second has every sentence of the first.")
@click.option("--intersect", is_flag=True, help="Ask whether they have a sentence in common.")
@click.option("--trees", is_flag=True, help="The same sentence with other trees is a difference too.")
@require_proof_option
@options.format_option("text", *options.FORMATS, "sarif")
@options.output_option
@options.stats_option
@options.search_options
@options.loading_options
def command(
    first: str,
    second: str,
    max_length: int | None,
    subset: bool,
    intersect: bool,
    trees: bool,
    require_proof: bool,
    format: str,
    output: str | None,
    stats: bool,
    settings: Settings,
    loader: Loader,
) -> int:
    """Compare two grammars' sentences.

    By default it asks whether they are the same, and prints a sentence that only one accepts.
    Without a proof, the answer holds up to a length.
    """
    if subset and intersect:
        raise UsageError("give either --subset or --intersect, not both")
    one, other = loader.load(first), loader.load(second)
    with open_output(output) as out:
        with status_line(stats) as status:
            arguments: dict[str, Any] = options.keywords(settings) | {
                "timeout": loader.budget,
                "progress": status,
            }
            arguments["question"] = "subset" if subset else "intersect" if intersect else "equivalent"
            report = one.compare(other, max_length=max_length, trees=trees, **arguments)
        parses = [parse for parse in (report.parse, report.other_parse) if parse is not None]
        witnesses = [(report.sentence or [], parses)] if parses else []
        write_witnesses(report, witnesses, format, out)
        code = finish(report, NO if report.verdict in ("different", "disjoint-up-to") else YES, out)
        if require_proof and report.complete and report.sentence is None and report.proof is None:
            return without_proof(out)
        return code
