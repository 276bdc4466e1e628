"""`csparse ambiguity`."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING, Any

import click

from csparse.cli.common import options
from csparse.cli.common.exits import NO, YES
from csparse.cli.common.loader import Loader
from csparse.cli.common.output import Output, open_output
from csparse.cli.common.reporting import (
    Status,
    finish,
    max_length_option,
    require_proof_option,
    status_line,
    without_proof,
    write_report,
    write_witnesses,
)
from csparse.settings import Settings

if TYPE_CHECKING:
    from csparse.queries.reports import Witness


@click.command()
@options.grammar_argument()
@max_length_option
@click.option("--all", "all_causes", is_flag=True, help="List each distinct cause once, as it is found.")
@options.limit_option("List up to N distinct causes.")
@click.option("--baseline", type=options.FILE, help="Accepted ambiguities; only a new one gives exit code 1.")
@click.option("--update", is_flag=True, help="Write all that is found to the baseline.")
@require_proof_option
@options.format_option("text", *options.FORMATS, "sarif")
@options.output_option
@options.stats_option
@options.search_options
@options.loading_options
def command(
    grammar: str,
    max_length: int | None,
    all_causes: bool,
    limit: int | None,
    baseline: str | None,
    update: bool,
    require_proof: bool,
    format: str,
    output: str | None,
    stats: bool,
    settings: Settings,
    loader: Loader,
) -> int:
    """Find a sentence with two parses, or prove there is none.

    The verdict is one of: ambiguous, proved unambiguous, or none up to a length.
    Without --max-length the search picks its own bound.
    """
    loaded = loader.load(grammar)
    streams = (all_causes or baseline is not None) and format in ("text", "tree")
    with open_output(output) as out:
        with status_line(stats) as status:
            arguments: dict[str, Any] = options.keywords(settings) | {
                "timeout": loader.budget,
                "progress": status,
                "baseline": baseline,
                "update": update,
                "on_witness": _streamer(out, status, loaded.core.dialect.separator) if streams else None,
            }
            report = loaded.ambiguity(max_length=max_length, all_causes=all_causes, limit=limit, **arguments)
        if streams:
            write_report(report, format, out, streamed=True)
        else:
            write_witnesses(report, [(each.sentence, each.parses) for each in report.witnesses], format, out)
        is_answered = baseline is not None and bool(report.witnesses)
        code = finish(report, NO if report.witnesses else YES, out, is_answered=is_answered)
        if require_proof and code == YES and report.proof is None:
            return without_proof(out)
        return code


def _streamer(out: Output, status: Status, separator: str) -> Callable[[Witness], None]:
    from csparse.display.reports import show_witness

    numbers = count(1)

    def write(witness: Witness) -> None:
        number = next(numbers)
        lines = show_witness(witness, separator, f" (cause {number})", colour=out.colour)
        status.clear()
        out.write(("\n" if number > 1 else "") + "".join(f"{line}\n" for line in lines))
        out.flush()

    return write
