"""`csparse parse`."""

from __future__ import annotations

from itertools import takewhile
from typing import Any

import click

from csparse.cli.common import options
from csparse.cli.common.answers import Request
from csparse.cli.common.loader import Loader
from csparse.cli.common.running import answer_all
from csparse.cli.common.sentences import Input, input_options
from csparse.settings import Settings

_RANKS = ("minimize", "maximize")


class _Parse(click.Command):
    """Click keeps the order of one option's values, but not that between two options."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        flags = [each.partition("=")[0] for each in takewhile("--".__ne__, args)]
        rest = super().parse_args(ctx, args)
        given = {name: list(ctx.params.pop(name, None) or ()) for name in _RANKS}
        named = [flag[2:] for flag in flags if flag.startswith("--") and flag[2:] in _RANKS]
        ctx.params["rank"] = tuple((name, given[name].pop(0)) for name in named if given[name])
        return rest


@click.command(cls=_Parse)
@options.grammar_argument()
@input_options
@options.format_option(*options.FORMATS, *options.TYPED_FORMATS)
@options.output_option
@options.limit_option("Stop after N parses.")
@options.where_option
@click.option("--best", type=options.POSITIVE, metavar="K", help="The K most probable parses, best first.")
@click.option(
    "--minimize",
    metavar="WHAT",
    multiple=True,
    help="The parses with the least value of a feature, or of count(CONDITION). Earlier ones outrank later ones.",
)
@click.option("--maximize", metavar="WHAT", multiple=True, help="Likewise, the greatest.")
@click.option(
    "--relax",
    type=click.IntRange(0),
    metavar="N",
    help="Without a parse, those that break the fewest requirements, at most N, with a star where they do.",
)
@options.resolve_option
@click.option(
    "--fragments", is_flag=True, help="Without a parse, show the fewest phrases that cover the input."
)
@options.predict_option
@options.exact_option
@click.option("--forms", is_flag=True, help="Show the sentential forms of a gapping derivation.")
@click.option("--no-features", is_flag=True, help="Leave feature sets out of the parses shown.")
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
    forms: bool,
    no_features: bool,
    trace: bool,
    stats: bool,
    workers: options.Workers,
    settings: Settings,
    loader: Loader,
    **choices: Any,
) -> int:
    """Print every parse of a sentence.

    Without SENTENCE, sentences come one a line from --input or standard input.
    """
    arguments = options.keywords(settings) | options.given(choices) | {"exact": exact}
    request = Request(
        grammar, format, arguments=arguments, forms=forms, features=not no_features, trace=trace, stats=stats
    )
    return answer_all(request, loader, source, workers, output)
