"""`csparse count`."""

from __future__ import annotations

from typing import Any

import click

from csparse.cli.common import options
from csparse.cli.common.answers import Request
from csparse.cli.common.loader import Loader
from csparse.cli.common.running import answer_all
from csparse.cli.common.sentences import Input, input_options
from csparse.errors import UsageError
from csparse.settings import Settings


@click.command()
@options.grammar_argument()
@input_options
@options.format_option("text", "json")
@options.output_option
@options.limit_option("Stop counting at N parses.")
@options.where_option
@options.resolve_option
@click.option("--probability", is_flag=True, help="Print the sum of the probabilities of all parses.")
@options.predict_option
@options.exact_option
@options.trace_option
@options.stats_option
@options.batch_options
@options.search_options
@options.loading_options
def command(
    grammar: str,
    source: Input,
    format: str,
    output: str | None,
    exact: bool,
    probability: bool,
    trace: bool,
    stats: bool,
    workers: options.Workers,
    settings: Settings,
    loader: Loader,
    **choices: Any,
) -> int:
    """Print the exact number of parses, or "infinite".

    Without SENTENCE, sentences come one a line from --input or standard input.
    """
    arguments = options.keywords(settings) | options.given(choices) | {"exact": exact}
    if probability and "limit" in arguments:
        raise UsageError("--probability is the sum over all parses, so it takes no --limit")
    request = Request(
        grammar, format, counting=True, summing=probability, arguments=arguments, trace=trace, stats=stats
    )
    return answer_all(request, loader, source, workers, output)
