"""`csparse generate`."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING, Any

import click

from csparse.cli.common import options
from csparse.cli.common.exits import INTERRUPTED, NO, OPEN, YES
from csparse.cli.common.loader import Loader
from csparse.cli.common.output import Output, open_output, show_stats
from csparse.display.json_format import to_json
from csparse.errors import UsageError
from csparse.settings import Settings
from csparse.wording import plural

if TYPE_CHECKING:
    from csparse import Grammar
    from csparse.queries.writing import Spelled

_PATIENCE = 2.0
"""Seconds without a sentence, after which a note says that the search goes on."""


@click.command()
@options.grammar_argument()
@click.argument("pattern", nargs=-1, type=options.TEXT, metavar="[PATTERN]")
@click.option("--min-length", type=options.NATURAL, metavar="N", help="The fewest words in a sentence.")
@click.option("--max-length", type=options.NATURAL, metavar="N", help="The most words in a sentence.")
@options.limit_option("Stop after N sentences.")
@click.option("--random", type=options.POSITIVE, metavar="N", help="Sample N varied sentences.")
@click.option("--seed", type=int, metavar="S", help="Make --random repeatable.")
@click.option("--text", is_flag=True, default=None, help="Spell the tokens out, for a real parser to read.")
@click.option("--cover", is_flag=True, help="Write a small suite that uses every rule.")
@options.format_option("text", "json")
@options.output_option
@options.stats_option
@options.search_options
@options.loading_options
def command(
    grammar: str,
    pattern: tuple[str, ...],
    cover: bool,
    format: str,
    output: str | None,
    stats: bool,
    settings: Settings,
    loader: Loader,
    **choices: Any,
) -> int:
    """Print the grammar's sentences, shortest first.

    In PATTERN, _ stands for one word and ... for any number of words.
    Without a bound, an infinite language streams until it is stopped.
    """
    choices = options.given(choices)
    if cover and (pattern or format == "json" or choices.keys() - {"max_length", "text"}):
        raise UsageError(
            "--cover writes a suite; it takes no pattern, --min-length, --limit, --random, --seed or --format"
        )
    if "seed" in choices and not choices.keys() & {"random", "text"}:
        raise UsageError("--seed needs --random or --text")
    loaded = loader.load(grammar)
    arguments = options.keywords(settings) | choices | {"timeout": loader.budget}
    started = time.perf_counter()
    with open_output(output) as out:
        if cover:
            code = _cover(loaded, arguments, out)
        else:
            code = _sentences(loaded, " ".join(pattern) if pattern else None, arguments, format, out)
        if stats:
            out.note(show_stats({"seconds": time.perf_counter() - started}))
    return code


def _sentences(
    grammar: Grammar, pattern: str | None, arguments: dict[str, Any], format: str, out: Output
) -> int:
    sentences = grammar.generate(pattern, **arguments)
    found, interrupted, last_found = 0, False, time.monotonic()

    def warn_if_barren(length: int) -> None:
        nonlocal last_found
        if length and time.monotonic() - last_found > _PATIENCE:
            last_found = math.inf
            out.note(
                f"note: no {'other ' * bool(found)}sentence of up to {length - 1} words was found; "
                "longer ones are tried until --max-length, --timeout or Ctrl-C ends the search"
            )

    if not arguments.keys() & {"max_length", "random"}:
        sentences.on_length = warn_if_barren
    # These come first, as the search may never end.
    for message in sentences.notes:
        out.note(f"note: {message}")
    try:
        for sentence in sentences:
            out.write_source(_line(sentence, grammar, format))
            # The next sentence may be long in coming.
            out.flush()
            found, last_found = found + 1, max(last_found, time.monotonic())
    except KeyboardInterrupt:
        interrupted = True
    if sentences.unspelled:
        out.note(f"note: no text was found for {plural(sentences.unspelled, 'sentence')} of tokens")
    if interrupted or sentences.interrupted:
        out.note("incomplete: interrupted")
        return INTERRUPTED
    if sentences.reason is not None and found != arguments.get("limit"):
        out.note(f"incomplete: stopped by {sentences.reason}")
        return OPEN
    if sentences.reason is not None:
        out.note(f"note: the search also reached {sentences.reason}, so earlier sentences may be missing")
    if not found:
        out.note("no sentence" + (" fits the pattern" if pattern is not None else ""))
    return YES if found else NO


def _line(sentence: tuple[str, ...] | Spelled, grammar: Grammar, format: str) -> str:
    if isinstance(sentence, tuple):
        return (
            to_json({"tokens": sentence}) if format == "json" else grammar.core.dialect.join(sentence)
        ) + "\n"
    if format == "json":
        return to_json({"tokens": sentence.tokens, "text": str(sentence)}) + "\n"
    return sentence if sentence.endswith("\n") else sentence + "\n"


def _cover(grammar: Grammar, arguments: dict[str, Any], out: Output) -> int:
    cover = grammar.cover(**arguments)
    out.write_source(cover.suite)
    if cover.unused:
        bound = "" if cover.is_unbounded else f" of up to {cover.length} words"
        out.note("\n  ".join([f"no sentence{bound} uses:", *cover.unused]))
    if cover.unspelled:
        out.note("\n  ".join(["no text was found for a sentence that uses:", *cover.unspelled]))
    if cover.reason is not None:
        out.note(f"incomplete: stopped by {cover.reason}")
        return INTERRUPTED if cover.interrupted else OPEN
    return YES
