"""`csparse encode`."""

from __future__ import annotations

import time
from typing import Literal

import click

from csparse import Grammar
from csparse.cli.common import options
from csparse.cli.common.exits import YES, note
from csparse.cli.common.garbage import never_collected
from csparse.cli.common.loader import Loader, in_shell
from csparse.cli.common.output import open_output, show_stats
from csparse.display.escaping import quoted
from csparse.grammar.vocabulary import is_known, lexicon
from csparse.input.brackets import read_brackets
from csparse.input.normalisation import forgive
from csparse.settings import Settings


@click.command()
@options.grammar_argument()
@click.argument("sentence", nargs=-1, required=True, type=options.TEXT, metavar="SENTENCE")
@click.option("--to", type=click.Choice(["smt2", "cpsat", "dimacs"]), default="smt2", show_default=True)
@options.where_option
@options.output_option
@options.exact_option
@options.stats_option
@options.search_options
@options.loading_options
def command(
    grammar: str,
    sentence: tuple[str, ...],
    to: Literal["smt2", "cpsat", "dimacs"],
    where: tuple[str, ...],
    output: str | None,
    exact: bool,
    stats: bool,
    settings: Settings,
    loader: Loader,
) -> int:
    """Print the constraint model of a sentence.

    Its solutions are the parses, unless a note says otherwise. Its comments say what each variable means.
    """
    loaded = loader.load(grammar)
    started = time.perf_counter()
    tokens = _read(loaded, " ".join(sentence), exact)
    with never_collected(not in_shell()):
        text = loaded.encode(
            tokens,
            to,
            where=where,
            note=lambda text: note(f"note: {text}"),
            timeout=loader.budget,
            **options.keywords(settings),
        )
    with open_output(output) as out:
        out.write(text)
        if stats:
            out.note(show_stats({"characters": len(text), "seconds": time.perf_counter() - started}))
    return YES


def _read(grammar: Grammar, sentence: str, exact: bool) -> str | list[str]:
    """The tokens that `parse` would take, with a note on each that is changed or unknown."""
    core, tokens = grammar.core, grammar.split(sentence)
    if lexicon(core).is_open or core.dialect.lexer or read_brackets(core, sentence):
        return sentence
    if not exact:
        tokens, changes = forgive(core, tokens)
        for change in changes:
            note(f"note: {change}")
    for word in dict.fromkeys(tokens):
        if not is_known(core, word):
            note(f"unknown word {quoted(word)}, so the model has no solution")
    return tokens
