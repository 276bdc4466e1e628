"""`csparse chart`."""

from __future__ import annotations

from typing import Any

import click

from csparse.cli.common import options
from csparse.cli.common.exits import NO, YES
from csparse.cli.common.loader import Loader
from csparse.cli.common.output import open_output
from csparse.cli.common.reporting import finish
from csparse.cli.common.sentences import input_format_option
from csparse.display.json_format import to_json
from csparse.errors import UsageError
from csparse.settings import Settings


@click.command()
@options.grammar_argument()
@click.argument("sentence", nargs=-1, required=True, type=options.TEXT, metavar="SENTENCE")
@click.option("--over", metavar="I-J", help="Only the phrases over this span, or over these words.")
@click.option("--entries", is_flag=True, help="Look up each word by itself, as :lex does in the shell.")
@input_format_option
@options.format_option("text", "json")
@options.output_option
@options.search_options
@options.loading_options
def command(
    grammar: str,
    sentence: tuple[str, ...],
    over: str | None,
    entries: bool,
    input_format: str | None,
    format: str,
    output: str | None,
    settings: Settings,
    loader: Loader,
) -> int:
    """List the entries and phrases found in a sentence.

    Those that no parse uses are listed too. Position 0 is before the first word.
    """
    if entries and (over is not None or input_format not in (None, "text")):
        raise UsageError("--entries looks up plain words, so it takes no --over or --input-format")
    loaded, text = loader.load(grammar), " ".join(sentence)
    search: dict[str, Any] = options.keywords(settings) | {"timeout": loader.budget}
    if entries:
        charts = (loaded.entries(word, **search) for word in loaded.split(text))
    else:
        charts = (loaded.chart(each, over=over, input_format=input_format, **search) for each in [text])
    code = YES
    with open_output(output) as out:
        for chart in charts:
            out.write(f"{to_json(chart.to_dict()) if format == 'json' else chart}\n")
            code = max(code, finish(chart, YES if chart.phrases else NO, out))
            if not chart.complete:
                break
    return code
